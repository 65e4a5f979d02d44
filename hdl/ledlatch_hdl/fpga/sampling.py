"""How the `fpga` form lines its inputs up, and the sample clock that this needs.

Each input passes a two-stage synchroniser and then a short delay line; tap 0 is the synchroniser's
output. Any change may be seen one sample late, so two events `n` whole samples apart are seen at
least `n - 1` apart. The taps are placed so that every order of events which the timing rules
allow, and which decides a result, survives that. docs/fpga-sampled.md explains it.
"""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from fractions import Fraction
from math import ceil

from ledlatch import LedlatchError, Part
from ledlatch.pins import Event
from ledlatch.timing.intervals import TimingCheck, timing_checks
from ledlatch.units import NS, SECOND, format_hz, format_ns
from ledlatch_hdl.circuit import circuit_of

NOMINAL_CLOCK_HZ = 100_000_000
#: Input pad to first flip-flop, plus last flip-flop to output pad.
PAD_DELAY_PS = 10 * NS
#: The serial output is slowed enough to keep the next chip's hold time up to this clock at least.
FASTEST_CLOCK_HZ = 200_000_000
#: The fastest sample clock at which our designs close timing on every board.
REACHABLE_CLOCK_HZ = 180_000_000
#: From a pin to a register fed by tap 0: the wait for an edge, a late sample, stage two, the register.
LATENCY = 4
#: The same at its quickest: caught at once, then stage two and the register.
QUICKEST = 2


class NoClockError(LedlatchError):
    """Some rule or delay leaves no time at all. `cause` names it, and not the part."""

    def __init__(self, part: Part, cause: str) -> None:
        super().__init__(f"no sample clock can meet {part.name} {cause}")
        self.cause = cause


@dataclass(frozen=True)
class Bound:
    """`samples` periods must fit into the time that a rule or a delay leaves."""

    name: str
    available_ps: int
    samples: int

    def __str__(self) -> str:
        time = format_ns(self.available_ps)
        return f"{self.name} needs {self.samples} samples in {time}, so {format_hz(self.clock_hz)}"

    @property
    def clock_hz(self) -> float:
        if self.samples <= 0:
            return 0
        if self.available_ps <= 0:
            return float("inf")
        # Up to a whole 10 kHz, so that the figure we print is one we accept.
        return ceil(Fraction(self.samples * SECOND, self.available_ps * 10_000)) * 10_000


@dataclass(frozen=True)
class Race:
    """Two events that the datasheet lets come arbitrarily close. Within `samples`, either may win."""

    start: Event
    end: Event
    samples: int
    decides: str  # "first_stage", "store" or "outputs"

    def as_check(self, period_ps: int) -> TimingCheck:
        return TimingCheck("race", self.start, self.end, self.samples * period_ps, self.start.pin != self.end.pin)


class Sampling:
    """The taps, latencies, clock bounds and open races of one part at one corner."""

    def __init__(self, part: Part, corner: str | None = None, pad_delay_ps: int = PAD_DELAY_PS) -> None:
        self.part, self.corner = part, part.corner(corner).name
        self.circuit = circuit_of(part)
        if self.circuit.modes:
            raise NoClockError(part, "timing in a switch of modes, since only the direct style has the logic for them")
        self.bounds: list[Bound] = []
        self.races: list[Race] = []
        self._checks = timing_checks(part, corner)
        self._place_registers()
        self._place_enables()
        self._bound_widths_and_delays(pad_delay_ps)
        self._place_release()
        #: The bound that sets the minimum.
        self.limit = max(self.bounds, key=lambda bound: bound.clock_hz)
        if self.limit.clock_hz == float("inf"):
            finite = max((b for b in self.bounds if b.available_ps > 0), key=lambda bound: bound.clock_hz)
            also = f"; and {finite}" * (finite.clock_hz > REACHABLE_CLOCK_HZ)
            raise NoClockError(part, f"{self.limit.name}: it leaves no time{also}")
        self.min_clock_hz = int(self.limit.clock_hz)

    def require(self, clock_hz: float) -> None:
        """Refuse a sample clock at which the datasheet would not be met."""
        chip = f"{self.part.name} (corner {self.corner})"
        if clock_hz < self.min_clock_hz:
            raise LedlatchError(
                f"a sample clock of {format_hz(clock_hz)} is too slow for {chip}: {self.limit.name} needs "
                f"{self.limit.samples} samples in {format_ns(self.limit.available_ps)}, so at least "
                f"{format_hz(self.min_clock_hz)}"
            )
        hold = self._between(self.circuit.clock, self.circuit.data)
        samples = QUICKEST + self.clock + self.serial_delay
        if clock_hz * hold.limit_ps > samples * SECOND:
            raise LedlatchError(
                f"a sample clock of {format_hz(clock_hz)} is too fast for {chip}: above "
                f"{format_hz(samples * SECOND / hold.limit_ps)} its serial output breaks the next "
                f"chip's {hold.rule}"
            )

    def _between(self, first: str, second: str) -> TimingCheck:
        """The rule that keeps `second` after `first`; its limit is zero if there is none."""
        none = TimingCheck(
            f"{first} just before {second}, which the datasheet allows",
            Event(first, "change"),
            Event(second, "change"),
            0,
        )
        circuit = self.circuit
        idle = [Event(circuit.clock, "fall"), circuit.store.begins if circuit.transparent else circuit.store.ends]
        deciding = (c for c in self._checks if c.start not in idle and c.end not in idle)
        return next((c for c in deciding if (c.start.pin, c.end.pin) == (first, second)), none)

    def _order(self, first: str, second: str, samples: int) -> Bound:
        check = self._between(first, second)
        return Bound(check.rule, check.limit_ps, samples)

    def _cheapest(self, offsets: Iterable[int], bounds: Callable[[int], list[Bound]]) -> int:
        best = min(offsets, key=lambda offset: max(bound.clock_hz for bound in bounds(offset)))
        self.bounds += bounds(best)
        return best

    def _place_registers(self) -> None:
        circuit = self.circuit
        data, clock, store, direct = circuit.data, circuit.clock, circuit.store.pin, circuit.direct
        # Data is read `age` samples before the clock edge: after its setup, before its hold ends.
        age = self._cheapest(
            range(3), lambda age: [self._order(data, clock, age + 1), self._order(clock, data, 2 - age)]
        )
        # The store acts `lag` samples after the shift register: late enough to get the bits clocked
        # before it, early enough to miss those clocked after it.
        lag = self._cheapest(
            range(-1, 3), lambda lag: [self._order(clock, store, 2 - lag), self._order(store, clock, lag + 1)]
        )
        lag += circuit.transparent  # a latch is open up to the sample before its closing edge
        # Pins that override others must be seen first: lamp test, then reset or set, then the rest.
        self.direct = int(circuit.lamp_test is not None and direct is not None)
        earliest_store = self.direct + 1 if direct and direct.reaches_store else int(bool(circuit.lamp_test))
        self.clock = max(self.direct + 1 if direct else 0, earliest_store - lag)
        self.store = self.clock + lag
        self.data = self.clock + age
        # Where a latch may open just after a clock, it must wait for that shift, or it would show the word before.
        opens = (Event(store, "change"), circuit.store.begins)
        is_timed = any(check.start == Event(clock, "rise") and check.end in opens for check in self._checks)
        self.opening = max(0, 2 - lag) if circuit.transparent and not is_timed else 0
        hold_ps = self._between(clock, data).limit_ps
        self.serial_delay = max(0, ceil(hold_ps * FASTEST_CLOCK_HZ / SECOND) - QUICKEST - self.clock)

    def _place_enables(self) -> None:
        """Blanking starts early and ends late, so no contents show that the table kept hidden."""
        circuit = self.circuit
        changes = [self.store, self.store + self.opening]
        if circuit.transparent:
            changes.append(self.clock + 1)
        if circuit.direct and circuit.direct.reaches_store:
            changes.append(self.direct)
        self.blank = range(min(changes), max(changes) + 3)
        self.lamp_test = range(self.blank.start - 1, self.blank.stop + 1)
        # No datasheet limits the width of an overriding pulse, and one under two samples may be missed.
        self.races.append(Race(circuit.enable.ends, circuit.enable.begins, 2, "outputs"))
        slowest_off = self.blank[0] if circuit.push_pull else max(changes) + 1
        if circuit.lamp_test:
            self.races.append(Race(circuit.lamp_test.begins, circuit.lamp_test.ends, 2, "outputs"))
            slowest_off = self.lamp_test[-1]
        #: The most samples from a pin to each kind of output change.
        self.latency = {
            **dict.fromkeys(("serial", "late_serial"), LATENCY + self.clock + self.serial_delay),
            "on": LATENCY + self.blank[-1],
            "off": LATENCY + slowest_off,
        }

    def _bound_widths_and_delays(self, pad_delay_ps: int) -> None:
        for check in self._checks:
            if check.start.pin == check.end.pin and check.start != check.end:
                waited = self.opening * (check.start == self.circuit.store.begins)
                self.bounds.append(Bound(check.rule, check.limit_ps, 2 + waited))  # one sample, even if late
        column = self.part.column(self.corner)
        for arc in self.part.delays:  # a staggered output may be early, so the first one sets the bound
            available_ps = arc.first_output_ps[column] - pad_delay_ps
            self.bounds.append(Bound(arc.name, available_ps, self.latency[arc.target]))

    def _place_release(self) -> None:
        direct, clock = self.circuit.direct, self.circuit.clock
        self.forced = range(0)
        if direct is None:
            return
        pin = direct.when.pin
        # A third sample in the recovery time also shuts out a clock just before the release. No
        # datasheet asks for that (none gives a removal time), so it is done only where it is free.
        free = self._order(pin, clock, 3).clock_hz <= max(bound.clock_hz for bound in self.bounds)
        self.bounds.append(self._order(pin, clock, 2 + free))
        self.forced = range(self.direct, self.clock + 2 + free)
        if not free:
            self.races.append(Race(Event(clock, "rise"), direct.when.ends, 1, "first_stage"))
        if not direct.reaches_store:
            lead = self.store - self.direct - self.circuit.transparent
            latches = self.circuit.latching_edge
            self.races.append(Race(direct.when.begins, latches, 2 - lead, "store"))
            self.races.append(Race(latches, direct.when.begins, 1 + lead, "store"))


def sampling_obstacle(part: Part, corner: str | None = None) -> str | None:
    """The figure that no board's sample clock can keep, if there is one."""
    try:
        limit = Sampling(part, corner).limit
    except NoClockError as error:
        return f"no sample clock can meet {error.cause}"
    if limit.clock_hz <= REACHABLE_CLOCK_HZ:
        return None
    return f"{limit}, and our boards reach {format_hz(REACHABLE_CLOCK_HZ)}"


def fpga_refusal(part: Part, corner: str | None = None) -> str | None:
    """Why the part has no `fpga` form at this corner, if it has none."""
    obstacle = sampling_obstacle(part, corner)
    return obstacle and f"{part.name} has no fpga form at corner {part.corner(corner).name}: {obstacle}"
