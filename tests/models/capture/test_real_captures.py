"""Real captures against independent decodes by sigrok-cli. They skip where the files are absent."""

from itertools import pairwise

import pytest

from ledlatch.capture import check_capture
from support import refused


def check(path, channels, name="m66312", **options):
    return check_capture(name, path, pins=dict(zip(("a", "cks", "ckl"), channels.split(), strict=True)), **options)


def decoded(path):
    return ["".join(line.split(":")[1].split()) for line in path.read_text().splitlines()]


def hints(report):
    return {hint.name for hint in report.hints}


def test_a_clean_run(captures):
    report = check(captures / "spi_atmega32_00.sr", "1 2 0")
    assert [f"{int(f.word, 2):02X}" for f in report.frames] == decoded(captures / "expected/spi_atmega32_00.words.txt")
    assert (report.verdict, hints(report)) == ("clean", set())


def test_the_wrong_spi_mode_does_not_pass_as_clean(captures):
    report = check(captures / "spi_atmega32_01.sr", "1 2 0")
    assert (report.verdict, report.inconclusive_count, hints(report)) == ("inconclusive", 25_383, {"spi_mode"})


def test_frames_of_the_wrong_length(captures):
    report = check(captures / "max7219.sr", "MOSI CLK CS#", "r8a66161")
    for frame, sent in zip(report.frames, decoded(captures / "expected/max7219.transfers.txt"), strict=True):
        assert frame.clocks == 4 * len(sent)
        assert not sent or f"{int(frame.word, 2):04X}".endswith(sent[-4:])
    assert hints(report) == {"frame_length"}


@pytest.mark.parametrize("file", ["max6921_data_10mhz.sr", "max6921.vcd", "max6921.default.csv", "max6921.time.csv"])
def test_same_sample_changes_read_the_new_value_in_every_export(captures, file):
    report = check(captures / file, "DATA CLK LOAD", chips=3)
    sent = decoded(captures / "expected/max6921_data_10mhz.transfers.txt")
    pairs = list(zip(report.frames, sent, strict=False))[1:]
    # sigrok skips clocks while LOAD is high, which a shift register does not.
    assert sum(frame.word[-20:] != f"{int(word or '0', 16):020b}" for frame, word in pairs) <= 2 < 80 < len(pairs)
    assert any("590 times" in notice for notice in report.notices)
    assert list(report.frames) == list(check(captures / "max6921_data_10mhz.sr", "DATA CLK LOAD", chips=3).frames)


def test_sparse_probes_in_two_byte_samples(captures):
    assert [f.word for f in check(captures / "16bit_spi.sr", "MOSI CLK CS#", chips=2).frames] == [f"{0xFF03:016b}"]


def test_the_stated_rate_wins_over_a_truncated_time_column(captures):
    session = check(captures / "spi_0x5a_cpol0_cpha0_trigger_clk_rising_incomplete.sr", "MOSI CLK CS#")
    assert [f.word for f in session.frames if f.clocks == 8] == ["01011010"] * 2
    assert list(check(captures / "spi_0x5a_16MHz.time.csv", "MOSI CLK CS#").frames) == list(session.frames)


def test_two_real_74hc595s_with_glitches(captures):
    report = check(captures / "saleae2_iso8601_74hc595.csv", "SER CLK RCK", chips=2)
    lines = (captures / "expected/saleae2_74hc595.latched.txt").read_text().splitlines()[1:]
    assert [[str(f.time_ps // 1000), f.word] for f in report.frames] == [line.split()[:2] for line in lines]
    assert (report.sample_rate_hz, hints(report)) == (16e6, {"glitch", "frame_length"})


@pytest.mark.parametrize(
    ("file", "clock", "rises"),
    [
        ("icarus_counter_tb.vcd", "clock", 13),
        ("icarus_counter_tb.vcd", "counter_tb.top.out[1]", 3),
        ("migen_fractional_time.vcd", "sys_clk", 2),  # its third pulse has no width
        ("nvc_vhdl3.vcd", "rr.c[4]", 1),
        ("ikalogic_scanastudio2.csv", "CH3 CS#", None),
        pytest.param("verilator_basic_test.fst", "io_out[0]", 2, marks=pytest.mark.needs("pywellen")),
    ],
)
def test_dialects(captures, file, clock, rises):
    path = captures / "dialects" / file
    if rises is None:
        levels = [line.split(";")[3] for line in path.read_text().splitlines()[1:]]
        rises = "".join(levels).count("01")
    assert check_capture("m66312", path, pins={"cks": clock}, ties={"a": 1, "ckl": 0}).clocks == rises > 0


@pytest.mark.needs("pywellen")
def test_a_trace_of_strings_alone_has_no_channel(captures):
    assert "no logic channel" in refused("check", "m66312", captures / "dialects/ghdl.fst")


def test_a_saleae_session(captures):
    report = check(captures / "saleae2_joystick.sal", "2 1 0", chips=2)
    lines = (captures / "expected/saleae2_joystick.latched.txt").read_text().splitlines()[1:]
    assert (len(report.frames), report.clocks) == (8750, 142_174)
    for frame, (sample, word) in zip(report.frames, map(str.split, lines), strict=True):
        assert round(frame.time_ps * 24e-6) == int(sample) and (frame.word == word or not frame.certain)


def test_a_dsview_session(captures):
    report = check(captures / "dslogic_spi.dsl", "1 3 0", chips=34)
    lines = (captures / "expected/dslogic_spi.frames.txt").read_text().splitlines()[1:]
    for frame, (sample, clocks, *sent) in zip(report.frames, map(str.split, lines), strict=True):
        assert (frame.time_ps, frame.clocks) == (int(sample) * 200_000, int(clocks))
        assert f"{int(frame.word, 2):068x}".endswith("".join(sent).lower()[-68:])


@pytest.mark.needs("pywellen")
def test_a_line_that_pywellen_prints_does_not_make_an_fst_damaged(captures):
    report = check_capture(
        "m66312", captures / "dialects/nvc_manytypes2.fst", pins={"cks": "sl_signal"}, ties={"a": 1, "ckl": 0}
    )
    assert report.end_ps > 0


def test_a_keysight_export(captures):
    path = captures / "dialects/keysight_scope.csv"
    high = [float(line.split(",")[1]) > 1.2 for line in path.read_text().splitlines()[2:] if line.split(",")[1]]
    report = check_capture("m66312", path, pins={"cks": "1"}, ties={"a": 1, "ckl": 0})
    assert (report.clocks, report.sample_rate_hz) == (sum(now > before for before, now in pairwise(high)), 500e3)


def test_a_panel_is_asked_about_and_each_lane_is_clean_before_the_analysers_junk(captures):
    lanes = ("R1", "G1", "B1", "R2", "G2", "B2")
    error = refused("check", "stp16cp05", captures / "hub75.sr")
    for lane in lanes:
        assert f"--pin sdi={lane} " in error
        report = check_capture("stp16cp05", captures / "hub75.sr", pins={"data": lane}, chips=2, to_s=9.997e-3)
        assert report.verdict == "clean"


def test_data_that_returns_to_zero_with_the_clock_is_not_the_wrong_mode(captures):
    assert hints(check(captures / "max6921_data_10mhz.sr", "DATA CLK LOAD")) == {"frame_length"}
