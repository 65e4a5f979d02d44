"""A bound on the shortest interval of every check at once, from the distances between neighbouring rows.

Pairing each end with its start costs several passes over a chunk for each check. But most chunks
break no rule, and then the shortest interval is all that is wanted. So we note, for each pair of pin
changes, the least time by which one directly follows the other. An interval that spans more rows is a
path of such steps, and cannot be shorter than the shortest path.
"""

from typing import NamedTuple

import numpy as np

from ledlatch.timing.intervals import TimingCheck
from ledlatch.units import FAR_FUTURE_PS

from .classified_chunk import ClassifiedChunk


class ShortestInterval(NamedTuple):
    """The shortest interval lies between these two. `FAR_FUTURE_PS` stands for none."""

    at_least_ps: int
    found_ps: int


class IntervalBounds:
    def __init__(self, chunk: ClassifiedChunk) -> None:
        self._chunk = chunk
        changes, count, present = chunk.changes, len(chunk.counts), chunk.present
        pairs = changes[:-1] * count
        pairs += changes[1:]
        steps_ps = np.full(count * count, FAR_FUTURE_PS)
        np.minimum.at(steps_ps, pairs, np.diff(chunk.times))
        #: From one of the changes that are present to another: the shortest step, and the shortest path.
        self._steps_ps = steps_ps.reshape(count, count)[present][:, present]
        paths_ps = self._steps_ps.astype(np.uint64)  # two stand-ins for none must add up without overflow
        for via in range(len(present)):
            paths_ps = np.minimum(paths_ps, paths_ps[:, via, None] + paths_ps[via])
        self._paths_ps = paths_ps

    def shortest(self, check: TimingCheck) -> ShortestInterval:
        """Among the intervals that lie wholly within the chunk."""
        starts = self._chunk.pin_changes.having(check.start).take(self._chunk.present)
        ends = self._chunk.pin_changes.having(check.end).take(self._chunk.present)
        one_measures_zero = check.coincident and (starts & ends).any()
        if one_measures_zero:
            return ShortestInterval(at_least_ps=0, found_ps=0)
        is_wanted = starts[:, None] & ends
        return ShortestInterval(
            at_least_ps=int(self._paths_ps.min(where=is_wanted, initial=FAR_FUTURE_PS)),
            found_ps=int(self._steps_ps.min(where=is_wanted, initial=FAR_FUTURE_PS)),
        )
