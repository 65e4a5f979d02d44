"""CSV exports of sigrok, Saleae, Kingst, DSView, WaveForms and ScanaStudio, and of oscilloscopes."""

import re
from collections.abc import Iterator, Sequence

import numpy as np

from ledlatch.capture.levels import NO_DATA, UNKNOWN, Array, Chunk, Progress, all_at, code_type, quietly

from .capture_file import CaptureFile
from .csv_layout import Column, CsvLayout
from .csv_rows import RowParser
from .csv_time_base import TimeBase, mark_rounded
from .csv_values import PACKED_BITS, LogicDecoder, PackedDecoder, VoltageDecoder, VoltageHistogram
from .merge import merge
from .source import Channel, SignalId, VoltageRange
from .text_source import TextSource


class CsvReader(TextSource):
    def __init__(self, file: CaptureFile, encoding: str, layout: type[CsvLayout] = CsvLayout) -> None:
        super().__init__(file, encoding)
        self.sampled = True
        self._layout = layout(self)
        for column in self._layout.columns:
            self.channels += self._channels_of(column)

    def _channels_of(self, column: Column) -> list[Channel]:
        name = re.sub(r"-Digital$| ?\(V\)$", "", column.name)
        if not column.radix:
            return [Channel(column.name, column, aliases=(name,), volts=column.volts)]
        name, alone = re.sub(r" ?[(\[].*", "", column.name), len(self._layout.columns) == 1
        return [
            Channel(name, (column, bit), bits=range(bit, bit + 1), aliases=(str(bit), f"D{bit}") * alone, packed=True)
            for bit in range(PACKED_BITS)
        ]

    def swings_v(self, keys: Sequence[Column]) -> list[VoltageRange]:
        swings = {column: VoltageHistogram() for column in keys}
        for time in {column.time for column in keys}:
            kinds = {column: VoltageDecoder() for column in swings if column.time == time}
            parser = RowParser(self, self._layout, TimeBase(self, self._layout, time), kinds)
            for first, text in self.blocks():
                for column, volts in zip(kinds, parser.parse(text, first)[1], strict=False):
                    swings[column].add(volts)
        return [swings[column].levels_v() for column in keys]

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        if len({column.time for column in self._layout.columns}) > 1:
            yield from merge(
                [self._read([signal], quietly if slot else progress) for slot, signal in enumerate(signals)]
            )
            return
        unknown, latest_ps = all_at(UNKNOWN, len(signals)), -(1 << 62)
        for times, codes in self._read(signals, progress):
            if self.sampled:
                codes[codes == unknown] = all_at(NO_DATA, len(signals))  # an analyser's X
                if not self.rounded and _hides_a_pulse(times, codes):
                    mark_rounded(self, "whole pulses now fall within one time")
                if self.rounded:  # a picosecond each keeps the rows in their order
                    places = np.arange(len(times))
                    times = np.maximum.accumulate(np.maximum(times - places, latest_ps + 1)) + places
                latest_ps = int(times[-1])
            yield times, codes

    def _read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        """For channels that share a time column."""
        places = [key if isinstance(key, tuple) else (key, 0) for key, _ in signals]
        kinds = {column: self._kind_of(column) for column, _ in places}
        columns, time_base = list(kinds), TimeBase(self, self._layout, places[0][0].time)
        parser = RowParser(self, self._layout, time_base, kinds)
        for first, text in self.blocks(progress):
            counts, values = parser.parse(text, first)
            if len(counts):
                codes = np.zeros(len(counts), code_type(len(signals)))
                for slot, (column, bit) in enumerate(places):
                    codes |= kinds[column].levels(values[columns.index(column)], bit).astype(codes.dtype) << 2 * slot
                yield time_base.times(counts), codes

    def _kind_of(self, column: Column) -> LogicDecoder:
        return (
            VoltageDecoder(*self.thresholds_v[column])
            if column.volts
            else PackedDecoder(column.radix)
            if column.radix
            else LogicDecoder()
        )


def _hides_a_pulse(times: Array, codes: Array) -> bool:
    """Whether a channel changes twice at one time, which no analyser records."""
    repeats = np.flatnonzero(times[1:] == times[:-1]) + 1
    if not len(repeats):
        return False
    moves = np.append(codes[:1] * 0, codes[1:] ^ codes[:-1])
    starts = np.flatnonzero(np.append(True, times[1:] != times[:-1]))
    return bool((np.bitwise_or.reduceat(moves, starts) != np.bitwise_xor.reduceat(moves, starts)).any())
