"""The timing checker, vectorised, and honest about what sampling leaves open."""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event
from ledlatch.timing.intervals import TimingCheck, data_rule, timing_checks, unknown_rules
from ledlatch.timing.stopwatch import Stopwatch

from .classified_chunk import ClassifiedChunk, RowSelection
from .interval_bounds import FAR_PS, IntervalBounds
from .occurrences import Occurrences
from .pin_changes import PinChangeTable
from .settings import ReplaySettings

KEPT_PER_RULE = 100_000  # of the certain violations, and again of the inconclusive ones
LONG_SAMPLES = 2.5
MOST_KINDS, LEAST_ROWS_FOR_BOUNDS = 200, 2000  # for a glance to be worth taking


class ViolationBatch(NamedTuple):
    """Violations of one check that share a verdict."""

    check: TimingCheck
    certain: bool
    times_ps: Array
    measured_ps: Array
    #: For an inconclusive one measured as zero: the sample period that would settle the order.
    order_margin_ps: int
    #: For one between chips: the chip that takes the bit, counted from 0.
    chip: int = 0


class IntervalChecker:
    def __init__(self, pin_changes: PinChangeTable, setup: ReplaySettings) -> None:
        part, corner, uncertainty_ps, reads_new_data = (
            setup.part,
            setup.corner,
            setup.uncertainty_ps,
            setup.reads_new_data,
        )
        self._pin_changes, self._wires, self._uncertainty_ps, self._waived = (
            pin_changes,
            setup.wires,
            uncertainty_ps,
            setup.waived,
        )
        self._stopwatch = Stopwatch(part, ())
        self._checks = []
        for check in timing_checks(part, corner):
            if reads_new_data and check.rule in (data_rule(part, "setup"), data_rule(part, "hold")):
                check = check._replace(coincident=not check.coincident)  # the data came first
            elif (
                uncertainty_ps
                and not setup.clocks_tied
                and (check.start.pin, check.end.pin) == (part.table.clock, part.table.latch)
            ):
                check = check._replace(coincident=True)  # one sample is not one instant
            self._checks.append(check)
        self._latest_ps: dict[Event, int] = {}
        self._undriven: set[str] = set()
        self.batches: list[ViolationBatch] = []
        self.counts: Counter[tuple[str, bool]] = Counter()
        self.worst_slack_ps: dict[str, int] = {}
        #: By rule: intervals that pass as measured, but by less than a sample.
        self.marginal: Counter[str] = Counter()
        #: By a pulse's leading edge: all pulses, those of one sample, and how far the long outnumber the rest.
        self.pulses: Counter[Event] = Counter()
        self.single_sample: dict[Event, Occurrences] = {}
        self.mostly_long: Counter[Event] = Counter()

    def forget(self) -> None:
        self._latest_ps.clear()

    def run(self, rows: ClassifiedChunk) -> None:
        near = (
            IntervalBounds(rows)
            if len(rows.counts) <= MOST_KINDS and len(rows.times) >= LEAST_ROWS_FOR_BOUNDS
            else None
        )
        for check in self._checks:
            if not (near and self._passes_at_a_glance(check, rows, near)):
                self._measure(check, rows)
        for event in {check.start for check in self._checks}:
            if (time_ps := rows.last_ps(event)) is not None:
                self._latest_ps[event] = time_ps
        for pin in unknown_rules(self._pin_changes.part):
            self._find_unknown(pin, rows)

    def _passes_at_a_glance(self, check: TimingCheck, rows: ClassifiedChunk, near: IntervalBounds) -> bool:
        """Whether the chunk is sure to add nothing for this check but, perhaps, a new worst slack."""
        first_ps, is_width = rows.first_ps(check.end), check.rule.startswith("width")
        if first_ps is None:
            return True
        if check.start not in self._latest_ps:
            return rows.last_ps(check.start) is None
        bound_ps, found_ps = near.shortest_ps(check)
        carried_ps = first_ps - self._latest_ps[check.start]  # no shorter than the first interval really is
        slack_ps = min(
            found_ps - check.limit_ps, carried_ps - check.limit_ps, self.worst_slack_ps.get(check.rule, FAR_PS)
        )
        shortest_ps = min(bound_ps, carried_ps)
        if shortest_ps < check.limit_ps + max(slack_ps, self._uncertainty_ps):
            return False
        if is_width and shortest_ps <= LONG_SAMPLES * self._uncertainty_ps:
            return False
        self.worst_slack_ps[check.rule] = slack_ps
        if is_width:
            count = int(rows.counts[self._pin_changes.having(check.end)].sum())
            self.pulses[check.start] += count
            self.mostly_long[check.start] += count
        return True

    def _measure(self, check: TimingCheck, rows: ClassifiedChunk) -> None:
        start, end = rows.having(check.start), rows.having(check.end)
        # Ends before the chunk's first start go back to the last one of an earlier chunk, if any.
        early = int(np.searchsorted(end.rows, start.rows[0] + (not check.coincident))) if len(start) else len(end)
        ends_ps = end.times_ps[early:]
        measured_ps = ends_ps - _latest_start_ps(start, end.rows[early:], check.coincident)
        if early and check.start in self._latest_ps:
            ends_ps = end.times_ps
            measured_ps = np.append(ends_ps[:early] - self._latest_ps[check.start], measured_ps)
        if len(ends_ps):
            self._judge(check, ends_ps, measured_ps)

    def _judge(self, check: TimingCheck, times_ps: Array, measured_ps: Array) -> None:
        rule, limit_ps, uncertainty_ps = check.rule, check.limit_ps, self._uncertainty_ps
        shortest_ps = int(measured_ps.min())
        self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, shortest_ps), shortest_ps - limit_ps)
        if rule.startswith("width"):
            self.pulses[check.start] += len(measured_ps)
            if shortest_ps <= uncertainty_ps:
                self.single_sample.setdefault(check.start, Occurrences()).add(times_ps[measured_ps <= uncertainty_ps])
            long = np.count_nonzero(measured_ps > LONG_SAMPLES * uncertainty_ps)
            self.mostly_long[check.start] += int(2 * long - len(measured_ps))
        if shortest_ps >= limit_ps + uncertainty_ps:
            return
        short = measured_ps < limit_ps
        if rule not in self._waived:
            self.marginal[rule] += int(np.count_nonzero(~short & (measured_ps < limit_ps + uncertainty_ps)))
        certain = short & (measured_ps + uncertainty_ps <= limit_ps)
        # In one sample the events may have come in the other order, which must be a violation too.
        pins = (check.end.pin, check.start.pin)
        reverse_ps = next((c.limit_ps for c in self._checks if (c.start.pin, c.end.pin) == pins), 0)
        if uncertainty_ps and shortest_ps == 0:
            one_wire = self._wires[pins[0]] == self._wires[pins[1]]
            certain[measured_ps == 0] = one_wire or uncertainty_ps <= min(limit_ps, reverse_ps)
        for verdict, chosen in ((True, certain), (False, short & ~certain)):
            self.keep(ViolationBatch(check, verdict, times_ps[chosen], measured_ps[chosen], min(limit_ps, reverse_ps)))

    def keep(self, batch: ViolationBatch) -> None:
        rule, key = batch.check.rule, (batch.check.rule, batch.certain)
        if batch.chip and len(batch.times_ps):
            slack_ps = int(batch.measured_ps.min()) - batch.check.limit_ps
            self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, 0), slack_ps)
        if len(batch.times_ps) and rule not in self._waived:
            if (room := KEPT_PER_RULE - self.counts[key]) > 0:
                self.batches.append(
                    batch._replace(times_ps=batch.times_ps[:room], measured_ps=batch.measured_ps[:room])
                )
            self.counts[key] += len(batch.times_ps)

    def _find_unknown(self, pin: str, rows: ClassifiedChunk) -> None:
        plan, column = self._stopwatch.plan_between, self._pin_changes.column
        lost = rows.where(column(("lost", pin), lambda k: pin in plan(k.before, k.after).lost))
        undriven = rows.where(column(("undriven", pin), lambda k: pin in plan(k.before, k.after).undriven))
        if len(lost) or len(undriven):
            times_ps = np.append(undriven.times_ps[: pin not in self._undriven], lost.times_ps)
            if len(undriven):
                self._undriven.add(pin)
            event = Event(pin, "change")
            check = TimingCheck(unknown_rules(self._pin_changes.part)[pin], event, event, 0)
            self.keep(ViolationBatch(check, True, times_ps, np.zeros_like(times_ps), 0))


def _latest_start_ps(start: RowSelection, ends: Array, coincident: bool) -> Array:
    """For each end, when the start before it happened. There must be one."""
    bounds = ends + 1 if coincident else ends
    count, following = len(ends), start.rows[1 : len(ends) + 1]
    # Most often starts and ends simply take turns.
    if count <= len(start) and (start.rows[:count] < bounds).all() and (bounds[: len(following)] <= following).all():
        return start.times_ps[:count]
    return start.times_ps.take(start.count_before(bounds) - 1)
