"""Pin changes laid out in time: as early as the rules allow, or breaking one on purpose."""

from collections.abc import Collection, Iterable, Mapping

from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.model.modes import switch_steps
from ledlatch.pins import Event, Level, idle_pins, with_levels
from ledlatch.units import NS

from .intervals import TimingCheck, chain_checks, data_rule, timing_checks
from .stopwatch import StepPlan, Stopwatch

Step = tuple[int, str]  # time in ps, pin string


class Stimulus:
    """A growing list of steps that starts from idle pins at time 0.

    `set`, and all that is built on it, waits until every timing rule is met. `force` does not.
    """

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
        self.gap_ps = gap_ps
        self._frozen = frozen
        self.time_ps = 0
        self.steps: list[Step] = []
        self._limits_ps = part.limits_ps(corner)
        #: Long enough for every rule to be met and every output to settle.
        self.quiet_ps = max(self._limits_ps.values()) + max(part.delays_ps(corner).values())
        chain = chain_checks(part, corner) if chips > 1 else ()
        self._stopwatch = Stopwatch(part, (*timing_checks(part, corner), *chain, *extra), idle_pins(part))

    @property
    def pins(self) -> str:
        return self._stopwatch.pins

    def level(self, pin: str) -> str:
        return self.pins[self.part.pins.index(pin)]

    def wait(self, duration_ps: int | None = None) -> None:
        self.time_ps += self.quiet_ps if duration_ps is None else duration_ps

    def earliest(self, levels: Mapping[str, Level]) -> int | None:
        """When these pins may first change together; None if they never may."""
        time_ps = self.time_ps + self.gap_ps
        for index, measures_zero in self._plan(levels).may_end:
            if measures_zero:
                return None
            if (start_ps := self._stopwatch.started_ps[index]) is not None:
                time_ps = max(time_ps, start_ps + self._stopwatch.checks[index].limit_ps)
        return time_ps

    def force(self, time_ps: int, levels: Mapping[str, Level]) -> None:
        """Change pins at `time_ps`, legal or not."""
        plan = self._plan(levels)
        if plan.pins == self.pins:
            return
        self._stopwatch.advance(time_ps, plan)
        joins_the_last_step = self.steps and self.steps[-1][0] == time_ps  # as a limit of zero allows
        if joins_the_last_step:
            self.steps.pop()
        self.steps.append((time_ps, plan.pins))
        self.time_ps = time_ps

    def _plan(self, levels: Mapping[str, Level]) -> StepPlan:
        moving = {pin: level for pin, level in levels.items() if pin not in self._frozen}
        return self._stopwatch.plan(with_levels(self.part, self.pins, moving))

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
        setup_ps = self._limits_ps[data_rule(self.part, "setup")]
        data_ps = max(0, min(high_ps, period_ps - setup_ps))
        self.set({clock: 0})
        self.set({data: bits[:1] or self.level(data)})
        rise_ps = self.time_ps + high_ps
        for index, bit in enumerate(bits):
            self.set({clock: 1}, rise_ps)
            rise_ps = self.time_ps + period_ps
            next_bit = bits[index + 1 : index + 2] or bit
            self._set_each({data: (next_bit, self.time_ps + data_ps), clock: ("0", self.time_ps + high_ps)})

    def send(self, bits: str, period_ps: int = 0) -> None:
        """Shift, and then latch."""
        self.shift(bits, period_ps)
        self.pulse(self.table.latch, period_ps // 2)

    def switch_mode(self, to_special: bool) -> None:
        """For a part with modes. It leaves the outputs off."""
        for levels in switch_steps(self.table, to_special):
            self.clock_with(levels)

    def clock_with(self, levels: Mapping[str, Level]) -> None:
        """Bring pins to these levels one by one, and give one clock."""
        self.set({self.table.clock: 0})
        for pin, level in levels.items():
            self.set({pin: level})
        self.pulse(self.table.clock)

    def _set_each(self, changes: Mapping[str, tuple[str, int]]) -> None:
        """Make unrelated changes, each at its own earliest time. `changes` has (level, not before) by pin."""
        schedule: dict[int, dict[str, Level]] = {}
        for pin, (level, not_before_ps) in changes.items():
            time_ps = max(self.earliest({pin: level}) or 0, not_before_ps)
            schedule.setdefault(time_ps, {})[pin] = level
        for time_ps in sorted(schedule):
            self.force(time_ps, schedule[time_ps])

    def clocks_in(self, check: TimingCheck) -> int:
        """How many bits `provoke` shifts in for this check."""
        clock = self.table.clock
        if clock not in (check.start.pin, check.end.pin):
            return 0
        is_period = check.start == check.end
        needs_a_rise_first = check.start == Event(clock, "fall")
        return 2 if is_period or needs_a_rise_first else 1

    def provoke(self, check: TimingCheck, measured_ps: int, bits: str, level: str | None = None) -> None:
        """Make one interval of `check` last `measured_ps`, and keep every other rule if possible.

        Its rising clocks take `bits`. A latch enable that either edge would suit changes to `level`.
        """
        clock, data = self.table.clock, self.table.data
        first_bit, last_bit = bits[:1] or "0", bits[-1:] or "0"

        def level_after(event: Event) -> str:
            if event.edge != "change":
                return "1" if event.edge == "rise" else "0"
            if event.pin == data:  # to the bit for a setup time, and away from it for a hold time
                return first_bit if event is check.start else opposite(first_bit)
            return level or opposite(self.table.idle[event.pin])

        # Bring both pins to the levels from which they can make their edges.
        start_pin, end_pin = check.start.pin, check.end.pin
        self.set({data: first_bit})
        if end_pin != start_pin:
            self.set({end_pin: opposite(level_after(check.end))})
        self.set({start_pin: opposite(level_after(check.start))})
        self.wait()
        first_bit_is_in = check.start == Event(clock, "fall")
        if first_bit_is_in:
            self.set({data: last_bit})
            self.wait()

        self.set({start_pin: level_after(check.start)})
        start_ps = self.time_ps
        is_period = check.start == check.end
        if is_period:  # it holds the next bit and a falling edge
            middle_ps = start_ps + measured_ps // 2
            data_ps = min(self.earliest({data: last_bit}) or 0, middle_ps)
            self.force(data_ps, {data: last_bit})
            self.force(middle_ps, {start_pin: 0})
        self.force(start_ps + measured_ps, {end_pin: level_after(check.end)})

        self.wait()
        for pin in (end_pin, start_pin):
            self.set({pin: self.table.idle[pin]})
