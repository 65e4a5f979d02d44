"""A module with the part's ports around a user's clone."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from cocotbext.ledlatch.suite.simulators import Simulator, Sources
from ledlatch import LedlatchError, Part
from ledlatch_hdl.core.layout import port_list
from ledlatch_hdl.templating import render
from ledlatch_hdl.verilog import module_name

from .ports import PortMap
from .request import CloneRequest
from .sources import CloneDesign, load_design

#: Among a clone's sources, the one that holds the user's own text.
DESIGN_FILE = "dut.v"


@dataclass(frozen=True)
class Clone:
    """A user's design, ready for the harness: `top` has exactly the part's ports."""

    sources: Sources
    top: str
    left_out: tuple[str, ...] = ()  # the part's pins that the design lacks
    has_delays: bool = False
    notices: tuple[str, ...] = ()
    reversed_outputs: str = ""  # as `--pin` would take the parallel outputs the other way round


def load_clone(part: Part, form: str, request: CloneRequest, simulator: Simulator) -> Clone:
    design = load_design(request, module_name(part, form), simulator)
    if form == "timed" and not _is_like_our_timed_form(part, design):
        raise LedlatchError(
            "--form timed is for models that report violations as ours do. Leave it out: a clone may have delays anyway"
        )
    extra_inputs = ("sample_clk",) if form == "fpga" else ()
    port_map = PortMap(part, design.ports, request.pins, request.ties, extra_inputs)
    if port_map.problems:
        problems = "; ".join(port_map.problems)
        raise LedlatchError(f"module {design.top} does not have the ports of {part.name}: {problems}")
    if form == "timed":  # the harness reads its count of violations, so no adapter may come between
        return Clone(sources={DESIGN_FILE: design.text}, top=design.top)
    parallel_ports = {port_map.bits[stage].port for stage in port_map.stages}
    for serial in filter(None, map(port_map.bits.get, part.serial_pins)):
        if serial.port in parallel_ports and not simulator.has_x:
            raise LedlatchError(
                f"Verilator loses Z on {serial.port}, which holds the serial output too. Use --sim icarus"
            )
    return Clone(
        sources={"adapter.v": _adapter(part, design, port_map, extra_inputs), DESIGN_FILE: design.text},
        top="ledlatch_clone",
        left_out=tuple(port_map.left_out),
        has_delays=design.has_delays,
        notices=(*design.notices, *_notices(port_map)),
        reversed_outputs=port_map.reversed_outputs,
    )


def _is_like_our_timed_form(part: Part, design: CloneDesign) -> bool:
    reports_violations = all(re.search(rf"\b{word}\b", design.text) for word in ("X_ON_VIOLATION", "violations"))
    return reports_violations and design.ports.keys() == {*part.pins, part.parallel, *part.serial_pins}


def _adapter(part: Part, design: CloneDesign, port_map: PortMap, extra_inputs: tuple[str, ...]) -> str:
    # Our own names for the nets, since a user's may be anything.
    nets = {port: f"port_{number}" for number, port in enumerate(design.ports)}
    wires = {pin: (f"{nets[bit.port]}[{bit.place}]", bit.inverted) for pin, bit in port_map.bits.items()}
    return render(
        "adapter.v",
        __package__,
        extra=extra_inputs,
        port_list=port_list(part),
        design=design,
        nets=nets,
        inputs={pin: wires[pin] for pin in (*part.pins, *extra_inputs) if pin in wires},
        outputs={pin: wires[pin] for pin in (*port_map.stages, *part.serial_pins) if pin in wires},
        ties={f"{nets[port]}[{place}]": level for (port, place), level in port_map.ties.items()},
    )


def _notices(port_map: PortMap) -> Iterator[str]:
    if port_map.guessed:
        yield f"Going by the ports' names, {', '.join(port_map.guessed)}. If not, give --pin."
    tied = {pin: port for pin in port_map.left_out if (port := port_map.tie_on(pin))}
    for pin, port in tied.items():
        yield f"{port} is tied, so what depends on {pin} was left out."
    if missing := [pin for pin in port_map.left_out if pin not in tied]:
        yield f"The clone has no {' or '.join(missing)}, so what depends on that was left out."
