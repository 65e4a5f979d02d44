"""The rows of a CSV, as arrays of times and values.

A block of plain numbers is read in bulk by `csv_numbers.py`. Anything odd is read line by line, which
gives the same result or can name what is wrong.
"""

from collections.abc import Mapping

import numpy as np

from ledlatch.capture.levels import Array

from .csv_columns import Column, have_own_times
from .csv_layout import CsvLayout
from .csv_numbers import read_numbers
from .csv_time_base import find_time_base
from .csv_times import EPOCH_PS
from .csv_values import LogicDecoder
from .source import Source, UnreadableChannelError, quoted

#: Sixteen channels have this many combinations of levels. Volts hardly ever repeat, and would fill the memory.
_MOST_REMEMBERED_ROWS = 1 << 16
_BEFORE_ANY_COUNT = -(1 << 63)


class RowParser:
    """Reads the columns in `decoders`, which share a time column, from the blocks of a file in order."""

    def __init__(
        self, source: Source, layout: CsvLayout, all_columns: list[Column], decoders: Mapping[Column, LogicDecoder]
    ) -> None:
        self._source, self._layout, self._decoders = source, layout, decoders
        self._time_index = next(iter(decoders)).time_index
        self.time_base = find_time_base(source, layout, all_columns, self._time_index)
        #: Where each channel has its own times, a quiet one runs out of rows early.
        self._is_ragged = have_own_times(all_columns)
        last_wanted = max(self._time_index or 0, *(column.index for column in decoders))
        self._fewest_cells = max(last_wanted + 1, 0 if self._is_ragged else layout.fewest_columns)
        #: By the text after a row's time. Few such texts occur, so most lines need not be split.
        self._remembered_values: dict[str, list[float]] = {}
        self._last_count = -1 if self._time_index is None else _BEFORE_ANY_COUNT

    def parse(self, text: str, first_line: int) -> tuple[Array, Array]:
        """The counts of `time_base`, and a row of values for each column."""
        preamble_lines = self._layout.first_row_line - first_line
        if preamble_lines > 0:
            text = "".join(text.split("\n", preamble_lines)[preamble_lines:])
            first_line += preamble_lines
        return self._at_once(text) or self._line_by_line(text, first_line)

    def _at_once(self, text: str) -> tuple[Array, Array] | None:
        layout, decoders = self._layout, self._decoders
        columns_are_plain = self.time_base.scale and all(decoder.is_decimal for decoder in decoders.values())
        text_is_plain = '"' not in text and text.isascii() and text.strip()
        if self._is_ragged or not (columns_are_plain and text_is_plain):
            return None
        indices = [self._time_index or 0, *(column.index for column in decoders)]
        table = read_numbers(text, layout.delimiter, indices, self._fewest_cells, layout.most_columns)
        if table is None:
            return None
        time_cells, values = table[0], table[1:]
        if not all(decoder.accepts(row) for decoder, row in zip(decoders.values(), values, strict=True)):
            return None
        if self._time_index is None:
            counts = self._last_count + 1.0 + np.arange(len(time_cells))
        else:
            counts = np.round(time_cells * self.time_base.scale)
        are_exact = (abs(counts) < EPOCH_PS).all()
        run_backwards = counts[0] < self._last_count or (counts[1:] < counts[:-1]).any()
        if run_backwards or not are_exact:
            return None
        self._last_count = int(counts[-1])
        return counts.astype(np.int64), values

    def _line_by_line(self, text: str, first_line: int) -> tuple[Array, Array]:
        delimiter, time_index = self._layout.delimiter, self._time_index
        counts, rows = [], []
        for line_number, line in enumerate(text.split("\n"), first_line):
            time_cell, _, after_time = line.partition(delimiter) if time_index == 0 else ("0", "", line)
            values = self._remembered_values.get(after_time)
            if values is None or not time_cell[:1].isdecimal():
                cells = self._layout.cells(line)
                if self._has_no_sample(line, cells):
                    continue
                values = self._values(cells, line_number)
                time_cell = cells[time_index or 0]
                time_is_left_out = not time_index and delimiter not in time_cell  # of `after_time`
                if time_is_left_out and len(self._remembered_values) < _MOST_REMEMBERED_ROWS:
                    self._remembered_values[after_time] = values
            counts.append(self._next_count(time_cell, line_number))
            rows.append(values)
        return self._source.checked_times(counts), np.array(rows).T

    def _has_no_sample(self, line: str, cells: list[str]) -> bool:
        time_index = self._time_index or 0
        has_a_time = time_index < len(cells) and cells[time_index] != ""
        has_run_out = self._is_ragged and not has_a_time
        # An oscilloscope leaves a sample empty where it has none.
        is_only_a_time = len(cells) == 1 and self._layout.delimiter in line
        return not cells or has_run_out or (is_only_a_time and all(column.volts for column in self._decoders))

    def _next_count(self, time_cell: str, line: int) -> int:
        try:
            count = self._last_count + 1 if self._time_index is None else self.time_base.parse_count(time_cell)
        except (ValueError, ArithmeticError):
            raise self._source.error(f"cannot read the time {quoted(time_cell)}", line) from None
        if count < self._last_count:
            raise self._source.error(f"time runs backwards, to {quoted(time_cell)}", line)
        self._last_count = count
        return count

    def _values(self, cells: list[str], line: int) -> list[float]:
        error, fewest, most = self._source.error, self._fewest_cells, self._layout.most_columns
        if len(cells) < fewest:
            cause = str(error(f"expected {fewest} columns and found {len(cells)}; the file may be truncated", line))
            raise UnreadableChannelError(cause, name=max(self._decoders, key=lambda column: column.index).name)
        if len(cells) > most:
            raise error(f"expected {most} columns and found {len(cells)}", line)
        values = []
        for column, decoder in self._decoders.items():
            cell = cells[column.index]
            value = decoder.parse(cell)
            if value is None:
                cause = f"{quoted(cell)} in column {column.index + 1} is not {decoder.expected}"
                raise UnreadableChannelError(str(error(cause, line)), name=column.name)
            values.append(value)
        return values
