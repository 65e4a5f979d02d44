"""Oscilloscopes' exports: their odder forms, and the flaws that only volts can show."""

import numpy as np
import pytest

from ledlatch.capture import check_capture
from ledlatch.capture.readers import text_source
from waveforms import WORDS, Board, faults, words

PINS = ("data", "clock", "latch")


def volts(high_v=5.0):
    return Board("sn74hc595").send().samples(step_ns=100) * float(high_v)


def picoscope(path, table, unit="V", over="∞", encoding="utf-8"):
    def cell(value):
        return {np.inf: over, -np.inf: f"-{over}"}.get(value, f"{value * (1000 if unit == 'mV' else 1):.8f}")

    rows = (",".join([f"{number / 10:.8f}", *map(cell, row)]) for number, row in enumerate(table))
    path.write_text(
        "\n".join(["Time,Channel A,Channel B,Channel C", f"(us),({unit}),({unit}),({unit})", "", *rows]), encoding
    )
    return check_capture(
        "sn74hc595", path, pins={pin: f"Channel {name}" for pin, name in zip(PINS, "ABC", strict=True)}
    )


def test_rigol_without_an_x_column_counts_its_rows(tmp_path):
    rows = (",".join(f"{value:.2e}" for value in row) + "," for row in volts())
    head = ["CH1,CH2,CH3,Start,Increment,", "Volt,Volt,Volt,-1.00000e-06,1.00000e-07"]
    (tmp_path / "c").write_text("\n".join([*head, *rows]))
    report = check_capture("sn74hc595", tmp_path / "c", pins=dict(zip(PINS, ("CH1", "CH2", "CH3"), strict=True)))
    assert (report.verdict, words(report), report.frames[0].time_ps) == ("clean", list(WORDS), 36_000_000)


@pytest.mark.parametrize("over", ["∞", "Infinity"])
@pytest.mark.parametrize(("high_v", "verdict"), [(5, "clean"), (3, "inconclusive")])
def test_overshoot_beyond_the_range_leaves_the_levels_as_they_are(over, high_v, verdict, tmp_path):
    table = volts(high_v)
    steps = np.diff(table, axis=0, prepend=0)
    table[steps > 0], table[steps < 0], table[0] = np.inf, -np.inf, -np.inf
    report = picoscope(tmp_path / "c", table, over=over)
    assert (report.verdict, words(report)) == (verdict, list(WORDS)) and "range" not in " ".join(report.notices)


def test_a_level_beyond_the_range_is_read_and_owned_up_to(tmp_path):
    report = picoscope(tmp_path / "c", np.where(volts() > 0, np.inf, 0.01))
    assert words(report) == list(WORDS) and "beyond the oscilloscope's range" in report.notices[0]


@pytest.mark.parametrize(("high_v", "hints"), [(5, []), (3, ["below_threshold"])])
def test_millivolts_are_not_taken_for_volts(high_v, hints, tmp_path):
    report = picoscope(tmp_path / "c", volts(high_v), unit="mV")
    assert (words(report), [hint.name for hint in report.hints]) == (list(WORDS), hints)


def scope(path, table, part="sn74hc595", **options):
    rows = (",".join([f"{number * 1e-7:.7E}", *(f"{value:.3E}" for value in row)]) for number, row in enumerate(table))
    path.write_text("\n".join(["x-axis,MOSI,SCK,LATCH", "second,Volt,Volt,Volt", *rows]))
    return check_capture(part, path, **options)


@pytest.fixture(params=[500, 1 << 20], ids=["blocks", "whole"])
def any_block_size(request, monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", request.param)


#: In samples: the second word's third clock pulse, the low time after it, and the time before that word.
PULSE, DIP, IDLE = slice(630, 640), slice(640, 650), slice(450, 460)


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize(
    ("rows", "pin", "level_v", "text"),
    [
        (PULSE, 1, 2.9, "1 pulse on srclk up to only 2.9 V, for a threshold of 3.5 V (first at 63.000 us)"),
        (DIP, 1, 1.9, "1 pulse on srclk down to only 1.9 V, for a threshold of 1.5 V (first at 64.000 us)"),
        (slice(680, 700), 0, 3.0, "1 pulse on ser up to only 3 V"),
        (slice(750, 760), 2, 3.0, "on rclk"),
    ],
)
def test_single_pulses_that_fall_short_are_named(rows, pin, level_v, text, tmp_path):
    table = volts()
    table[rows, pin] = level_v
    report = scope(tmp_path / "c", table)
    assert (faults(report), words(report)) == (["below_threshold"], list(WORDS)) and text in report.hints[0].text


@pytest.mark.parametrize(("rows", "pin", "level_v"), [(IDLE, 0, 2.6), (IDLE, 1, 1.7), (PULSE, 1, 3.6)])
def test_harmless_pulses_get_no_hint(rows, pin, level_v, tmp_path):
    table = volts()
    table[rows, pin] = level_v
    assert scope(tmp_path / "c", table).verdict == "clean"


@pytest.mark.usefixtures("any_block_size")
@pytest.mark.parametrize(
    ("part", "pin", "ramp_ns", "hints"),
    [
        ("sn74hc595", 1, 900, ["slow_edges"]),  # 720 ns from 10 % to 90 %; at 5 V it allows 467 ns
        ("sn74hc595", 1, 500, []),
        ("sn74hc595", 0, 900, ["slow_edges"]),
        ("dn8665s", 1, 900, ["slow_edges"]),  # 500 ns, for the clock alone
        ("dn8665s", 0, 900, []),
        ("tpic6b595", 1, 900, []),  # no limit
    ],
)
def test_edges_are_held_to_the_parts_own_limit(part, pin, ramp_ns, hints, tmp_path):
    table = Board(part).send().samples(step_ns=100) * 5.0
    steps = ramp_ns // 100
    table[:, pin] = np.convolve(table[:, pin], np.ones(steps) / steps, "same")
    table += np.random.default_rng(1).normal(0, 0.03, table.shape)
    assert faults(scope(tmp_path / "c", table, part)) == hints


@pytest.mark.parametrize("encoding", ["gbk", "cp932", "cp949"])
def test_the_over_range_mark_is_read_in_an_east_asian_encoding(encoding, tmp_path):
    table = volts()
    table[PULSE.start, 1] = np.inf
    assert words(picoscope(tmp_path / "c", table, encoding=encoding)) == list(WORDS)


def test_a_column_of_text_beside_the_volts_loses_no_row_and_no_unit(tmp_path):
    plain = picoscope(tmp_path / "c", volts() + 0.02)
    lines = (tmp_path / "c").read_text().splitlines()
    (tmp_path / "c").write_text("\n".join(line and f"{line},remark" for line in lines))
    report = check_capture("sn74hc595", tmp_path / "c", pins={pin: plain.pins[pin] for pin in ("ser", "srclk", "rclk")})
    assert (report.start_ps, list(report.frames)) == (0, list(plain.frames))


def test_a_pull_up_that_slows_only_the_rises_is_named(tmp_path):
    table = volts()
    table[:, 0] = np.minimum(table[:, 0], np.convolve(table[:, 0], np.ones(9) / 9)[: len(table)])
    assert faults(scope(tmp_path / "c", table)) == ["slow_edges"]
