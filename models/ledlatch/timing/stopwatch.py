"""Measuring the intervals as the pins change."""

from collections.abc import Sequence
from dataclasses import dataclass

from ledlatch.datasheet.part import Part
from ledlatch.pins import Event, clock_event, frame_event, settle

from .intervals import TimingCheck, unknown_rules


@dataclass(frozen=True, slots=True)
class StepPlan:
    """The timing work that one change of the pins brings."""

    pins: str
    ends: tuple[tuple[int, bool], ...]  # (check, measures zero)
    starts: tuple[int, ...]
    lost: tuple[str, ...]  # clock or latch pins that became unknown
    undriven: tuple[str, ...]  # those still never known although the chip is in use


class Stopwatch:
    """Measures the interval of each check as the pins change. It passes no verdict."""

    def __init__(self, part: Part, checks: Sequence[TimingCheck], pins: str | None = None) -> None:
        self.part = part
        self.checks = tuple(checks)
        self.pins = pins or "u" * len(part.pins)
        self.started_ps: list[int | None] = [None] * len(checks)
        self._plans: dict[tuple[str, str], StepPlan] = {}

    def plan(self, seen: str) -> StepPlan:
        key = (self.pins, seen)
        return self._plans.get(key) or self._plans.setdefault(key, self.plan_between(*key))

    def advance(self, time_ps: int, plan: StepPlan) -> list[tuple[int, int]]:
        """Take one instant's changes; return (check, measured_ps) for each interval that ended."""
        started = self.started_ps
        measured = []
        for index, zero in plan.ends:
            start_ps = time_ps if zero else started[index]
            if start_ps is not None:
                measured.append((index, time_ps - start_ps))
        for index in plan.starts:
            started[index] = time_ps
        self.pins = plan.pins
        return measured

    def plan_between(self, before: str, seen: str) -> StepPlan:
        part, after = self.part, settle(before, seen)
        starts = tuple(i for i, check in enumerate(self.checks) if check.start.happens(part, before, after))
        ends = tuple(
            (i, check.coincident and i in starts)
            for i, check in enumerate(self.checks)
            if check.end.happens(part, before, after)
        )
        was, now = dict(zip(part.pins, before, strict=True)), dict(zip(part.pins, after, strict=True))
        uses = (clock_event(part), frame_event(part), Event(part.table.data, "change"))
        in_use = any(event.happens(part, before, after) for event in uses)
        lost = tuple(pin for pin in unknown_rules(part) if now[pin] == "x" != was[pin])
        undriven = tuple(pin for pin in unknown_rules(part) if now[pin] == "u" and in_use)
        return StepPlan(after, ends, starts, lost, undriven)
