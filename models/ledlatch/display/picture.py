"""What a display showed for a while."""

from dataclasses import dataclass, field

import numpy as np

from .arrays import Array
from .seven_segment import read_digits


@dataclass(frozen=True, eq=False)
class Picture:
    """One or more whole scans that look alike.

    The arrays are `[y][x]` from the top left, or `[y][x][colour]` for red, green and blue. For digits they are
    `[digit][segment]`, from the left, with the segments a to g and then the point.
    """

    start_ps: int
    end_ps: int
    #: The share of the time for which each LED is lit, ghosts included. NaN is unknown.
    duty: Array = field(repr=False)
    #: Whether each is meant to be lit, however dimly. One that only has a ghost is not.
    lit: Array = field(repr=False)
    _has_digits: bool = field(repr=False)

    @property
    def text(self) -> str | None:
        """Digits as a person would read them, with a space for a dark one and `?` for an unknown shape."""
        return read_digits(self.lit, np.isnan(self.duty)) if self._has_digits else None

    @property
    def bitmap(self) -> list[str]:
        """A string for each line of pixels: `#` is lit, in any colour, `.` is dark and `?` is unknown."""
        by_pixel = (*self.lit.shape[:2], -1)
        is_lit, is_unknown = (flags.reshape(by_pixel).any(axis=2) for flags in (self.lit, np.isnan(self.duty)))
        return ["".join(line) for line in np.where(is_lit, "#", np.where(is_unknown, "?", "."))]
