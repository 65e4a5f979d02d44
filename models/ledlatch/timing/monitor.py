"""Judging whole instants against the timing rules. Monitors use this; users get `TimingChecker`."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field

from ledlatch.datasheet.part import Part
from ledlatch.errors import unknown
from ledlatch.units import format_ns, format_time

from .intervals import TimingCheck, timing_checks, unknown_rules
from .links import LinkViolation, explain_link
from .stopwatch import Stopwatch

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
    return f"{check.start} {format_ns(measured_ps)} before {check.end}; needs {format_ns(check.limit_ps)}"


def waivers(part: Part, waive: Iterable[str]) -> frozenset[str]:
    """The rule names in `waive`, after checking that the part has them."""
    valid = [*part.limits_ps(), *unknown_rules(part).values()]
    names = frozenset(name.lower() for name in ([waive] if isinstance(waive, str) else waive))
    for name in names.difference(valid):
        raise unknown(f"{part.name} rule", name, valid)
    return names


class TimingMonitor:
    def __init__(self, part: Part, corner: str | None = None, waive: Iterable[str] = ()) -> None:
        self.part = part
        self.corner = part.corner(corner).name
        self.violations: list[Violation] = []
        self.count = 0
        self.worst_slack_ps: dict[str, int] = {}
        self._waived = waivers(part, waive)
        self._watch = Stopwatch(part, timing_checks(part, corner))
        self._undriven: frozenset[str] = frozenset()

    @property
    def pins(self) -> str:
        return self._watch.pins

    def checkpoint(self) -> Callable[[], None]:
        """A function that takes the monitor back to how it is now."""
        watch = self._watch
        saved = (watch.pins, list(watch.started_ps), dict(self.worst_slack_ps), self.count, self._undriven)

        def restore() -> None:
            watch.pins, started_ps, slack_ps, self.count, self._undriven = saved
            watch.started_ps, self.worst_slack_ps = list(started_ps), dict(slack_ps)
            del self.violations[self.count :]

        return restore

    def step(self, time_ps: int, pins: str) -> Sequence[Violation]:
        """Judge a complete instant and return its violations."""
        watch, worst = self._watch, self.worst_slack_ps
        plan = watch.plan(pins)
        found: list[Violation] = []
        for index, measured_ps in watch.advance(time_ps, plan):
            check = watch.checks[index]
            slack_ps = measured_ps - check.limit_ps
            if slack_ps <= worst.get(check.rule, slack_ps):
                worst[check.rule] = slack_ps
            if slack_ps < 0:
                cause = explain(check, measured_ps)
                found += self.report(check.rule, time_ps, measured_ps, check.limit_ps, cause)
        if plan.lost or plan.undriven:
            for pin in (*plan.lost, *(pin for pin in plan.undriven if pin not in self._undriven)):
                found += self.report(unknown_rules(self.part)[pin], time_ps, 0, 0, f"{pin} is unknown")
            self._undriven = self._undriven.union(plan.undriven)
        return found

    def report_links(self, breaches: Iterable[LinkViolation]) -> list[Violation]:
        found = []
        for rule, chip, time_ps, measured_ps, limit_ps in breaches:
            self.worst_slack_ps[rule] = min(self.worst_slack_ps.get(rule, 0), measured_ps - limit_ps)
            found += self.report(rule, time_ps, measured_ps, limit_ps, explain_link(rule, chip, measured_ps, limit_ps))
        return found

    def report(self, rule: str, time_ps: int, measured_ps: int, limit_ps: int, why: str) -> list[Violation]:
        if rule in self._waived:
            return []
        message = f"{self.part.name} {rule} at {format_time(time_ps)}: {why} (corner {self.corner})"
        violation = Violation(rule, time_ps, measured_ps, limit_ps, message)
        self.count += 1
        if len(self.violations) < KEPT_VIOLATIONS:
            self.violations.append(violation)
        return [violation]
