"""LED driver chips for cocotb testbenches. The names in `__all__` are the public interface."""

from typing import TYPE_CHECKING, Any

from .chain import Frame, LedChain, TimingError
from .driver import LedDriver
from .hookup import Inverted
from .window import Window

if TYPE_CHECKING:
    from .display import LedDisplay, ScanError

__all__ = ["Frame", "Inverted", "LedChain", "LedDisplay", "LedDriver", "ScanError", "TimingError", "Window"]


def __dir__() -> list[str]:
    return sorted({*globals(), *__all__})


if not TYPE_CHECKING:  # or a type checker would accept any name at all

    def __getattr__(name: str) -> Any:
        if name not in ("LedDisplay", "ScanError"):
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        from . import display  # a bench with no display must not wait for NumPy

        return getattr(display, name)
