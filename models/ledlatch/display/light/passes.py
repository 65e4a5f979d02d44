"""Cutting the visits into passes, and finding where the scan pauses."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ledlatch.display.arrays import Array

from .cycles import PLANE_RATIO, number_alike, untorn_start
from .limits import MILLISECOND, SCANS_IN_A_PAUSE, SHORTEST_PAUSE_PS
from .visits import Visits

#: A pass is compared with the median of this many, itself in the middle. So three slow ones are a slow scan.
_NEIGHBOURS = 5
#: One bright row makes two steps, so half of the votes is not enough.
_CLEAR_MAJORITY = 0.7
#: A wait in every pass is part of the scan, unless it is this long, and so many times a usual visit.
_LONG_WAIT_PS, _VISITS_IN_A_LONG_WAIT = 250 * MILLISECOND, 10


def first_row(visits: Visits, run: range) -> int:
    """The key at which passes start: the end of the display from which the scan sets out, as a rule."""
    keys = visits.keys[run.start : run.stop]
    # Where the rows go within the bit planes, the time lit steps at the first row and nowhere else.
    steps = abs(np.diff(np.log(visits.exposures_ps[run.start : run.stop - 1].clip(1)))) > np.log(PLANE_RATIO)
    votes = np.bincount(keys[1:-1][steps], minlength=1)
    if votes.max() > max(1, _CLEAR_MAJORITY * votes.sum()):
        return int(votes.argmax())
    goes_top_down = 2 * np.count_nonzero(np.diff(keys) < 0) >= len(keys) - 1
    numbers = number_alike([visits.contents(visit, visit + 1) for visit in run])
    return untorn_start(keys, numbers, preferred=int(keys.max() if goes_top_down else keys.min()))


def pass_starts(keys: Array, first_key: int) -> list[int]:
    """A pass starts at that key, and wherever a row comes round again, since a controller may skip dark rows."""
    starts: list[int] = []
    seen: set[int] = set()
    for visit, key in enumerate(keys.tolist()):
        if key == first_key or key in seen or not starts:
            starts.append(visit)
            seen = set()
        seen.add(key)
    return starts


def pause_limits_ps(visits: Visits, earlier_pass_ps: int) -> Array:
    """For each visit, the length past which it is no part of a scan. `earlier_pass_ps` serves if no row recurs."""
    starts = np.array(pass_starts(visits.keys, first_key=-1))
    usual_ps = np.full(len(starts), earlier_pass_ps)
    if len(starts) > 1:
        lengths_ps = np.diff(visits.edges_ps[starts])
        count = min(_NEIGHBOURS, len(lengths_ps))
        medians_ps = np.sort(sliding_window_view(lengths_ps, count), axis=1)[:, (count - 1) // 2]
        usual_ps = medians_ps.take(np.arange(len(starts)) - count // 2, mode="clip")
    limits_ps = np.repeat(SCANS_IN_A_PAUSE * usual_ps, np.diff(starts, append=len(visits)))
    usual_visit_ps = np.sort(visits.lengths_ps)[(len(visits) - 1) // 2]
    long_wait_ps = max(_LONG_WAIT_PS, _VISITS_IN_A_LONG_WAIT * int(usual_visit_ps))
    return limits_ps.clip(SHORTEST_PAUSE_PS, long_wait_ps)
