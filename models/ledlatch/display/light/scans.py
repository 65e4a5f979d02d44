"""Finding the whole scans of a window. The part-scans at its ends, and beside a pause, are left out."""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array, count_flags

from .cycles import cycle_of_times, cycle_of_words, number_alike, untorn_start
from .limits import ALIKE, SHORTEST_PAUSE_PS
from .passes import first_row, pass_starts, pause_limits_ps
from .scan import Scan
from .states import Window
from .stills import Still
from .visits import Visits

#: The first or the last visit of a record is whole if it has been lit for this share of its usual time.
_NEARLY_ALL = 0.98


class Pause(NamedTuple):
    """A visit that is too long to be part of a scan."""

    visit: int
    limit_ps: int
    follows_scanning: bool


class Rhythm(NamedTuple):
    """What an earlier window has shown, for a later one that is too short to show it again."""

    pass_ps: int = 0
    passes_in_a_scan: int = 1


class ScanFinder:
    """A *run* is the visits between two pauses. Its last visit is open-ended: it is the pause, or the window ends."""

    def __init__(self, window: Window, visits: Visits, rhythm: Rhythm, is_resumed: bool, is_last: bool) -> None:
        """If `is_resumed`, the window starts where a scan of the one before ended. If `is_last`, the record stops."""
        self._window, self._visits, self._is_resumed, self._is_last = window, visits, is_resumed, is_last
        self.rhythm = rhythm
        self.pauses: list[Pause] = []

    def scans(self) -> Iterator[Scan]:
        window, visits = self._window, self._visits
        limits_ps = pause_limits_ps(visits, self.rhythm.pass_ps)
        is_pause = visits.lengths_ps > limits_ps
        is_pause |= len(visits) == 1
        if visits.edges_ps[0] - window.start_ps > max(SHORTEST_PAUSE_PS, limits_ps[0]):
            yield from Still(window, window.start_ps, int(visits.edges_ps[0])).scans()
        for before, last in pairwise([-1, *np.flatnonzero(is_pause[:-1]).tolist(), len(visits) - 1]):
            run = range(before + 1, last + 1)
            scans = self._whole_scans(run) if len(run) > 1 else []
            yield from scans
            if is_pause[last]:
                self.pauses.append(Pause(last, int(limits_ps[last]), follows_scanning=len(run) > 2 or bool(scans)))
                start_ps = max(int(visits.edges_ps[last]), scans[-1].end_ps if scans else window.start_ps)
                if start_ps < visits.edges_ps[last + 1] or not scans:
                    yield from Still(window, start_ps, int(visits.edges_ps[last + 1])).scans()

    def _whole_scans(self, run: range) -> list[Scan]:
        visits = self._visits
        keys = visits.keys[run.start : run.stop]
        # A short record may hold a whole pass only from some other row on.
        for first_key in (first_row(visits, run), int(keys[0]), int(keys[1])):
            borders, end_ps = self._whole_passes([run.start + start for start in pass_starts(keys, first_key)], run)
            if len(borders) > 1:
                break
        else:
            return []
        edges_ps = np.append(visits.edges_ps[borders[:-1]], end_ps)
        exposures_ps = visits.exposures_ps[: borders[-1]].copy()
        if borders[-1] == run.stop:  # the open-ended visit counts only until the scan's end
            exposures_ps[-1] = min(exposures_ps[-1], self._usual_ending(borders[-3:])[1])
        first, passes = self._cycle(borders, edges_ps, np.add.reduceat(exposures_ps, borders[:-1]))
        self.rhythm = Rhythm(pass_ps=int(np.sort(np.diff(edges_ps))[len(borders) // 2 - 1]), passes_in_a_scan=passes)
        lit_ps, scans = np.minimum(visits.lit_ps[: borders[-1]], exposures_ps), []
        for (start, start_ps), (stop, end_ps) in pairwise(
            zip(borders[first::passes], edges_ps[first::passes].tolist(), strict=True)
        ):
            scan = Scan(
                start_ps,
                end_ps,
                contents=visits.contents(start, stop),
                shares=lit_ps[start:stop] / (end_ps - start_ps),
                exposures_ps=exposures_ps[start:stop],
                visits=range(start, stop),
                period_ps=max(end_ps - start_ps, visits.free_pwm_ps),
                is_lit=bool(lit_ps[start:stop].any()),
            )
            scans.append(scan)
        return scans

    def _whole_passes(self, starts: list[int], run: range) -> tuple[list[int], int]:
        """The first visit of each and the one after the last; and when the last ends."""
        visits = self._visits
        borders = [*starts, run.stop]
        if len(starts) > 1 and not self._first_pass_is_whole(borders):
            del borders[0]
        *earlier, last_start, _ = borders
        all_rows = self._window.grid.banks * self._window.grid.rows
        has_every_row = count_flags(np.bitwise_or.reduce(visits.rows[last_start : run.stop])[None])[0] >= all_rows
        is_as_long = bool(earlier) and run.stop - last_start >= last_start - earlier[-1]
        if not (
            (has_every_row or is_as_long) and run.stop - last_start > 1 and self._last_visit_is_whole(borders[-3:])
        ):
            return borders[:-1], int(visits.edges_ps[last_start])
        end_ps = int(visits.edges_ps[run.stop - 1]) + self._usual_ending(borders[-3:])[0]
        nothing_follows = self._is_last and run.stop == len(visits)
        return borders, end_ps if nothing_follows else min(end_ps, int(visits.edges_ps[run.stop]))

    def _last_visit_is_whole(self, borders: list[int]) -> bool:
        """The briefest bit planes may come last. They hardly add to the exposure, so they are counted too."""
        visits, last = self._visits, borders[-1] - 1
        models = [last - 1, borders[1] - 1] if len(borders) > 2 else [last - 1]
        planes = visits.showing_counts[models].min()
        ends_within_a_plane = planes > 1 and last == len(visits) - 1 and self._window.states["is_enabled"][-1]
        least_ps = self._usual_ending(borders)[1] * (1 if ends_within_a_plane else _NEARLY_ALL)
        return bool(visits.showing_counts[last] >= planes and visits.exposures_ps[last] >= least_ps)

    def _usual_ending(self, borders: list[int]) -> tuple[int, float]:
        """The length and the exposure that the open-ended visit should have, going by any pass before."""
        visits, last = self._visits, borders[-1] - 1
        lengths_ps, exposures_ps = visits.lengths_ps, visits.exposures_ps
        if len(borders) < 3 or borders[1] - borders[0] < 2:
            return int(lengths_ps[last - 1]), float(exposures_ps[last - 1])
        model = borders[1] - 1

        def scaled(values: Array) -> float:  # this pass may be another bit plane
            ratio = values[last - 1] / max(1, values[model - 1])
            return float(values[model] * (1 if abs(ratio - 1) <= ALIKE else ratio))

        return max(1, round(scaled(lengths_ps))), scaled(exposures_ps)

    def _first_pass_is_whole(self, borders: list[int]) -> bool:
        visits, window = self._visits, self._window
        first, second, third = borders[:3]
        if visits.keys[first] != visits.keys[second]:
            return second - first >= third - second and third < borders[-1]
        if first or self._is_resumed:
            return True
        # The record may begin within the first visit, or within its first word.
        models = [first + 1] if third - second == 1 else [first + 1, second]
        is_cut_short = visits.showing_counts[first] < visits.showing_counts[models].min()
        is_cut_short |= visits.exposures_ps[first] < _NEARLY_ALL * visits.exposures_ps[models].min()
        in_first, in_second = (
            window.is_in_doubt[window.between(*visits.edges_ps[[start, stop]].tolist())[0]].any()
            for start, stop in ((first, second), (second, third))
        )
        return not is_cut_short and bool(in_second or not in_first)

    def _cycle(self, borders: list[int], edges_ps: Array, exposures_ps: Array) -> tuple[int, int]:
        """The pass that starts the first whole scan, and the passes in each."""
        contents = [self._visits.contents(start, stop) for start, stop in pairwise(borders)]
        numbers = number_alike(contents)
        planes = cycle_of_times(exposures_ps)
        passes = planes if planes > 1 else cycle_of_words(numbers, edges_ps, contents)
        if passes == 1 and len(numbers) < 2 * self.rhythm.passes_in_a_scan:
            return 0, self.rhythm.passes_in_a_scan
        if passes == 1:
            return 0, 1
        # Planes go from the briefest to the longest or back, so the greatest step is where they start again.
        logs = np.log(np.maximum(exposures_ps[:planes], 1))
        preferred = int(abs(logs - np.roll(logs, 1)).round(1).argmax())
        return untorn_start(np.arange(len(numbers)) % passes, numbers, preferred), passes
