"""The two primitives that synthesis cannot be left to infer, on each FPGA family."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any

from amaranth.hdl import Const, Instance

from ledlatch_hdl.fpga.boards import Board

LUT_INPUTS = 4


@dataclass(frozen=True, kw_only=True)
class Fabric:
    #: The default allowance for an input pad and an output pad together. nextpnr times neither.
    pad_delay_ps: int
    #: Roughly the least that one more LUT, placed beside the last, adds to a path.
    lut_hop_ps: int
    #: How many such LUTs a delay line may have before long routes take their place, to save cells.
    most_near_cells: int
    lut_type: str
    lut_table: str  # the parameter
    lut_ports: tuple[str, ...]  # the inputs, and then the output
    lut_site: str  # nextpnr's name for one of the eight LUTs in a tile
    buffer_type: str
    buffer_ports: tuple[str, str]
    buffer_enables: tuple[str, ...] = ()

    def lut(self, function: Callable[..., Any], inputs: Sequence[Any], output: Any, site: str = "") -> Instance:
        """One LUT that synthesis may neither split nor merge. `function` takes the level of each input."""
        rows = [[row >> index & 1 for index in range(len(inputs))] for row in range(1 << LUT_INPUTS)]
        table = sum(bool(function(*levels)) << row for row, levels in enumerate(rows))
        *input_ports, output_port = self.lut_ports
        tied_off = [*inputs, *[Const(0)] * (LUT_INPUTS - len(inputs))]
        return Instance(
            self.lut_type,
            ("a", "keep", 1),
            *([("a", "BEL", site)] if site else []),
            ("p", self.lut_table, Const(table, 1 << LUT_INPUTS)),
            *(("i", port, signal) for port, signal in zip(input_ports, tied_off, strict=True)),
            ("o", output_port, output),
        )

    def site(self, column: int, row: int, number: int) -> str:
        letter, half = "ABCD"[number // 2], number % 2
        return self.lut_site.format(column=column, row=row, number=number, letter=letter, half=half)

    def clock_buffer(self, source: Any, clock: Any) -> Instance:
        """The way into a global network. nextpnr would leave a clock with so few flip-flops on ordinary routes."""
        input_port, output_port = self.buffer_ports
        enables = [("i", port, Const(1)) for port in self.buffer_enables]
        return Instance(self.buffer_type, ("i", input_port, source), ("o", output_port, clock), *enables)


_FABRICS = {
    # Project IceStorm's timings for the HX parts give 1.2 ns in and 4.6 ns out.
    "iCE40": Fabric(
        pad_delay_ps=6_000,
        lut_hop_ps=720,
        most_near_cells=2,
        lut_type="SB_LUT4",
        lut_table="LUT_INIT",
        lut_ports=("I0", "I1", "I2", "I3", "O"),
        lut_site="X{column}/Y{row}/lc{number}",
        # Not SB_GB_IO. That is no quicker, and its delay would be inside the pad, where nextpnr does not look.
        buffer_type="SB_GB",
        buffer_ports=("USER_SIGNAL_TO_GLOBAL_BUFFER", "GLOBAL_BUFFER_OUTPUT"),
    ),
    # Project Trellis's timings for the slowest grade give 1.14 ns in and 3.02 ns out.
    "ECP5": Fabric(
        pad_delay_ps=4_600,
        lut_hop_ps=400,
        most_near_cells=4,
        lut_type="LUT4",
        lut_table="INIT",
        lut_ports=("A", "B", "C", "D", "Z"),
        lut_site="X{column}/Y{row}/SLICE{letter}.K{half}",
        buffer_type="DCCA",
        buffer_ports=("CLKI", "CLKO"),
        buffer_enables=("CE",),
    ),
}


def fabric_of(board: Board) -> Fabric:
    return _FABRICS[board.family.name]
