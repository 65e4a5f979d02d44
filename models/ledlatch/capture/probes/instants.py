"""From a reader's rows to the instants at which the chip's pins changed.

A reader's rows are raw: they have a slot for each signal, and may repeat a time or a code. The replay
wants a slot for each pin, with inverted and tied pins applied, and one row for each real change.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import (
    NARROW_SLOTS,
    NO_DATA,
    UNDRIVEN,
    UNKNOWN,
    Array,
    Chunk,
    Progress,
    Rewiring,
    Stream,
    all_at,
    code_type,
    level_in,
    to_slot,
)
from ledlatch.capture.readers.source import SignalId, Source

from .connection import PinConnection


class _SettledRows(NamedTuple):
    """Rows with strictly rising times."""

    times: Array
    codes: Array
    ends_capture: bool


def instants(source: Source, connections: Sequence[PinConnection], progress: Progress) -> Stream:
    """Rows with rising times and a slot for each connection.

    Each differs from the one before, except that the end of the capture and the start of a gap always get a row.
    """
    signals = list(dict.fromkeys(connection.signal for connection in connections if connection.signal))
    to_pins = _translator(connections, signals)
    no_data = all_at(NO_DATA, len(signals))
    never_known = set(range(len(connections)))
    last_code: int | None = None  # None before the first row, and again after a gap
    has_had_a_gap = False
    for times, codes, ends_capture in _last_row_of_each_time(source.read(signals, progress), source):
        is_missing = codes == no_data
        for start, stop in _alike_stretches(is_missing):
            if is_missing[start]:
                if last_code is not None:
                    yield times[start : start + 1], np.array([last_code], code_type(len(connections)))
                    yield None
                    never_known = set(range(len(connections)))
                    last_code = None
                    has_had_a_gap = True
                is_all_there_is = ends_capture and not has_had_a_gap  # even a capture with no data gives one row
                if not is_all_there_is:
                    continue
            pins = to_pins(codes[start:stop])
            mark_undriven(pins, never_known)
            is_new = np.append(ends_capture or int(pins[0]) != last_code, pins[1:] != pins[:-1])
            last_code = int(pins[-1])
            if is_new.all():
                yield times[start:stop], pins
            elif len(rows := np.flatnonzero(is_new)):
                yield times[start:stop].take(rows), pins.take(rows)


def _alike_stretches(flags: Array) -> Iterable[tuple[int, int]]:
    """The start and the stop of each run of equal flags."""
    changes = (np.flatnonzero(flags[1:] != flags[:-1]) + 1).tolist() if flags.any() else []
    return pairwise([0, *changes, len(flags)])


def _last_row_of_each_time(chunks: Iterable[Chunk], source: Source) -> Iterator[_SettledRows]:
    """The very last row comes alone."""
    held: Chunk | None = None  # the latest chunk, whose last time the next may repeat
    for times, codes in chunks:
        if not len(times):
            continue
        if held is not None:
            yield from _settled(*held, keeps_last_row=held[0][-1] != times[0])
        held = times, codes
    if held is None:
        raise source.error("it holds no samples")
    times, codes = held
    yield from _settled(times, codes, keeps_last_row=False)
    yield _SettledRows(times=times[-1:], codes=codes[-1:], ends_capture=True)


def _settled(times: Array, codes: Array, keeps_last_row: bool) -> Iterator[_SettledRows]:
    is_kept = np.append(times[:-1] != times[1:], keeps_last_row)
    count = np.count_nonzero(is_kept)
    if count:
        rows = slice(count) if is_kept[:count].all() else is_kept
        yield _SettledRows(times=times[rows], codes=codes[rows], ends_capture=False)


def _translator(connections: Sequence[PinConnection], signals: list[SignalId]) -> Callable[[Array], Array]:
    """A function from codes with a slot for each signal to codes with a slot for each connection."""

    fixed = sum(to_slot(each.fixed_level, slot) for slot, each in enumerate(connections) if each.signal is None)
    inverted = sum(to_slot(1, slot) for slot, each in enumerate(connections) if each.inverted)
    sources = {slot: signals.index(each.signal) for slot, each in enumerate(connections) if each.signal}
    translate = Rewiring(sources, fixed=fixed, inverted=inverted, slots=len(connections))
    if len(signals) > NARROW_SLOTS:
        return translate
    # There are few enough codes to translate each once, and then only look them up.
    every_code = np.arange(to_slot(1, len(signals)))
    return translate(every_code).take


def mark_undriven(codes: Array, never_known: set[int]) -> None:
    """Marks each pin as UNDRIVEN until its first known level, and then takes its slot out of `never_known`."""
    for slot in tuple(never_known):
        is_known = level_in(codes, slot) < UNKNOWN
        first_known = len(codes)
        if is_known.any():
            first_known = int(is_known.argmax())
            never_known.remove(slot)
        codes[:first_known] |= to_slot(UNDRIVEN, slot)
