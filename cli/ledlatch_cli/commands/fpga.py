from argparse import Namespace

from ledlatch import LedlatchError, get_part
from ledlatch.units import format_hz
from ledlatch_hdl.bitstream import build_bitstream
from ledlatch_hdl.boards import get_board
from ledlatch_hdl.tools import warn_of_first_run
from ledlatch_hdl.wiring import HEADING, read_pin_map

from ..arguments import once_each
from ..output import print_json, say, short, table


def run(arguments: Namespace) -> bool:
    part, board = get_part(arguments.part), get_board(arguments.board)
    if arguments.pad_delay < 0:
        raise LedlatchError("the pad delay cannot be negative")
    pin_map = (read_pin_map(arguments.pins) if arguments.pins else {}) | once_each(arguments.pin)
    warn_of_first_run("YoWASP")
    build = build_bitstream(
        part,
        board,
        arguments.output,
        chips=arguments.chain,
        corner=arguments.corner,
        sample_clock_hz=arguments.sample_clock,
        pad_delay_ps=round(arguments.pad_delay),
        pin_map=pin_map,
    )
    met = build.bitstream is not None
    if arguments.json:
        print_json({"timing_met": met, **vars(build), "wires": [vars(wire) for wire in build.wires]})
        return met
    if met:
        table(HEADING, [(wire.chip_pin, wire.header_pin, wire.ball) for wire in build.wires])
        say()
    say(f"{part.name} on {board.name}: {build.logic_cells} logic cells")
    say(f"Clock: achieved {format_hz(build.fmax_hz)}, required {format_hz(build.sample_clock_hz)}")
    say(f"The datasheet needs a sample clock of at least {format_hz(build.min_sample_clock_hz)}")
    if build.bitstream is None:
        say(f"Timing was missed, so no bitstream was written. See {short(build.log)}")
        return False
    say(f"Wrote {short(build.bitstream)} and {short(build.wiring_file)}")
    say(f"Program the board with: {build.program_command}")
    say("FPGA pins are not 5 V tolerant and cannot drive the LEDs: add level shifters and drivers.")
    return True
