"""What passes from one chip of a chain to the next."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch import Chip, LedlatchError, compute_budget, get_part
from ledlatch.capture import check_capture
from ledlatch.capture.replay import engine
from ledlatch.datasheet import FunctionTable
from support import ROOT, any_traffic, ledlatch, link_violations, refused, write_vcd
from waveforms import Board, faults

LATE4 = ROOT / "tests" / "slow_late_part.py"


def test_a_serial_output_that_is_quicker_than_the_hold_time_is_no_fault_of_the_controller(tmp_path):
    report = Board("tpic6c595", chips=3).send().check(tmp_path)
    assert report.verdict == "clean"
    caveat = "ser_out may move 15 ns after the clock, and the next chip needs 20 ns"
    assert any(caveat in notice for notice in report.notices)
    assert any(caveat in note for note in compute_budget("tpic6c595", chips=2).notes)


def test_the_tpic6c596_passes_its_bit_on_at_the_falling_clock():
    chip = Chip("tpic6c596")
    chip.shift(0b0100_0000)
    chip.set(srck=1)
    assert (chip.shifted, chip.serial) == ("10000000", "0")
    chip.set(srck=0)
    assert chip.serial == "1"
    chip.set(srck=1)
    chip.set(clr_n=0)
    assert chip.serial == "0"


def test_the_cd4094b_has_both_outputs_and_the_name_says_which_is_the_link():
    plain, late = Chip("cd4094b"), Chip("CD4094BE:QS_PRIME")
    for chip in (plain, late):
        chip.shift(0b0100_0000)
        chip.set(clock=1)
        assert chip.serial_outputs == {"qs": "1", "qs_prime": "0"}
    assert (plain.serial, late.serial) == ("1", "0")
    late.set(clock="x")
    assert late.serial == "x"
    assert "qs, qs_prime" in refused("budget", "cd4094b:q7")


@pytest.mark.parametrize(
    ("name", "corner", "hz", "limited_by"),
    [
        ("cd4094b", "5v", 1_250_000, "period_clock 800 ns"),  # 600 + 125 ns fit into that
        ("cd4094b:qs_prime", "5v", 854_700, "clock_to_late_serial 460 ns + setup_data_clock 125 ns, in half a period"),
        (
            "cd4094b:qs_prime",
            "15v",
            2_702_702,
            "clock_to_late_serial 150 ns + setup_data_clock 35 ns, in half a period",
        ),
        ("tpic6c596", "full", 10_000_000, "period_srck 100 ns"),
    ],
)
def test_a_late_link_has_half_a_period(name, corner, hz, limited_by):
    budget = compute_budget(name, chips=2, corner=corner)
    assert (budget.max_clock_hz, budget.max_clock_limited_by) == (hz, limited_by)


def test_a_late_link_gives_the_next_chip_its_hold_time():
    hold = "hold time between chips"
    (rating,) = (rating for rating in compute_budget("tpic6c596", chips=2).ratings if rating.name == hold)
    assert (rating.value, rating.limit) == (40, 15)  # the clock's least high time
    assert hold in compute_budget("tpic6c595", chips=2).unchecked
    assert hold in compute_budget("cd4094b", chips=2).unchecked  # its datasheet has no hold time
    assert hold not in compute_budget("cd4094b:qs_prime", chips=2).unchecked


def test_a_hold_time_that_is_not_given_is_marked():
    assert "0 (not given)" in ledlatch("parts", "cd4094b").out
    assert ledlatch("parts", "cd4094b", "--json").json["marks"] == {"hold_data_clock": "not given"}


def clocked(name, high_ns, low_ns):
    board = Board(name, chips=2)
    for word in board.words:
        for bit in word:
            board.set(0, data=bit).set(low_ns, clock=1).set(high_ns, clock=0)
        board.pulse()
    return board.set()


@pytest.mark.parametrize(
    ("name", "high_ns", "low_ns", "setup_ns"),
    [
        ("cd4094b", 400, 400, None),
        ("cd4094b:qs_prime", 400, 400, -60),
        ("cd4094b:qs_prime", 2000, 584, 124),
        ("cd4094b:qs_prime", 215, 585, None),
    ],
)
def test_a_late_link_is_judged_by_the_clocks_low_time(name, high_ns, low_ns, setup_ns, tmp_path):
    report = check_capture(name, clocked(name, high_ns, low_ns).vcd(tmp_path / "t.vcd"), chips=2)
    found = {(each.rule, each.chip, each.measured_ps) for each in report.violations}
    assert found == ({("setup_data_clock", 1, setup_ns * 1000)} if setup_ns else set())
    assert faults(report) == ["chain_too_fast"] * bool(setup_ns)
    assert not setup_ns or "Keep it low for 585 ns" in report.hints[0].text
    assert any("type cd4094b:qs_prime" in notice for notice in report.notices) == (name == "cd4094b")


@pytest.mark.parametrize("name", ["cd4094b:qs_prime", f"{LATE4}:sq_late"], ids=["cd4094b", "late4"])
@pytest.mark.parametrize("levels", ["01", "01x"])
def test_both_link_checkers_agree_on_a_late_link(name, levels, tmp_path, monkeypatch):
    part, broken = get_part(name), []

    @settings(max_examples=8)
    @given(any_traffic(part, levels, steps=90, chips=3), st.sampled_from([2, 7, 30, 1000]))
    def compare(steps, chunk_rows):
        monkeypatch.setattr(engine, "CHUNK_ROWS", chunk_rows)
        report = check_capture(part, write_vcd(tmp_path / "t.vcd", part, steps), chips=3)
        found = sorted((v.rule, v.chip, v.time_ps, v.measured_ps, v.limit_ps) for v in report.violations if v.chip)
        assert found == link_violations(part, 3, steps, steps[-1][0] + 1000)
        broken.extend(found)

    compare()
    assert broken


@pytest.mark.parametrize(("channel", "state"), [("falling", "ok"), ("rising", "wrong")])
def test_a_recorded_late_output_must_wait_for_the_falling_clock(channel, state, tmp_path):
    board, sent = Board("cd4094b", rising="0", falling="0"), "0" * 8
    for bit in "0" * 8 + "10110010" * 3:
        sent += bit
        board.set(data=bit).set(clock=1).set(300, rising=sent[-8]).set(2000, clock=0).set(300, falling=sent[-8])
    names = {name: name for name in (*board.part.pins, "rising", "falling")}
    report = board.pulse().check(tmp_path, names, pins={"qs": "rising", "qs_prime": channel})
    assert [(output.pin, output.state) for output in report.outputs] == [("qs", "ok"), ("qs_prime", state)]


TABLE = """
    row    r c l e | shift   | store | outputs | late
    reset  L X X X | zeros   | .     | .       | zeros
    shift  H ^ X X | shift d | .     | .       | .
    pass   H v X X | .       | .     | .       | load
    latch  X X ^ X | .       | load  | .       | .
    enable X X X L | .       | .     | stored  | .
    blank  X X X H | .       | .     | off     | .
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("H v X X", "H ^ X X", "with v for c"),
        ("H v X X", "H X v X", "with v for c"),
        ("X X ^ X", "X X v X", "only load the late stage"),
        ("| zeros\n", "| .\n", "fill the late stage"),
        ("| late", "", "does not fit"),
    ],
)
def test_a_late_stage_that_would_break_a_chain_is_refused(old, new, message):
    assert FunctionTable(TABLE).has_late_stage
    with pytest.raises(LedlatchError, match=message):
        FunctionTable(TABLE.replace(old, new))


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('late_serial="sq_late",', "", "go together"),
        ('delay("cks", "late_serial", 95, 80), ', "", "cks_to_late_serial is needed"),
        ('late_serial="sq_late"', 'late_serial="sqh"', "there is none"),
        ('falling_edge_output="sq_late"', 'falling_edge_output="sqh"', "must name the same pin"),
    ],
)
def test_a_mistake_about_a_users_late_output_is_named(old, new, message, tmp_path):
    assert old in LATE4.read_text()
    (tmp_path / "mine.py").write_text(LATE4.read_text().replace(old, new))
    assert message in refused("verilog", tmp_path / "mine.py")
