"""CSV exports of sigrok, Saleae, Kingst, DSView, WaveForms and ScanaStudio, and of oscilloscopes.

The work is spread over the `csv_` modules. `layout` finds the heading and the rows, `columns` says which
column is what, and `time_base` what the times count. `rows` then reads the numbers, and `values` turns
them into levels.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import NO_DATA, UNKNOWN, Array, Chunk, Progress, all_at, code_type, quietly, to_slot
from ledlatch.units import LONG_AGO_PS

from .capture_file import CaptureFile
from .csv_columns import Column, find_columns, have_own_times
from .csv_layout import CsvLayout
from .csv_rows import RowParser
from .csv_time_base import mark_rounded
from .csv_values import PACKED_BITS, LogicDecoder, PackedDecoder, VoltageDecoder
from .merge import merge
from .source import Channel, SignalId, VoltageBlock
from .text_source import TextSource


class ColumnBit(NamedTuple):
    """The key of a CSV's channel. `bit` is 0 unless the column packs several channels."""

    column: Column
    bit: int = 0


class CsvReader(TextSource):
    def __init__(self, file: CaptureFile, encoding: str, layout: type[CsvLayout] = CsvLayout) -> None:
        super().__init__(file, encoding)
        self.sampled = True
        self._layout = layout(self)
        self._columns = self._find_columns()
        self.channels = [channel for column in self._columns for channel in self._channels_of(column)]

    def _find_columns(self) -> list[Column]:
        return find_columns(self._layout)

    def _channels_of(self, column: Column) -> Iterable[Channel]:
        return self._packed_channels(column) if column.radix else [_plain_channel(column)]

    def _packed_channels(self, column: Column) -> Iterator[Channel]:
        name = re.sub(r" ?[(\[].*", "", column.name)  # Data, from Data[Hex]
        for bit in range(PACKED_BITS):
            aliases = (str(bit), f"D{bit}") if len(self._columns) == 1 else ()
            yield Channel(name=name, key=ColumnBit(column, bit), bits=range(bit, bit + 1), aliases=aliases, packed=True)

    def read_volts(self, keys: Sequence[ColumnBit]) -> Iterator[VoltageBlock]:
        for time_index in {key.column.time_index for key in keys}:
            together = [key for key in keys if key.column.time_index == time_index]
            parser = RowParser(self, self._layout, self._columns, {key.column: VoltageDecoder() for key in together})
            for first_line, text in self.blocks():
                counts, values = parser.parse(text, first_line)
                times_ps = parser.time_base.to_times_ps(counts)
                for key, numbers in zip(together, values, strict=False):  # a block may hold no row
                    yield VoltageBlock(key=key, times_ps=times_ps, volts=numbers * key.column.unit_v)

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        keys = [signal.key for signal in signals]
        if have_own_times(self._columns):
            yield from merge([self._read([key], quietly if slot else progress) for slot, key in enumerate(keys)])
            return
        latest_ps = LONG_AGO_PS
        for times, codes in self._read(keys, progress):
            if self.sampled:
                # An analyser has no unknown level, so a whole row of X means that it has no data.
                codes[codes == all_at(UNKNOWN, len(keys))] = all_at(NO_DATA, len(keys))
                if not self.rounded and _hides_a_pulse(times, codes):
                    mark_rounded(self, "whole pulses now fall within one time")
                if self.rounded:
                    times = _kept_apart(times, after_ps=latest_ps)
                latest_ps = int(times[-1])
            yield times, codes

    def _read(self, keys: Sequence[ColumnBit], progress: Progress) -> Iterator[Chunk]:
        """For channels that share a time column."""
        decoders = {key.column: self._decoder_for(key) for key in keys}
        parser = RowParser(self, self._layout, self._columns, decoders)
        for first_line, text in self.blocks(progress):
            counts, values = parser.parse(text, first_line)
            if not len(counts):
                continue
            values_of = dict(zip(decoders, values, strict=True))
            codes = np.zeros(len(counts), code_type(len(keys)))
            for slot, (column, bit) in enumerate(keys):
                levels = decoders[column].levels(values_of[column], bit)
                codes |= to_slot(levels.astype(codes.dtype), slot)
            yield parser.time_base.to_times_ps(counts), codes

    def _decoder_for(self, key: ColumnBit) -> LogicDecoder:
        if key.column.volts:
            return VoltageDecoder(*(volts / key.column.unit_v for volts in self.thresholds_v[key]))
        return PackedDecoder(key.column.radix) if key.column.radix else LogicDecoder()


def _plain_channel(column: Column) -> Channel:
    without_suffix = re.sub(r"-Digital$| ?\(m?V\)$", "", column.name)
    return Channel(
        name=column.name, key=ColumnBit(column), aliases=(without_suffix,), volts=column.volts, decoded=column.decoded
    )


def _kept_apart(times: Array, after_ps: int) -> Array:
    """Each time at least a picosecond after the one before, so that rows with one rounded time keep their order."""
    places = np.arange(len(times))
    spread: Array = np.maximum.accumulate(np.maximum(times - places, after_ps + 1)) + places
    return spread


def _hides_a_pulse(times: Array, codes: Array) -> bool:
    """Whether a channel changes twice at one time, which no analyser records."""
    is_new_time = np.append(True, times[1:] != times[:-1])
    if is_new_time.all():
        return False
    flips = np.append(codes.dtype.type(0), codes[1:] ^ codes[:-1])
    first_rows = np.flatnonzero(is_new_time)
    flipped_at_all = np.bitwise_or.reduceat(flips, first_rows)
    flipped_in_the_end = np.bitwise_xor.reduceat(flips, first_rows)
    return bool((flipped_at_all != flipped_in_the_end).any())
