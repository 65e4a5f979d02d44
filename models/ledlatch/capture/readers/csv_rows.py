"""The rows of a CSV, as arrays of time counts and values."""

from collections.abc import Mapping

import numpy as np

from ledlatch.capture.levels import Array

from .csv_layout import Column, CsvLayout
from .csv_numbers import read_numbers
from .csv_time_base import TimeBase
from .csv_times import EPOCH_PS
from .csv_values import LogicDecoder
from .source import Source, quoted


class RowParser:
    def __init__(
        self, source: Source, layout: CsvLayout, time_base: TimeBase, kinds: Mapping[Column, LogicDecoder]
    ) -> None:
        self._source, self._layout, self._time_base, self._kinds = source, layout, time_base, kinds
        self._time = next(iter(kinds)).time
        #: Where each channel has its own times, a quiet one runs out of rows early.
        self._ragged = len({column.time for column in layout.columns}) > 1
        self._needed = 1 + max(
            0 if self._ragged else layout.fewest_columns - 1, self._time or 0, *(c.index for c in kinds)
        )
        self._known: dict[str, list[float]] = {}  # the values for each spelling of a row's levels
        self._count = -1 if self._time is None else -(1 << 63)

    def parse(self, text: str, first: int) -> tuple[Array, Array]:
        """The counts, and a row of values for each column."""
        if (skipped := self._layout.first_line - first) > 0:
            first, text = first + skipped, "".join(text.split("\n", skipped)[skipped:])
        return self._at_once(text) or self._line_by_line(text, first)

    def _at_once(self, text: str) -> tuple[Array, Array] | None:
        """NumPy's parser, for rows of plain numbers. Anything odd is left to the slow path, which can name it."""
        layout, column, scale = self._layout, self._time, self._time_base.scale
        plain = scale and not self._ragged and all(kind.is_decimal for kind in self._kinds.values())
        if not plain or '"' in text or not text.isascii() or not text.strip():
            return None
        table = read_numbers(
            text, layout.delimiter, [column or 0, *(c.index for c in self._kinds)], self._needed, layout.most_columns
        )
        if table is None or not all(kind.fits(row) for kind, row in zip(self._kinds.values(), table[1:], strict=True)):
            return None
        scaled = np.arange(len(table[0])) + self._count + 1.0 if column is None else np.round(table[0] * scale)
        if not (abs(scaled) < EPOCH_PS).all() or scaled[0] < self._count or (scaled[1:] < scaled[:-1]).any():
            return None
        self._count = int(scaled[-1])
        return scaled.astype(np.int64), table[1:]

    def _line_by_line(self, text: str, first: int) -> tuple[Array, Array]:
        delimiter, column, count, error = self._layout.delimiter, self._time, self._count, self._source.error
        counts, rows = [], []
        for number, line in enumerate(text.split("\n"), first):
            cell, _, rest = line.partition(delimiter) if column == 0 else ("0", "", line)
            values = self._known.get(rest)
            if values is None or not cell[:1].isdecimal():
                cells = self._layout.cells(line)
                if not cells or (self._ragged and not "".join(cells[column or 0 :][:1])):
                    continue
                if len(cells) == 1 and delimiter in line and all(column.volts for column in self._kinds):
                    continue  # an oscilloscope leaves a sample empty where it has none
                values, cell = self._values(cells, number), cells[column or 0]
                if not column and len(self._known) < 1 << 16 and delimiter not in cell:
                    self._known[rest] = values
            try:
                previous, count = count, count + 1 if column is None else self._time_base.parse(cell)
            except (ValueError, ArithmeticError):
                raise error(f"cannot read the time {quoted(cell)}", number) from None
            if count < previous:
                raise error(f"time runs backwards, to {quoted(cell)}", number)
            counts.append(count)
            rows.append(values)
        self._count = count
        return self._source.checked_times(counts), np.array(rows).T

    def _values(self, cells: list[str], line: int) -> list[float]:
        error, most = self._source.error, self._layout.most_columns
        if len(cells) < self._needed:
            raise error(f"expected {self._needed} columns and found {len(cells)}; the file may be truncated", line)
        if len(cells) > most:
            raise error(f"expected {most} columns and found {len(cells)}", line)
        values = []
        for column, kind in self._kinds.items():
            value = kind.parse(cells[column.index])
            if value is None:
                raise error(f"{quoted(cells[column.index])} in column {column.index + 1} is not {kind.expected}", line)
            values.append(value)
        return values
