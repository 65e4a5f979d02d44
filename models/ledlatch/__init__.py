"""Datasheet facts and golden models of five shift-register LED drivers. Needs no HDL tool.

The names in `__all__`, here and in `ledlatch.capture`, are the public interface.
"""

from .budget import Budget, compute_budget
from .errors import LedlatchError
from .model import Chip
from .part import Part
from .parts import all_parts, get_part
from .timing import TimingChecker, Violation

__all__ = [
    "Budget",
    "Chip",
    "LedlatchError",
    "Part",
    "TimingChecker",
    "Violation",
    "all_parts",
    "compute_budget",
    "get_part",
]
