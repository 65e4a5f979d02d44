"""Each fault of a scan is named, with its place and size; and what only looks like one is not."""

import numpy as np
import pytest
from pytest import approx

from ledlatch.display.light import meter
from scanned_boards import MS, US, Controller, Hub08, Hub75, Shield, bits_of, noise, patterns
from support import ledlatch
from waveforms import faults

IMAGE = noise(16, 64)
DARK = np.zeros((16, 64), int)


def the_fault(report, name):
    assert (faults(report), report.verdict) == ([name], "inconclusive")
    return next(hint.text for hint in report.hints if hint.name == name)


def is_clean(report):
    assert (faults(report), report.reasons) == ([], [])
    return True


def unblanked(image, lag, latch_first, count=4):
    """The address and the latch are `lag` apart, and the outputs stay on."""
    board = Hub08().set(oe=0)
    for row in [*range(16)] * count:
        board.load(image, row)
        if latch_first:
            board.set(lat=1).address(row, "abcd", wait=lag).set(lat=0)
        else:
            board.address(row, "abcd").set(lag, lat=1).set(lat=0)
        board.set(200 * US)
    return board


@pytest.mark.parametrize("latch_first", [True, False])
def test_a_row_that_changes_apart_from_its_word_gives_a_ghost(latch_first, tmp_path):
    image = DARK.copy()
    image[5, 9] = 1
    report = unblanked(image, 10 * US, latch_first).check("hub08", tmp_path)
    victim, when = (4, "before") if latch_first else (6, "after")
    text = the_fault(report, "ghosting")
    assert f"The word for row 5 also lights row {victim}, for 10 us {when} its own turn" in text
    assert "4.8 % of a lit LED's light. Turn the outputs off before the latch" in text
    (picture,) = report.display.pictures
    assert picture.duty[victim, 9] == approx(10 / 216.5 / 16, rel=0.01)
    assert np.argwhere(picture.lit).tolist() == [[5, 9]]


def test_an_address_that_moves_during_the_enable_gives_a_ghost_in_a_grey_picture(tmp_path):
    image, board = noise(32, 32, 3, levels=8), Hub75()
    for row, plane in [(row, plane) for row in range(16) for plane in range(3)] * 3:
        board.load(image, row, plane).pulse().set(oe=0).set(10 * US << plane)
        board.address((row + (plane == 2)) % 16, "abcd", wait=0).set(300, oe=1)
    assert "for 300 ns after its own turn" in the_fault(board.check("hub75-32x32", tmp_path), "ghosting")


@pytest.mark.parametrize("digit_first", [True, False])
def test_a_digit_that_is_latched_with_its_neighbours_segments_gets_a_ghost(digit_first, tmp_path):
    board, shapes = Shield(half=1000), patterns("12 4")
    for digit in [*range(4)] * 5:
        if digit_first:
            board.send(shapes[digit - 1], 1 << digit)
        else:
            board.send(shapes[digit], 1 << (digit - 1) % 4)
        board.send(shapes[digit], 1 << digit, MS)
    report = board.check("mfshield", tmp_path)
    assert "also lights digit" in the_fault(report, "ghosting") and "in one latch" in the_fault(report, "ghosting")
    assert report.display.texts == ["12 4"]


@pytest.mark.parametrize("image", [DARK, 1 - DARK, np.tile(IMAGE[0], (16, 1))], ids=["dark", "solid", "stripes"])
def test_a_ghost_that_cannot_be_seen_is_none(image, tmp_path):
    assert is_clean(unblanked(image, 10 * US, latch_first=True).check("hub08", tmp_path))


def test_with_no_enable_a_moments_ghost_is_only_a_note(tmp_path):
    report = unblanked(IMAGE, 1 * US, latch_first=True).check("hub08", tmp_path, ties={"oe": 0})
    assert is_clean(report) and "too faint to count as a fault" in " ".join(report.notices)


def test_one_sample_of_overlap_proves_no_ghost(tmp_path):
    board = Hub08(half=500)
    for row in [*range(16)] * 3:
        board.load(IMAGE, row).set(oe=1).pulse().set(oe=0).address(row, "abcd").set(30 * US)
    path = board.csv(tmp_path / "c.csv")
    names = [
        [hint["name"] for hint in ledlatch("check", "hub08", path, "--sample-rate", rate, "--json").json["hints"]]
        for rate in ("2MHz", "100MHz")
    ]
    assert ["ghosting" in each for each in names] == [False, True]


def test_blanking_with_a_dark_word_is_no_ghost_and_may_last_any_time(tmp_path):
    board = Shield()
    for digit in [*range(4)] * 4:
        board.send(patterns("1234")[digit], 1 << digit, 500 * US).send(0, 1 << digit, 5 * MS if digit == 3 else 0)
    assert is_clean(board.check("mfshield", tmp_path))


@pytest.mark.parametrize("text", ["1234", "1111"])
def test_a_wait_after_the_scan_makes_the_last_digit_bright(text, tmp_path):
    report = Shield().scan(text, 5, hold=np.array([241.5, 241.5, 241.5, 4991.5]) * US).check("mfshield", tmp_path)
    assert the_fault(report, "uneven_brightness").startswith(
        "Digit 4 is lit for 87 % of the time and digit 1 for 4.3 %, so one is 20 times as bright"
    )
    assert report.display.texts == [text]


def test_one_dim_row_is_named(tmp_path):
    report = Hub08().scan(IMAGE, 4, hold=[200 * US] * 7 + [50 * US] + [200 * US] * 8).check("hub08", tmp_path)
    assert the_fault(report, "uneven_brightness").startswith("Row 7 is lit for 1.8 % of the time and row")


@pytest.mark.parametrize("rows_within_planes", [False, True])
def test_one_bright_row_is_named_in_a_grey_picture_that_changes(rows_within_planes, tmp_path):
    board, steps = Hub75(), [(row, plane) for row in range(16) for plane in range(3)]
    for seed in range(4):
        for row, plane in sorted(steps, key=lambda step: step[rows_within_planes]):
            board.show(noise(32, 32, 3, levels=8, seed=seed), row, plane, lit=(20 if row == 3 else 10) * US << plane)
    assert the_fault(board.check("hub75-32x32", tmp_path), "uneven_brightness").startswith("Rows 3 and 19 are lit")


def test_a_long_dark_digit_and_one_hiccup_are_not_uneven(tmp_path):
    assert is_clean(Shield().scan("123 ", 5, hold=[MS, MS, MS, 5 * MS]).check("mfshield", tmp_path))
    report = (
        Shield().scan("1234", 4).scan("1234", hold=[MS, 9 * MS, MS, MS]).scan("1234", 4).check("mfshield", tmp_path)
    )
    assert is_clean(report) and len(report.display.pictures) == 1


def test_a_controller_may_skip_a_rows_dark_planes(tmp_path):
    image, board = np.arange(32)[:, None, None].repeat(32, 1).repeat(3, 2) % 8, Hub75()
    for row, plane in [(row, plane) for row in range(16) for plane in range(3) if row >> plane & 1] * 3:
        board.show(image, row, plane, lit=10 * US << plane)
    assert is_clean(board.check("hub75-32x32", tmp_path))


def test_leds_that_are_lit_one_by_one_are_even(tmp_path):
    board = Shield()
    for _ in range(4):
        for digit, pattern in enumerate(patterns("1812")):
            for segment in (1 << bit for bit in range(8) if pattern >> bit & 1):
                board.send(segment, 1 << digit, 200 * US)
    report = board.check("mfshield", tmp_path)
    assert is_clean(report) and report.display.texts == ["1812"]


DIMMED = """version = 1
clock = "clock"
latch = "latch"
enable = "oe"
lanes.data = "2 sn74hc595"
select = {lines = "data[0..3]", active = "high"}
digits = {segments = "data[8..15]", active = "low"}"""


@pytest.mark.parametrize("duty", [0.05, 0.25, 0.9])
@pytest.mark.parametrize("period", [32 * US, 1024 * US, 2040 * US, 4100 * US])
@pytest.mark.parametrize("hold", [250 * US, MS])
def test_dimming_by_a_timer_that_ignores_the_scan_is_fine(hold, period, duty, tmp_path):
    (tmp_path / "dimmed.toml").write_text(DIMMED)
    board = Shield(oe=0).scan("1234", 25 * MS // hold, hold).with_pwm("oe", period, duty)
    report = board.check(tmp_path / "dimmed.toml", tmp_path)
    assert is_clean(report) and report.display.refresh_hz == approx(1e9 / (4 * hold + 34_000), rel=0.001)


def test_but_it_does_not_hide_a_bright_digit(tmp_path):
    (tmp_path / "dimmed.toml").write_text(DIMMED)
    board = Shield(oe=0).scan("1234", 20, [MS, MS, 3 * MS, MS]).with_pwm("oe", 2040 * US, 0.3)
    assert the_fault(board.check(tmp_path / "dimmed.toml", tmp_path), "uneven_brightness").startswith("Digit 3")


def test_a_fade_and_a_blink_are_fine(tmp_path):
    board, image = Hub75(), noise(32, 32, 3)
    for unit in range(40, 0, -3):
        board.scan(image, unit=unit * US)
    assert is_clean(board.check("hub75-32x32", tmp_path))
    blinking = Shield()
    for _ in range(3):
        blinking.scan("1234", 10).send(0, 0, 300 * MS)
    report = blinking.check("mfshield", tmp_path)
    assert is_clean(report) and report.display.texts == ["1234", "    "] * 3


@pytest.mark.parametrize(("rate_hz", "verdict"), [(2, "fault"), (59, "fault"), (60, "note"), (99, "note"), (100, "")])
def test_a_slow_scan_flickers(rate_hz, verdict, tmp_path):
    report = Shield().scan("1234", 4, hold=round(1e9 / rate_hz / 4) - 8500).check("mfshield", tmp_path)
    assert faults(report) == ["flicker"] * (verdict == "fault")
    assert (f"At a refresh of {rate_hz} Hz some people see flicker" in " ".join(report.notices)) == (verdict == "note")
    assert verdict != "fault" or f"refreshed at {rate_hz} Hz" in the_fault(report, "flicker")


def test_all_the_planes_count_towards_flicker(tmp_path):
    board = Hub75().scan(noise(32, 32, 3, levels=16), planes=4, count=3, unit=100 * US, rows_within_planes=True)
    assert "refreshed at 41.3 Hz" in the_fault(board.check("hub75-32x32", tmp_path), "flicker")


def test_a_slow_stretch_flickers_though_the_mean_is_fast(tmp_path):
    report = Shield().scan("1234", 100, 250 * US).scan("1234", 5, 6 * MS).scan("1234", 9).check("mfshield", tmp_path)
    assert report.display.refresh_hz > 100 and "41.6 Hz" in the_fault(report, "flicker")


def test_a_slow_scan_of_a_dark_picture_does_not_flicker(tmp_path):
    assert is_clean(Shield().scan("    ", 4, hold=10 * MS).check("mfshield", tmp_path))


@pytest.mark.parametrize("resumes", [True, False])
def test_a_scan_that_stops_with_a_row_lit_has_stalled(resumes, tmp_path):
    board = Shield().scan("1234", 5).scan("1234", order=[0, 1]).set(80 * MS).scan("1234", 5 * resumes)
    report = board.check("mfshield", tmp_path)
    how_long = "for 81 ms" if resumes else "until the record ends 81 ms later"
    assert f"from 21.186750 ms with digit 2 lit, {how_long}. " in the_fault(report, "scan_stalled")
    assert report.display.texts == ["1234", " 2  ", "1234"][: 2 + resumes]
    assert report.display.refresh_hz == approx(1e9 / (4 * MS + 34_000))


def test_a_scan_once_in_each_long_wait_has_stalled(tmp_path):
    report = Shield().scan("1234", 3, hold=[MS, MS, MS, 1000 * MS]).check("mfshield", tmp_path)
    assert "with digit 4 lit, for 1 s (the longest of 3 stalls)" in the_fault(report, "scan_stalled")


def test_a_panel_has_stalled_even_if_it_is_dimmed_or_never_scanned_or_still_latched(tmp_path):
    dimmed = Hub08().scan(IMAGE, 3).set(100 * MS).with_pwm("oe", 20 * US, 0.5)
    never_scanned = Hub08().load(IMAGE, 0).pulse().set(oe=0).set(100 * MS)
    stuck = Hub08().scan(IMAGE, 3)
    for _ in range(100):
        stuck.load(IMAGE, 15).set(oe=1).pulse().set(oe=0).set(200 * US)
    for board in (dimmed, never_scanned, stuck):
        assert "scan_stalled" in faults(board.check("hub08", tmp_path))


def test_a_stall_that_spans_several_windows_is_one_stall(tmp_path, monkeypatch):
    monkeypatch.setattr(meter, "WINDOW_STATES", 600)
    report = Hub08().scan(IMAGE, 3).set(200 * MS).with_pwm("oe", 200 * US, 0.5).check("hub08", tmp_path)
    assert "with row 15 lit, for 200 ms. " in " ".join(hint.text for hint in report.hints)


def test_a_scan_may_stop_in_the_dark(tmp_path):
    for board in (Hub08().scan(IMAGE, 3).set(oe=1).set(100 * MS), Hub08().scan(IMAGE, 3).scan(DARK).set(100 * MS)):
        report = board.check("hub08", tmp_path)
        assert is_clean(report) and not report.display.pictures[-1].duty.any()


def test_one_digit_or_a_lamp_test_may_stand_still(tmp_path):
    report = Shield().send(0x06, 1, 500 * MS).send(0xFF, 15, 500 * MS).scan("1234", 5).check("mfshield", tmp_path)
    assert is_clean(report) and report.display.texts == ["1   ", "8.8.8.8.", "1234"]


def test_a_slow_pwm_flickers_with_no_scan_too_but_a_blink_does_not(tmp_path):
    static = DIMMED.replace('select = {lines = "data[0..3]", active = "high"}', "")
    (tmp_path / "static.toml").write_text(static)
    for period, expected in ((25 * MS, ["flicker"]), (500 * MS, [])):
        board = Controller("clock", "latch", data=0, oe=0).shift(data=bits_of(0, 0)).pulse().set(6 * period)
        assert faults(board.with_pwm("oe", period, 0.5).check(tmp_path / "static.toml", tmp_path)) == expected


def test_a_finding_fails_strict_unless_it_is_waived(tmp_path):
    path = Shield().scan("1234", 4, hold=10 * MS).vcd(tmp_path / "slow.vcd")
    assert [ledlatch("check", "mfshield", path, *flags).status for flags in ([], ["--strict"])] == [0, 1]
    waived = ledlatch("check", "mfshield", path, "--strict", "--waive", "flicker")
    assert waived.status == 0 and "Waived (flicker)" in waived.out
