"""Reads nextpnr's routed cells and their SDF into a netlist, and adds the delays that nextpnr leaves out.

A cell, a setting or a connection that is not understood is an error. It is never passed over.
"""

import json
from collections.abc import Callable, Collection, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any

from ledlatch import Part
from ledlatch_hdl.fpga.wiring import Wire
from ledlatch_hdl.tools import ToolError

from .netlist import FlipFlop, Gate, Input, Netlist, OutputPad, Span
from .sdf import Delays, read_sdf

#: Of the allowance for pads, the part that is on the way in.
INPUT_SHARE = 1 / 4

# These four are from Project IceStorm's timings for the HX parts.
#: The router swaps a LUT's inputs, and the SDF does not follow it. So each gets the range of all four.
_ICE40_LUT = Span(287, 449)
_ICE40_GLOBAL_MUX = Span.up_to(155, 77)
_ICE40_FORCE_TO_OUTPUT = Span.up_to(600)
_ICE40_RECOVERY_PS = 160
# These two are our own allowances. nextpnr gives no time at all for either.
_ECP5_GLOBAL_NETWORK_PS = (1_400, 3_000)  # the design is timed with each
_ECP5_FORCE_TO_OUTPUT = Span(300, 1_500)

_BUFFER, _INVERTER = 0b10, 0b01
_HIGH = Input("1_always")


@dataclass(frozen=True)
class _Cell:
    name: str
    kind: str
    settings: Mapping[str, str]
    nets: Mapping[str, str]  # by port, for those that are connected
    delays: Delays

    def input(self, port: str, through: Span | None = None) -> Input:
        """`through` is added to the delay of the route."""
        return Input(self.nets[port], self.delays.routes[self.name, port] + (through or Span()))

    def through(self, port: str) -> Span:
        return self.delays.through[self.name, port]

    def is_set(self, setting: str) -> bool:
        return "1" in self.settings.get(setting, "")

    def expect(self, ports: Collection[str], **settings: str) -> None:
        """It has no connections but these, and no other value for these settings."""
        surprises = [port for port in self.nets if port not in ports]
        surprises += [name for name, value in settings.items() if self.settings.get(name, value) != value]
        if surprises:
            raise ToolError(f"cannot time the routed design: {self.kind} {self.name} uses {', '.join(surprises)}")

    def lut(self, output: str, ports: Sequence[str], table: str, through: Callable[[str], Span]) -> Gate:
        """An input that is not connected reads as 0."""
        used = [index for index, port in enumerate(ports) if port in self.nets]
        full_table, short_table = int(self.settings[table], 2), 0
        for row in range(1 << len(used)):
            full_row = sum((row >> place & 1) << index for place, index in enumerate(used))
            short_table |= (full_table >> full_row & 1) << row
        return Gate(output, tuple(self.input(ports[index], through(ports[index])) for index in used), short_table)


@dataclass
class _Reader:
    """Gathers the netlist, one cell at a time."""

    pins: Mapping[str, str]  # the chip pin that each of the FPGA's own pins stands for, by net
    pad_in: Span
    pad_out: Span
    global_network: Span  # on an ECP5
    gates: list[Gate] = field(default_factory=lambda: [Gate(_HIGH.net, (), 1)])
    flip_flops: list[FlipFlop] = field(default_factory=list)
    outputs: dict[str, OutputPad] = field(default_factory=dict)

    def add(self, cell: _Cell) -> None:
        readers = {
            "ICESTORM_LC": self._ice40_logic,
            "SB_GB": self._ice40_global,
            "SB_IO": self._ice40_pad,
            "TRELLIS_COMB": self._ecp5_lut,
            "TRELLIS_FF": self._ecp5_flip_flop,
            "DCCA": self._ecp5_global,
            "TRELLIS_IO": self._ecp5_pad,
        }
        if cell.kind not in readers:
            raise ToolError(f"cannot time the routed design: it has a cell of type {cell.kind}")
        try:
            readers[cell.kind](cell)
        except KeyError as error:
            raise ToolError(f"cannot time the routed design: {cell.kind} {cell.name} lacks {error}") from None

    def _input_pad(self, outside: str, inside: str | None) -> None:
        if inside:
            self.gates.append(Gate(inside, (Input(self.pins[outside], self.pad_in),), _BUFFER))

    def _clock(self, cell: _Cell, output: str, is_inverted: bool) -> Input:
        """A flip-flop's own inverter adds no time to those in the SDF."""
        if not is_inverted:
            return cell.input("CLK")
        self.gates.append(Gate(f"{output}_inverse", (cell.input("CLK"),), _INVERTER))
        return Input(f"{output}_inverse")

    def _ice40_logic(self, cell: _Cell) -> None:
        ports = ("I0", "I1", "I2", "I3")
        cell.expect((*ports, "O", "CLK", "SR"), CARRY_ENABLE="0")
        if "O" not in cell.nets:  # a constant that nothing reads
            return
        output = cell.nets["O"]
        if not cell.is_set("DFF_ENABLE"):
            self.gates.append(cell.lut(output, ports, "LUT_INIT", lambda _: _ICE40_LUT))
            return
        if "SR" in cell.nets:
            cell.expect(cell.nets, ASYNC_SR="1")
        # The LUT's delay is within the setup time, and that is longest on the first input.
        lut = cell.lut(f"{output}_data", ports, "LUT_INIT", lambda _: Span())
        checks = [(cell.name, port) for port in ports if port in cell.nets]
        self.gates.append(lut)
        self.flip_flops.append(
            FlipFlop(
                output=output,
                data=Input(lut.output),
                clock=self._clock(cell, output, cell.is_set("NEG_CLK")),
                is_inverted=cell.is_set("NEG_CLK"),
                force=cell.input("SR") if "SR" in cell.nets else None,
                forced_bit=cell.is_set("SET_NORESET"),
                setup_ps=max(_ICE40_LUT.most_ps, *(cell.delays.setup_ps[check] for check in checks)),
                hold_ps=max(cell.delays.hold_ps[check] for check in checks),
                recovery_ps=_ICE40_RECOVERY_PS,
                clock_to_output=cell.through("CLK"),
                force_to_output=_ICE40_FORCE_TO_OUTPUT,
            )
        )

    def _ice40_global(self, cell: _Cell) -> None:
        port = "USER_SIGNAL_TO_GLOBAL_BUFFER"
        source = cell.input(port, cell.through(port) + _ICE40_GLOBAL_MUX)
        self.gates.append(Gate(cell.nets["GLOBAL_BUFFER_OUTPUT"], (source,), _BUFFER))

    def _ice40_pad(self, cell: _Cell) -> None:
        outside = cell.nets["PACKAGE_PIN"]
        if "OUTPUT_ENABLE" in cell.nets:
            cell.expect(("PACKAGE_PIN", "CLOCK_ENABLE", "D_OUT_0", "OUTPUT_ENABLE"), PIN_TYPE="101001")
            value, enable = (cell.input(port, self.pad_out) for port in ("D_OUT_0", "OUTPUT_ENABLE"))
            self.outputs[self.pins[outside]] = OutputPad(value, enable)
        else:
            cell.expect(("PACKAGE_PIN", "CLOCK_ENABLE", "D_IN_0"), PIN_TYPE="000001")
            self._input_pad(outside, cell.nets.get("D_IN_0"))

    def _ecp5_lut(self, cell: _Cell) -> None:
        cell.expect("ABCDF", MODE="LOGIC")
        if "F" in cell.nets:
            self.gates.append(cell.lut(cell.nets["F"], "ABCD", "INITVAL", cell.through))

    def _ecp5_flip_flop(self, cell: _Cell) -> None:
        data = "DI" if cell.is_set("SD") else "M"
        is_inverted = cell.settings.get("CLKMUX") == "INV"
        cell.expect(
            (data, "CLK", "LSR", "Q"), CLKMUX="INV" if is_inverted else "CLK", CEMUX="1", LSRMUX="LSR", LSRMODE="LSR"
        )
        is_forced = "LSR" in cell.nets
        if is_forced:
            cell.expect(cell.nets, SRMODE="ASYNC")
        self.flip_flops.append(
            FlipFlop(
                output=cell.nets["Q"],
                data=cell.input(data),
                clock=self._clock(cell, cell.nets["Q"], is_inverted),
                is_inverted=is_inverted,
                force=cell.input("LSR") if is_forced else None,
                forced_bit=cell.settings["REGSET"] == "SET",
                setup_ps=cell.delays.setup_ps[cell.name, data],
                hold_ps=cell.delays.hold_ps[cell.name, data],
                recovery_ps=cell.delays.setup_ps[cell.name, "LSR"] if is_forced else 0,
                clock_to_output=cell.through("CLK"),
                force_to_output=_ECP5_FORCE_TO_OUTPUT,
            )
        )

    def _ecp5_global(self, cell: _Cell) -> None:
        self.gates.append(Gate(cell.nets["CLKO"], (cell.input("CLKI", self.global_network),), _BUFFER))

    def _ecp5_pad(self, cell: _Cell) -> None:
        outside = cell.nets["B"]
        if cell.settings["DIR"] == "INPUT":
            cell.expect("BO")
            self._input_pad(outside, cell.nets.get("O"))
            return
        cell.expect("BIT")
        enable = _HIGH
        if "T" in cell.nets:  # high to float
            self.gates.append(Gate(f"{outside}_enable", (cell.input("T"),), _INVERTER))
            enable = Input(f"{outside}_enable", self.pad_out)
        self.outputs[self.pins[outside]] = OutputPad(cell.input("I", self.pad_out), enable)


def read_routed(cells_json: str, sdf: str, part: Part, wires: Sequence[Wire], pad_delay_ps: int) -> list[Netlist]:
    """The netlist; or, where the delay of the clock networks is unknown, one for each end of its range.

    `cells_json` is what `nextpnr --write` wrote, for a design whose pads `connect_pads` made from `wires`.
    """
    (design,) = json.loads(cells_json)["modules"].values()
    pins = {_net(design["ports"][f"chip_{number}__io"]["bits"]): wire.chip_pin for number, wire in enumerate(wires)}
    delays, cells = read_sdf(sdf), []
    for name, cell in design["cells"].items():
        settings = {setting: str(value).strip() for setting, value in cell["parameters"].items()}
        nets = {port: _net(bits) for port, bits in cell["connections"].items() if bits}
        cells.append(_Cell(name, cell["type"], settings, nets, delays))

    pad_in_ps = round(pad_delay_ps * INPUT_SHARE)
    netlists = []
    for network_ps in _ECP5_GLOBAL_NETWORK_PS if any(cell.kind == "DCCA" for cell in cells) else (0,):
        reader = _Reader(pins, Span.up_to(pad_in_ps), Span.up_to(pad_delay_ps - pad_in_ps), Span.up_to(network_ps))
        for each in cells:
            reader.add(each)
        outputs = {wire.chip_pin: reader.outputs[wire.chip_pin] for wire in wires if wire.chip_pin not in part.pins}
        serials = {pin: outputs.pop(pin) for pin in part.serial_pins}
        netlists.append(Netlist(tuple(reader.gates), tuple(reader.flip_flops), serials, tuple(outputs.values())))
    return netlists


def _net(bits: list[Any]) -> str:
    """A name that no chip pin can have, since those are Verilog identifiers."""
    return str(bits[0])
