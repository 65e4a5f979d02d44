"""The violations of a replay, one by one and by rule."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field

import numpy as np

from ledlatch.capture.replay.timing import IntervalChecker, ViolationBatch
from ledlatch.timing.intervals import TimingCheck
from ledlatch.timing.links import explain_link
from ledlatch.timing.monitor import explain
from ledlatch.units import SECOND


@dataclass(frozen=True, slots=True)
class Finding:
    """A violation; if not `certain`, the true interval may have been long enough."""

    rule: str
    time_ps: int
    measured_ps: int
    limit_ps: int
    certain: bool
    #: For an inconclusive one: a sample rate that would settle it, if the interval is as measured.
    settling_rate_hz: int | None
    _check: TimingCheck = field(repr=False, compare=False)
    #: 0 for the controller's own pins. Between chips, the chip that takes the bit, counted from 0.
    chip: int = 0
    #: In a display with several lanes, unless they all share the pins.
    lane: str = ""

    @property
    def cause(self) -> str:
        return f"in lane {self.lane}, {self._cause}" if self.lane else self._cause

    @property
    def _cause(self) -> str:
        if self.chip:
            return explain_link(self.rule, self.chip, self.measured_ps, self.limit_ps)
        if _needs_no_times(self.rule):
            return f"{self._check.end.pin} is unknown"
        return explain(self._check, self.measured_ps)


@dataclass(frozen=True)
class ViolationGroup:
    """All the findings of one rule that are certain, or all that are not. The `worst` has the shortest interval."""

    count: int
    first: Finding
    worst: Finding
    settling_rate_hz: int | None
    #: All in which it was found, if that is worth saying.
    lanes: tuple[str, ...] = ()


class Findings:
    """A replay's violations. They stay in their arrays until a `Finding` is asked for. Iterating goes by time."""

    def __init__(
        self, timings: Sequence[IntervalChecker], sample_rate_hz: float | None, times_are_doubted: bool
    ) -> None:
        """If the file's times are doubted, no interval is certain and no sample rate would settle it."""
        self._sample_rate_hz, self._times_are_doubted = sample_rate_hz, times_are_doubted
        self.batches = [batch for timing in timings for batch in timing.batches]
        if times_are_doubted:
            self.batches = [batch._replace(certain=_needs_no_times(batch.check.rule)) for batch in self.batches]
        self._counts: Counter[tuple[str, bool]] = Counter()
        for timing in timings:
            for (rule, certain), count in timing.counts.items():
                self._counts[rule, _needs_no_times(rule) if times_are_doubted else certain] += count
        self.certain_count = sum(count for (_, certain), count in self._counts.items() if certain)
        self.inconclusive_count = self._counts.total() - self.certain_count

    def batches_of(self, rule: str, certain: bool) -> list[ViolationBatch]:
        return [batch for batch in self.batches if batch.check.rule == rule and batch.certain == certain]

    def groups(self) -> list[ViolationGroup]:
        """The certain ones first."""
        groups = [self._group(rule, certain) for rule, certain in self._counts]
        return sorted(groups, key=lambda group: not group.first.certain)

    def _group(self, rule: str, certain: bool) -> ViolationGroup:
        batches = self.batches_of(rule, certain)
        firsts = [self.one(batch, 0) for batch in batches]
        one_of_each_length = [
            self.one(batch, index) for batch in batches for index in np.unique(batch.measured_ps, return_index=True)[1]
        ]
        return ViolationGroup(
            count=self._counts[rule, certain],
            first=min(firsts, key=lambda finding: finding.time_ps),
            worst=min(one_of_each_length, key=lambda finding: finding.measured_ps),
            settling_rate_hz=max(finding.settling_rate_hz or 0 for finding in one_of_each_length) or None,
            lanes=tuple(dict.fromkeys(batch.lane for batch in batches if batch.lane)),
        )

    def __iter__(self) -> Iterator[Finding]:
        batches = self.batches
        if not batches:
            return
        batch_numbers = np.repeat(np.arange(len(batches)), [len(batch.times_ps) for batch in batches])
        indices = np.concatenate([np.arange(len(batch.times_ps)) for batch in batches])
        by_time = np.argsort(np.concatenate([batch.times_ps for batch in batches]), kind="stable")
        for number, index in zip(batch_numbers[by_time].tolist(), indices[by_time].tolist(), strict=True):
            yield self.one(batches[number], index)

    def one(self, batch: ViolationBatch, index: int) -> Finding:
        measured_ps = batch.measured_ps.item(index)
        return Finding(
            rule=batch.check.rule,
            time_ps=batch.times_ps.item(index),
            measured_ps=measured_ps,
            limit_ps=batch.check.limit_ps,
            certain=batch.certain,
            settling_rate_hz=self._settling_rate_hz(batch, measured_ps),
            _check=batch.check,
            chip=batch.chip,
            lane=batch.lane,
        )

    def _settling_rate_hz(self, batch: ViolationBatch, measured_ps: int) -> int | None:
        if batch.certain or self._times_are_doubted:
            return None
        margin_ps = batch.check.limit_ps - measured_ps
        if measured_ps == 0 and batch.order_margin_ps:
            margin_ps = batch.order_margin_ps
        # Two samples must fit in the margin: one for the new measurement, one for its own doubt.
        needed_hz = -(-2 * SECOND // margin_ps)
        # A rate that is hardly higher would leave the same doubt.
        doubled_hz = round(2 * (self._sample_rate_hz or 0))
        return max(needed_hz, doubled_hz)


def _needs_no_times(rule: str) -> bool:
    """An unknown pin is a fault whatever the unit of the times."""
    return rule.startswith("unknown")
