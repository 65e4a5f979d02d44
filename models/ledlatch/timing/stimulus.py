"""Pin changes laid out in time: as early as the rules allow, or breaking one on purpose."""

from collections.abc import Collection, Iterable, Mapping

from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.pins import Event, Level, idle_pins, with_levels
from ledlatch.units import NS

from .intervals import TimingCheck, chain_checks, data_rule, timing_checks
from .stopwatch import StepPlan, Stopwatch

Step = tuple[int, str]  # time in ps, pin string


class Stimulus:
    """A growing list of steps that starts from idle pins at time 0."""

    def __init__(
        self,
        part: Part,
        corner: str | None = None,
        *,
        chips: int = 1,
        extra: Iterable[TimingCheck] = (),
        gap_ps: int = 2 * NS,
        frozen: Collection[str] = (),
    ) -> None:
        """`extra` checks are kept as well as the rules. Steps are at least `gap_ps` apart. `frozen` pins never move."""
        self.part, self.table = part, part.table
        self.gap_ps, self._frozen = gap_ps, frozen
        self.time_ps = 0
        self.steps: list[Step] = []
        self._limits_ps = part.limits_ps(corner)
        #: Long enough for every rule to be met and every output to settle.
        self.quiet_ps = max(self._limits_ps.values()) + max(part.delays_ps(corner).values())
        chain = chain_checks(part, corner) if chips > 1 else ()
        self._watch = Stopwatch(part, (*timing_checks(part, corner), *chain, *extra), idle_pins(part))

    @property
    def pins(self) -> str:
        return self._watch.pins

    def level(self, pin: str) -> str:
        return self.pins[self.part.pins.index(pin)]

    def wait(self, duration_ps: int | None = None) -> None:
        self.time_ps += self.quiet_ps if duration_ps is None else duration_ps

    def earliest(self, levels: Mapping[str, Level]) -> int | None:
        """When these pins may first change together; None if they never may."""
        watch = self._watch
        time_ps = self.time_ps + self.gap_ps
        for index, coincident in self._plan(levels).ends:
            if coincident:
                return None
            if (start_ps := watch.started_ps[index]) is not None:
                time_ps = max(time_ps, start_ps + watch.checks[index].limit_ps)
        return time_ps

    def force(self, time_ps: int, levels: Mapping[str, Level]) -> None:
        """Change pins at `time_ps`, legal or not."""
        plan = self._plan(levels)
        if plan.pins != self.pins:
            self._watch.advance(time_ps, plan)
            if self.steps and self.steps[-1][0] == time_ps:  # a limit of zero: both changes are one instant
                self.steps.pop()
            self.steps.append((time_ps, plan.pins))
            self.time_ps = time_ps

    def _plan(self, levels: Mapping[str, Level]) -> StepPlan:
        moving = {pin: level for pin, level in levels.items() if pin not in self._frozen}
        return self._watch.plan(with_levels(self.part, self.pins, moving))

    def set(self, levels: Mapping[str, Level], not_before_ps: int = 0) -> None:
        """Change pins together, as early as is legal."""
        time_ps = self.earliest(levels)
        if time_ps is None:
            raise LedlatchError(f"{' and '.join(levels)} must not change in the same instant")
        self.force(max(time_ps, not_before_ps), levels)

    def rest(self) -> None:
        """Return to idle and let everything settle."""
        for pin, level in self.table.idle.items():
            self.set({pin: level})
        self.wait()

    def pulse(self, pin: str, width_ps: int = 0) -> None:
        self.set({pin: opposite(self.table.idle[pin])})
        self.set({pin: self.table.idle[pin]}, self.time_ps + width_ps)

    def shift(self, bits: str, period_ps: int = 0) -> None:
        """Clock bits in, one a period or as fast as is legal, and leave the clock low."""
        clock, data = self.table.clock, self.table.data
        high_ps = period_ps // 2
        # Data changes with the falling clock, unless that is too late for its setup time.
        data_ps = max(0, min(high_ps, period_ps - self._limits_ps[data_rule(self.part, "setup")]))
        self.set({clock: 0})
        self.set({data: bits[:1] or self.level(data)})
        rise_ps = self.time_ps + high_ps
        for index, bit in enumerate(bits):
            self.set({clock: 1}, rise_ps)
            rise_ps = self.time_ps + period_ps
            following = bits[index + 1 : index + 2] or bit
            self._set_each({data: (following, self.time_ps + data_ps), clock: ("0", self.time_ps + high_ps)})

    def send(self, bits: str, period_ps: int = 0) -> None:
        self.shift(bits, period_ps)
        self.pulse(self.table.latch, period_ps // 2)

    def _set_each(self, changes: Mapping[str, tuple[str, int]]) -> None:
        """Make unrelated changes, each at its own earliest time."""
        schedule: dict[int, dict[str, Level]] = {}
        for pin, (level, not_before_ps) in changes.items():
            schedule.setdefault(max(self.earliest({pin: level}) or 0, not_before_ps), {})[pin] = level
        for time_ps in sorted(schedule):
            self.force(time_ps, schedule[time_ps])

    def clocks_in(self, check: TimingCheck) -> int:
        """How many bits `provoke` shifts in for this check."""
        events = (check.start, check.end)
        if any(event.pin == self.table.clock for event in events):
            return 2 if check.start == check.end or check.start == Event(self.table.clock, "fall") else 1
        return 0

    def provoke(self, check: TimingCheck, measured_ps: int, bits: str, level: str | None = None) -> None:
        """Make one interval of `check` last `measured_ps`, and keep every other rule if possible.

        Its rising clocks take `bits`. A latch enable that either edge would suit changes to `level`.
        """
        clock, data = self.table.clock, self.table.data
        first, last = bits[:1] or "0", bits[-1:] or "0"

        def target(event: Event) -> str:
            if event.edge != "change":
                return "1" if event.edge == "rise" else "0"
            if event.pin == data:
                return first if event is check.start else opposite(first)
            return level or opposite(self.table.idle[event.pin])

        start, end = check.start.pin, check.end.pin
        self.set({data: first})
        if end != start:
            self.set({end: opposite(target(check.end))})
        self.set({start: opposite(target(check.start))})
        self.wait()
        if check.start == Event(clock, "fall"):
            self.set({data: last})
            self.wait()
        self.set({start: target(check.start)})
        start_ps = self.time_ps
        if check.start == check.end:  # a period holds a falling edge and the next bit
            middle_ps = start_ps + measured_ps // 2
            self.force(min(self.earliest({data: last}) or 0, middle_ps), {data: last})
            self.force(middle_ps, {start: 0})
        self.force(start_ps + measured_ps, {end: target(check.end)})
        self.wait()
        for pin in (end, start):
            self.set({pin: self.table.idle[pin]})
