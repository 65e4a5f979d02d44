from argparse import Namespace
from dataclasses import replace

from ledlatch import LedlatchError, Part
from ledlatch.errors import unknown
from ledlatch.units import format_hz
from ledlatch_cli.arguments import once_each
from ledlatch_cli.batch import chosen_parts, in_parallel
from ledlatch_cli.fpga_report import facts, summarise
from ledlatch_cli.output import print_json, say
from ledlatch_cli.routing import pad_delay_ps, pin_map_of
from ledlatch_hdl.fpga.boards import Board, get_board
from ledlatch_hdl.fpga.direct.build import DirectBuild, build_direct
from ledlatch_hdl.fpga.direct.closure import make_request
from ledlatch_hdl.fpga.direct.figures import figure_names
from ledlatch_hdl.fpga.sampled import SampledBuild, build_sampled
from ledlatch_hdl.fpga.style import STYLES, why_not_sampled


def run(arguments: Namespace) -> bool:
    style = _style_asked_for(arguments)
    parts = chosen_parts(arguments.part, "fpga" if style == "sampled" else None, arguments.corner)
    board, pad_ps = get_board(arguments.board), pad_delay_ps(arguments)
    pin_map = {**pin_map_of(arguments), **{pin: (place,) for pin, place in once_each(arguments.pin).items()}}
    direct_parts = _direct_parts(parts, style, board, arguments.corner, pad_ps)
    waived = _waivers(arguments.waive, list(direct_parts))
    settings = {"chips": arguments.chain, "corner": arguments.corner, "pad_delay_ps": pad_ps, "pin_map": pin_map}

    def work(part: Part) -> SampledBuild | DirectBuild:
        reason = direct_parts.get(part)
        if reason is None:
            sampled = build_sampled(part, board, arguments.output, sample_clock_hz=arguments.sample_clock, **settings)
            if style or sampled.files.bitstream:
                return sampled
            reason = f"it needs {format_hz(sampled.sample_clock_hz)}, and reaches {format_hz(sampled.fmax_hz)}"
        build = build_direct(make_request(part, board, **settings), arguments.output, waived)
        why = [f"It is built direct, because sampling cannot keep its figures: {reason}."] if reason else []
        return replace(build, files=replace(build.files, notes=[*why, *build.files.notes]))

    builds = in_parallel("building", work, parts)
    if arguments.json:
        print_json(facts(builds[0]) if len(builds) == 1 else {"builds": list(map(facts, builds))})
    else:
        for build in builds:
            summarise(build, board.name, show_wiring=len(builds) == 1)
        if any(isinstance(build, DirectBuild) for build in builds):
            say("A direct stand-in counts ringing on a clock as clocks: keep those wires short, or damp them.")
        say("FPGA pins are not 5 V tolerant and cannot drive the LEDs: add level shifters and drivers.")
    return all(build.files.bitstream for build in builds)


def _style_asked_for(arguments: Namespace) -> str | None:
    """A sample clock asks for the sampled style."""
    style: str | None = arguments.style
    if style not in (None, *STYLES):
        raise unknown("style", style, STYLES)
    if arguments.sample_clock is None:
        return style
    if style == "direct":
        raise LedlatchError("the direct style has no sample clock. Leave out --sample-clock")
    return "sampled"


def _direct_parts(
    parts: tuple[Part, ...], style: str | None, board: Board, corner: str | None, pad_ps: int | None
) -> dict[Part, str]:
    """Each with the reason, unless the user asked for that style."""
    if style:
        return dict.fromkeys(parts, "") if style == "direct" else {}
    return {part: reason for part in parts if (reason := why_not_sampled(part, board, corner, pad_ps))}


def _waivers(typed: list[str], direct_parts: list[Part]) -> set[str]:
    if typed and not direct_parts:
        raise LedlatchError("--waive is for the direct style. Add --style direct")
    known = dict.fromkeys(name for part in direct_parts for name in figure_names(part))
    for name in typed:
        if name.lower() not in known:
            raise unknown("figure", name, known)
    return {name.lower() for name in typed}
