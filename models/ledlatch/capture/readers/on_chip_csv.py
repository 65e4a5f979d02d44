"""CSV exports of the analysers that are built into an FPGA: Quartus's SignalTap and Vivado's ILA.

Both write a row for each tick of a clock whose rate they do not know, whatever their first column is called.
"""

import re
from collections.abc import Iterable, Iterator, Sequence
from math import ceil

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress
from ledlatch.vectors import indices_from_the_right

from .csv_columns import Column
from .csv_export import ColumnBit, CsvReader
from .csv_values import PACKED_BITS, LogicDecoder, PackedDecoder
from .source import Channel, SignalId
from .windows import read_with_gaps

_SIGNALTAP_GROUP = re.compile(r".*\[\d+\.\.\d+\]")
_VIVADO_BUS = re.compile(r"(?P<name>.+)\[(?P<left>\d{1,9}):(?P<right>\d{1,9})\]")
_VIVADO_RADIXES = {"BINARY": 2, "OCTAL": 8, "UNSIGNED": 10, "SIGNED": 10, "HEX": 16}
#: Its own columns are Sample in Buffer, Sample in Window and TRIGGER, and then perhaps GAP.
_WINDOW_COLUMN, _GAP_COLUMN = 1, 3


class _OnChipReader(CsvReader):
    tool: str

    def _channels_of(self, column: Column) -> Iterable[Channel]:
        """Each is also found by its own name, without the modules that lead to it."""
        aliases = (re.split(r"[|/]", column.name)[-1],)
        if column.bits is None:
            return [Channel(name=column.name, key=ColumnBit(column), aliases=aliases, decoded=column.decoded)]
        return (
            Channel(column.name, key=ColumnBit(column, bit), bits=range(index, index + 1), aliases=aliases, packed=True)
            for bit, index in enumerate(column.bits)
        )

    def sample_times(self, samples: Array) -> Array:
        if self.period_ps is None:
            raise self.error(
                f"this is an export of {self.tool}, in which a row is one sample and has no time. Give the "
                "analyser's clock with --sample-rate"
            )
        return super().sample_times(samples)


class SignalTapReader(_OnChipReader):
    tool = "Quartus's SignalTap"

    def _find_columns(self) -> list[Column]:
        """A bus has a column for its value, which we pass over, and then one for each bit."""
        return [
            Column(index, name, time_index=None, decoded=bool(_SIGNALTAP_GROUP.fullmatch(name)))
            for index, name in enumerate(self._layout.heading)
            if index and name
        ]


class VivadoCsvReader(_OnChipReader):
    tool = "Vivado's logic analyser (ILA)"

    def _find_columns(self) -> list[Column]:
        has_gap_column = self._layout.title(_GAP_COLUMN) == "GAP"
        self._window = self._mark(_WINDOW_COLUMN)
        self._gap = self._mark(_GAP_COLUMN) if has_gap_column else None
        return [self._probe(index) for index in range(_GAP_COLUMN + has_gap_column, len(self._layout.heading))]

    def _mark(self, index: int) -> SignalId:
        return SignalId(ColumnBit(Column(index, self._layout.title(index), time_index=None)), bit=0)

    def _probe(self, index: int) -> Column:
        title = self._layout.title(index)
        bus = _VIVADO_BUS.fullmatch(title)
        if not bus:
            return Column(index, title, time_index=None)
        bits = indices_from_the_right(int(bus["left"]), int(bus["right"]))
        if len(bits) == 1:
            return Column(index, bus["name"], time_index=None)
        radix = self._radix(index, width=len(bits))
        if not radix or len(bits) > PACKED_BITS:
            return Column(index, title, time_index=None, decoded=True)
        return Column(index, bus["name"], time_index=None, radix=radix, bits=bits)

    def _radix(self, index: int, width: int) -> int | None:
        """Older versions state none. Binary and hex then show by their padding, unless it could be decimal."""
        if stated := self._layout.unit(index):
            return _VIVADO_RADIXES.get(stated.upper())
        cells = self._layout.sample(index)
        lengths = set(map(len, cells))
        if lengths == {width}:
            return 2
        could_be_decimal = width > 4 and all(cell.isdecimal() and cell[0] != "0" for cell in cells)
        return 16 if lengths == {ceil(width / 4)} and not could_be_decimal else None

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        return read_with_gaps(super().read, signals, progress, self._window, self._gap)

    def _decoder_for(self, key: ColumnBit) -> LogicDecoder:
        if key.column.index == _WINDOW_COLUMN:
            return _WindowDecoder()
        if key.column.bits and self._layout.unit(key.column.index).upper() == "SIGNED":
            return _SignedDecoder()
        return super()._decoder_for(key)


class _WindowDecoder(PackedDecoder):
    """Turns the count of samples within each window into a level that changes as each window starts."""

    def __init__(self) -> None:
        super().__init__(radix=10)
        self._windows = 0

    def levels(self, values: Array, bit: int) -> Array:
        windows = self._windows + np.cumsum(values == 0)
        self._windows = int(windows[-1])
        return np.asarray(windows % 2, np.uint8)


class _SignedDecoder(PackedDecoder):
    lowest = -(1 << (PACKED_BITS - 1))

    def __init__(self) -> None:
        super().__init__(radix=10)
