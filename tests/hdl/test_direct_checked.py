"""The routed design, checked apart from its timing analysis: by the suite with its delays, and by proof."""

import re
from dataclasses import replace

import pytest

from cocotbext.ledlatch.suite.job import SuiteJob
from cocotbext.ledlatch.suite.runner import simulate
from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import all_parts, get_part
from ledlatch_hdl.formal.proofs import prove
from ledlatch_hdl.fpga.boards import get_board
from ledlatch_hdl.fpga.direct.closure import Placement, close_timing, make_request, route
from ledlatch_hdl.fpga.direct.padding import Cells, Line
from ledlatch_hdl.fpga.direct.verilog import EXTREMES, untimed_verilog
from support import ROOT, ledlatch, needs_fpga_tools, refused

LED12 = ROOT / "examples" / "own_part" / "led12.py"
pytestmark = [needs_fpga_tools, pytest.mark.needs("icarus", "yowasp-sby", "yices-smt2")]


def closed(part, board="hx8k", **more):
    routed = close_timing(make_request(get_part(part), get_board(board), **more))
    assert routed.timing.missed == []
    return routed


def run(routed, extreme, folder, test=None):
    part, icarus = routed.request.part, get_simulator("icarus")
    return simulate(SuiteJob(part, icarus, "direct", routed=routed, extreme=extreme, test=test, build_dir=folder))


def changed_part(folder, name, pattern, new):
    """One of our parts as a user's file, with one change, and no pin-out to contradict it."""
    text = (ROOT / "models/ledlatch/parts" / f"{name}.py").read_text().replace(f'name="{name}"', 'name="changed"')
    text, changes = re.subn(pattern, new, re.sub(r"(?s)    pinouts=\(.*?\n    \),\n", "", text))
    assert changes == 1
    file = folder / f"changed{len(list(folder.glob('*.py')))}.py"
    file.write_text(f"{text}from ledlatch_hdl.chips.{name} import CIRCUIT\n")
    return get_part(file)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "board"),
    [
        *((part.name, "hx8k") for part in all_parts()),
        (LED12, "icestick"),
        ("m66313", "ulx3s-12f"),
        ("tpic6c596", "ulx3s-12f"),
    ],
)
def test_each_part_is_small_keeps_its_figures_passes_the_suite_and_is_proved(name, board, tmp_path):
    routed = closed(name, board)
    part = routed.request.part
    assert name == LED12 or routed.placed.logic_cells <= 3 * part.bits + 12 + 8 * bool(part.table.modes)
    measured_ps = {}
    for extreme in EXTREMES:
        result = run(routed, extreme, tmp_path)
        assert result.passed, result.problem
        for arc, delay_ps in result.totals.delays_ps.items():
            measured_ps[arc] = max(delay_ps, measured_ps.get(arc, 0))
    # The suite holds the outputs to the analysed delays. That is no idle bound: it finds the very same.
    analysed_ps = {figure.name: figure.limit_ps - figure.slack_ps for figure in routed.timing.figures}
    assert measured_ps[f"{part.table.clock}_to_serial"] == analysed_ps[f"{part.table.clock}_to_serial"]
    assert prove(part, "direct", verilog=untimed_verilog(routed), build_dir=tmp_path).status == "proved"


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "line", "figure", "extreme", "test"),
    [
        ("sn74hc595", Line.DATA, "hold_ser_srclk", "late-clock", "hold_ser_srclk_4v5_at_limit"),
        ("sn74hc595", Line.CLOCK, "store_before_shift", "early-clock", "tied_clocks"),
        ("tlc59282", Line.OPENING, "shift_before_opening", "late-clock", "random_at_limits"),
        ("m66503a", Line.STORE, "shift_before_store", "late-clock", "random_at_limits"),
        ("cat4016", Line.SERIAL, "serial_least_delay", "fastest", "words"),
    ],
)
def test_without_its_padding_both_the_analysis_and_the_suite_fail_it(name, line, figure, extreme, test, tmp_path):
    routed = closed(name)
    assert line in routed.padding
    others = {other: cells for other, cells in routed.padding.items() if other != line}
    unpadded = route(routed.request, others, routed.placement)
    assert figure in [missed.name for missed in unpadded.timing.missed]
    assert "mismatch at" in run(unpadded, extreme, tmp_path, test).problem


@pytest.mark.slow
@pytest.mark.parametrize("rule", ["hold_ser_srclk", "setup_srclk_rclk"])
def test_the_suite_finds_the_very_limit_that_the_analysis_gives(rule, tmp_path):
    """With the rule moved to 2 ps on either side of what the routed 595 is said to need."""
    request = make_request(get_part("sn74hc595"), get_board("hx8k"))
    routed = route(request, {} if rule.startswith("hold") else {Line.DATA: Cells(far=1)}, Placement())
    (needs_ps,) = (figure.limit_ps - figure.slack_ps for figure in routed.timing.figures if figure.name == rule)
    first_figure = r'({}\("{}", "{}", )\d+'.format(*rule.split("_"))
    for margin_ps in (2, -2):
        part = changed_part(tmp_path, "sn74hc595", first_figure, rf"\g<1>{(needs_ps + margin_ps) / 1000}")
        changed = replace(routed, request=replace(request, part=part))
        result = run(changed, "late-clock", tmp_path, f"{rule}_4v5_at_limit")
        assert result.passed if margin_ps > 0 else "mismatch at" in result.problem, result.problem


@pytest.mark.slow
def test_a_chain_is_one_chip_of_that_many_bits(tmp_path):
    routed = closed("tpic6b595", chips=3)
    assert routed.placed.logic_cells <= 3 * 24 + 12
    wide = changed_part(tmp_path, "tpic6b595", "bits=8", "bits=24")
    routed = replace(routed, request=replace(routed.request, part=wide))
    assert run(routed, "late-clock", tmp_path).problem == ""
    assert prove(wide, "direct", verilog=untimed_verilog(routed), build_dir=tmp_path).status == "proved"


@pytest.mark.slow
def test_the_proof_fails_on_one_wrong_cell(tmp_path):
    routed = closed("m66313")
    (netlist,) = routed.netlists
    latch = next(gate for gate in netlist.gates if gate.feedback)
    driver = netlist.drivers[netlist.parallel[20].enable.net]
    flop = netlist.flip_flops[3]
    faults = [
        (latch, replace(latch, truth=latch.truth ^ 1 << 5), "store"),
        (driver, replace(driver, truth=0b1111), "outputs"),
        (flop, replace(flop, forced_bit=0), "row_set_shift"),
    ]
    for right, wrong, broken in faults:
        gates, flops = (
            tuple(wrong if c is right else c for c in cells) for cells in (netlist.gates, netlist.flip_flops)
        )
        faulty = replace(routed, netlists=[replace(netlist, gates=gates, flip_flops=flops)])
        proof = prove(routed.request.part, "direct", verilog=untimed_verilog(faulty), build_dir=tmp_path)
        assert proof.status == "failed" and broken in proof.detail, proof


@pytest.mark.slow
def test_a_failed_run_says_how_to_replay_it_with_the_same_routing(tmp_path):
    flags = ("--form", "direct", "--board", "icestick", "--pad-delay", "45", "--test", "words")
    ran = ledlatch("sim", "sn74hc595", *flags, "--build-dir", tmp_path)
    assert ran.status == 1 and "misses srclk_to_serial" in ran.err
    assert "past the datasheet's delay" in ran.out and "--board icestick --pad-delay 45000ps --waves" in ran.out


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("sim sn74hc595 --board hx8k", "--board needs --form direct"),
        ("prove sn74hc595 --pad-delay 8", "--pad-delay needs --form direct"),
        ("sim sn74hc595 --form direct --netlist", "our own fpga form"),
        ("sim sn74hc595 --form direct --dut mine.v", "not a --dut"),
        ("sim sn74hc595 --form direct --sample-clock 100MHz", "needs --form fpga"),
        ("sim sn74hc595 --form direct --board arty", "icestick, hx8k"),
        pytest.param("sim sn74hc595 --form direct --sim verilator", "Icarus", marks=pytest.mark.needs("verilator")),
    ],
)
def test_flags_that_do_not_go_together_are_refused(arguments, message):
    assert message in refused(*arguments.split())
