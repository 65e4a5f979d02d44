"""How `ledlatch fpga` presents a build of either style."""

from dataclasses import astuple
from typing import Any

from ledlatch.pins import Event
from ledlatch.units import NS, format_hz, format_ns
from ledlatch_hdl.fpga.build import Build
from ledlatch_hdl.fpga.direct.build import DirectBuild
from ledlatch_hdl.fpga.direct.figures import Figure
from ledlatch_hdl.fpga.direct.netlist import FASTEST_CHIP, MATCHING
from ledlatch_hdl.fpga.direct.orders import Order
from ledlatch_hdl.fpga.sampled import SampledBuild
from ledlatch_hdl.fpga.wiring import HEADING

from .output import say, short, table

_CLOCK_KEYS = ("fmax_hz", "sample_clock_hz", "min_sample_clock_hz")
_DIRECT_KEYS = ("figures", "safeguards", "missed", "waived", "moves", "races", "flash_window_ns", "pad_delay_ns")


def facts(build: SampledBuild | DirectBuild) -> dict[str, Any]:
    """Both styles have every key. Those of the other style are null."""
    files = build.files
    common = vars(files) | {"wires": [vars(wire) for wire in files.wires]} | dict.fromkeys(_CLOCK_KEYS + _DIRECT_KEYS)
    if isinstance(build, SampledBuild):
        clocks = {key: getattr(build, key) for key in _CLOCK_KEYS}
        return {"timing_met": bool(files.bitstream), "style": "sampled", **common, **clocks}
    timing = build.routed.timing
    return {
        "timing_met": not timing.missed,
        "style": "direct",
        **common,
        "figures": [_figure_facts(figure) for figure in timing.figures],
        "safeguards": [_figure_facts(figure) for figure in timing.safeguards],
        "missed": [figure.name for figure in build.missed],
        "waived": [figure.name for figure in build.waived],
        "moves": [move._asdict() for move in build.moves],
        "races": [{"name": race.name, "window_ns": race.needs_ps / NS, "text": _race(race)} for race in timing.races],
        "flash_window_ns": timing.flash_window_ps / NS,
        "pad_delay_ns": build.routed.request.pad_delay_ps / NS,
    }


def _figure_facts(figure: Figure) -> dict[str, Any]:
    return {"name": figure.name, "limit_ns": figure.limit_ps / NS, "slack_ns": figure.slack_ps / NS}


def summarise(build: SampledBuild | DirectBuild, board: str, show_wiring: bool) -> None:
    files = build.files
    if files.bitstream and show_wiring:
        table(HEADING, map(astuple, files.wires))
        say()
    if isinstance(build, SampledBuild):
        say(f"{files.part} on {board}: {files.logic_cells} logic cells")
        say(
            f"Clock: achieved {format_hz(build.fmax_hz)}, required {format_hz(build.sample_clock_hz)} "
            f"(the datasheet needs at least {format_hz(build.min_sample_clock_hz)})"
        )
        if not files.bitstream:
            say(f"Timing was missed, so no bitstream was written. See {short(files.log)}, or try --style direct")
    else:
        say(f"{files.part} on {board}, direct: {files.logic_cells} logic cells\n")
        _show_timing(build)
        _show_verdict(build)
    if files.bitstream:
        _show_files(files)
        for note in files.notes:
            say(f"Note: {note}")
    say()


def _show_files(files: Build) -> None:
    assert files.bitstream
    say(f"Wrote {short(files.bitstream)} and {short(files.wiring_file)}")
    if files.flash_command == files.program_command:
        say(f"Program the board with: {files.program_command}")
    else:
        say(f"Program the board with: {files.program_command} (SRAM: gone at power-off)")
        say(f"To keep it, write the flash: {files.flash_command}")


def _show_timing(build: DirectBuild) -> None:
    timing = build.routed.timing

    def row(figure: Figure, source: str) -> tuple[str, ...]:
        result = "FAIL" if figure in build.missed else "waived" if figure in build.waived else "pass"
        return figure.name, format_ns(figure.limit_ps), _slack(figure.slack_ps), result, source

    rows = [row(figure, f"datasheet: {figure.mark}" if figure.mark else "datasheet") for figure in timing.figures]
    rows += [row(figure, "safeguard") for figure in timing.safeguards]
    table(("figure", "limit", "slack", "result", "from"), rows)
    say(
        f"\nTimed from pad to pad, with {format_ns(build.routed.request.pad_delay_ps)} for the pads. A path may take "
        f"as little as {MATCHING * FASTEST_CHIP:.0%} of the slowest case, and {MATCHING:.0%} beside another on "
        "the same chip."
    )
    for race in timing.races:
        say(f"Open race: {_race(race)}")


def _show_verdict(build: DirectBuild) -> None:
    for verb, figures in (("Waived", build.waived), ("Missed", build.missed)):
        if figures:
            say(f"{verb}: " + ", ".join(f"{each.name} by {_slack(each.slack_ps)[1:]}" for each in figures) + ".")
    if build.moves:
        say("The pins are the cause. A trial build met its timing with these moved:")
        table(("chip pin", "from", "to"), build.moves)
    if build.missed:
        flags = " ".join(f"--waive {figure.name}" for figure in build.missed)
        say(f"No bitstream was written. To accept that, build with {flags}")


def _slack(slack_ps: int) -> str:
    """Rounded down, so that a figure that is missed never shows as zero."""
    return f"{slack_ps // 10 / 100:.2f} ns"


def _race(race: Order) -> str:
    def happens(event: Event) -> str:
        return f"{event.pin} {event.edge}s"

    window = format_ns(-(-race.needs_ps // 100) * 100)
    return f"if {happens(race.second)} within {window} after {happens(race.first)}, {race.otherwise}."
