"""Datasheet facts and golden models of shift-register LED drivers. Needs no HDL tool.

The names in `__all__`, here and in `ledlatch.capture` and `ledlatch.display`, are the public interface.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from .datasheet.part import Part
from .errors import LedlatchError
from .parts import all_parts, get_part

if TYPE_CHECKING:
    from .budget.compute import compute_budget
    from .budget.result import Budget
    from .model.chip import Chip
    from .timing.checker import TimingChecker
    from .timing.monitor import Violation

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

#: These are imported when they are first asked for, since start-up is half of a short `ledlatch check`.
_LAZY_MODULES = {
    "Budget": "budget.result",
    "Chip": "model.chip",
    "TimingChecker": "timing.checker",
    "Violation": "timing.monitor",
    "compute_budget": "budget.compute",
}


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any name at all

    def __getattr__(name: str) -> Any:
        if name not in _LAZY_MODULES:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(import_module(f".{_LAZY_MODULES[name]}", __name__), name)
