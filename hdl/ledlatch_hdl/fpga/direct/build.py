"""From a request to a direct stand-in's files, and what the user should know about them."""

from collections.abc import Collection, Iterator
from dataclasses import dataclass, replace
from pathlib import Path

from ledlatch.files import make_folder
from ledlatch.timing.intervals import data_rule
from ledlatch.units import format_ns
from ledlatch_hdl.fpga.build import Build, write_build
from ledlatch_hdl.fpga.flow import find_tools

from .closure import Request, Routed, close_timing
from .design import clock_pins
from .figures import Figure, least_serial_delay_ps
from .moves import Move, moves_that_help


@dataclass(frozen=True)
class DirectBuild:
    files: Build
    routed: Routed
    missed: list[Figure]  # and not waived
    waived: list[Figure]  # and missed
    moves: list[Move]  # with which nothing would be missed


def build_direct(request: Request, out_dir: Path, waived: Collection[str] = ()) -> DirectBuild:
    """A waiver changes only the verdict. The design is the same, and keeps the figure if it can."""
    find_tools(request.board)
    out_dir = make_folder(out_dir)
    routed = close_timing(request)
    missed = routed.timing.missed_unless(waived)
    moves = moves_that_help(routed, waived) if missed else []
    files = write_build(request.part, request.board, out_dir, routed.placed, request.wires, accepted=not missed)
    return DirectBuild(
        files=replace(files, notes=[*_notes(routed), *files.notes]),
        routed=routed,
        missed=missed,
        waived=[figure for figure in routed.timing.missed if figure.name in waived],
        moves=moves,
    )


def _notes(routed: Routed) -> Iterator[str]:
    request = routed.request
    part, board = request.part, request.board
    for wire in request.wires:
        if board.clock_pins and wire.chip_pin in clock_pins(part) and wire.header_pin not in board.clock_pins:
            yield (
                f"{wire.chip_pin} is on {wire.header_pin}, which is not one of the board's clock pins "
                f"({', '.join(board.clock_pins)}). Its longer way to the clock network is in the figures."
            )
    hold_ps = part.limits_ps(request.corner)[data_rule(part, "hold")]
    earliest_ps = routed.timing.earliest_serial_ps
    if earliest_ps < hold_ps and part.late_serial != part.serial:
        least_ps = least_serial_delay_ps(part, request.corner)
        real_chip = (
            f"The real chip promises only {format_ns(least_ps)}" if least_ps else "The datasheet promises no more"
        )
        yield (
            f"{part.serial} may move {format_ns(earliest_ps // 100 * 100)} after the clock, and a real {part.name} "
            f"that follows asks for {format_ns(hold_ps)} of hold time. {real_chip}. To be sure of it, put the "
            "chips that follow into the FPGA too, with --chain."
        )
