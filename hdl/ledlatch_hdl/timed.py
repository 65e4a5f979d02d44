"""The `timed` form: the core inside a wrapper that checks timing and delays the outputs."""

from dataclasses import dataclass, field

from ledlatch import Part
from ledlatch.checks import Check, timing_checks
from ledlatch.pins import Event

from .circuit import Active, Circuit, circuit_of
from .templating import render


@dataclass
class EdgeWork:
    """What the wrapper does on one event: the checks it ends, and whether any start from it."""

    ends: list[Check] = field(default_factory=list)
    starts: bool = False


def timed_wrapper(part: Part, corner: str, core: str) -> str:
    circuit = circuit_of(part)
    work: dict[Event, EdgeWork] = {}
    for check in timing_checks(part, corner):
        work.setdefault(check.end, EdgeWork()).ends.append(check)
        work.setdefault(check.start, EdgeWork()).starts = True

    def at(when: Active) -> str:
        return f"pins[{when.pin.upper()}] === 1'b{when.level}"

    def guard(event: Event) -> str:
        return f"!({at(circuit.direct.when)})" if event.unless_forced and circuit.direct else ""

    def happens(event: Event) -> str:
        level = "" if event.edge == "change" else at(Active(event.pin, int(event.edge == "rise")))
        return " && ".join(filter(None, (f"changed[{event.pin.upper()}]", level, guard(event))))

    def stamp(event: Event) -> str:
        return f"{event.pin}_{event.edge}" + ("_unforced" if guard(event) else "")

    delays = part.delays_ps(corner)
    causes: dict[str, list[tuple[str, str]]] = {"serial": [], "on": [], "off": []}
    for arc in sorted(part.delays, key=lambda arc: -delays[arc.name]):
        condition = happens(_cause(circuit, arc.pin))
        if arc.pin == circuit.clock and arc.target != "serial":
            condition += f" && {at(circuit.store)}"
        causes[arc.target].append((condition, arc.name.upper()))

    return render(
        "timed.v",
        part=part,
        circuit=circuit,
        core=core,
        limits=part.limits_ps(corner),
        delays=delays,
        causes=causes,
        work=work,
        stamps=dict.fromkeys(stamp(event) for event in work if work[event].starts),
        at=at,
        guard=guard,
        happens=happens,
        stamp=stamp,
        spoils=lambda check: _spoils(circuit, check),
    )


def _cause(circuit: Circuit, pin: str) -> Event:
    """The edge of `pin` that can move an output."""
    for when in (Active(circuit.clock, 1), circuit.store, circuit.direct and circuit.direct.when):
        if when and when.pin == pin:
            return Event(pin, "rise" if when.level else "fall")
    return Event(pin, "change")


def _spoils(circuit: Circuit, check: Check) -> str:
    """Which bits a violation of `check` leaves unknown."""
    pins = {check.start.pin, check.end.pin}
    if circuit.store.pin in pins:
        return "STORE"
    if pins == {circuit.clock}:
        return "SHIFT"
    if circuit.direct and pins == {circuit.direct.when.pin}:
        return "SHIFT | STORE" if circuit.direct.reaches_store else "SHIFT"
    return "FIRST_STAGE"
