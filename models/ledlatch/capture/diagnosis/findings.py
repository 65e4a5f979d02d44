"""The violations of a replay, one by one and by rule."""

from collections import Counter
from collections.abc import Iterator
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

    @property
    def cause(self) -> str:
        if self.chip:
            return explain_link(self.rule, self.chip, self.measured_ps, self.limit_ps)
        return explain(self._check, self.measured_ps) if self.limit_ps else f"{self._check.end.pin} is unknown"


@dataclass(frozen=True)
class ViolationGroup:
    """All the findings of one rule that share a verdict."""

    count: int
    first: Finding
    worst: Finding
    settling_rate_hz: int | None


class Findings:
    def __init__(self, intervals: IntervalChecker, sample_rate_hz: float | None, doubted: bool) -> None:
        """If the file's times are `doubted`, no interval is certain and no sample rate would settle it."""
        self.batches, self._counts = intervals.batches, intervals.counts
        self._sample_rate_hz, self._doubted = sample_rate_hz, doubted
        if doubted:
            self.batches = [batch._replace(certain=not batch.check.limit_ps) for batch in self.batches]
            self._counts = Counter()
            for (rule, _), count in intervals.counts.items():
                self._counts[rule, rule.startswith("unknown")] += count
        self.certain_count = sum(count for (_, certain), count in self._counts.items() if certain)
        self.inconclusive_count = self._counts.total() - self.certain_count

    def groups(self) -> list[ViolationGroup]:
        groups = []
        for (rule, certain), count in sorted(self._counts.items(), key=lambda item: not item[0][1]):
            batches = [batch for batch in self.batches if (batch.check.rule, batch.certain) == (rule, certain)]
            first = min((self.one(batch, 0) for batch in batches), key=lambda f: f.time_ps)
            lengths = [self.one(b, i) for b in batches for i in np.unique(b.measured_ps, return_index=True)[1]]
            rate_hz = max(finding.settling_rate_hz or 0 for finding in lengths)
            groups.append(ViolationGroup(count, first, min(lengths, key=lambda f: f.measured_ps), rate_hz or None))
        return groups

    def __iter__(self) -> Iterator[Finding]:
        batches = self.batches
        if batches:
            owner = np.repeat(np.arange(len(batches)), [len(batch.times_ps) for batch in batches])
            place = np.concatenate([np.arange(len(batch.times_ps)) for batch in batches])
            order = np.argsort(np.concatenate([batch.times_ps for batch in batches]), kind="stable")
            for number, index in zip(owner[order].tolist(), place[order].tolist(), strict=True):
                yield self.one(batches[number], index)

    def one(self, batch: ViolationBatch, index: int) -> Finding:
        check, measured_ps, rate_hz = batch.check, batch.measured_ps.item(index), None
        if not batch.certain and not self._doubted:
            # Two samples must fit in the margin: one for the new measurement, one for its own doubt.
            margin_ps = check.limit_ps - measured_ps if measured_ps else batch.order_margin_ps or check.limit_ps
            rate_hz = max(-(-2 * SECOND // margin_ps), round(2 * (self._sample_rate_hz or 0)))
        return Finding(
            check.rule,
            batch.times_ps.item(index),
            measured_ps,
            check.limit_ps,
            batch.certain,
            rate_hz,
            check,
            batch.chip,
        )
