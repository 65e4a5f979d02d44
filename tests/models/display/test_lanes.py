"""Every lane is checked as a chain is, the shared pins only once; and signals are found by their connector's names."""

from bisect import bisect_right
from itertools import pairwise

import pytest

from ledlatch import LedlatchError
from ledlatch.capture import check_capture
from ledlatch.capture.replay import frames
from scanned_boards import HUB75_LANES, MS, P10, US, Controller, Hub08, Hub75, Shield, bits_of, noise
from support import ledlatch, refused
from waveforms import document, faults

IMAGE = noise(32, 32, 3)


@pytest.fixture(scope="module")
def panel():
    return Hub75().scan(IMAGE, count=2)


def shows_the_image(report):
    return report.verdict == "clean" and report.display.pictures[0].lit.tolist() == IMAGE.astype(bool).tolist()


@pytest.mark.parametrize("lane", HUB75_LANES)
def test_a_late_bit_is_found_on_whichever_lane_it_is(lane, tmp_path):
    board = Hub75().scan(IMAGE, count=2)
    board.set(**{lane: 1 - board.levels[lane]}).set(2, clk=1).set(clk=0)
    report = board.check("hub75-32x32", tmp_path)
    ((rule, named_lane, measured_ps),) = [(each.rule, each.lane, each.measured_ps) for each in report.violations]
    assert (report.verdict, rule, named_lane, measured_ps) == ("violated", "setup_sdi_clk", lane, 2000)
    assert report.worst_slack_ps[rule] == -3000 and document(report)["violations"][0]["lane"] == lane
    assert board.check("hub75-32x32", tmp_path, waive=[rule]).verdict == "clean"


def test_a_shared_pins_violation_is_reported_once(tmp_path):
    report = Hub75().scan(IMAGE, count=2).set(oe=0).set(40, oe=1).set(MS).check("hub75-32x32", tmp_path)
    assert [(each.rule, each.lane) for each in report.violations] == [("width_oe_n", "")]


def test_one_lane_in_the_wrong_phase_is_named(panel, tmp_path):
    board = Hub75()
    board.rows = {time: panel.rows[time] | {"b2": panel.rows[later]["b2"]} for time, later in pairwise(panel.rows)}
    report = board.check("hub75-32x32", tmp_path)
    assert faults(report) == ["spi_mode"] and report.hints[0].text.startswith("In lane b2: ")


def test_a_wider_panel_is_not_clean_as_a_narrow_one(tmp_path):
    report = Hub75().scan(noise(32, 64, 3), count=2).check("hub75-32x32", tmp_path)
    assert faults(report) == ["frame_length"] and "Did you mean --chain 2?" in report.hints[0].text


MIXED = """version = 1
clock = "clk"
latch = "lat"
lanes.data = ["m66312", "stp16cp05", "m66312"]
matrix = {rows = "data[31..0]", active = "high"}"""


def test_each_part_of_a_mixed_lane_keeps_its_own_rules_and_links(tmp_path):
    """The M66312's serial output takes 88 ns, which leaves the STP16CP05 2 ns of the 5 ns that it needs."""
    (tmp_path / "mixed.toml").write_text(MIXED)
    board = Controller(half=45, data=0)
    for _ in range(3):
        board.shift(data=bits_of(0x55, 0x55, 0x55, 0x55)).set(US, lat=1).set(US, lat=0)
    report = board.check(tmp_path / "mixed.toml", tmp_path, waive=["setup_a_cks"])
    assert {(each.rule, each.chip, each.measured_ps) for each in report.violations} == {("setup_sdi_clk", 1, 2000)}
    assert (report.worst_slack_ps["width_clk"], report.worst_slack_ps["setup_a_cks"]) == (37_000, -5000)
    assert len(report.on_time_ps) == 32


@pytest.mark.parametrize(
    ("first", "second", "broken"),
    [
        ("cd4094b", "cd4094b:qs_prime", set()),  # the last chip's output feeds nothing
        ("cd4094b:qs_prime", "cd4094b:qs_prime", {("setup_data_clock", 1, -40_000)}),
        ("cd4094b:qs_prime", "sn74hc595", {("setup_ser_srclk", 1, -40_000)}),
    ],
)
def test_a_lane_names_the_serial_output_that_feeds_each_next_chip(first, second, broken, tmp_path):
    """The clock is low for 420 ns, and qs_prime takes 460 ns from its fall."""
    text = MIXED.replace('"m66312", "stp16cp05", "m66312"', f'"{first}", "{second}"').replace("31", "15")
    (tmp_path / "late.toml").write_text(text)
    board = Controller(half=420, data=0).shift(data=bits_of(0x55, 0x55, 0x55)).pulse().set(MS)
    report = board.check(tmp_path / "late.toml", tmp_path)
    assert {(each.rule, each.chip, each.measured_ps) for each in report.violations} == broken


def test_a_panels_blanking_can_switch_a_tlc5916s_mode(tmp_path):
    text = MIXED.replace('"m66312", "stp16cp05", "m66312"', '"dn8665s", "tlc5916"').replace("31", "15")
    (tmp_path / "modes.toml").write_text(f'{text}\nenable = "oe"')
    board = Controller(data=0, oe=1).shift(data=bits_of(1, 2)).pulse().set(oe=0).set(MS, oe=1)
    assert faults(board.check(tmp_path / "modes.toml", tmp_path)) == []
    board.shift(data=[1] * 14).set(oe=0).shift(data=[1]).set(oe=1).shift(data=[1]).pulse().set(oe=0).set(MS, oe=1)
    assert faults(board.check(tmp_path / "modes.toml", tmp_path)) == ["accidental_mode_switch"]


def test_a_corner_counts_for_the_parts_that_have_it(tmp_path):
    (tmp_path / "mixed.toml").write_text(MIXED)
    board = Controller(data=0).shift(data=bits_of(1, 2, 3, 4)).pulse().set(MS)
    assert board.check(tmp_path / "mixed.toml", tmp_path, corner="3v3").verdict == "clean"
    with pytest.raises(LedlatchError, match='unknown m66312 corner "9v"'):
        board.check(tmp_path / "mixed.toml", tmp_path, corner="9v")


def test_only_the_first_frames_are_kept_but_all_are_judged(tmp_path, monkeypatch):
    monkeypatch.setattr(frames, "LANE_FRAMES", 10)
    board = Shield().scan("1234", 6).shift(data=[0]).pulse().scan("1234", 2)
    report = board.check("mfshield", tmp_path)
    assert (len(report.frames), report.frame_count, faults(report)[0]) == (10, 33, "frame_length")
    assert report.frames[0].value == 0xF9F1
    report.write_html(tmp_path / "page.html")
    assert "Only the first 10 of 33 frames" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize(
    "rename",
    [
        {"oe": "#OE", "lat": "STB", "clk": "CLK", "a": "A", "b": "B"},
        {"oe": "nOE", "lat": "LATCH", "a": "LA", "b": "LB", "c": "LC", "d": "LD"},
        {"oe": "oe_n", "clk": "SCK", "a": "ADDR0", "b": "ADDR1", "c": "ADDR2", "d": "ADDR3"},
        {name: f"hub75_{name}" for name in (*HUB75_LANES, "clk", "lat", "oe", *"abcd")},
    ],
)
def test_a_connectors_names_map_themselves(rename, panel, tmp_path):
    path = panel.csv(tmp_path / "c.csv", {name: rename.get(name, name) for name in panel.levels})
    assert shows_the_image(check_capture("hub75-32x32", path))


def test_a_designs_own_clock_is_not_taken_for_the_panels(panel, tmp_path):
    board = Hub75()
    board.levels = panel.levels | {"system": 0}
    board.rows = {
        time + late: levels | {"system": int(not late)} for time, levels in panel.rows.items() for late in (0, 25)
    }
    path = board.vcd(tmp_path / "t.vcd", {name: name for name in panel.levels} | {"clk": "panel_clk", "system": "clk"})
    assert "--pin clk=panel_clk" in refused("check", "hub75-32x32", path)
    assert shows_the_image(check_capture("hub75-32x32", path, pins={"clock": "panel_clk"}))


@pytest.mark.parametrize(("bus", "pins"), [("addr", {}), ("row", {"address": "row"}), ("mem_addr", None)])
def test_an_address_may_be_a_bus_but_not_just_any(bus, pins, panel, tmp_path):
    wires = [name for name in panel.levels if name not in "abcd"]
    lines = ["$timescale 1ns $end", *(f"$var wire 1 {name} {name} $end" for name in wires)]
    lines += [f"$var wire 4 ! {bus} [3:0] $end", "$enddefinitions $end"]
    for time, levels in panel.rows.items():
        lines += [f"#{time}", *(f"{levels[name]}{name}" for name in wires), "b{d}{c}{b}{a} !".format(**levels)]
    (tmp_path / "t.vcd").write_text("\n".join([*lines, ""]))
    if pins is None:
        assert "has no channel for a, b, c, d" in refused("check", "hub75-32x32", tmp_path / "t.vcd")
    else:
        assert shows_the_image(check_capture("hub75-32x32", tmp_path / "t.vcd", pins=pins))


@pytest.mark.parametrize("pins", [{}, {"oe": "nOE"}, {"enable": "nOE"}, {"oe_n": "!nOE"}])
def test_p10s_sclk_is_its_latch_and_its_enable_is_active_high_whatever_its_name(pins, tmp_path):
    image = noise(16, 32)
    path = (
        P10()
        .scan(image, 2)
        .csv(tmp_path / "c.csv", {"oe": "nOE", "a": "A", "b": "B", "clk": "CLK", "lat": "SCLK", "r": "R"})
    )
    report = check_capture("p10", path, pins=pins)
    assert report.verdict == "clean" and report.display.pictures[0].lit.tolist() == image.astype(bool).tolist()


def test_lanes_that_are_numbered_from_0_are_not_misread(panel, tmp_path):
    names = {name: name.replace("1", "0").replace("2", "1") for name in panel.levels}
    assert "has no channel for r2, g2, b2" in refused("check", "hub75-32x32", panel.csv(tmp_path / "c.csv", names))


def test_lanes_that_an_analyser_had_no_room_for_are_unknown(panel, tmp_path):
    path = panel.csv(tmp_path / "c.csv", {name: name for name in ("r1", "clk", "lat", "oe", *"abcd")})
    report = check_capture("hub75-32x32", path)
    assert (
        report.verdict == "inconclusive"
        and "in lanes g1, b1, r2, g2, b2: sdi is not in the record" in report.reasons[0]
    )
    assert report.display.pictures[0].bitmap[:16] == ["".join("?#"[red] for red in line) for line in IMAGE[:16, :, 0]]


@pytest.mark.parametrize("missing", ["oe", "c"])
def test_an_enable_or_an_address_bit_is_never_assumed(missing, tmp_path):
    board = Hub08().scan(noise(16, 64), 2)
    path = board.csv(tmp_path / "c.csv", {name: name for name in board.levels if name != missing})
    assert f"Try --pin {missing}=CHANNEL, or --tie {missing}=0 or 1" in refused("check", "hub08", path)


def test_nameless_channels_get_a_command_to_paste(tmp_path):
    path = Shield().scan("1234", 4).csv(tmp_path / "c.csv", {"latch": "D0", "data": "D1", "clock": "D2"})
    command = refused("check", "mfshield", path).split("ledlatch")[-1].split()
    assert command[3:] == ["--pin", "data=D1", "--pin", "clock=D2", "--pin", "latch=D0"]
    assert '"1234"' in ledlatch(*command).out


def test_a_gap_in_the_record_is_no_stall(tmp_path):
    board = Shield().scan("1234", 3)
    resumed_at = board.now + 500 * MS
    text = board.set(500 * MS).scan("5678", 3).vcd(tmp_path / "t.vcd").read_text()
    gap = f"#{resumed_at - 500 * MS + 1} $dumpoff xdata xclock xlatch $end\n"
    gap += f"#{resumed_at} $dumpon 0data 0clock 0latch $end "
    (tmp_path / "t.vcd").write_text(text.replace(f"#{resumed_at} ", gap))
    report = check_capture("mfshield", tmp_path / "t.vcd")
    assert (report.verdict, report.display.texts) == ("clean", ["1234", "5678"])


@pytest.mark.parametrize(("high_v", "expected"), [(5, []), (2.5, ["below_threshold"])])
def test_an_oscilloscopes_volts_are_read_and_checked_too(high_v, expected, tmp_path):
    board = Shield(half=4 * US).scan("12.34", 3, hold=40 * US)
    times = list(board.rows)
    lines = ["Time (s),data (V),clock (V),latch (V)"]
    for time in range(0, board.now, US):
        levels = board.rows[times[bisect_right(times, time) - 1]]
        lines.append(
            ",".join([f"{time}e-9", *(f"{0.02 + high_v * levels[pin]:.2f}" for pin in ("data", "clock", "latch"))])
        )
    (tmp_path / "scope.csv").write_text("\n".join([*lines, ""]))
    report = check_capture("mfshield", tmp_path / "scope.csv")
    assert (faults(report), report.display.texts) == (expected, ["12.34"])
