"""The smallest thing that a picture is made of."""

from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array

_NONE = np.zeros(0)


class Scan(NamedTuple):
    """One whole scan; or in a still, a time in which the light is steady, or goes through one cycle."""

    start_ps: int
    #: The very last is given its usual length, even if the record ends a moment sooner.
    end_ps: int
    #: Equal for scans that show the same words on the same rows.
    contents: bytes
    #: For each of its parts, the share of the scan's time for which that is lit.
    shares: Array
    #: These two are empty in a still.
    visits: range = range(0)
    exposures_ps: Array = _NONE
    #: How soon the light comes round again, or 0 if it does not go off and on.
    period_ps: int = 0
    is_lit: bool = False
