"""The ways to take three channels as the data, the clock and the latch, going by what they do.

Every ordered pair of channels is tried as clock and latch. A pair fits if the latch cuts the clock's rising
edges into words of one length. Any third channel that moves no faster than that clock could be the data.
"""

from collections.abc import Callable, Sequence
from itertools import permutations
from typing import Generic, NamedTuple

from .activity import Activity, Cadence, Name

#: A design's counters give many pairs that fit. Only the best so many are tried with every channel as the data.
_MOST_PAIRS = 24


class Reading(NamedTuple, Generic[Name]):
    data: Name
    clock: Name
    latch: Name
    cadence: Cadence

    @property
    def channels(self) -> tuple[Name, Name, Name]:
        return self.data, self.clock, self.latch


def find_readings(
    activity: Activity[Name],
    multiple: int,
    fixed: Sequence[Name | None] = (None, None, None),
    merit: Callable[[Name, Name, Cadence], int] = lambda clock, latch, cadence: 0,
) -> list[Reading[Name]]:
    """Those with words of a `multiple` of bits that keep the `fixed` channels, the best first.

    `merit` is what else speaks for a clock and a latch, such as their names.
    """
    fixed_data, fixed_clock, fixed_latch = fixed
    pairs = []
    for clock, latch in permutations(activity.names, 2):
        is_allowed = fixed_clock in (None, clock) and fixed_latch in (None, latch) and fixed_data not in (clock, latch)
        could_fit = is_allowed and activity.move_count(latch) < activity.move_count(clock)
        if could_fit and (cadence := activity.cadence(clock, latch, multiple)):
            # The share is rounded, so that a stray frame does not decide.
            rank = merit(clock, latch, cadence), round(cadence.share, 1), cadence.frames
            pairs.append((rank, clock, latch, cadence))
    pairs.sort(key=lambda pair: pair[0], reverse=True)
    ranked = []
    for rank, clock, latch, cadence in pairs[:_MOST_PAIRS]:
        for data in activity.names if fixed_data is None else [fixed_data]:
            if data not in (clock, latch) and activity.is_slow_enough_for_data(data, clock):
                score = activity.data_score(data, clock, latch)
                # Data changes between the bits of a word, which an enable or a second select does not.
                ranked.append(((score.moves_within_words > 0, rank, score), Reading(data, clock, latch, cadence)))
    ranked.sort(key=lambda each: each[0], reverse=True)
    return [reading for _, reading in ranked]
