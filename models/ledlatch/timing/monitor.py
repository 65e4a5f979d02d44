"""Judging whole instants against the timing rules. Monitors use this; users get `TimingChecker`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ledlatch.datasheet.part import Part
from ledlatch.errors import unknown
from ledlatch.units import format_rounded_ns, format_time

from .intervals import TimingCheck, timing_checks, unknown_rules
from .links import LinkViolation, explain_link
from .stopwatch import StepPlan, Stopwatch

#: A broken controller breaks a rule on every clock. Past this many, violations are only counted.
KEPT_VIOLATIONS = 10_000


@dataclass(frozen=True)
class Violation:
    """One broken rule. `time_ps` is when the later of its two events happened."""

    rule: str
    time_ps: int
    measured_ps: int
    limit_ps: int
    message: str = field(default="", compare=False, repr=False)

    def __str__(self) -> str:
        return self.message


def explain(check: TimingCheck, measured_ps: int) -> str:
    measured = format_rounded_ns(measured_ps, beside_ps=check.limit_ps)
    return f"{check.start} {measured} before {check.end}; needs {format_rounded_ns(check.limit_ps, measured_ps)}"


def waivers(part: Part, waive: Iterable[str], hints: Sequence[str] = ()) -> frozenset[str]:
    """The names in `waive`, after checking that each is one of the part's rules, or one of `hints`."""
    valid = [*part.limits_ps(), *unknown_rules(part).values(), *hints]
    given = [waive] if isinstance(waive, str) else waive
    names = frozenset(name.lower() for name in given)
    for name in sorted(names):
        if name not in valid:
            raise unknown(f"{part.name} {'rule or hint' if hints else 'rule'}", name, valid)
    return names


class TimingMonitor:
    """Takes all the pins at once, one call for each instant, and keeps the violations and each rule's worst slack."""

    def __init__(self, part: Part, corner: str | None = None, waive: Iterable[str] = ()) -> None:
        self.part = part
        self.corner = part.corner(corner).name
        self.violations: list[Violation] = []
        self.count = 0
        self.worst_slack_ps: dict[str, int] = {}
        self._waived = waivers(part, waive)
        self._stopwatch = Stopwatch(part, timing_checks(part, corner))
        self._reported_undriven: frozenset[str] = frozenset()

    @property
    def pins(self) -> str:
        return self._stopwatch.pins

    def checkpoint(self) -> Callable[[], None]:
        """A function that takes the monitor back to how it is now. It may be called more than once."""
        stopwatch = self._stopwatch
        pins, mode, clocked_ps = stopwatch.pins, stopwatch.mode, stopwatch.clocked_ps
        started_ps = list(stopwatch.started_ps)
        worst_slack_ps = dict(self.worst_slack_ps)
        count = self.count
        reported_undriven = self._reported_undriven

        def restore() -> None:
            stopwatch.pins, stopwatch.mode, stopwatch.clocked_ps = pins, mode, clocked_ps
            stopwatch.started_ps = list(started_ps)
            self.worst_slack_ps = dict(worst_slack_ps)
            self.count = count
            self._reported_undriven = reported_undriven
            del self.violations[count:]

        return restore

    def step(self, time_ps: int, pins: str) -> Sequence[Violation]:
        """Judge a complete instant and return its violations."""
        stopwatch, worst_slack_ps = self._stopwatch, self.worst_slack_ps
        plan = stopwatch.plan(pins)
        found: list[Violation] = []
        for index, measured_ps in stopwatch.advance(time_ps, plan):
            check = stopwatch.checks[index]
            slack_ps = measured_ps - check.limit_ps
            if slack_ps <= worst_slack_ps.get(check.rule, slack_ps):
                worst_slack_ps[check.rule] = slack_ps
            if slack_ps < 0:
                found += self._report(check.rule, time_ps, measured_ps, check.limit_ps, explain(check, measured_ps))
        if plan.lost or plan.undriven:
            found += self._report_unknown_pins(time_ps, plan)
        return found

    def report_links(self, between_chips: Iterable[LinkViolation]) -> list[Violation]:
        """Add what a `LinkMonitor` has found."""
        found = []
        for rule, chip, time_ps, measured_ps, limit_ps in between_chips:
            self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, 0), measured_ps - limit_ps)
            cause = explain_link(rule, chip, measured_ps, limit_ps)
            found += self._report(rule, time_ps, measured_ps, limit_ps, cause)
        return found

    def _report_unknown_pins(self, time_ps: int, plan: StepPlan) -> list[Violation]:
        """A pin is reported each time that it becomes unknown, but only once for never having been driven."""
        newly_undriven = [pin for pin in plan.undriven if pin not in self._reported_undriven]
        self._reported_undriven = self._reported_undriven.union(newly_undriven)
        found = []
        for pin in (*plan.lost, *newly_undriven):
            rule = unknown_rules(self.part)[pin]
            found += self._report(rule, time_ps, measured_ps=0, limit_ps=0, cause=f"{pin} is unknown")
        return found

    def _report(self, rule: str, time_ps: int, measured_ps: int, limit_ps: int, cause: str) -> list[Violation]:
        """Record a violation and return it in a list, which is empty if the rule is waived."""
        if rule in self._waived:
            return []
        message = f"{self.part.name} {rule} at {format_time(time_ps)}: {cause} (corner {self.corner})"
        violation = Violation(rule=rule, time_ps=time_ps, measured_ps=measured_ps, limit_ps=limit_ps, message=message)
        self.count += 1
        if len(self.violations) < KEPT_VIOLATIONS:
            self.violations.append(violation)
        return [violation]
