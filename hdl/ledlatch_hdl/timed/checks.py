"""What the wrapper does when each pin moves: pass it on, judge the intervals it ends, start others."""

from collections.abc import Iterator, Sequence

from ledlatch import Part
from ledlatch.pins import Edge, Event
from ledlatch.timing.intervals import TimingCheck, timing_checks
from ledlatch_hdl.circuit import Circuit

from .expressions import ALWAYS, Events, all_of, choose, is_at, level, moved
from .mode_watch import ModeWatch

_EDGES: tuple[Edge, ...] = ("rise", "fall")


class PinHandlers:
    def __init__(self, part: Part, circuit: Circuit, corner: str, order: Sequence[str]) -> None:
        """`order` is the order in which the pins of one instant are handled."""
        checks = timing_checks(part, corner)
        self._part, self._circuit, self._checks, self._order = part, circuit, checks, order
        self._events, self._delays_ps = Events(circuit), part.delays_ps(corner)
        self.modes = circuit.modes and ModeWatch(circuit, circuit.modes)
        # The warning about runts wants both edges of both clocks.
        edges = [Event(pin, edge) for pin in (circuit.clock, circuit.store.pin) for edge in _EDGES]
        self._timed = {self._events.stamp(event): event for event in (*(check.start for check in checks), *edges)}

    @property
    def stamps(self) -> list[str]:
        return list(self._timed)

    def of(self, pin: str) -> str:
        rise, fall = list(self._on_edge(pin, "rise")), list(self._on_edge(pin, "fall"))
        if pin == self._circuit.clock:  # the busiest pin is passed on as a constant, which costs less
            body = [*(self.modes.on_clock() if self.modes else ()), *self._on_edge(pin, "change")]
            body += _block(f"if ({level(pin)})", [f"core_{pin} = 1;", *rise])
            body += _block(f"else if (!{level(pin)})", [f"core_{pin} = 0;", *fall])
            body += [f"else core_{pin} = {level(pin)};"]
        else:
            body = [*self._pass_on(pin), *self._on_edge(pin, "change")]
            body += _block(f"if ({level(pin)})", rise)
            body += _block(f"else if (!{level(pin)})" if rise else f"if (!{level(pin)})", fall)
        if self.modes and pin == self._circuit.enable.pin:
            body.append(self.modes.after_enable())
        return "\n".join(_block(f"if ({moved(pin)})", body))

    def _pass_on(self, pin: str) -> Iterator[str]:
        direct = self._circuit.direct
        if direct and pin == direct.when.pin:
            yield f"if ({is_at(direct.when)}) core_{pin} = {level(pin)};"
            yield "else released <= !released;"
        else:
            yield f"core_{pin} {assignment(self._circuit, pin)} {level(pin)};"

    def _on_edge(self, pin: str, edge: Edge) -> Iterator[str]:
        for check in self._checks:
            if (check.judged_at or check.end)[:2] == (pin, edge):
                yield from self._judge(check)
                if (check.start.pin, pin) == (self._circuit.clock, self._circuit.data):
                    yield from self._missed_clock(check)
        for event in self._timed.values():
            if (event.pin, event.edge) == (pin, edge):
                yield self._start(event)

    def _measured(self, check: TimingCheck) -> str:
        end = "at[NOW]"
        if check.judged_at:  # the end is the latest clock, which may be in this instant
            end = choose(self._events.tests(check.end), end, f"at[{self._events.stamp(check.end)}]")
        measured = f"{end} - at[{self._events.stamp(check.start)}]"
        if not check.coincident:
            return measured
        return choose(self._events.tests(check.start), "0.0", measured)

    def _judge(self, check: TimingCheck) -> Iterator[str]:
        events, rule, measured = self._events, check.rule.upper(), self._measured(check)
        # Nothing can break a limit of zero, and the compiler then drops the whole check.
        unless_zero = f"if ({rule} != 0) " if check.limit_ps == 0 else ""
        yield f"{unless_zero}if ({measured} < {rule} - 0.5)"
        is_due = self.modes.holds(check) if self.modes else ALWAYS
        counts = all_of(events.guard(check.end), f"WAIVE_{rule} == 0", is_due, self._is_not_the_chips_own(check))
        yield f"  if ({counts})"
        yield f'    violate("{check.rule}", {measured}, {rule}, {_spoils(self._circuit, check)});'

    def _is_not_the_chips_own(self, check: TimingCheck) -> str:
        """A serial output that is quicker than the hold time breaks it in every chain, whatever the controller does."""
        circuit, arc = self._circuit, f"{self._circuit.clock}_to_serial"
        is_data_hold = (check.start.pin, check.end.pin) == (circuit.clock, circuit.data)
        if is_data_hold and self._delays_ps[arc] < check.limit_ps and circuit.falling_edge_output != self._part.serial:
            return f"(CHAINED == 0 || {self._measured(check)} != {arc.upper()})"
        return ALWAYS

    def _missed_clock(self, hold: TimingCheck) -> Iterator[str]:
        """A chip's serial output moves a whole delay after its cause, so a clock since then came too soon."""
        events, circuit = self._events, self._circuit
        setup = next(c for c in self._checks if (c.start.pin, c.end.pin) == (circuit.data, circuit.clock))
        since, rule = self._measured(hold), setup.rule.upper()
        delay, *second_delays = (self._link_delay(output.target) for output in self._part.serial_outputs)
        for second_delay in second_delays:
            delay = f"(CHAINED == 2 ? {second_delay} : {delay})"
        yield f"if (CHAINED != 0 && WAIVE_{rule} == 0)"
        yield f"  if ({all_of(events.guard(hold.end), f'{since} >= {hold.rule.upper()}', f'{since} < {delay}')})"
        yield f'    violate("{setup.rule}", 0.0 - ({since}), {rule}, FIRST_STAGE);'

    def _link_delay(self, target: str) -> str:
        """An expression for the delay that a change which has just come from that serial output had."""
        direct, delay = self._circuit.direct, f"{self._circuit.clock}_to_{target}".upper()
        if not direct:
            return delay
        by_direct = f"{direct.when.pin}_to_{target}".upper()
        return f"(at[NOW] - at[{self._events.stamp(direct.when.begins)}] == {by_direct} ? {by_direct} : {delay})"

    def _start(self, event: Event) -> str:
        # A pin handled later in this instant may still need the time before.
        later = self._order[self._order.index(event.pin) + 1 :]
        readers = (c for c in self._checks if self._events.stamp(c.start) == self._events.stamp(event))
        read_later = any(not c.coincident and c.end.pin in later for c in readers)
        guard = self._events.guard(event)
        stamp = f"at[{self._events.stamp(event)}] {'<=' if read_later else '='} at[NOW];"
        return stamp if guard == ALWAYS else f"if ({guard}) {stamp}"


def assignment(circuit: Circuit, pin: str) -> str:
    """What the clock reads reaches the core after it, so that a clock in the same instant meets the old value."""
    is_read = pin == circuit.data or (circuit.modes and pin == circuit.enable.pin)
    return "<=" if is_read else "="


def _block(opening: str, lines: list[str]) -> list[str]:
    return [f"{opening} begin", *(f"  {line}" for line in lines), "end"] if lines else []


def forced_bits(circuit: Circuit) -> str:
    return "SHIFT | STORE" if circuit.direct and circuit.direct.reaches_store else "SHIFT"


def _spoils(circuit: Circuit, check: TimingCheck) -> str:
    """Which bits a violation of `check` leaves unknown."""
    pins = {check.start.pin, check.end.pin}
    if circuit.store.pin in pins:
        return "STORE"
    if pins == {circuit.clock} or check.occasion == "status_pulse":
        return "SHIFT"
    if circuit.direct and pins == {circuit.direct.when.pin}:
        return forced_bits(circuit)
    return "FIRST_STAGE"
