"""What the rows and columns do over time, and the light that follows from it."""

from typing import Any, NamedTuple

import numpy as np

from ledlatch.display.arrays import Array, has_a_flag
from ledlatch.display.description import Display

#: States are unpacked for summing in batches of about this many numbers.
_BATCH_VALUES = 1 << 20


class Grid(NamedTuple):
    """Each bank has rows and columns of its own, and an LED may sit wherever two of those cross."""

    banks: int
    rows: int
    columns: int

    @classmethod
    def of(cls, display: Display) -> "Grid":
        return cls(display.banks, display.rows, display.chain * len(display.columns) // display.banks)

    @property
    def state_type(self) -> np.dtype[Any]:
        """A state lasts until the next. Its flags are packed, bank after bank."""
        rows, columns = (-(-self.banks * self.rows // 8),), (-(-self.banks * self.columns // 8),)
        return np.dtype(
            [
                ("time_ps", "i8"),
                ("is_load", "?"),  # a word for the columns was latched, even if it is the same again
                ("is_enabled", "?"),
                ("is_blind", "?"),  # nothing is known of any column's word
                # What the controller asks for, enabled or not;
                ("rows_asked", "u1", rows),
                ("columns_asked", "u1", columns),
                # what is certainly active; and what only may be.
                ("rows_on", "u1", rows),
                ("columns_on", "u1", columns),
                ("rows_maybe", "u1", rows),
                ("columns_maybe", "u1", columns),
            ]
        )

    def unpack_rows(self, packed: Array) -> Array:
        return np.unpackbits(packed, axis=-1, count=self.banks * self.rows)

    def time_lit_ps(self, rows: Array, columns: Array, lengths_ps: Array) -> Array:
        """By bank, row and column: the sum of the lengths in which both that row and that column are flagged."""
        total_ps = np.zeros(self)
        lit = np.flatnonzero(lengths_ps)
        size = max(1, _BATCH_VALUES // (self.banks * (self.rows + self.columns)))
        for start in range(0, len(lit), size):
            batch = lit[start : start + size]
            row_ps = self.unpack_rows(rows[batch]) * lengths_ps[batch, None].astype(float)
            is_on = np.unpackbits(columns[batch], axis=1, count=self.banks * self.columns).astype(float)
            by_bank = (len(batch), self.banks, -1)
            total_ps += row_ps.reshape(by_bank).transpose(1, 2, 0) @ is_on.reshape(by_bank).transpose(1, 0, 2)
        return total_ps


class Window:
    """The states that are looked at together."""

    def __init__(self, grid: Grid, states: Array, end_ps: int) -> None:
        self.grid, self.states, self.end_ps = grid, states, end_ps
        self.edges_ps = np.append(states["time_ps"], end_ps)
        self.start_ps = int(self.edges_ps[0])
        self.lengths_ps = np.diff(self.edges_ps)
        self.is_lit = has_a_flag(states["rows_on"]) & has_a_flag(states["columns_on"])
        self.is_in_doubt = has_a_flag(states["rows_maybe"]) | has_a_flag(states["columns_maybe"])

    def between(self, start_ps: int, end_ps: int) -> tuple[slice, Array]:
        """The states of that time, and how long each lasts within it."""
        first = min(int(self.edges_ps.searchsorted(start_ps, "right")), len(self.states)) - 1
        stop = min(max(first + 1, int(self.edges_ps.searchsorted(end_ps))), len(self.states))
        lengths_ps = self.lengths_ps[first:stop].copy()
        lengths_ps[0] -= min(lengths_ps[0], start_ps - self.edges_ps[first])
        lengths_ps[-1] -= min(lengths_ps[-1], max(0, self.edges_ps[stop] - end_ps))
        return slice(first, stop), lengths_ps

    def light_ps(self, states: slice, lengths_ps: Array) -> Array:
        """How long each LED is certainly lit."""
        chosen = self.states[states]
        return self.grid.time_lit_ps(chosen["rows_on"], chosen["columns_on"], lengths_ps * self.is_lit[states])

    def unknown_leds(self, states: slice, lengths_ps: Array) -> Array:
        """Whether each may at some time be lit, and may not."""
        if not self.is_in_doubt[states].any():
            return np.zeros(self.grid, bool)
        chosen, lasts = self.states[states], (lengths_ps > 0).astype(int)
        may_be_on = chosen["columns_on"] | chosen["columns_maybe"]
        by_row = self.grid.time_lit_ps(chosen["rows_maybe"], may_be_on, lasts)
        by_column = self.grid.time_lit_ps(chosen["rows_on"], chosen["columns_maybe"], lasts)
        is_unknown: Array = by_row + by_column > 0
        return is_unknown
