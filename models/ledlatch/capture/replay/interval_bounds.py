"""The shortest interval of every check at once, from the distances between nearby rows.

Pairing each end with its start costs several passes over a chunk for each check. Most chunks
break no rule, and then the shortest interval is all that is wanted.
"""

import numpy as np

from ledlatch.timing.intervals import TimingCheck

from .classified_chunk import ClassifiedChunk

REACH = 2  # rows apart
FAR_PS = 1 << 62


class IntervalBounds:
    def __init__(self, rows: ClassifiedChunk) -> None:
        self._rows, times, count = rows, rows.times, len(rows.counts)
        #: By the kinds of an earlier and a later row: the least time between two such, within reach.
        self._least_ps = np.full(count * count, FAR_PS)
        earlier = rows.kind * count
        for lag in range(1, min(REACH + 1, len(times))):
            np.minimum.at(self._least_ps, earlier[:-lag] + rows.kind[lag:], times[lag:] - times[:-lag])
        #: Rows out of reach are at least this far apart.
        self._beyond_ps = int((times[REACH + 1 :] - times[: -REACH - 1]).min(initial=FAR_PS))

    def shortest_ps(self, check: TimingCheck) -> tuple[int, int]:
        """Among intervals that lie within the chunk: a bound below the shortest, and the shortest found."""
        rows, count = self._rows, len(self._rows.counts)
        starts, ends = rows.pin_changes.having(check.start), rows.pin_changes.having(check.end)
        if check.coincident and rows.counts[starts & ends].any():
            return 0, 0
        found_ps = int(self._least_ps.reshape(count, count)[starts][:, ends].min(initial=FAR_PS))
        return min(found_ps, self._beyond_ps), found_ps
