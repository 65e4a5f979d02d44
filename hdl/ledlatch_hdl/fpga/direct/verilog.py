"""A routed design as Verilog: with its delays for the suite, and without them for the prover."""

from collections.abc import Sequence
from typing import Any

from ledlatch_hdl.circuit import circuit_of
from ledlatch_hdl.core.layout import port_list
from ledlatch_hdl.templating import render

from .closure import Routed
from .netlist import FASTEST_CHIP, FlipFlop, Gate, Netlist, Span
from .stages import find_stages, mode_registers

#: The ways in which a chip may differ from nextpnr's figures that are hardest on the design:
#: the shift clock as early as it can be against every other pin; as late; and the fastest chip of all.
EXTREMES = ("early-clock", "late-clock", "fastest")


def module_of(routed: Routed) -> str:
    return f"{routed.request.part.name}_direct"


def timed_verilog(routed: Routed, extreme: str) -> str:
    """Every pad, route and cell has its delay, and passes a pulse however short."""
    part = routed.request.part
    netlist = routed.netlists[-1 if extreme == "late-clock" else 0]
    clock = circuit_of(part).clock
    others = [pin for pin in part.pins if pin != clock]

    def delay_ps(span: Span, net: str) -> int:
        """Of a wire or a cell that `net` drives. One that the clock shares with another pin is slow for both."""
        if extreme == "fastest":
            return int(span.least_ps * FASTEST_CHIP)
        late_pins = [clock] if extreme == "late-clock" else others
        return span.most_ps if _follows(netlist, net, late_pins) else span.least_ps

    return _render("timed.v", routed, netlist, delay_ps=delay_ps)


def untimed_verilog(routed: Routed) -> str:
    """It has the nets `shift` and `stored`, as the core form does."""
    netlist = routed.netlists[0]
    return _render("untimed.v", routed, netlist, stages=find_stages(netlist, circuit_of(routed.request.part)))


def _follows(netlist: Netlist, net: str, pins: Sequence[str]) -> bool:
    """Whether one of the pins moves the net. A flip-flop's output goes with its clock."""
    match netlist.drivers.get(net):
        case Gate() as gate:
            return any(_follows(netlist, each.net, pins) for each in gate.inputs if each.net != net)
        case FlipFlop() as flop:
            return _follows(netlist, flop.clock.net, pins)
    return net in pins


def _render(template: str, routed: Routed, netlist: Netlist, **values: Any) -> str:
    part = routed.request.part
    return render(
        f"fpga/direct/{template}",
        part=part,
        module=module_of(routed),
        ports=port_list(part),
        netlist=netlist,
        mode_registers=mode_registers(netlist, circuit_of(part)),
        pads={**netlist.serials, **{f"{part.parallel}[{n}]": pad for n, pad in enumerate(netlist.parallel)}},
        name_of=lambda net: net if net in part.pins else f"net${net}",
        lookup=_lookup,
        **values,
    )


def _lookup(table: int, inputs: Sequence[str]) -> str:
    """A LUT as the tree of multiplexers that it is. An unknown input then does no harm where it does not matter."""
    if not inputs:
        return f"1'b{table & 1}"
    *rest, last = inputs
    low, high = _lookup(table, rest), _lookup(table >> (1 << len(rest)), rest)
    return low if low == high else f"({last} ? {high} : {low})"
