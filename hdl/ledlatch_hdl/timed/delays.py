"""Which delay an output of the wrapper takes."""

from collections.abc import Callable

from ledlatch import Part
from ledlatch.datasheet.part import SerialOutput
from ledlatch.datasheet.timing_figures import Delay
from ledlatch.pins import Event
from ledlatch_hdl.circuit import Active, Circuit

from .expressions import ALWAYS, Events, all_of, is_at


def delay_choice(part: Part, circuit: Circuit, corner: str, target: str) -> str:
    """An expression for the delay of the pin that acted; of several, the longest."""
    return _choice(part, circuit, corner, target, lambda arc: arc.name.upper(), "1")


def quick_serial_choice(part: Part, circuit: Circuit, corner: str, output: SerialOutput) -> str:
    """The same for a serial output, with its usual cause tried first: a clock that moves alone."""
    moves_alone = all_of("pins[MOVED] === CLOCK_ALONE", is_at(circuit.moves(output.pin)))
    usual = f"{moves_alone} ? {circuit.clock.upper()}_TO_{output.target.upper()} :"
    return f"{usual}\n{delay_choice(part, circuit, corner, output.target)}"


def _choice(part: Part, circuit: Circuit, corner: str, target: str, value: Callable[[Delay], str], first: str) -> str:
    delays = part.delays_ps(corner)
    arcs = sorted((arc for arc in part.delays if arc.target == target), key=lambda arc: -delays[arc.name])
    lines = []
    for arc in arcs:
        through_latch = is_at(circuit.store) if arc.pin == circuit.clock and not arc.is_serial else ALWAYS
        lines.append(f"{all_of(Events(circuit).happens(_cause(part, circuit, arc)), through_latch)} ? {value(arc)} :")
    return "\n".join([*lines, f"at[NOW] < 1.5 ? {first} : {value(arcs[0])}"])


def _cause(part: Part, circuit: Circuit, arc: Delay) -> Event:
    """The edge of the arc's pin that can move its output."""
    output = part.output_of(arc)
    clock = circuit.moves(output.pin) if output else Active(circuit.clock, 1)
    for when in (clock, circuit.store, circuit.direct and circuit.direct.when):
        if when and when.pin == arc.pin:
            return when.begins
    return Event(arc.pin, "change")


def stagger_choice(part: Part, circuit: Circuit, corner: str, target: str) -> str:
    """An expression for whether that delay is a staggered one."""
    return _choice(part, circuit, corner, target, lambda arc: f"1'b{int(bool(arc.lead_ps))}", "1'b0")
