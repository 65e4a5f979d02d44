"""How many passes make one scan, and at which a scan starts.

A controller that takes the rows within each bit plane, or within each step of a PWM, needs several passes
for one picture. That shows in one of two ways: the passes' times repeat, or their words do.
"""

from collections.abc import Sequence

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.units import SECOND

from .limits import FLICKER_HZ, SLOWEST_CYCLE_PS

_MOST_PLANES = 32
#: Each plane is lit about twice as long as the one before. The time that sending takes may narrow that to this ratio.
PLANE_RATIO = 1.3
#: One plane's times agree within this ratio, in this share of the scans.
_SAME_PLANE_RATIO, _MOST = 1.2, 0.8
#: The distances at which words recur that are tried as the length of a cycle, the commonest first.
_TRIED_DISTANCES = 8
#: Pictures that take turns may be an animation, so they must do so this often to count as a cycle.
_LEAST_REPEATS = 3


def cycle_of_times(exposures_ps: Array) -> int:
    """The number of bit planes, going by each pass's time lit; 1 if there are none. The picture may change."""
    logs = np.log(np.maximum(exposures_ps, 1))
    if len(logs) < 4 or np.mean(abs(np.diff(logs)) > np.log(PLANE_RATIO)) <= 1 / 2:
        return 1
    for planes in range(2, min(_MOST_PLANES, (len(logs) + 1) // 2) + 1):
        if np.mean(abs(logs[planes:] - logs[:-planes]) < np.log(_SAME_PLANE_RATIO)) >= _MOST:
            return planes
    return 1


def cycle_of_words(numbers: Array, edges_ps: Array, contents: Sequence[bytes]) -> int:
    """After how many passes their words repeat, too fast to be an animation; 1 if they do not.

    `numbers` are equal for equal `contents`. Only changes vote, since most passes of a PWM repeat the one before.
    """
    changes = np.flatnonzero(numbers[1:] != numbers[:-1]) + 1
    pairs = numbers[changes - 1] * len(numbers) + numbers[changes]
    order = np.argsort(pairs, kind="stable")
    # One change may come several times in a cycle, so its later returns are tried too.
    distances = [
        (changes[order[step:]] - changes[order[:-step]])[pairs[order[step:]] == pairs[order[:-step]]]
        for step in (1, 2, 3)
    ]
    votes = np.bincount(np.concatenate(distances))
    for passes in sorted(np.argsort(-votes, kind="stable")[: min(_TRIED_DISTANCES, np.count_nonzero(votes))].tolist()):
        due = changes[changes + passes < len(numbers)]
        recurs = (numbers[due] == numbers[due + passes]) & (numbers[due - 1] == numbers[due - 1 + passes])
        if 2 * passes > len(numbers) + 1 or np.mean(recurs) <= 1 / 2:
            continue
        first = int(due[recurs][0])
        period_ps = edges_ps[first + passes] - edges_ps[first]
        is_a_blur = period_ps * FLICKER_HZ <= SECOND and len(numbers) >= _LEAST_REPEATS * passes
        if is_a_blur or (period_ps <= SLOWEST_CYCLE_PS and _only_dims(contents[first : first + passes])):
            return int(passes)
    return 1


def _only_dims(contents: Sequence[bytes]) -> bool:
    """Whether one pass lights all that any does, as in a PWM."""
    if len(set(map(len, contents))) > 1:
        return False
    flags = np.frombuffer(b"".join(contents), np.uint8).reshape(len(contents), -1)
    return bool((flags == np.bitwise_or.reduce(flags)).all(axis=1).any())


def number_alike(contents: Sequence[bytes]) -> Array:
    numbers: dict[bytes, int] = {}
    return np.array([numbers.setdefault(each, len(numbers)) for each in contents], np.int64)


def untorn_start(keys: Array, numbers: Array, preferred: int) -> int:
    """The key at which each round should start: `preferred`, unless that tears a change of the picture in two.

    `keys` are the rows of the visits, or the planes of the passes, and `numbers` are equal for equal words.
    """
    order = np.argsort(keys, kind="stable")
    has_changed = (keys[order[1:]] == keys[order[:-1]]) & (numbers[order[1:]] != numbers[order[:-1]])
    changes = np.sort(order[1:][has_changed])
    counts = np.bincount(keys)
    round_length = np.count_nonzero(counts)
    # Only a change that is over within one round, with a quiet round on each side, says where rounds start.
    is_apart = np.diff(changes) > round_length
    firsts, lasts = (
        changes[np.append(True, is_apart)[: len(changes)]],
        changes[np.append(is_apart, True)[: len(changes)]],
    )
    is_telling = (lasts - firsts < round_length) & (firsts >= round_length) & (lasts + round_length < len(keys))
    tears = np.zeros(len(counts), bool)
    for first, last in zip(firsts[is_telling].tolist(), lasts[is_telling].tolist(), strict=True):
        tears[keys[first + 1 : last + 1]] = True
    if not tears[preferred]:
        return preferred
    others = (int(key) for key in keys[firsts[is_telling]] if not tears[key] and counts[key] >= counts[preferred] - 1)
    return next(others, preferred)
