"""Finds the shift register and the store among a netlist's cells, by how they are connected."""

from typing import NamedTuple

from ledlatch_hdl.circuit import Circuit
from ledlatch_hdl.tools import ToolError

from .netlist import FlipFlop, Gate, Input, Netlist

_OTHER_MODE_REGISTERS = 3  # choosing, special and held


class Stage(NamedTuple):
    """One bit of the chip."""

    shift: FlipFlop
    store: FlipFlop | Gate  # a gate is a latch
    offered: Input  # the input by which the store reads the shift register


def find_stages(netlist: Netlist, circuit: Circuit) -> list[Stage]:
    """From the first stage to the last. No flip-flop or latch may be left over, since it would not be timed."""
    flops = [flop for flop in netlist.flip_flops if not flop.is_inverted]
    shifting = [flop for flop in flops if netlist.paths(circuit.clock, flop.clock)]
    store_inputs: list[tuple[FlipFlop | Gate, Input]] = [
        *((flop, flop.data) for flop in flops if netlist.paths(circuit.store.pin, flop.clock)),
        *((gate, each) for gate in netlist.gates if gate.feedback for each in gate.inputs if each != gate.feedback),
    ]
    offers = [(cell, each) for cell, each in store_inputs if not netlist.paths(circuit.store.pin, each)]
    stores = {flop.output: (cell, each) for cell, each in offers for flop in netlist.registers_before(each)}
    next_stages = {before.output: flop for flop in shifting for before in netlist.registers_before(flop.data)}

    stages: list[Stage] = []
    flop = next((flop for flop in shifting if netlist.paths(circuit.data, flop.data)), None)
    while flop and flop.output in stores and len(stages) < len(shifting):
        stages.append(Stage(flop, *stores[flop.output]))
        flop = next_stages.get(flop.output)
    latches = sum(gate.feedback is not None for gate in netlist.gates)
    for_modes = circuit.modes.remembered_clocks + _OTHER_MODE_REGISTERS if circuit.modes else 0
    is_whole = 2 * len(stages) == len(flops) - for_modes + latches == 2 * len(netlist.parallel)
    is_whole &= len(late_stages(netlist)) == bool(circuit.falling_edge_output)
    if not is_whole or len({flop.clock.net for flop in shifting}) != 1:
        raise ToolError("cannot time the routed design: it is not one shift register, on one clock, with one store")
    return stages


def late_stages(netlist: Netlist) -> list[FlipFlop]:
    """The flip-flop on the falling clock, if there is one."""
    return [flop for flop in netlist.flip_flops if flop.is_inverted]


def mode_registers(netlist: Netlist, circuit: Circuit) -> dict[str, list[FlipFlop]]:
    """By their names in the core, each from its bit 0. Empty for a part without modes."""
    if not circuit.modes:
        return {}
    stages = find_stages(netlist, circuit)
    taken = [*(stage.shift for stage in stages), *late_stages(netlist)]
    left = [flop for flop in netlist.flip_flops if flop not in taken]

    def take(candidates: list[FlipFlop]) -> FlipFlop:
        if len(candidates := [flop for flop in left if flop in candidates]) != 1:
            raise ToolError("cannot time the routed design: its registers for modes are not those that we built")
        left.remove(candidates[0])
        return candidates[0]

    latch = stages[0].store
    assert isinstance(latch, Gate)
    held = take([flop for each in latch.inputs for flop in netlist.registers_before(each)])
    dark: list[FlipFlop] = []
    for _ in range(circuit.modes.remembered_clocks):
        dark.append(take([flop for flop in left if netlist.registers_before(flop.data) == dark[-1:]]))
    special = take([flop for flop in left if netlist.paths(circuit.store.pin, flop.data)])
    return {"dark": dark, "choosing": [take(left)], "special": [special], "held": [held]}
