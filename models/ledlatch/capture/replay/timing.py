"""The timing checker, vectorised, and honest about what sampling leaves open.

An analyser sees each edge up to a sample late, so a true interval can be up to one sample longer or
shorter than measured. A violation is *certain* only if the interval is short even with that added.
"""

from collections import Counter
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event
from ledlatch.timing.intervals import TimingCheck, data_rule, timing_checks, unknown_rules
from ledlatch.timing.stopwatch import StepPlan, Stopwatch
from ledlatch.units import FAR_FUTURE_PS, LONG_AGO_PS

from .classified_chunk import ClassifiedChunk, RowSelection
from .interval_bounds import IntervalBounds
from .pin_changes import PinChange, PinChangeTable
from .pulse_widths import PulseWidths
from .settings import ReplaySettings

#: Of the certain violations, and again of the inconclusive ones. Past this they are only counted, to bound memory.
KEPT_PER_RULE = 100_000
#: `IntervalBounds` fills a table with an entry for each pair of pin changes. That pays only if the
#: table is small and the chunk is long.
MOST_CHANGES_FOR_BOUNDS = 200
LEAST_ROWS_FOR_BOUNDS = 2000


class ViolationBatch(NamedTuple):
    """Violations of one check, in order of time, that are all certain or all inconclusive."""

    check: TimingCheck
    certain: bool
    times_ps: Array
    measured_ps: Array
    #: For two events in one sample: the sample period below which either order would be a violation.
    order_margin_ps: int
    #: For one between chips: the chip that takes the bit, counted from 0.
    chip: int = 0
    #: In a display with several lanes, unless they all share the pins.
    lane: str = ""


class IntervalChecker:
    """Measures every rule's intervals on the controller's own pins, and keeps all the violations of a replay."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._settings = pin_changes, settings
        skipped = settings.lane.skipped_rules if settings.lane else frozenset()
        checks = timing_checks(settings.part, settings.corner)
        self._checks = [_as_recorded(check, settings) for check in checks if check.rule not in skipped]
        self._unknown_rules = {pin: rule for pin, rule in unknown_rules(settings.part).items() if rule not in skipped}
        self._stopwatch = Stopwatch(settings.part, checks=())  # only to ask which pins are unknown
        #: When each start event last happened, in the chunks before this one.
        self._latest_ps: dict[Event, int] = {}
        self._reported_undriven: set[str] = set()
        self.batches: list[ViolationBatch] = []
        #: By rule and certainty, whether kept in `batches` or not.
        self.counts: Counter[tuple[str, bool]] = Counter()
        #: By rule, waived or not. A rule that has not been exercised is absent.
        self.worst_slack_ps: dict[str, int] = {}
        #: By rule: intervals that pass as measured, but by less than a sample.
        self.marginal: Counter[str] = Counter()
        self.pulses = PulseWidths(settings.uncertainty_ps)

    def forget(self) -> None:
        self._latest_ps.clear()

    def run(self, chunk: ClassifiedChunk, bounds: IntervalBounds | None) -> None:
        for check in self._checks:
            if check.occasion:
                self._measure_on_occasion(check, chunk)
                continue
            is_settled = bounds is not None and self._settle_by_bounds(check, chunk, bounds)
            if not is_settled:
                self._measure(check, chunk)
        for event in {check.start for check in self._checks} | {check.end for check in self._checks if check.judged_at}:
            if (time_ps := chunk.last_ps(event)) is not None:
                self._latest_ps[event] = time_ps
        for pin, rule in self._unknown_rules.items():
            self._find_unknown(pin, rule, chunk)

    def keep(self, batch: ViolationBatch) -> None:
        if not len(batch.times_ps):
            return
        rule = batch.check.rule
        if batch.chip:  # between chips, only violations are measured, so only they give a slack
            slack_ps = int(batch.measured_ps.min()) - batch.check.limit_ps
            self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, 0), slack_ps)
        if rule in self._settings.waived:
            return
        lane = self._settings.lane
        if lane and lane.own_pins and (batch.chip or lane.own_pins & {batch.check.start.pin, batch.check.end.pin}):
            batch = batch._replace(lane=lane.name)
        room = KEPT_PER_RULE - self.counts[rule, batch.certain]
        if room > 0:
            self.batches.append(batch._replace(times_ps=batch.times_ps[:room], measured_ps=batch.measured_ps[:room]))
        self.counts[rule, batch.certain] += len(batch.times_ps)

    def _settle_by_bounds(self, check: TimingCheck, chunk: ClassifiedChunk, bounds: IntervalBounds) -> bool:
        """If the bounds prove that `_measure` would find no more than a new worst slack, record that and say so."""
        first_end_ps = chunk.first_ps(check.end)
        if first_end_ps is None:
            return True
        if check.start not in self._latest_ps:  # so some ends may have no start, and the bounds cannot tell which
            return not chunk.count_of(check.start)
        within = bounds.shortest(check)
        # If the first end has a start in this chunk, this overstates its interval, and `within` has the truth.
        across_chunks_ps = first_end_ps - self._latest_ps[check.start]
        found_slack_ps = min(within.found_ps, across_chunks_ps) - check.limit_ps
        worst_slack_ps = min(found_slack_ps, self.worst_slack_ps.get(check.rule, FAR_FUTURE_PS))
        at_least_ps = min(within.at_least_ps, across_chunks_ps)

        may_hide_a_worse_slack = at_least_ps < check.limit_ps + worst_slack_ps
        may_be_marginal_or_broken = at_least_ps < check.limit_ps + self._settings.uncertainty_ps
        may_hide_a_short_pulse = check.is_width and at_least_ps <= self.pulses.long_ps
        if may_hide_a_worse_slack or may_be_marginal_or_broken or may_hide_a_short_pulse:
            return False
        self.worst_slack_ps[check.rule] = worst_slack_ps
        if check.is_width:
            self.pulses.add_long(check.start, chunk.count_of(check.end))
        return True

    def _measure(self, check: TimingCheck, chunk: ClassifiedChunk) -> None:
        starts, ends = chunk.having(check.start), chunk.having(check.end)
        # Ends before the chunk's first start go back to the last one of an earlier chunk, if any.
        early_ends = len(ends)
        if len(starts):
            first_row_with_a_start = starts.rows[0] if check.coincident else starts.rows[0] + 1
            early_ends = int(np.searchsorted(ends.rows, first_row_with_a_start))
        ends_ps = ends.times_ps[early_ends:]
        measured_ps = ends_ps - _latest_start_ps(starts, ends.rows[early_ends:], check.coincident)
        if early_ends and check.start in self._latest_ps:
            ends_ps = ends.times_ps
            measured_ps = np.append(ends_ps[:early_ends] - self._latest_ps[check.start], measured_ps)
        if len(ends_ps):
            self._judge(check, ends_ps, measured_ps)

    def _measure_on_occasion(self, check: TimingCheck, chunk: ClassifiedChunk) -> None:
        """For a rule of a part with modes."""
        judging = check.judged_at or check.end

        def is_due(change: PinChange) -> bool:
            return check.occasion in change.transition.occasions and change.has(self._settings.part, [judging])

        due = chunk.where(self._pin_changes.column(("due", judging, check.occasion), is_due))
        starts_ps = self._latest_before_ps(check.start, chunk, due.rows + check.coincident)
        ends_ps = self._latest_before_ps(check.end, chunk, due.rows + 1)
        has_a_start = starts_ps != LONG_AGO_PS
        if has_a_start.any():
            self._judge(check, due.times_ps[has_a_start], (ends_ps - starts_ps)[has_a_start])

    def _latest_before_ps(self, event: Event, chunk: ClassifiedChunk, rows: Array) -> Array:
        return chunk.having(event).latest_before_ps(rows, self._latest_ps.get(event, LONG_AGO_PS))

    def _judge(self, check: TimingCheck, times_ps: Array, measured_ps: Array) -> None:
        rule, limit_ps, uncertainty_ps = check.rule, check.limit_ps, self._settings.uncertainty_ps
        shortest_ps = int(measured_ps.min())
        self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, FAR_FUTURE_PS), shortest_ps - limit_ps)
        if check.is_width:
            self.pulses.add(check.start, times_ps, measured_ps)
        surely_enough_ps = limit_ps + uncertainty_ps
        if shortest_ps >= surely_enough_ps:
            return
        is_short = measured_ps < limit_ps
        if rule not in self._settings.waived:
            self.marginal[rule] += int(np.count_nonzero(~is_short & (measured_ps < surely_enough_ps)))
        is_certain = is_short & (measured_ps + uncertainty_ps <= limit_ps)
        order_margin_ps = min(limit_ps, self._reverse_limit_ps(check))
        if self._settings.is_sampled and shortest_ps == 0:
            # In one sample the events may have come in the other order, which must be a violation too.
            wires = self._settings.wires
            is_one_wire = wires[check.start.pin] == wires[check.end.pin]
            is_certain[measured_ps == 0] = limit_ps > 0 and (is_one_wire or uncertainty_ps <= order_margin_ps)
        for certain, chosen in ((True, is_certain), (False, is_short & ~is_certain)):
            batch = ViolationBatch(
                check=check,
                certain=certain,
                times_ps=times_ps[chosen],
                measured_ps=measured_ps[chosen],
                order_margin_ps=order_margin_ps,
            )
            self.keep(batch)

    def _reverse_limit_ps(self, check: TimingCheck) -> int:
        """The limit for the same two pins in the other order, such as hold for setup; 0 if there is none."""
        reversed_pins = (check.end.pin, check.start.pin)
        reverses = (other for other in self._checks if (other.start.pin, other.end.pin) == reversed_pins)
        return next((other.limit_ps for other in reverses), 0)

    def _find_unknown(self, pin: str, rule: str, chunk: ClassifiedChunk) -> None:
        """A pin is reported each time that it becomes unknown, but only once for never having been driven."""

        def plan(change: PinChange) -> StepPlan:
            return self._stopwatch.plan_between(change.before, change.after)

        column = self._pin_changes.column
        lost = chunk.where(column(("lost", pin), lambda change: pin in plan(change).lost))
        undriven = chunk.where(column(("undriven", pin), lambda change: pin in plan(change).undriven))
        times_ps = lost.times_ps
        if len(undriven) and pin not in self._reported_undriven:
            self._reported_undriven.add(pin)
            times_ps = np.append(undriven.times_ps[0], times_ps)
        event = Event(pin, "change")
        check = TimingCheck(rule=rule, start=event, end=event, limit_ps=0)
        measured_ps = np.zeros_like(times_ps)
        self.keep(
            ViolationBatch(check=check, certain=True, times_ps=times_ps, measured_ps=measured_ps, order_margin_ps=0)
        )


def bounds_if_they_pay(chunk: ClassifiedChunk) -> IntervalBounds | None:
    they_pay = len(chunk.counts) <= MOST_CHANGES_FOR_BOUNDS and len(chunk) >= LEAST_ROWS_FOR_BOUNDS
    return IntervalBounds(chunk) if they_pay else None


def _as_recorded(check: TimingCheck, settings: ReplaySettings) -> TimingCheck:
    """The check, adjusted for what two changes at one time mean in this capture."""
    part = settings.part
    is_data_rule = check.rule in (data_rule(part, "setup"), data_rule(part, "hold"))
    if is_data_rule and settings.reads_new_data:
        # The data is taken to have come first, so a tie goes to setup instead of hold.
        return check._replace(coincident=not check.coincident)
    times_clock_to_latch = (check.start.pin, check.end.pin) == (part.table.clock, part.table.latch)
    if times_clock_to_latch and settings.is_sampled and not settings.clocks_tied:
        # A datasheet may allow the two in one instant, but one sample is not one instant.
        return check._replace(coincident=True)
    return check


def _latest_start_ps(starts: RowSelection, end_rows: Array, coincident: bool) -> Array:
    """For each end, when the start before it happened. There must be one."""
    stops = end_rows + 1 if coincident else end_rows  # each end's start is the last one before this row
    count = len(end_rows)
    # Most often starts and ends simply take turns, and then no search is needed.
    if count <= len(starts):
        next_starts = starts.rows[1 : count + 1]
        take_turns = (starts.rows[:count] < stops).all() and (stops[: len(next_starts)] <= next_starts).all()
        if take_turns:
            return starts.times_ps[:count]
    return starts.times_ps.take(starts.count_before(stops) - 1)
