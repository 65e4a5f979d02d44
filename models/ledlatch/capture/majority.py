"""Most judgements of a capture go by a vote. A habit shows in most frames or rows, and a stray event does not."""

from typing import SupportsInt

import numpy as np

from .levels import Array


def is_majority(count: SupportsInt, of: SupportsInt) -> bool:
    return 2 * int(count) > int(of)


def middle_value(values: Array) -> int:
    """A value that holds a majority is also the median, which is quicker to find."""
    middle = len(values) // 2
    return int(np.partition(values, middle)[middle])
