"""Quartus's SignalTap and Vivado's ILA: a row is a sample, and time passes unseen between windows."""

import numpy as np
import pytest

from ledlatch.capture import check_capture
from ledlatch.capture.readers import text_source
from support import refused
from waveforms import WORDS, Board, words

RATE = {"sample_rate_hz": 10e6}
SAMPLES = Board("sn74hc595").send().samples(step_ns=100)
#: Among the second word's bits, and between the words.
IN_MID_WORD, BETWEEN_WORDS = 660, 450


@pytest.fixture(autouse=True, params=[300, 1 << 20], ids=["blocks", "whole"])
def block_size(request, monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", request.param)


@pytest.mark.parametrize(("unit", "step"), [("s", 1), ("ns", 1), ("ns", 20)])
def test_a_row_of_signaltap_is_a_sample_whatever_its_unit(unit, step, tmp_path):
    head = ["Groups:", "n[1..0] =, n[1], n[0], hex", "", "Data:"]
    head += [f"time unit: {unit}, n[1..0], n[1], n[0], spi:u0|mosi, spi:u0|sck, latch, ", "0, Xh, X, X, X, X, X, "]
    rows = (f"{step * number}, 2h, 1, 0, {a}, {b}, {c}, " for number, (a, b, c) in enumerate(SAMPLES, 1))
    (tmp_path / "c").write_text("\n".join([*head, *rows]))
    assert "SignalTap" in (error := refused("check", "sn74hc595", tmp_path / "c")) and "--sample-rate" in error
    report = check_capture("sn74hc595", tmp_path / "c", **RATE)
    assert (report.verdict, words(report), report.frames[0].time_ps) == ("clean", list(WORDS), 37_100_000)


def vivado_csv(path, second_window, probes="top/mosi,top/sck,top/latch", radix="HEX,HEX,HEX", cells=None):
    lines = [f"Sample in Buffer,Sample in Window,TRIGGER,{probes}"]
    lines += [f"Radix - UNSIGNED,UNSIGNED,UNSIGNED,{radix}"] if radix else []
    for number, row in enumerate(SAMPLES.tolist()):
        in_window = number if number < second_window else number - second_window
        lines.append(f"{number},{in_window},0,{cells(*row) if cells else ','.join(map(str, row))}")
    path.write_text("\n".join(lines))
    return path


def vivado_vcd(path, second_window, empty=range(0)):
    names = ("mosi", "sck", "latch", "_TRIGGER", "_WINDOW", "_GAP")
    lines = ["$timescale 1ps $end", *(f"$var reg 1 {name} {name} $end" for name in names), "$enddefinitions $end"]
    for number, row in enumerate(SAMPLES):
        levels = [*row, 0, int(number < second_window), int(number in empty)]
        lines += [f"#{number}", *(f"{level}{name}" for level, name in zip(levels, names, strict=True))]
    path.write_text("\n".join(lines))
    return path


@pytest.mark.parametrize("write", [vivado_csv, vivado_vcd])
def test_there_is_a_gap_between_two_windows(write, tmp_path):
    assert "--sample-rate" in refused("check", "sn74hc595", write(tmp_path / "c", BETWEEN_WORDS))
    report = check_capture("sn74hc595", tmp_path / "c", **RATE)
    assert (report.verdict, words(report)) == ("clean", list(WORDS)) and "1 gap, from 45.000 us" in report.notices[0]
    cut_word = words(check_capture("sn74hc595", write(tmp_path / "c", IN_MID_WORD), **RATE))[1]
    assert cut_word == "xxxx" + WORDS[1][4:]


def test_samples_that_vivado_marks_as_empty_are_a_gap(tmp_path):
    path = vivado_vcd(tmp_path / "c", second_window=len(SAMPLES), empty=range(560, IN_MID_WORD))
    assert words(check_capture("sn74hc595", path, **RATE))[1] == "xxxx" + WORDS[1][4:]


@pytest.mark.parametrize(
    ("radix", "spell"),
    [
        ("HEX", "{:02x}".format),
        ("UNSIGNED", str),
        ("SIGNED", lambda value: str(np.uint8(value).astype(np.int8))),
        ("BINARY", "{:08b}".format),
        ("OCTAL", "{:o}".format),
        ("", "{:02x}".format),
    ],
)
def test_a_bus_is_read_in_its_radix(radix, spell, tmp_path):
    def cells(data, clock, latch):
        return spell(data << 7 | clock << 4 | latch)

    path = vivado_csv(tmp_path / "c", len(SAMPLES), probes="top/port[8:1]", radix=radix, cells=cells)
    pins = {"data": "port[8]", "clock": "top/port[5]", "latch": "port[1]"}
    assert words(check_capture("sn74hc595", path, pins=pins, **RATE)) == list(WORDS)


def test_the_gap_column_of_a_csv_marks_samples_as_empty(tmp_path):
    numbers = iter(range(len(SAMPLES)))

    def cells(*levels):
        return ",".join(map(str, [int(560 <= next(numbers) < IN_MID_WORD), *levels]))

    path = vivado_csv(tmp_path / "c", len(SAMPLES), "GAP,mosi,sck,latch", "UNSIGNED,HEX,HEX,HEX", cells)
    path.write_text(path.read_text().upper())
    assert words(check_capture("sn74hc595", path, **RATE))[1] == "xxxx" + WORDS[1][4:]
