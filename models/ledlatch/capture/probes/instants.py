"""From a reader's rows to the instants at which the chip's pins changed."""

from collections.abc import Callable, Iterable, Iterator, Sequence

import numpy as np

from ledlatch.capture.levels import NO_DATA, UNDRIVEN, UNKNOWN, Array, Chunk, Progress, Stream, all_at, code_type
from ledlatch.capture.readers.source import SignalId, Source

from .mapping import PinConnection


def instants(source: Source, connections: Sequence[PinConnection], progress: Progress) -> Stream:
    """Rows with rising times and a code for all the feeds. Each differs from the one before, but for
    the last of the capture and the last before a gap."""
    signals = list(dict.fromkeys(connection.signal for connection in connections if connection.signal))
    to_pins, no_data = _translator(connections, signals), all_at(NO_DATA, len(signals))
    undriven, last_code, in_gap = set(range(len(connections))), -1, False
    for times, codes, is_last in _settled(source.read(signals, progress), source):
        missing = codes == no_data
        edges = (np.flatnonzero(missing[1:] != missing[:-1]) + 1).tolist() if missing.any() else []
        for start, stop in zip([0, *edges], [*edges, len(times)], strict=True):
            if missing[start] and last_code >= 0:
                yield times[start : start + 1], np.array([last_code], code_type(len(connections)))
                yield None
                undriven, last_code, in_gap = set(range(len(connections))), -1, True
            if missing[start] and (in_gap or not is_last):
                continue
            pins = to_pins(codes[start:stop])
            _mark_undriven(pins, undriven)
            new = np.append(is_last or int(pins[0]) != last_code, pins[1:] != pins[:-1])
            last_code = int(pins[-1])
            if new.all():
                yield times[start:stop], pins
            elif len(rows := np.flatnonzero(new)):
                yield times[start:stop].take(rows), pins.take(rows)


def _settled(chunks: Iterable[Chunk], source: Source) -> Iterator[tuple[Array, Array, bool]]:
    """The last row of each time. The very last comes alone, and is flagged."""
    held: Chunk | None = None  # its time may yet repeat
    for times, codes in chunks:
        if not len(times):
            continue
        if held and held[0][0] != times[0]:
            times, codes = np.append(held[0], times), np.append(held[1], codes)
        held = times[-1:], codes[-1:]
        final = times[:-1] != times[1:]
        if len(final) and final.all():
            yield times[:-1], codes[:-1], False
        elif len(rows := np.flatnonzero(final)):
            yield times.take(rows), codes.take(rows), False
    if held is None:
        raise source.error("it holds no samples")
    yield *held, True


def _translator(connections: Sequence[PinConnection], signals: list[SignalId]) -> Callable[[Array], Array]:
    def translate(channels: Array) -> Array:
        channels = channels.astype(code_type(len(connections)))
        pins = np.zeros_like(channels)
        for index, connection in enumerate(connections):
            level = (
                channels >> 2 * signals.index(connection.signal) & 3 if connection.signal else np.zeros_like(channels)
            )
            pins |= np.where(level < UNKNOWN, level ^ connection.level, level) << 2 * index
        return pins

    return translate(np.arange(4 ** len(signals))).take if len(signals) <= 8 else translate


def _mark_undriven(codes: Array, undriven: set[int]) -> None:
    """A pin that has never been known is told apart, since its first value is not an edge."""
    for index in tuple(undriven):
        known = codes >> 2 * index & UNKNOWN == 0
        codes[: known.argmax() if known.any() else len(codes)] |= UNDRIVEN << 2 * index
        if known.any():
            undriven.remove(index)
