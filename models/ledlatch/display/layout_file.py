"""The [digits] or [matrix] table of a display file: where each LED sits."""

from collections.abc import Mapping, Sequence

import numpy as np

from ledlatch.errors import LedlatchError

from .arrays import Array
from .description import MAX_LEDS, NO_LED, Line
from .line_lists import ListedLines, read_list
from .toml_table import Table

COLOURS = ("red", "green", "blue", "amber", "white")
_CHANNELS = ("red", "green", "blue")
_SEGMENTS = 8


class LayoutReader:
    """Numbers the columns as it meets them. A *cell* is as in `Display.cells`."""

    def __init__(self, table: Table, lane_bits: Mapping[str, int], selects: Sequence[Line], rows: int) -> None:
        self._table, self._lane_bits, self._rows = table, lane_bits, rows
        self._selects = {(line.name, line.output) for line in selects}
        self._numbers: dict[Line, int] = {}
        self._room = MAX_LEDS

    @property
    def columns(self) -> tuple[Line, ...]:
        return tuple(self._numbers)

    def digits(self) -> Array:
        self._table.allow_only(("segments", "active", "colour"))
        with self._table.blaming("segments"):
            digits = []
            for items in self._read("segments"):
                if any(item.rows for item in items):
                    raise LedlatchError("digits take no @. They follow the order of [select]")
                count = sum(item.places for item in items)
                if count not in (_SEGMENTS - 1, _SEGMENTS):
                    raise LedlatchError(f"a digit has 7 or 8 segments, a to g and then the point, not {count}")
                digits.append(np.pad(self._place(items), ((0, 0), (0, _SEGMENTS - count), (0, 0)), constant_values=-1))
            return self._as_cells(np.concatenate(digits))

    def matrix(self) -> Array:
        table = self._table
        channels = [key for key in _CHANNELS if key in table]
        table.allow_only((*_CHANNELS, "active") if channels else ("rows", *_CHANNELS, "active", "colour"))
        if not channels:
            with table.blaming("rows"):
                return self._as_cells(self._plane("rows"))
        planes: dict[str, Array] = {}
        for key in channels:
            with table.blaming(key):
                planes[key] = self._plane(key)
                if planes[key].shape != planes[channels[0]].shape:
                    raise LedlatchError(
                        f"it is {_size(planes[key])}, but {channels[0]} is {_size(planes[channels[0]])}"
                    )
                self._as_cells(np.stack(list(planes.values()), axis=2))  # so that a repeated LED gets this key
        absent = np.full_like(planes[channels[0]], NO_LED)
        return self._as_cells(np.stack([planes.get(key, absent) for key in _CHANNELS], axis=2))

    def _read(self, key: str) -> list[list[ListedLines]]:
        active_high = self._table.choice("active", ("low", "high")) == "high"
        entries = []
        for text in self._table.texts(key):
            entries.append(items := read_list(text, self._lane_bits, active_high))
            is_one_row = any(item.rows for item in items)
            self._room -= sum(item.places for item in items) * (1 if is_one_row else self._rows)
            if self._room < 0:
                raise LedlatchError(f"there are more LEDs than the limit of {MAX_LEDS:,}")
        return entries

    def _plane(self, key: str) -> Array:
        bands = [self._place(items) for items in self._read(key)]
        for number, band in enumerate(bands, 1):
            if band.shape[1] != bands[0].shape[1]:
                raise LedlatchError(
                    f"entry {number} is {band.shape[1]} LEDs wide, but the first is {bands[0].shape[1]}"
                )
        return np.concatenate(bands)

    def _place(self, items: list[ListedLines]) -> Array:
        """Each place's row and column. An entry is one line of the picture, or with no @ one line for each row."""
        named = [item for item in items if item.name]
        if not any(item.rows for item in named):
            columns = [column for item in items for column in self._columns_of(item)]
            return np.stack(np.broadcast_arrays(np.arange(self._rows)[:, None], np.array(columns)), axis=2)
        if not all(item.rows for item in named):
            raise LedlatchError("either every item of an entry has an @ with its row, or none has")
        places = []
        for item in items:
            rows, columns = item.rows or range(1), self._columns_of(item)
            if (highest := max(rows[0], rows[-1])) >= self._rows:
                raise LedlatchError(f"there is no row @{highest}: [select] has rows 0 to {self._rows - 1}")
            places += [(row, column) for row in rows for column in columns]
        return np.array([places])

    def _columns_of(self, item: ListedLines) -> list[int]:
        if not item.name:
            return [NO_LED]
        lines = item.lines()
        for line in lines:
            if (line.name, line.output) in self._selects:
                raise LedlatchError(f"{line} is in [select] too")
            if line._replace(active_high=not line.active_high) in self._numbers:
                raise LedlatchError(f"{line} is listed both with and without a !")
            self._numbers.setdefault(line, len(self._numbers))
        return [self._numbers[line] for line in lines]

    def _as_cells(self, places: Array) -> Array:
        rows, columns = places[..., 0], places[..., 1]
        if not self._numbers:
            raise LedlatchError("it lists no LED")
        cells = np.where(columns == NO_LED, NO_LED, rows * len(self._numbers) + columns)
        ordered = np.sort(cells[cells != NO_LED])
        if len(repeats := ordered[1:][ordered[1:] == ordered[:-1]]):
            row, column = divmod(int(repeats[0]), len(self._numbers))
            raise LedlatchError(f"{self.columns[column]}@{row} is listed twice")
        return cells


def _size(plane: Array) -> str:
    return f"{plane.shape[1]} by {plane.shape[0]}"
