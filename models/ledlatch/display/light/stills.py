"""The times in which no rows are scanned: a display that has none, a pause in the scan, or a single digit."""

from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from ledlatch.display.arrays import Array, differs_from_the_row_before

from .cycles import cycle_of_times, cycle_of_words, number_alike
from .limits import ALIKE, SLOWEST_CYCLE_PS
from .scan import Scan
from .states import Window


class Still:
    """It is cut into *steps*. Each has one pattern of light, and any brief blanking that follows it."""

    def __init__(self, window: Window, start_ps: int, end_ps: int) -> None:
        chosen, lengths_ps = window.between(start_ps, end_ps)
        states, times_ps = window.states[chosen], start_ps + np.append(0, np.cumsum(lengths_ps))
        patterns = np.hstack([states[name] for name in ("rows_on", "columns_on", "rows_maybe", "columns_maybe")])
        patterns[~(window.is_lit | window.is_in_doubt)[chosen]] = 0
        changes = np.flatnonzero(differs_from_the_row_before(patterns))
        lasts_long = np.diff(times_ps[changes], append=end_ps) > SLOWEST_CYCLE_PS // 2
        firsts = changes[states["is_enabled"][changes] | lasts_long | (changes == 0)]
        self._edges_ps = np.append(times_ps[firsts], end_ps)
        self._lit_ps = np.add.reduceat(lengths_ps * window.is_lit[chosen], firsts)
        self._contents = [patterns[first].tobytes() for first in firsts.tolist()]

    def scans(self) -> Iterator[Scan]:
        earlier_contents = b""
        for first, stop in pairwise([*self._scan_starts(), len(self._contents)]):
            start_ps, end_ps = self._edges_ps[[first, stop]].tolist()
            contents = b"".join(self._contents[first:stop])
            shares = self._lit_ps[first:stop] / max(1, end_ps - start_ps)
            repeats = contents == earlier_contents and end_ps - start_ps <= SLOWEST_CYCLE_PS
            is_modulated = repeats and 0 < shares.max() <= 1 - ALIKE and stop < len(self._contents)
            yield Scan(start_ps, end_ps, contents, shares, period_ps=is_modulated * (end_ps - start_ps), is_lit=True)
            earlier_contents = contents

    def _scan_starts(self) -> Iterator[int]:
        """A long step stands alone. The brief ones between two such may go through cycles."""
        long_steps = np.flatnonzero(np.diff(self._edges_ps) > SLOWEST_CYCLE_PS).tolist()
        for before, stop in pairwise([-1, *long_steps, len(self._contents)]):
            if before >= 0:
                yield before
            yield from range(before + 1, stop, self._cycle(before + 1, stop, self._edges_ps[before + 1 : stop + 1]))

    def _cycle(self, first: int, stop: int, edges_ps: Array) -> int:
        if stop - first < 3:
            return 1
        contents = self._contents[first:stop]
        steps = cycle_of_words(number_alike(contents), edges_ps, contents)
        if steps == 1:
            steps = cycle_of_times(self._lit_ps[first:stop])
        return steps if edges_ps[steps] - edges_ps[0] <= SLOWEST_CYCLE_PS else 1
