from argparse import Namespace
from dataclasses import astuple
from typing import Any

from ledlatch import LedlatchError, Part
from ledlatch.units import format_hz
from ledlatch_cli.arguments import once_each
from ledlatch_cli.batch import chosen_parts, in_parallel
from ledlatch_cli.output import print_json, say, short, table
from ledlatch_hdl.fpga.boards import get_board
from ledlatch_hdl.fpga.sampled import SampledBuild, build_sampled
from ledlatch_hdl.fpga.wiring import HEADING, read_pin_map


def run(arguments: Namespace) -> bool:
    parts, board = chosen_parts(arguments.part, "fpga", arguments.corner), get_board(arguments.board)
    if arguments.pad_delay < 0:
        raise LedlatchError("the pad delay cannot be negative")
    pin_map = dict(read_pin_map(arguments.pins) if arguments.pins else {})
    pin_map |= {pin: (place,) for pin, place in once_each(arguments.pin).items()}

    def work(part: Part) -> SampledBuild:
        return build_sampled(
            part,
            board,
            arguments.output,
            chips=arguments.chain,
            corner=arguments.corner,
            sample_clock_hz=arguments.sample_clock,
            pad_delay_ps=round(arguments.pad_delay),
            pin_map=pin_map,
        )

    builds = in_parallel("building", work, parts)
    if arguments.json:
        print_json(_facts(builds[0]) if len(builds) == 1 else {"builds": list(map(_facts, builds))})
    else:
        for build in builds:
            _summarise(build, board.name, show_wiring=len(builds) == 1)
        say("FPGA pins are not 5 V tolerant and cannot drive the LEDs: add level shifters and drivers.")
    return all(build.files.bitstream for build in builds)


def _facts(sampled: SampledBuild) -> dict[str, Any]:
    build, clocks = sampled.files, {key: value for key, value in vars(sampled).items() if key != "files"}
    return {"timing_met": bool(build.bitstream), **vars(build), **clocks, "wires": [vars(wire) for wire in build.wires]}


def _summarise(sampled: SampledBuild, board: str, show_wiring: bool) -> None:
    build = sampled.files
    if build.bitstream and show_wiring:
        table(HEADING, map(astuple, build.wires))
        say()
    say(f"{build.part} on {board}: {build.logic_cells} logic cells")
    say(
        f"Clock: achieved {format_hz(sampled.fmax_hz)}, required {format_hz(sampled.sample_clock_hz)} "
        f"(the datasheet needs at least {format_hz(sampled.min_sample_clock_hz)})"
    )
    if build.bitstream:
        say(f"Wrote {short(build.bitstream)} and {short(build.wiring_file)}")
        if build.flash_command == build.program_command:
            say(f"Program the board with: {build.program_command}")
        else:
            say(f"Program the board with: {build.program_command} (SRAM: gone at power-off)")
            say(f"To keep it, write the flash: {build.flash_command}")
        say("".join(f"Note: {note}\n" for note in build.notes))
    else:
        say(f"Timing was missed, so no bitstream was written. See {short(build.log)}\n")
