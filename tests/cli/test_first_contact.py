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

from ledlatch_cli.wrapping import wrap
from support import ledlatch, shell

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
