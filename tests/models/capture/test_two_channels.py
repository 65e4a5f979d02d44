"""With two channels, what they can show is checked, and what they cannot is said."""

import pytest

from support import ledlatch, refused
from waveforms import Board, faults, words

NAMES = {"ser": "MOSI", "srclk": "SCK", "rclk": "LATCH"}


def without(pin):
    return {other: name for other, name in NAMES.items() if other != pin}


@pytest.mark.parametrize(
    ("pin", "ties", "unchecked", "checked"),
    [
        ("rclk", {}, "setup_srclk_rclk", "setup_ser_srclk"),
        ("rclk", {"latch": 0}, "width_rclk", "width_srclk"),
        ("ser", {}, "setup_ser_srclk", "setup_srclk_rclk"),
        ("srclk", {}, "period_srclk", "width_rclk"),
    ],
)
def test_a_sound_board_is_never_clean_and_never_accused(pin, ties, unchecked, checked, tmp_path):
    report = Board("sn74hc595").send().check(tmp_path, without(pin), ties=ties)
    assert (report.verdict, report.failed, report.hints, report.violations) == ("inconclusive", False, [], [])
    assert report.reasons == [f"{pin} is not in the record, so no word could be checked"]
    (note,) = (note for note in report.notices if note.startswith(f"Without {pin},"))
    assert unchecked in note and checked not in note and report.worst_slack_ps[checked] > 0
    assert "probe" not in " ".join(report.notices) and all("x" in word for word in words(report))


def test_the_data_and_the_clock_show_the_bits_and_their_faults(tmp_path):
    board = Board("sn74hc595").send().shift("101")
    assert "shifted in are 0x12 35 A7, then 101." in board.check(tmp_path, without("rclk")).notices[-1]
    report = board.shift("01", half=10).set().check(tmp_path, without("rclk"))
    assert report.verdict == "violated" and "setup_ser_srclk" in {each.rule for each in report.violations}
    late = Board("sn74hc595")
    for bit in "".join(late.words):
        late.set(clock=1).set(10, data=bit).set(clock=0)
    assert faults(late.set().check(tmp_path, without("rclk"))) == ["spi_mode"]


def test_the_clock_and_the_latch_show_a_wrong_length(tmp_path):
    assert faults(Board("sn74hc595").send().send("1010101").check(tmp_path, without("ser"))) == ["frame_length"]


def test_a_spare_channel_might_be_the_latch_so_that_is_asked(tmp_path):
    board = Board("sn74hc595", spare="0").send()
    path = board.csv(tmp_path / "c", without("rclk") | {"spare": "CH3"})
    assert "--tie rclk=0 if it was not recorded" in refused("check", "sn74hc595", path)
    assert ledlatch("check", "sn74hc595", path, "--tie", "rclk=0").status == 0
