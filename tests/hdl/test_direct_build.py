"""`ledlatch fpga` in the direct style, as a user runs it."""

from pathlib import Path

import pytest

from ledlatch import get_part
from ledlatch_hdl.fpga.boards import get_board
from ledlatch_hdl.fpga.style import why_not_sampled
from support import FPGA_PARTS, ROOT, ledlatch, needs_fpga_tools, refused


def build(folder, *arguments, status=0):
    ran = ledlatch("fpga", *arguments, "-o", folder, "--json")
    assert ran.status == status, ran
    return ran.json


@pytest.mark.needs("amaranth_boards")
def test_the_style_is_sampled_wherever_that_is_not_refused(part):
    assert (why_not_sampled(part, get_board("hx8k"), None, None) is None) == (part.name in FPGA_PARTS)


@pytest.mark.needs("amaranth_boards")
def test_the_style_follows_the_corner_and_the_pad_delay():
    board = get_board("hx8k")
    assert why_not_sampled(get_part("sn74hc595"), board, "2v", None) is None
    assert why_not_sampled(get_part("m66312"), board, None, 20_000) is None
    assert "oe_n_to_off needs 4 samples in 9 ns" in why_not_sampled(get_part("m66312"), board, None, 55_000)


@pytest.mark.needs("amaranth_boards")
@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("fpga sn74hc595 --board hx8k --style quick", "sampled, direct"),
        ("fpga sn74hc595 --board hx8k --sample-clock 100MHz", "rclk_to_on"),
        ("fpga m66312 --board hx8k --style direct --sample-clock 100MHz", "no sample clock"),
        ("fpga m66312 --board hx8k --waive ckl_to_on", "Add --style direct"),
        ("fpga sn74hc595 --board hx8k --waive le_to_on", "rclk_to_on"),
        ("fpga sn74hc595 --board hx8k --pad-delay -1", "negative"),
        ("fpga sn74hc595 --board hx8k --corner hot", "4v5"),
        ("fpga stp16cp05 --board icestick --chain 2", "needs 37 pins"),
    ],
)
def test_a_bad_request_exits_2_and_writes_nothing(arguments, message, tmp_path):
    assert message in refused(*arguments.split(), "-o", tmp_path / "out")
    assert not list(tmp_path.iterdir())


@pytest.mark.slow
@needs_fpga_tools
@pytest.mark.parametrize(
    ("name", "board", "most_cells"),
    [
        ("sn74hc595", "hx8k", 32),
        ("tb62706", "icestick", 60),
        ("sn74hc595", "ulx3s", 32),
        ("dn8665s", "ulx3s-25f", 36),
        ("m66503a", "ulx3s-45f", 60),
    ],
)
def test_a_bitstream_comes_with_the_slack_of_every_figure(name, board, most_cells, tmp_path):
    part = get_part(name)
    built = build(tmp_path / "my out", name, "--board", board, *["--style", "direct"] * (name in FPGA_PARTS))
    sync_word = b"\xff\xff\xbd\xb3" if "ulx3s" in board else b"\x7e\xaa\x99\x7e"
    assert sync_word in Path(built["bitstream"]).read_bytes()[:256]
    assert (built["style"], built["timing_met"], built["missed"]) == ("direct", True, [])
    assert built["fmax_hz"] is built["sample_clock_hz"] is built["min_sample_clock_hz"] is None
    assert 2 * part.bits <= built["logic_cells"] <= most_cells
    limits_ns = {figure["name"]: figure["limit_ns"] for figure in built["figures"]}
    assert limits_ns == {name: ps / 1000 for name, ps in (part.limits_ps() | part.delays_ps()).items()}
    assert min(figure["slack_ns"] for figure in built["figures"] + built["safeguards"]) >= 0
    notes = " ".join(built["notes"])
    assert ("built direct" in notes) == (name not in FPGA_PARTS)
    assert ("asks for 20 ns of hold time" in notes) == (name == "tb62706")


@pytest.mark.slow
@needs_fpga_tools
def test_a_missed_figure_bars_the_bitstream_until_each_is_waived(tmp_path):
    slow_pads = ("sn74hc595", "--board", "hx8k", "--pad-delay", "45")
    late = ["srclk_to_serial", "srclr_n_to_serial", "rclk_to_on", "oe_n_to_on"]  # the four under 45 ns
    waivers = [f"--waive={name}" for name in late]
    failed = build(tmp_path, *slow_pads, status=1)
    assert (failed["missed"], failed["bitstream"], failed["timing_met"], failed["moves"]) == (late, None, False, [])
    ran = ledlatch("fpga", *slow_pads, *waivers[1:], "-o", tmp_path)
    assert ran.status == 1 and "Missed: srclk_to_serial by" in ran.out and "Waived: srclr_n_to_serial by" in ran.out
    assert [path.suffix for path in tmp_path.iterdir()] == [".log"]
    accepted = build(tmp_path, *slow_pads, *waivers)
    assert (accepted["waived"], accepted["timing_met"], accepted["figures"]) == (late, False, failed["figures"])
    assert Path(accepted["bitstream"]).exists()


@pytest.mark.slow
@needs_fpga_tools
def test_a_sampled_build_that_misses_its_clock_is_built_direct_unless_that_style_was_asked_for(tmp_path):
    needs_300_mhz = ("m66312", "--board", "hx8k", "--pad-delay", "50")
    assert build(tmp_path, *needs_300_mhz, "--style", "sampled", status=1)["style"] == "sampled"
    built = build(tmp_path, *needs_300_mhz)
    assert built["style"] == "direct" and "it needs 300 MHz" in built["notes"][0]


@pytest.mark.slow
@needs_fpga_tools
def test_a_stored_table_builds_direct_with_its_own_pins(tmp_path):
    table = ROOT / "tests" / "release" / "59d3121" / "sn74hc595-icestick-wiring.csv"
    built = build(tmp_path, "sn74hc595", "--board", "icestick", "--chain", "2", "--pins", table)
    assert built["style"] == "direct" and Path(built["wiring_file"]).read_text() == table.read_text()


@pytest.mark.slow
@needs_fpga_tools
def test_pins_that_cannot_keep_the_figures_are_named_and_the_advice_works(tmp_path):
    request = ("stp16cp05", "--board", "hx8k")
    table = build(tmp_path / "first", *request)["wiring_file"]
    failed = build(tmp_path / "second", *request, "--pins", table, "--pin", "le=J4.4", "--pin", "clk=J4.38", status=1)
    assert "le_to_on" in failed["missed"] and not list((tmp_path / "second").glob("*.bin"))
    moves = {move["chip_pin"]: move["new_header_pin"] for move in failed["moves"]}
    assert moves["clk"] == "J2.25" and "le" in moves and not any("out_n" in pin for pin in moves)
    build(tmp_path / "third", *request, "--pins", table, *(f"--pin={pin}={place}" for pin, place in moves.items()))
