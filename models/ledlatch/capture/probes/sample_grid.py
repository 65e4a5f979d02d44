"""The sample grid behind an analyser's times.

Every change in a sampled file is a whole number of periods from the first, so the greatest common
divisor of the gaps gives the period. That fails when the file has had to round: at 24 MHz a period is
41.666... ns. So the usual rates of that sort are also tried, to see whether the times cluster on them.
"""

from fractions import Fraction
from math import ceil
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.readers.source import sample_period_ps
from ledlatch.units import NS

#: The rates that analysers offer whose period is not a round number, from 120 kHz to 960 MHz.
_AWKWARD_RATES_HZ = sorted(
    rate * 10**power
    for rate in (12, 15, 16, 18, 24, 30, 32, 36, 40, 48, 60, 64, 72, 75, 80, 96)
    for power in range(4, 8)
)
#: With fewer rows than this, the two at the ends cannot be spared.
_ROWS_TO_DROP_ENDS = 6
#: Scatter of up to this share of a period is rounding. More means that the times are on some other grid.
_MOST_ROUNDING = 1 / 4
#: Any times fit a grid that is little coarser than their last digit, so a period must span this many
#: last digits to prove anything. A last digit above 1 ns is more likely the period itself.
_DIGITS_IN_A_PERIOD, _COARSE_DIGITS_IN_A_PERIOD = 2, 8


class SampleGrid(NamedTuple):
    period_ps: Fraction
    #: The true length of an interval is less than this far from its measured length.
    uncertainty_ps: int


def _without_ends(times: Array) -> Array:
    """The first and last rows mark the ends of the capture, which need not lie on the grid."""
    return times[1:-1] if len(times) >= _ROWS_TO_DROP_ENDS else times


def _offsets_ps(times: Array, period_ps: Fraction) -> Array:
    """Where, within a period, each of these times lies. The first is put in the middle."""
    period = float(period_ps)
    offsets_ps: Array = np.round((times - times[0] + period / 2) % period, 1)
    return offsets_ps


def _with_rounding(period_ps: Fraction, rounding_ps: float) -> SampleGrid:
    return SampleGrid(period_ps=period_ps, uncertainty_ps=ceil(period_ps + Fraction(round(rounding_ps, 3))))


def shortest_gap_ps(times: Array) -> int | None:
    gaps_ps = np.diff(_without_ends(times))
    return int(gaps_ps.min()) if len(gaps_ps) else None


def stated_grid(period_ps: Fraction, times: Array, resolution_ps: int) -> SampleGrid:
    """Rounding in the file's times adds to the uncertainty; times on some other grid do not."""
    if resolution_ps > period_ps:
        return _with_rounding(period_ps, resolution_ps)
    scatter_ps = float(np.ptp(_offsets_ps(_without_ends(times), period_ps)))
    is_rounding = scatter_ps <= max(_MOST_ROUNDING * float(period_ps), resolution_ps)
    return _with_rounding(period_ps, scatter_ps if is_rounding else 0)


def infer_grid(times: Array, resolution_ps: int) -> SampleGrid | None:
    """The coarsest grid that holds every change. The true one can only be finer, so this errs safely."""
    times = _without_ends(times)
    if len(times) < 2:
        return None
    gaps_ps = np.diff(times)
    common_ps = int(np.gcd.reduce(gaps_ps))
    last_digit_ps = resolution_ps or _largest_power_of_ten_in(common_ps)
    digits_needed = _DIGITS_IN_A_PERIOD if last_digit_ps <= NS else _COARSE_DIGITS_IN_A_PERIOD
    # If every time is even, say, the times are no finer than that, whatever digits they are printed with.
    finest_ps = max(_DIGITS_IN_A_PERIOD * common_ps, digits_needed * last_digit_ps)
    coarsest_ps = int(gaps_ps.min()) + last_digit_ps
    for period_ps in map(sample_period_ps, _AWKWARD_RATES_HZ):
        would_be_rounded = period_ps % last_digit_ps != 0
        if not (would_be_rounded and finest_ps < period_ps <= coarsest_ps):
            continue
        offsets_ps = _offsets_ps(times, period_ps)
        scatter_ps = float(np.ptp(offsets_ps))
        # Rounding scatters times by less than a digit, or by a whole one if halves go both ways. But two
        # clusters a whole digit apart are just times that miss the grid. The small terms allow for floats.
        under_a_digit = scatter_ps < last_digit_ps - 0.5
        halves_go_both_ways = scatter_ps < last_digit_ps + 1 and len(set(offsets_ps.tolist())) > 2
        if under_a_digit or halves_go_both_ways:
            return _with_rounding(period_ps, scatter_ps)
    return SampleGrid(period_ps=Fraction(common_ps), uncertainty_ps=max(common_ps, resolution_ps))


def _largest_power_of_ten_in(number: int) -> int:
    digits = str(number)
    return int(10 ** (len(digits) - len(digits.rstrip("0"))))
