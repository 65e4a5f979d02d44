"""Measuring the intervals as the pins change.

What a change of the pins means for each check depends only on the pins before and after it. So that
is worked out once for each such pair, as a `StepPlan`, and a long run only looks plans up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ledlatch.datasheet.part import Part
from ledlatch.pins import Event, clock_event, frame_event, settle

from .intervals import TimingCheck, unknown_rules


@dataclass(frozen=True, slots=True)
class StepPlan:
    """The timing work that one change of the pins brings. Checks go by their index in `Stopwatch.checks`."""

    pins: str  # after the change
    #: The checks whose interval ends, each with whether it measures zero because it also starts here.
    ends: tuple[tuple[int, bool], ...]
    starts: tuple[int, ...]
    lost: tuple[str, ...]  # clock or latch pins that became unknown
    undriven: tuple[str, ...]  # those still never known although the chip is in use


class Stopwatch:
    """Measures the interval of each check as the pins change. It passes no verdict."""

    def __init__(self, part: Part, checks: Sequence[TimingCheck], pins: str | None = None) -> None:
        self.part = part
        self.checks = tuple(checks)
        self.pins = pins or "u" * len(part.pins)
        #: For each check, when its start event last happened; None if it never has.
        self.started_ps: list[int | None] = [None] * len(checks)
        self._plans: dict[tuple[str, str], StepPlan] = {}

    def plan(self, seen: str) -> StepPlan:
        """The plan for going from the present pins to `seen`. Nothing changes until `advance`."""
        change = (self.pins, seen)
        plan = self._plans.get(change)
        if plan is None:
            plan = self._plans[change] = self.plan_between(*change)
        return plan

    def advance(self, time_ps: int, plan: StepPlan) -> list[tuple[int, int]]:
        """Take one instant's changes; return (check, measured_ps) for each interval that ended."""
        started_ps = self.started_ps
        measured = []
        for index, measures_zero in plan.ends:
            start_ps = time_ps if measures_zero else started_ps[index]
            if start_ps is not None:
                measured.append((index, time_ps - start_ps))
        for index in plan.starts:
            started_ps[index] = time_ps
        self.pins = plan.pins
        return measured

    def plan_between(self, before: str, seen: str) -> StepPlan:
        part = self.part
        after = settle(before, seen)

        def happens(event: Event) -> bool:
            return event.happens(part, before, after)

        starts = tuple(index for index, check in enumerate(self.checks) if happens(check.start))
        ends = tuple(
            (index, check.coincident and index in starts)
            for index, check in enumerate(self.checks)
            if happens(check.end)
        )
        was = dict(zip(part.pins, before, strict=True))
        now = dict(zip(part.pins, after, strict=True))
        in_use = any(map(happens, (clock_event(part), frame_event(part), Event(part.table.data, "change"))))
        return StepPlan(
            pins=after,
            ends=ends,
            starts=starts,
            lost=tuple(pin for pin in unknown_rules(part) if now[pin] == "x" and was[pin] != "x"),
            undriven=tuple(pin for pin in unknown_rules(part) if now[pin] == "u" and in_use),
        )
