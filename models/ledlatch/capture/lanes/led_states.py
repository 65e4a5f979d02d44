"""From the replays' outputs and the select pins to the states that `ledlatch.display.light` takes."""

from collections.abc import Iterator, Sequence

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.replay.leds import OutputStates
from ledlatch.display.description import Display
from ledlatch.display.light.states import Grid

from .lines import LineReader, LineStates
from .plan import LanePart

#: A batch of states has about this many levels, before they are packed.
_BATCH_LEVELS = 1 << 22


class StateBuilder:
    def __init__(self, display: Display, plan: Sequence[LanePart]) -> None:
        self._display, self._grid = display, Grid.of(display)
        self._columns = LineReader(display, plan, display.columns, boards=display.chain)
        self._selects = LineReader(display, plan, display.selects, boards=display.banks) if display.selects else None
        width = self._columns.width + (self._selects.width if self._selects else 0) + display.banks * display.rows
        self._batch_size = max(1, _BATCH_LEVELS // width)
        self._every_column = np.packbits(np.ones(self._grid.banks * self._grid.columns, bool))
        self._is_at_start = True

    def forget(self) -> None:
        self._is_at_start = True
        for reader in filter(None, (self._columns, self._selects)):
            reader.forget()

    def states(self, times: Array, codes: Array, outputs: Sequence[OutputStates]) -> Iterator[Array]:
        is_load, may_change = self._columns.find_changes(codes, outputs)
        if self._selects:
            is_new_select, select_may_change = self._selects.find_changes(codes, outputs)
            may_change |= select_may_change
        may_change[0] |= self._is_at_start
        self._is_at_start = False
        all_rows = np.flatnonzero(may_change)
        for start in range(0, len(all_rows), self._batch_size):
            rows = all_rows[start : start + self._batch_size]
            columns = self._columns.read(rows, is_load[rows], codes, outputs)
            states = np.zeros(len(rows), self._grid.state_type)
            states["time_ps"], states["is_load"], states["is_enabled"] = times[rows], is_load[rows], columns.is_enabled
            states["is_blind"] = (columns.unknown == self._every_column).all(axis=1)
            states["columns_asked"], states["columns_on"] = columns.asked, columns.on
            states["columns_maybe"] = columns.maybe
            if self._selects:
                self._add_rows(states, self._selects.read(rows, is_new_select[rows], codes, outputs))
            else:
                states["rows_asked"] = states["rows_on"] = np.packbits([True])
            yield states

    def _add_rows(self, states: Array, selects: LineStates) -> None:
        states["is_enabled"] &= selects.is_enabled
        if self._display.addresses is None:
            states["rows_asked"], states["rows_on"], states["rows_maybe"] = selects.asked, selects.on, selects.maybe
            return
        states["rows_asked"], _ = self._decode(selects.asked, selects.unknown)
        on, maybe = self._decode(selects.on, selects.maybe)
        states["rows_on"], states["rows_maybe"] = (flags * selects.is_enabled[:, None] for flags in (on, maybe))

    def _decode(self, ones: Array, unknowns: Array) -> tuple[Array, Array]:
        """The rows that an address certainly selects, and those that it only may."""
        banks, bits = self._grid.banks, len(self._display.selects)
        weights = (1 << np.arange(bits)).astype(np.uint16)
        known, unknown = (
            (np.unpackbits(flags, axis=1, count=banks * bits).reshape(-1, banks, bits) @ weights)[:, :, None]
            for flags in (ones, unknowns)
        )
        fits = (np.array(self._display.addresses, np.uint16) & ~unknown) == known
        certainly, perhaps = (
            np.packbits((fits & flags).reshape(len(ones), -1), axis=1) for flags in (unknown == 0, unknown != 0)
        )
        return certainly, perhaps
