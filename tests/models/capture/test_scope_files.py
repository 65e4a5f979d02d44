"""Oscilloscopes' exports that lack times, mark samples as out of range, or count in millivolts."""

import numpy as np
import pytest

from ledlatch.capture import check_capture
from waveforms import WORDS, Board, words

PINS = ("data", "clock", "latch")


def volts(high_v=5.0):
    return Board("sn74hc595").send().samples(step_ns=100) * float(high_v)


def picoscope(path, table, unit="V", over="∞"):
    def cell(value):
        return {np.inf: over, -np.inf: f"-{over}"}.get(value, f"{value * (1000 if unit == 'mV' else 1):.8f}")

    rows = (",".join([f"{number / 10:.8f}", *map(cell, row)]) for number, row in enumerate(table))
    path.write_text("\n".join(["Time,Channel A,Channel B,Channel C", f"(us),({unit}),({unit}),({unit})", "", *rows]))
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
