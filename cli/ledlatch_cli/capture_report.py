"""A capture's report in the terminal."""

import sys
from argparse import Namespace
from itertools import combinations, groupby, islice, product
from pathlib import Path
from typing import TYPE_CHECKING

from ledlatch import LedlatchError, Part
from ledlatch.capture import Report
from ledlatch.capture.diagnosis.findings import ViolationGroup
from ledlatch.capture.report.mode_report import ModeReport, mode_events, mode_summary
from ledlatch.display_names import image_format, is_a_part
from ledlatch.model.words import hex_by_chip
from ledlatch.units import counted, format_duration, format_hz, format_rounded_ns, format_time

from .output import say, table

if TYPE_CHECKING:
    from ledlatch.display import Display

SHOWN_FRAMES = SHOWN_MODE_EVENTS = 8
SHOWN_LEDS = 32
SHOWN_SERIAL_LINES, SHOWN_SERIAL_COLUMNS = 20, 400
#: What fits in a row of 100 columns. A longer word is shown in hex alone, and past the second limit it is cut short.
MOST_BINARY_BITS, MOST_HEX_BITS = 32, 128


def chosen_board(arguments: Namespace, typed: "str | Part") -> "str | Part | Display":
    """The part or the display to check, after refusing the flags that do not fit it."""
    if is_a_part(typed):
        for flag, value in (("--image", arguments.image), ("--part", arguments.chip)):
            if value:
                raise LedlatchError(f"{flag} needs a display in place of the part. `ledlatch displays` lists them")
        return typed
    from ledlatch.display import get_display  # a chain's check must not wait for this

    if arguments.image:
        image_format(arguments.image)
    return get_display(str(typed), part=arguments.chip)


def refuse_overwriting(arguments: Namespace) -> None:
    written = {f"--{name}": path for name in ("vcd", "html", "image") if (path := getattr(arguments, name, None))}
    for (flag, path), given in product(written.items(), (arguments.file, Path(arguments.part or ""))):
        if path.exists() and given.is_file() and path.samefile(given):
            raise LedlatchError(f"{flag} would overwrite {given}")
    for (flag, path), (other_flag, other_path) in combinations(written.items(), 2):
        if path.resolve() == other_path.resolve():
            raise LedlatchError(f"{flag} and {other_flag} name the same file")


def present(report: Report, arguments: Namespace) -> bool:
    """Returns whether the run passed."""
    if arguments.html:
        report.write_html(arguments.html)
    if arguments.image and report.display:
        report.display.write_image(arguments.image)
    if arguments.json:
        report.write_json(sys.stdout)
    else:
        _summarise(report)
        for path in filter(None, (arguments.html, arguments.image)):
            say(f"Wrote {path}")
    return report.verdict == "clean" if arguments.strict else not report.failed


def _summarise(report: Report) -> None:
    """It goes from what was checked, through what was seen, to the verdict."""
    sampling = f"sampled at {format_hz(report.sample_rate_hz)}" if report.sample_rate_hz else "exact times"
    length = format_duration(report.end_ps - report.start_ps)
    say(f"{report.path} through {report.board}, corner {report.corner}: {length}, {sampling}")
    # The note lists those that are assumed.
    given_pins = [f"{pin}: {label}" for pin, label in report.pins.items() if pin not in report.assumed_pins]
    say(f"Pins: {', '.join(given_pins)}")
    for notice in report.notices:
        say(f"Note: {notice}")
    if report.serial_output:
        _show_serial_output(report.serial_output)
    if report.modes:
        _show_modes(report.modes)
    say(f"\n{counted(report.frame_count, 'frame')}, {counted(report.clocks, 'clock')}")
    if report.display:
        from .display_drawing import show_display

        _show_slack(report)
        show_display(report.display)
        say()
    else:
        _show_frames(report)
        _show_slack(report)
        _show_on_time(report)
    for group in report.violation_groups:
        say(_describe(group))
    for output in report.outputs:
        say(f"{'Mismatch' if output.mismatch_count else 'Output'}: {output.text}")
    for hint in report.hints:
        say(f"Waived ({hint.name}): {hint.text}" if hint.waived else f"Hint: {hint.text}")
    say(f"Result: {_verdict_and_reasons(report)}")


def _show_serial_output(text: str) -> None:
    """Each line is set off by a bar, so that none can pass for a line of the report."""
    lines = text.splitlines()
    say("\nSerial output:")
    for line in lines[:SHOWN_SERIAL_LINES]:
        say(f"| {line[:SHOWN_SERIAL_COLUMNS]}{'...' * (len(line) > SHOWN_SERIAL_COLUMNS)}".rstrip())
    if len(lines) > SHOWN_SERIAL_LINES:
        say(f"and {counted(len(lines) - SHOWN_SERIAL_LINES, 'more line')}; --json has them all")


def _show_modes(modes: ModeReport) -> None:
    say(f"\n{mode_summary(modes)}")
    if events := mode_events(modes)[:SHOWN_MODE_EVENTS]:
        table(("time", "event"), [(format_time(time_ps), words) for time_ps, words in events])
    if more := modes.switch_count + modes.code_write_count - len(events):
        say(f"and {more:,} more; see --json")


def _show_slack(report: Report) -> None:
    limits_ps = report.limits_ps
    exercised = {rule: slack_ps for rule, slack_ps in report.worst_slack_ps.items() if slack_ps is not None}
    if exercised:
        say()
        limits = {rule: format_rounded_ns(limit_ps) for rule, limit_ps in limits_ps.items()} | report.part.marks
        rows = [(rule, limits[rule], format_duration(ps)) for rule, ps in exercised.items()]
        table(("rule", "limit", "worst slack"), rows)


def _show_on_time(report: Report) -> None:
    span_ps = max(1, report.end_ps - report.start_ps)
    shares = [f"{100 * time_ps / span_ps:.0f}" for time_ps in report.on_time_ps[:SHOWN_LEDS]]
    if len(report.on_time_ps) > SHOWN_LEDS:
        shares.append("...")
    say(f"\nOn-time in %, from LED 0: {' '.join(shares)}\n")


def _describe(group: ViolationGroup) -> str:
    first = group.first
    text = f"{'Violation' if first.certain else 'Inconclusive'}: {first.rule} at {format_time(first.time_ps)}: "
    text += first.cause
    if group.count > 1:
        text += f" ({group.count:,} times; worst {format_rounded_ns(group.worst.measured_ps, first.limit_ps)})"
    if len(group.lanes) > 1:
        text += f". That is in lanes {', '.join(group.lanes)}"
    if group.settling_rate_hz:
        text += f". Sampling at {format_hz(group.settling_rate_hz)} would settle it"
    return text


def _verdict_and_reasons(report: Report) -> str:
    if not report.reasons:
        return report.verdict
    starts_with_counts = report.certain_count or report.inconclusive_count
    return f"{report.verdict}{', with ' if starts_with_counts else ': '}{'; '.join(report.reasons)}"


def _show_frames(report: Report) -> None:
    shows_binary = report.part.bits * report.chips <= MOST_BINARY_BITS
    alike_frames = groupby(report.frames, lambda frame: (frame.word, frame.clocks, frame.certain))
    rows, shown = [], 0
    for _, frames in islice(alike_frames, SHOWN_FRAMES):
        first = next(frames)
        count = 1 + sum(1 for _ in frames)
        shown += count
        digits = _hex(first.word, report.part.bits)
        word_cells = [first.word, "" if "x" in first.word else digits] if shows_binary else [digits]
        remarks = [f"{count:,} times" if count > 1 else "", "" if first.certain else "not certain"]
        rows.append([format_time(first.time_ps), first.clocks, *word_cells, ", ".join(filter(None, remarks))])
    if rows:
        word_headings = ["word", "hex"] if shows_binary else ["hex"]
        table(["time", "clocks", *word_headings, ""], rows)
    if shown < len(report.frames):
        say(f"and {len(report.frames) - shown:,} more; --json lists them all")


def _hex(word: str, chip_bits: int) -> str:
    chips = hex_by_chip(word, chip_bits)
    room = MOST_HEX_BITS // chip_bits
    return f"0x{' '.join(chips[:room])}{'...' if len(chips) > room else ''}"
