"""A bound on the shortest interval of every check at once, from the distances between nearby rows.

Pairing each end with its start costs several passes over a chunk for each check. But most chunks
break no rule, and then the shortest interval is all that is wanted. Its start and its end are nearly
always neighbours, or have one row between them. So we note, for each pair of pin changes, the least
time by which one follows the other within that reach. An interval that is not among those spans more
rows, and cannot be shorter than the shortest stretch of that many rows.
"""

from typing import NamedTuple

import numpy as np

from ledlatch.timing.intervals import TimingCheck
from ledlatch.units import FAR_FUTURE_PS

from .classified_chunk import ClassifiedChunk

#: In rows. Two is a clock period when the data moves with the falling edge; each more costs a pass.
_REACH = 2


class ShortestInterval(NamedTuple):
    """The shortest interval lies between these two. `FAR_FUTURE_PS` stands for none."""

    at_least_ps: int
    found_ps: int


class IntervalBounds:
    def __init__(self, chunk: ClassifiedChunk) -> None:
        self._chunk = chunk
        times, changes, count = chunk.times, chunk.changes, len(chunk.counts)
        least_ps = np.full(count * count, FAR_FUTURE_PS)
        earlier = changes * count
        for lag in range(1, min(_REACH + 1, len(times))):
            np.minimum.at(least_ps, earlier[:-lag] + changes[lag:], times[lag:] - times[:-lag])
        #: By the numbers of an earlier and a later pin change: the least time between two such, within reach.
        self._least_ps = least_ps.reshape(count, count)
        beyond = _REACH + 1
        #: Rows that are out of reach are at least this far apart.
        self._beyond_ps = int((times[beyond:] - times[:-beyond]).min(initial=FAR_FUTURE_PS))

    def shortest(self, check: TimingCheck) -> ShortestInterval:
        """Among the intervals that lie wholly within the chunk."""
        starts, ends = (self._chunk.own(self._chunk.pin_changes.having(event)) for event in (check.start, check.end))
        one_measures_zero = check.coincident and self._chunk.counts[starts & ends].any()
        if one_measures_zero:
            return ShortestInterval(at_least_ps=0, found_ps=0)
        found_ps = int(self._least_ps[starts][:, ends].min(initial=FAR_FUTURE_PS))
        return ShortestInterval(at_least_ps=min(found_ps, self._beyond_ps), found_ps=found_ps)
