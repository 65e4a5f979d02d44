"""Takes a display's states as they come, and turns them into pictures and findings."""

from collections.abc import Sequence
from copy import deepcopy

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.display.description import Display
from ledlatch.display.report import DisplayReport
from ledlatch.units import format_time

from .album import Album, Exposure, group_alike
from .brightness import BrightnessWatch
from .finding import ScanFinding
from .flicker import FlickerWatch
from .ghosts import GhostWatch
from .scan import Scan
from .scans import Pause, Rhythm, ScanFinder
from .showings import Showings
from .stalls import StallWatch
from .states import Grid, Window
from .stills import Still
from .visits import Visits

#: A window has this many states, or fewer if they would take more than so many bytes. It should hold several scans.
WINDOW_STATES, _WINDOW_BYTES, _LEAST_WINDOW_STATES = 1 << 16, 1 << 24, 1 << 9
#: The scans that start in this share of a window are taken. The rest only show what follows, and wait for the next.
_TAKEN_SHARE = 3 / 4
_NO_SCAN = Scan(start_ps=0, end_ps=0, contents=b"", shares=np.zeros(1))


class LightMeter:
    """Windows are counted in states, so no result depends on the batches in which those come."""

    def __init__(self, display: Display, sample_ps: int, can_blank: bool) -> None:
        """`sample_ps` is how far a time may be from the truth, or 0. `can_blank` is whether any enable is driven."""
        self._display, self._grid = display, Grid.of(display)
        state_type = self._grid.state_type
        self._window_states = min(WINDOW_STATES, max(_LEAST_WINDOW_STATES, _WINDOW_BYTES // state_type.itemsize))
        self._waiting = [np.zeros(0, state_type)]
        self._album = Album(display)
        self._ghosts, self._stalls = GhostWatch(display, sample_ps, can_blank), StallWatch(display)
        self._brightness, self._flicker = BrightnessWatch(), FlickerWatch()
        self._rhythm, self._is_resumed = Rhythm(), False
        self._start_ps: int | None = None
        self._end_ps = 0
        #: The light of a record that may hold no whole scan.
        self._part_scan: Exposure | None = None

    def add(self, states: Array) -> None:
        if self._start_ps is None and len(states):
            self._start_ps = int(states["time_ps"][0])
        if not any(map(len, self._waiting)):  # what the chips hold at power-up is no picture
            states = states[np.logical_or.accumulate(~states["is_blind"])]
        self._waiting.append(states)
        size = self._window_states
        if sum(map(len, self._waiting)) <= size:
            return
        states = np.concatenate(self._waiting)
        while len(states) > size:
            window = Window(self._grid, states[:size], end_ps=int(states["time_ps"][size]))
            resume_ps = self._take(window, until_ps=int(states["time_ps"][int(_TAKEN_SHARE * size)]))
            states = states[np.searchsorted(states["time_ps"], resume_ps, "right") - 1 :]
            states["time_ps"][0] = resume_ps
        self._waiting = [states.copy()]

    def stop(self, end_ps: int) -> None:
        """The record ends here, or has a gap."""
        states = np.concatenate(self._waiting)
        if len(states):
            self._take(Window(self._grid, states, end_ps), until_ps=end_ps)
        self._album.stop(end_ps)
        self._waiting, self._is_resumed, self._end_ps = [states[:0].copy()], False, end_ps

    def report_so_far(self, now_ps: int) -> DisplayReport:
        """As if the record ended now. More states may follow."""
        twin = deepcopy(self, {id(self._display): self._display})
        twin.stop(now_ps)
        return twin.report()

    def _take(self, window: Window, until_ps: int) -> int:
        """Takes the scans that start before `until_ps`, and returns when the next window should start."""
        showings = Showings(window)
        visits = Visits(window, showings) if showings.is_proper.any() else None
        pauses: list[Pause] = []
        if visits is None:
            scans = list(Still(window, window.start_ps, window.end_ps).scans())
        else:
            finder = ScanFinder(window, visits, self._rhythm, self._is_resumed, is_last=until_ps == window.end_ps)
            scans, pauses, self._rhythm = list(finder.scans()), finder.pauses, finder.rhythm

        taken = [scan for scan in scans if scan.start_ps < until_ps]
        last_is_cut_by_the_window = len(taken) > 1 and until_ps < window.end_ps <= taken[-1].end_ps
        if last_is_cut_by_the_window:
            taken.pop()
        resume_ps = min(taken[-1].end_ps, window.end_ps) if taken else until_ps
        self._is_resumed = bool(taken)
        self._flicker.add(taken)
        if taken:
            self._expose(window, showings, visits, taken)
        if visits is not None:
            self._brightness.add(window, showings, visits, [scan for scan in taken if scan.visits])
            self._stalls.add(
                window, showings, visits, [each for each in pauses if visits.edges_ps[each.visit] < resume_ps]
            )
            if not scans and self._part_scan is None:
                self._part_scan = self._expose_a_part_scan(window, visits)
        return resume_ps

    def _expose(self, window: Window, showings: Showings, visits: Visits | None, scans: list[Scan]) -> None:
        is_ghost = showings.of_each_state(showings.is_ghost, len(window.states))
        for alike, model in group_alike(scans):
            states, lengths_ps = window.between(alike[0].start_ps, alike[-1].end_ps)
            light_ps = meant_ps = window.light_ps(states, lengths_ps)
            if visits is not None and model.visits and is_ghost[states].any():
                ghost_ps = window.light_ps(states, lengths_ps * is_ghost[states])
                meant_ps = light_ps - ghost_ps
                self._ghosts.add(window, showings, visits, alike, ghost_ps, meant_ps)
            is_unknown = window.unknown_leds(states, lengths_ps)
            self._album.add(Exposure(alike[0].start_ps, alike[-1].end_ps, model, light_ps, meant_ps, is_unknown))

    def _expose_a_part_scan(self, window: Window, visits: Visits) -> Exposure:
        """The rows that never had their turn are unknown."""
        start_ps = int(visits.edges_ps[0])
        states, lengths_ps = window.between(start_ps, window.end_ps)
        light_ps = window.light_ps(states, lengths_ps)
        is_unseen = self._grid.unpack_rows(np.bitwise_or.reduce(window.states["rows_asked"][states])) == 0
        is_unknown = window.unknown_leds(states, lengths_ps) | is_unseen.reshape(self._grid.banks, -1, 1)
        return Exposure(start_ps, window.end_ps, _NO_SCAN, light_ps, light_ps, is_unknown)

    def report(self) -> DisplayReport:
        """Ask only after `stop`."""
        album, doubts = self._album, []
        if not album.count:
            dark = np.zeros(self._grid)
            unknown = Exposure(self._start_ps or 0, self._end_ps, _NO_SCAN, dark, dark, np.ones(self._grid, bool))
            album.add(self._part_scan or unknown)
            album.stop(self._end_ps)
            doubts.append("the record holds no whole scan" if self._part_scan else "no picture is known")
        elif not album.has_a_known_picture:
            doubts.append("some LEDs are unknown in every picture")
        elif album.lost_ps is not None:
            doubts.append(f"some LEDs are unknown in the picture at {format_time(album.lost_ps)}")
        return DisplayReport(
            self._display,
            refresh_hz=self._flicker.refresh_hz,
            pictures=album.pictures,
            picture_count=album.count,
            findings=self._findings(),
            doubts=doubts,
        )

    def _findings(self) -> Sequence[ScanFinding]:
        return [
            *self._ghosts.findings(self._display),
            *self._stalls.findings(self._display, self._end_ps),
            *self._brightness.findings(self._display),
            *self._flicker.findings(),
        ]
