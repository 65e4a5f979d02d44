"""Measuring the intervals as the pins change.

What a change of the pins means for each check depends only on the pins before and after it, and on the
state of any modes. So that is worked out once for each such case, as a `StepPlan`, and a long run only looks
plans up.
"""

from collections.abc import Sequence
from dataclasses import dataclass

from ledlatch.datasheet.part import Part
from ledlatch.model.modes import ModeState
from ledlatch.model.transitions import transition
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
    # The rest differ from the above, or matter, only for a part with modes.
    mode: ModeState | None
    clocks: bool
    #: The checks that are `judged_at` this change, from their start to the latest clock.
    deferred: tuple[int, ...]
    #: Like `ends`, for all whose occasion may yet come. A stimulus that keeps these is legal whatever follows.
    may_end: tuple[tuple[int, bool], ...]


class Stopwatch:
    """Measures the interval of each check as the pins change. It passes no verdict."""

    def __init__(self, part: Part, checks: Sequence[TimingCheck], pins: str | None = None) -> None:
        self.part = part
        self.checks = tuple(checks)
        self.pins = pins or "u" * len(part.pins)
        #: For each check, when its start event last happened; None if it never has.
        self.started_ps: list[int | None] = [None] * len(checks)
        self.mode: ModeState | None = None  # None is as at power-up
        self.clocked_ps = 0
        self._plans: dict[tuple[str, str, ModeState | None], StepPlan] = {}

    def plan(self, seen: str) -> StepPlan:
        """The plan for going from the present pins to `seen`. Nothing changes until `advance`."""
        change = (self.pins, seen, self.mode)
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
        if plan.mode:
            self.mode = plan.mode
            self.clocked_ps = time_ps if plan.clocks else self.clocked_ps
            starts_ps = ((index, started_ps[index]) for index in plan.deferred)
            measured += [(index, self.clocked_ps - start_ps) for index, start_ps in starts_ps if start_ps is not None]
        for index in plan.starts:
            started_ps[index] = time_ps
        self.pins = plan.pins
        return measured

    def plan_between(self, before: str, seen: str, mode: ModeState | None = None) -> StepPlan:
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
        step = transition(part, before, after, mode) if part.table.modes else None
        occasions = {None, *(step.occasions if step else ())}
        loads_status = bool(step and step.mode and step.mode.has_loaded_status)
        is_due = [check.occasion in occasions for check in self.checks]
        was = dict(zip(part.pins, before, strict=True))
        now = dict(zip(part.pins, after, strict=True))
        in_use = any(map(happens, (clock_event(part), frame_event(part), Event(part.table.data, "change"))))
        return StepPlan(
            pins=after,
            ends=tuple(end for end in ends if is_due[end[0]] and not self.checks[end[0]].judged_at),
            starts=starts,
            lost=tuple(pin for pin in unknown_rules(part) if now[pin] == "x" and was[pin] != "x"),
            undriven=tuple(pin for pin in unknown_rules(part) if now[pin] == "u" and in_use),
            mode=step.mode if step else None,
            clocks=happens(clock_event(part)),
            deferred=tuple(
                index
                for index, check in enumerate(self.checks)
                if check.judged_at and is_due[index] and happens(check.judged_at)
            ),
            may_end=tuple(end for end in ends if loads_status or self.checks[end[0]].occasion != "status_pulse"),
        )
