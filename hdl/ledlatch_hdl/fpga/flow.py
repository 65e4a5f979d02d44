"""Puts a stand-in behind a board's pads, and runs Amaranth's platform flow on it."""

import json
import re
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from amaranth.build import Attrs, Pins, Resource
from amaranth.hdl import Module
from amaranth.lib import io

from ledlatch_hdl.tools import find_tool, run_checked, scratch

from .boards import Board
from .ports import StandIn, pad_signals
from .wiring import Wire


@dataclass(frozen=True)
class Placed:
    """What the tools made. Nothing here says that it meets its timing."""

    bitstream: bytes
    log: str
    report: dict[str, Any]  # nextpnr's
    logic_cells: int
    texts: dict[str, str]  # the other files that were asked for


def find_tools(board: Board) -> dict[str, str]:
    """The board's tools, as the variables through which Amaranth's script takes them."""
    return {re.sub(r"\W", "_", tool).upper(): find_tool(tool, "fpga") for tool in board.family.tools}


def connect_pads(m: Module, platform: Any, board: Board, chip: StandIn, wires: list[Wire]) -> None:
    part = chip.part
    value, drive = pad_signals(chip)
    for number, wire in enumerate(wires):
        stage = number - len(part.pins) - len(part.serial_pins)
        direction = "i" if wire.chip_pin in part.pins else "o"
        attributes = Attrs(**board.family.pad_attributes)
        platform.add_resources([Resource("chip", number, Pins(wire.ball, dir=direction), attributes)])
        m.submodules[f"pad_{number}"] = pad = io.Buffer(direction, platform.request("chip", number, dir="-"))
        if direction == "i":
            m.d.comb += getattr(chip, wire.chip_pin).eq(pad.i)
        elif wire.chip_pin in part.serial_pins:
            m.d.comb += pad.o.eq(getattr(chip, wire.chip_pin))
        else:
            m.d.comb += [pad.o.eq(value[stage]), pad.oe.eq(drive[stage])]


def place_and_route(
    platform: Any,
    board: Board,
    top: Module,
    options: str,
    *,
    seed: int = 1,
    keep: Sequence[str] = (),
    before_synthesis: str = "",
) -> Placed:
    """`options` go to nextpnr, and `keep` names the files that they make it write. `before_synthesis` is for Yosys."""
    family = board.family
    options += f" --timing-allow-fail --report report.json --seed {seed}"
    plan = platform.prepare(
        top, name="top", synth_opts=family.synthesis_options, nextpnr_opts=options, script_after_read=before_synthesis
    )
    with scratch() as folder:
        for name, content in plan.files.items():  # plan.extract() changes folder, under other threads too
            (folder / name).write_text(content)
        run_checked(["sh", "build_top.sh"], folder, find_tools(board))
        report = json.loads((folder / "report.json").read_text())
        return Placed(
            bitstream=(folder / f"top{family.bitstream_suffix}").read_bytes(),
            log=(folder / "top.tim").read_text(),
            report=report,
            logic_cells=max(report["utilization"][cell]["used"] for cell in family.cells),
            texts={name: (folder / name).read_text() for name in keep},
        )
