"""Which delay an output of the wrapper takes."""

from collections.abc import Callable

from ledlatch import Part
from ledlatch.datasheet.timing_figures import Delay
from ledlatch.pins import Event
from ledlatch_hdl.circuit import Active, Circuit

from .expressions import ALWAYS, Events, all_of, is_at


def delay_choice(part: Part, circuit: Circuit, corner: str, target: str) -> str:
    """An expression for the delay of the pin that acted; of several, the longest."""
    return _choice(part, circuit, corner, target, lambda arc: arc.name.upper(), "1")


def quick_serial_choice(part: Part, circuit: Circuit, corner: str) -> str:
    """The same for the serial output, with its usual cause tried first: a clock that rises alone."""
    rises_alone = all_of("pins[MOVED] === CLOCK_ALONE", is_at(Active(circuit.clock, 1)))
    usual = f"{rises_alone} ? {circuit.clock.upper()}_TO_SERIAL :"
    return f"{usual}\n{delay_choice(part, circuit, corner, 'serial')}"


def _choice(part: Part, circuit: Circuit, corner: str, target: str, value: Callable[[Delay], str], first: str) -> str:
    delays = part.delays_ps(corner)
    arcs = sorted((arc for arc in part.delays if arc.target == target), key=lambda arc: -delays[arc.name])
    lines = []
    for arc in arcs:
        through_latch = is_at(circuit.store) if arc.pin == circuit.clock and target != "serial" else ALWAYS
        lines.append(f"{all_of(Events(circuit).happens(_cause(circuit, arc.pin)), through_latch)} ? {value(arc)} :")
    return "\n".join([*lines, f"at[NOW] < 1.5 ? {first} : {value(arcs[0])}"])


def _cause(circuit: Circuit, pin: str) -> Event:
    """The edge of `pin` that can move an output."""
    for when in (Active(circuit.clock, 1), circuit.store, circuit.direct and circuit.direct.when):
        if when and when.pin == pin:
            return when.begins
    return Event(pin, "change")


def stagger_choice(part: Part, circuit: Circuit, corner: str, target: str) -> str:
    """An expression for whether that delay is a staggered one."""
    return _choice(part, circuit, corner, target, lambda arc: f"1'b{int(bool(arc.lead_ps))}", "1'b0")
