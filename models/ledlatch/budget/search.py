"""Where a condition stops holding."""

from collections.abc import Callable
from math import floor

_STEPS = 50
_DECIMALS = 6


def highest(holds: Callable[[float], bool], most: float) -> float:
    """The highest value from 0 to `most` for which `holds` is true, rounded down. It must be true for all below it."""
    low, high = 0.0, most
    for _ in range(_STEPS):
        middle = (low + high) / 2
        low, high = (middle, high) if holds(middle) else (low, middle)
    return float(floor(high * 10**_DECIMALS) / 10**_DECIMALS)
