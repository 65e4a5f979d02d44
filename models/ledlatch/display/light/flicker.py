"""The refresh rate, and `flicker`."""

from bisect import bisect_left
from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate
from math import log

from ledlatch.units import SECOND, format_duration, format_time

from .finding import ScanFinding
from .limits import FLICKER_HZ, STEADY_HZ
from .scan import Scan

#: Fewer slow scans in a row are a stumble, and no flicker.
_LEAST_SLOW_SCANS = 3
#: A scan that is meant to be 60 Hz may be rounded to a clock.
_SLOWEST_PERIOD_PS = 1.001 * SECOND / FLICKER_HZ
#: The refresh rate is the mean of the scans within about a fifth of the usual one.
_STEP_RATIO, _NEAR_STEPS = 1.1, 2


@dataclass
class _Periods:
    count: int = 0
    total_ps: int = 0
    start_ps: int = 0
    end_ps: int = 0

    def add(self, scan: Scan, period_ps: int) -> None:
        if not self.count:
            self.start_ps = scan.start_ps
        self.count += 1
        self.total_ps += period_ps
        self.end_ps = scan.end_ps

    @property
    def rate_hz(self) -> float:
        return self.count * SECOND / self.total_ps


class _Histogram:
    """Scans by their periods, in steps of one ratio."""

    def __init__(self) -> None:
        self._by_step: dict[int, _Periods] = defaultdict(_Periods)

    def add(self, scan: Scan, period_ps: int) -> None:
        self._by_step[round(log(period_ps, _STEP_RATIO))].add(scan, period_ps)

    def usual(self) -> _Periods | None:
        """Those near the period that holds for most of the time. A burst of noise has many scans, but takes no time."""
        steps = sorted(self._by_step)
        times_ps = list(accumulate(self._by_step[step].total_ps for step in steps))
        if not steps:
            return None
        middle = steps[bisect_left(times_ps, times_ps[-1] / 2)]
        near = [self._by_step[step] for step in steps if abs(step - middle) <= _NEAR_STEPS]
        return _Periods(
            count=sum(each.count for each in near),
            total_ps=sum(each.total_ps for each in near),
            start_ps=min(each.start_ps for each in near),
            end_ps=max(each.end_ps for each in near),
        )


class FlickerWatch:
    def __init__(self) -> None:
        self._of_rows, self._of_stills, self._lit = _Histogram(), _Histogram(), _Histogram()
        self._latest_slow, self._longest_slow = _Periods(), _Periods()

    @property
    def refresh_hz(self) -> float | None:
        """For a display that is not scanned, that of its PWM, if it has one."""
        periods = self._of_rows.usual() or self._of_stills.usual()
        return periods.rate_hz if periods else None

    def add(self, scans: Sequence[Scan]) -> None:
        for scan in scans:
            if scan.period_ps:
                (self._of_rows if scan.visits else self._of_stills).add(scan, scan.end_ps - scan.start_ps)
            if scan.period_ps and scan.is_lit:
                self._lit.add(scan, scan.period_ps)
            if scan.is_lit and scan.period_ps > _SLOWEST_PERIOD_PS:
                self._latest_slow.add(scan, scan.period_ps)
                if self._latest_slow.total_ps > self._longest_slow.total_ps:
                    self._longest_slow = replace(self._latest_slow)
            elif self._latest_slow.count:
                self._latest_slow = _Periods()

    def findings(self) -> Iterator[ScanFinding]:
        lit = self._lit.usual()
        if lit is None:
            return
        slow = lit if lit.total_ps > _SLOWEST_PERIOD_PS * lit.count else self._longest_slow
        if slow is lit or slow.count >= _LEAST_SLOW_SCANS:
            text = (
                f"The LEDs are refreshed at {slow.rate_hz:.3g} Hz (from {format_time(slow.start_ps)}, for "
                f"{format_duration(slow.end_ps - slow.start_ps)}), and under {FLICKER_HZ} Hz everyone sees them "
                f"flicker. A whole picture takes {format_duration(slow.total_ps // slow.count)}: shorten the waits, "
                f"until it takes {format_duration(SECOND // STEADY_HZ)} or less."
            )
            yield ScanFinding("flicker", text, slow.start_ps, slow.start_ps + slow.total_ps // slow.count)
        elif round(lit.rate_hz, 1) < STEADY_HZ:
            text = f"At a refresh of {lit.rate_hz:.3g} Hz some people see flicker. Few do from {STEADY_HZ} Hz on."
            yield ScanFinding("flicker", text, lit.start_ps, lit.end_ps, is_fault=False)
