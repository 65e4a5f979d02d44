"""`scan_stalled`: the scan stops with a row lit. Its LEDs then get, without a break, a current meant for pulses."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array, count_flags
from ledlatch.display.description import Display
from ledlatch.units import format_duration, format_time

from .finding import ScanFinding
from .limits import SHORTEST_PAUSE_PS
from .places import name_place
from .scans import Pause
from .showings import Showings
from .states import Window
from .visits import Visits


class _Stall(NamedTuple):
    start_ps: int
    end_ps: int
    row: Array
    are_columns: bool


class StallWatch:
    """Keeps the longest stall, and counts them."""

    def __init__(self, display: Display) -> None:
        #: An address can only ever select one row, so such a display must always be scanned. Digits need not be.
        self._needs_a_scan = display.addresses is not None and display.rows > 1
        self._count = 0
        self._latest: _Stall | None = None
        self._longest: _Stall | None = None

    def add(self, window: Window, showings: Showings, visits: Visits, pauses: Sequence[Pause]) -> None:
        for pause in pauses:
            row = visits.rows[pause.visit]
            if count_flags(row[None])[0] > window.grid.banks:  # such as a lamp test
                continue
            for start_ps, end_ps in self._times_lit(window, *visits.edges_ps[pause.visit : pause.visit + 2].tolist()):
                latest = self._latest
                goes_on = latest and start_ps <= latest.end_ps + SHORTEST_PAUSE_PS and np.array_equal(row, latest.row)
                if latest and goes_on and start_ps < window.start_ps + SHORTEST_PAUSE_PS:  # from the window before
                    self._keep(latest._replace(end_ps=max(end_ps, latest.end_ps)))
                elif end_ps - start_ps > pause.limit_ps and (pause.follows_scanning or self._needs_a_scan):
                    self._count += 1
                    self._keep(_Stall(start_ps, end_ps, row.copy(), showings.scans_columns))

    def _times_lit(self, window: Window, start_ps: int, end_ps: int) -> Iterator[tuple[int, int]]:
        """Dimming is no break. A new word is one where the controller may be scanning a single digit."""
        states, _ = window.between(start_ps, end_ps)
        lit = states.start + np.flatnonzero(window.is_lit[states])
        if not len(lit):
            return
        starts_ps, ends_ps = window.edges_ps[lit], window.edges_ps[lit + 1]
        is_break = starts_ps[1:] - ends_ps[:-1] > SHORTEST_PAUSE_PS
        if not self._needs_a_scan:
            is_break |= np.diff(np.cumsum(window.states["is_load"][states])[lit - states.start]) > 0
        firsts, lasts = np.append(True, is_break), np.append(is_break, True)
        yield from zip(starts_ps[firsts].tolist(), ends_ps[lasts].tolist(), strict=True)

    def _keep(self, stall: _Stall) -> None:
        self._latest, longest = stall, self._longest
        if longest is None or stall.end_ps - stall.start_ps > longest.end_ps - longest.start_ps:
            self._longest = stall

    def findings(self, display: Display, end_ps: int) -> Iterator[ScanFinding]:
        stall = self._longest
        if stall is None:
            return
        length = format_duration(stall.end_ps - stall.start_ps)
        how_long = f"until the record ends {length} later" if stall.end_ps >= end_ps else f"for {length}"
        among = f" (the longest of {self._count:,} stalls)" if self._count > 1 else ""
        text = (
            f"The scan stands still from {format_time(stall.start_ps)} with "
            f"{name_place(display, stall.row, stall.are_columns)} lit, {how_long}{among}. The rest is dark, and those "
            f"LEDs get {display.rows} times their usual current on average, which can burn them. Scan from a timer, or "
            "turn the LEDs off before a long wait."
        )
        yield ScanFinding("scan_stalled", text, stall.start_ps, stall.end_ps)
