"""What a newcomer sees: the bare command, the demo's report, and text that fits."""

import fcntl
import os
import pty
import re
import struct
import subprocess
import sys
import termios
from contextlib import suppress

import pytest

from ledlatch.units import format_duration, format_rounded_ns
from ledlatch_cli.wrapping import wrap
from support import PANEL, ledlatch, shell

COMMAND = [sys.executable, "-m", "ledlatch_cli"]
WORDY = [
    "check --demo",
    "check m66313 --demo --chain 4",
    "parts sn74hc595",
    "parts cat4016",
    "budget sn74hc595 --current 4 --led-vf 2 --logic 3.3",
    "substitute sn74hc595",
    "firmware --help",
    "parts max7219",
    "frobnicate",
]


def test_the_bare_command_says_what_each_command_is_for_and_offers_the_demo():
    ran = ledlatch()
    assert (ran.status, ran.err, ran.out) == (0, "", ledlatch("--help").out)
    commands = ledlatch("frobnicate").err.partition("choose from")[2]
    assert sorted(re.findall(r"(?m)^  ([a-z]+) +\w+ \w+", ran.out)) == sorted(re.findall(r"[a-z]+", commands))
    assert "ledlatch check --demo" in ran.out


def test_the_demo_is_a_74hc595_unless_a_part_is_named():
    assert ledlatch("check", "--demo", "--json").json["part"] == "sn74hc595"
    assert ledlatch("check", "m66312", "--demo", "--json").json["part"] == "m66312"


def test_a_report_has_one_note_on_its_pins_and_ends_in_its_verdict():
    lines = ledlatch("check", "m66312", PANEL).out.splitlines()
    assert lines[-1].startswith("Result: violated")
    demo = ledlatch("check", "--demo").out
    (note,) = re.findall(r"Note: .*", demo)
    assert all(fact in note for fact in ("MOSI is ser", "srclr_n=1, oe_n=0", "garbage")) and demo.count("assumed") == 1


def test_a_rule_that_was_never_exercised_has_no_row_except_in_json(tmp_path):
    shown = ledlatch("check", "--demo", "--html", tmp_path / "page.html").out
    for text in (shown, (tmp_path / "page.html").read_text()):
        assert "width_rclk" in text and "width_srclr_n" not in text
    assert ledlatch("check", "--demo", "--json").json["worst_slack_ns"]["width_srclr_n"] is None


@pytest.mark.parametrize(
    ("time_ps", "beside_ps", "text"),
    [
        (466_667, None, "467 ns"),
        (83_333, None, "83.3 ns"),
        (1_234_567, None, "1235 ns"),
        (-1, None, "-0.001 ns"),  # a slack that is broken never looks like zero
        (49_999, 50_000, "49.999 ns"),  # nor a violation like its limit
        (83_333, 83_300, "83.333 ns"),
        (83_333, 83_333, "83.3 ns"),
    ],
)
def test_times_are_rounded_unless_that_would_mislead(time_ps, beside_ps, text):
    assert format_rounded_ns(time_ps, beside_ps) == text


def test_reports_show_rounded_times():
    assert [format_duration(ps) for ps in (787_667, 11_584_000, 999_900_000, -2 * 10**12)] == [
        "788 ns",
        "11.6 us",
        "1000 us",
        "-2 s",
    ]
    assert "edges within 467 ns" in ledlatch("budget", "sn74hc595").out
    for command in ("check m66312 --demo", "budget m66312", "substitute m66312"):
        assert not re.search(r"\.\d{3} ns", ledlatch(*command.split()).out)


@pytest.mark.parametrize("arguments", WORDY)
def test_wrapping_fits_every_line_and_loses_no_word(arguments):
    narrow, wide = (ledlatch(*arguments.split(), columns=columns) for columns in (100, 10_000))
    assert max(map(len, (narrow.out + narrow.err).splitlines())) <= 100
    assert {word for word in (wide.out + wide.err).split() if word.strip("─")} <= {*(narrow.out + narrow.err).split()}


def test_a_pipe_gets_100_columns(tmp_path):
    assert 90 < max(map(len, shell([*COMMAND, "check", "--demo"], tmp_path).out.splitlines())) <= 100


@pytest.mark.parametrize(("columns", "longest"), [(60, range(50, 61)), (200, range(101, 201))])
def test_a_terminal_gets_its_own_width(columns, longest):
    ours, theirs = pty.openpty()
    fcntl.ioctl(theirs, termios.TIOCSWINSZ, struct.pack("4H", 50, columns, 0, 0))
    with subprocess.Popen([*COMMAND, "check", "--demo"], stdout=theirs, env=os.environ | {"TERM": "dumb"}):
        os.close(theirs)
        shown = b""
        with suppress(OSError):  # Linux ends a terminal's output with an error
            while more := os.read(ours, 4096):
                shown += more
    os.close(ours)
    assert max(map(len, shown.decode().splitlines())) in longest


def test_no_line_ends_inside_a_quantity_a_flag_or_a_command_to_paste():
    assert wrap("Hint: it needs 50 ns", 18) == "Hint: it needs\n  50 ns"
    assert wrap("Hint: use --pin ser=D2", 18) == "Hint: use\n  --pin ser=D2"
    command = "    ledlatch check sn74hc595 capture.sr --pin ser=1 --pin srclk=2"
    assert wrap(command, 40) == command


@pytest.mark.parametrize("flags", [[], ["--pin", "data=nowhere"], ["--pin", "data=wire"]], ids=str)
@pytest.mark.parametrize("depth", [1, 12, 400])
def test_a_list_of_channels_stops_at_a_screenful(flags, depth, tmp_path):
    """With no pins given, with one that is missing, and with one that is ambiguous."""
    scopes = "$scope module a_long_module_name $end\n" * depth
    wires = "".join(f"$scope module unit{n} $end $var wire 1 k{n} wire $end $upscope $end\n" for n in range(300))
    (tmp_path / "big.vcd").write_text(f"$timescale 1ns $end\n{scopes}{wires}$enddefinitions $end\n#0 0k0\n#9 1k0\n")
    ran = ledlatch("check", "sn74hc595", tmp_path / "big.vcd", *flags, columns=80)
    listed = ran.err.partition("Try")[0]
    assert ran.status == 2 and re.search(r"and\s+2\d\d\s+more", listed) and "--pin ser=" in ran.err
    assert len(listed) < 12 * 80 and len(ran.err.splitlines()) < 20
