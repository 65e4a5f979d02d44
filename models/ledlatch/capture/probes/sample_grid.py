"""The sample grid behind an analyser's times."""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.readers.source import sample_period_ps

# The rates that analysers offer whose period is not a round number, and so gets rounded in a file.
_AWKWARD_RATES_HZ = sorted(
    rate * 10**power
    for rate in (12, 15, 16, 18, 24, 30, 32, 36, 40, 48, 60, 64, 72, 75, 80, 96)
    for power in range(4, 8)
)


class SampleGrid(NamedTuple):
    period_ps: Fraction
    #: The true length of an interval is less than this far from its measured length.
    uncertainty_ps: int


def _inner(times: Array) -> Array:
    # The first and last rows mark the ends of the capture, which need not lie on the grid.
    return times[1:-1] if len(times) > 5 else times


def _offsets_ps(times: Array, period_ps: Fraction) -> Array:
    """Where, within a period, each of these times lies."""
    period = float(period_ps)
    offsets_ps: Array = np.round((times - times[0] + period / 2) % period, 1)
    return offsets_ps


def shortest_gap_ps(times: Array) -> int | None:
    gaps = np.diff(_inner(times))
    return int(gaps.min()) if len(gaps) else None


def stated_grid(period_ps: Fraction, times: Array, resolution_ps: int) -> SampleGrid:
    """Rounding in the file's times adds to the uncertainty; times on some other grid do not."""
    if resolution_ps > period_ps:
        return SampleGrid(period_ps, ceil(period_ps + resolution_ps))
    scatter_ps = float(np.ptp(_offsets_ps(_inner(times), period_ps)))
    rounding_ps = scatter_ps if scatter_ps <= max(float(period_ps) / 4, resolution_ps) else 0
    return SampleGrid(period_ps, ceil(period_ps + Fraction(round(rounding_ps, 3))))


def infer_grid(times: Array, resolution_ps: int) -> SampleGrid | None:
    """The coarsest grid that holds every change. The true one can only be finer, so this errs safely."""
    times = _inner(times)
    if len(times) < 2:
        return None
    common_ps = int(np.gcd.reduce(np.diff(times)))
    digit_ps = resolution_ps or next(10**power for power in range(18, -1, -1) if common_ps % 10**power == 0)
    # Any times fit a grid that is little coarser than their last digit, so that proves nothing.
    finest_ps = max(common_ps, digit_ps * (2 if digit_ps <= 1000 else 8))
    for period_ps in map(sample_period_ps, _AWKWARD_RATES_HZ):
        if finest_ps < period_ps <= np.diff(times).min() + digit_ps and period_ps % digit_ps:
            offsets_ps = _offsets_ps(times, period_ps)
            scatter_ps = float(np.ptp(offsets_ps))
            # Rounding scatters times by less than a digit, or by a whole one if halves go both ways.
            if scatter_ps < digit_ps - 0.5 or (scatter_ps < digit_ps + 1 and len(set(offsets_ps.tolist())) > 2):
                return SampleGrid(period_ps, ceil(period_ps + Fraction(round(scatter_ps, 3))))
    return SampleGrid(Fraction(common_ps), max(common_ps, resolution_ps))
