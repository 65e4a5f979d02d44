"""`ghosting`: light that one row's word gives another."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.display.description import NO_LED, Display
from ledlatch.units import format_duration, format_time

from .finding import ScanFinding, percent, sentence
from .limits import ALIKE, FAINTEST_GHOST, FAINTEST_UNAVOIDABLE_GHOST
from .places import name_place
from .scan import Scan
from .showings import Showings
from .states import Grid, Window
from .visits import Visits


class _Ghost(NamedTuple):
    share: float  # of a fully lit LED's light
    start_ps: int
    end_ps: int
    lit_ps: int
    row: Array
    owner_row: Array
    are_columns: bool
    comes_early: bool  # before the word's own row


class GhostWatch:
    """Keeps the worst ghost."""

    def __init__(self, display: Display, sample_ps: int, can_blank: bool) -> None:
        self._sample_ps, self._grid = sample_ps, Grid.of(display)
        cells = display.whole_cells()
        self._is_led = np.zeros(self._grid, bool)
        self._is_led.flat[cells[cells != NO_LED]] = True
        self._worst: _Ghost | None = None
        self._can_blank = can_blank

    def add(
        self,
        window: Window,
        showings: Showings,
        visits: Visits,
        scans: Sequence[Scan],
        ghost_ps: Array,
        meant_ps: Array,
    ) -> None:
        """The two arrays have the light of these scans."""
        start, stop = np.searchsorted(showings.starts_ps, [scans[0].start_ps, scans[-1].end_ps])
        # Within one sample, the analyser may have seen two edges in the wrong order.
        is_sure = showings.is_ghost[start:stop] & (showings.enabled_ps[start:stop] > self._sample_ps)
        ghosts = start + np.flatnonzero(is_sure)
        if not len(ghosts):
            return
        grid, own = self._grid, slice(scans[0].visits.start, scans[-1].visits.stop)
        full_ps = visits.exposures_ps[own].sum() / len(set(visits.keys[own].tolist()))
        states = window.states[showings.firsts[ghosts]]
        sure_ps = grid.time_lit_ps(states["rows_asked"], states["columns_asked"], showings.enabled_ps[ghosts])
        can_be_seen = self._is_led & (meant_ps < (1 - ALIKE) * self._brightest_ps(showings, visits, own, full_ps))
        seen_ps = np.minimum(ghost_ps, sure_ps) * can_be_seen
        share = float(seen_ps.max() / max(1, full_ps))
        if share <= (self._worst.share * (1 + ALIKE) if self._worst else 0):
            return
        bank, row, column = np.unravel_index(seen_ps.argmax(), grid)
        has_the_row = grid.unpack_rows(states["rows_asked"])[:, bank * grid.rows + row]
        byte, bit = divmod(bank * grid.columns + column, 8)
        first = ghosts[(has_the_row & states["columns_asked"][:, byte] >> (7 - bit)).argmax()]
        start_ps, owner = int(showings.starts_ps[first]), showings.owners[first]
        self._worst = _Ghost(
            share=share,
            start_ps=start_ps,
            end_ps=start_ps + int(showings.lengths_ps[first]),
            lit_ps=int(showings.enabled_ps[first]),
            row=showings.rows[first].copy(),
            owner_row=showings.rows[owner].copy(),
            are_columns=showings.scans_columns,
            comes_early=bool(first < owner),
        )

    def _brightest_ps(self, showings: Showings, visits: Visits, own: slice, full_ps: float) -> Array | float:
        """By row, the light of an LED that all its own words light. A ghost adds nothing that can be seen to that."""
        if showings.scans_columns:
            return full_ps
        row_ps = visits.exposures_ps[own] @ self._grid.unpack_rows(visits.rows[own])
        return np.where(row_ps > 0, row_ps, full_ps).reshape(self._grid.banks, -1, 1)

    def findings(self, display: Display) -> Iterator[ScanFinding]:
        ghost = self._worst
        if ghost is None:
            return
        lanes = {line.name for line in (*display.selects, *display.columns)}
        latches = {lane.wires["latch"] for lane in display.lanes if lane.name in lanes}
        has_one_latch = len(latches) == 1 and not display.direct_signals
        if has_one_latch:
            advice = "Send each row together with its own word, in one latch."
        elif self._can_blank:
            advice = "Turn the outputs off before the latch and the change of row, and on again only after both."
        else:
            advice = "Latch a dark word, or select no row, before the change of row."
        faintest = FAINTEST_GHOST if has_one_latch or self._can_blank else FAINTEST_UNAVOIDABLE_GHOST
        is_fault = ghost.share >= faintest
        row, owner = (name_place(display, flags, ghost.are_columns) for flags in (ghost.row, ghost.owner_row))
        text = (
            f"the word for {owner} also lights {row}, for {format_duration(ghost.lit_ps)} "
            f"{'before' if ghost.comes_early else 'after'} its own turn (at {format_time(ghost.start_ps)}). "
            f"That ghost has {percent(ghost.share)} of a lit LED's light"
        )
        text += f". {advice}" if is_fault else ", which is too faint to count as a fault."
        yield ScanFinding("ghosting", sentence(text), ghost.start_ps, ghost.end_ps, is_fault)
