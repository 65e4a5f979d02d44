"""A look at the first rows of the channels that might be pins, before any is taken for one."""

from collections.abc import Iterable, Iterator, Mapping
from itertools import chain
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import MOST_SIGNALS, Chunk, Stream, level_in, moves_in, quietly
from ledlatch.capture.readers.source import Channel, SignalId, UnreadableChannelError
from ledlatch.datasheet.part import Part

from .activity import Activity
from .candidates import Probe, every_signal
from .channel_index import ChannelIndex
from .connection import PinConnection
from .instants import instants
from .recording import SURVEYED_ROWS
from .stretch import Stretch
from .voltages import Digitiser

#: A design's own clock may fill the first rows before a word is sent. We then read on, up to this many rows,
MOST_SURVEYED_ROWS = 1_000_000
#: until the latch has moved this often.
_LATCH_MOVES = 6


class Surveyor(NamedTuple):
    """What it takes to read a source's channels."""

    part: Part
    channels: ChannelIndex
    digitiser: Digitiser
    stretch: Stretch

    def survey(self, connections: Mapping[str, PinConnection], others: Iterable[Channel]) -> Activity[Probe]:
        """Of the channels that `connections` have, the way up that they have them, and as many `others` as fit."""
        by_signal: dict[SignalId, Probe] = {}
        for probe in chain(self._connected(connections), every_signal(self.channels, others)):
            by_signal.setdefault(probe.signal, probe)
            if len(by_signal) == MOST_SIGNALS:
                break
        probes = self._in_file_order(by_signal)
        latch = connections.get(self.part.table.latch)
        while True:
            try:
                return self._watch(probes, latch.signal if latch else None)
            except UnreadableChannelError as error:
                given = {connection.signal for connection in connections.values()}
                readable = [each for each in probes if each.name != error.name or each.signal in given]
                if len(readable) == len(probes) or not readable:
                    raise
                probes = readable

    def _in_file_order(self, by_signal: Mapping[SignalId, Probe]) -> list[Probe]:
        keys = {signal.key for signal in by_signal}
        order = [channel.key for channel in self.channels.source.channels if channel.key in keys]
        return sorted(by_signal.values(), key=lambda probe: order.index(probe.signal.key))

    def _connected(self, connections: Mapping[str, PinConnection]) -> Iterator[Probe]:
        keys = {each.signal.key for each in connections.values() if each.signal}
        names = {channel.key: channel for channel in reversed(self.channels.source.channels) if channel.key in keys}
        for connection in connections.values():
            if connection.signal:
                yield Probe.of(connection, names[connection.signal.key])

    def _watch(self, probes: list[Probe], latch: SignalId | None) -> Activity[Probe]:
        source, connections = self.channels.source, [probe.connection for probe in probes]
        signals = [probe.signal for probe in probes]
        self.digitiser.read_at_midpoint(signals)
        rows = self.stretch.clip(instants(source, connections, quietly), source)
        times_ps, codes = _first_rows(rows, latch_slot=signals.index(latch) if latch else None)
        levels = {probe: level_in(codes, slot).astype(np.uint8) for slot, probe in enumerate(probes)}
        return Activity(self.part, times_ps, levels)


def _first_rows(rows: Stream, latch_slot: int | None) -> Chunk:
    taken: list[Chunk] = []
    row_count = latch_moves = 0
    for times, codes in _in_surveys(rows):
        taken.append((times, codes))
        row_count += len(times)
        latch_moves += _LATCH_MOVES if latch_slot is None else len(moves_in(level_in(codes, latch_slot)))
        if row_count >= (SURVEYED_ROWS if latch_moves >= _LATCH_MOVES else MOST_SURVEYED_ROWS):
            break
    all_times, all_codes = zip(*taken, strict=True)
    return np.concatenate(all_times), np.concatenate(all_codes)


def _in_surveys(rows: Stream) -> Iterator[Chunk]:
    for times, codes in filter(None, rows):
        for start in range(0, len(times), SURVEYED_ROWS):
            yield times[start : start + SURVEYED_ROWS], codes[start : start + SURVEYED_ROWS]
