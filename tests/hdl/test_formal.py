"""The proofs pass on what we ship, and fail on planted faults. So does the mutation run."""

import re
from dataclasses import replace

import pytest

from cocotbext.ledlatch.suite import mutation
from cocotbext.ledlatch.suite.job import SuiteJob
from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import get_part
from ledlatch_hdl import generate_verilog
from ledlatch_hdl.formal import proofs
from ledlatch_hdl.formal.mutants import Mutant, netlist_mutants, timing_mutants
from support import BUILD, FPGA_PARTS, ledlatch, refused

pytestmark = pytest.mark.needs("yowasp-sby", "yices-smt2")


def planted(name, form, right, wrong):
    text = generate_verilog(name, form)
    assert right in text
    return text.replace(right, wrong)


@pytest.mark.slow
def test_each_form_is_proved(part):
    corner = ["--corner", "2v"] * (part.name in ("sn74hc595", "nexperia_74hc595"))  # where those have an fpga form
    ran = ledlatch("prove", part.name, *corner, "--build-dir", BUILD, "--json")
    forms = ["core", *["fpga"] * bool(corner or part.name in FPGA_PARTS)]
    assert [(p["name"], p["status"]) for p in ran.json["proofs"]] == [(form, "proved") for form in forms], ran
    assert ran.status == 0


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "form", "right", "wrong", "broken"),
    [
        ("m66312", "core", ", negedge r_n", "", "row_reset_shift"),
        ("m66312", "core", "8'bz", "8'b0", "row_disable_outputs"),
        ("m66312", "core", "posedge ckl", "negedge ckl", "store"),
        ("dn8665s", "core", "lit[5] ? 1'h0 : 1'bz", "lit[5] ? 1'h0 : 1'b1", "outputs"),
        ("m66313", "core", "always @* if (open)", "always @(posedge open)", "store"),
        ("m66503a", "core", "shift[15]", "stored[15]", "serial_is_last_stage"),
        ("tpic6c596", "core", "negedge srck", "posedge srck", "late"),
        ("tlc5916", "core", "le & ~held", "le & ~special", "other_modes_keep_store"),
        ("tlc5916", "core", "le & coding", "le & special", "row_write_code"),
        ("tlc5916", "core", "special & enable & ~(| dark)", "special & enable & ~dark[0]", "row_shift_shift"),
        ("m66312", "fpga", "shift[6:0], a_3", "shift[6:0], a_1", "shift_settles"),  # data read with the clock
        ("dn8665s", "fpga", "q_n_oe[0] ? 1'h0 : 1'bz", "q_n_oe[0] ? 1'h0 : 1'b1", "drives"),
    ],
)
def test_a_planted_fault_gives_a_counterexample(name, form, right, wrong, broken, tmp_path):
    proof = proofs.prove(get_part(name), form, verilog=planted(name, form, right, wrong), build_dir=tmp_path)
    assert proof.status == "failed" and broken in proof.detail, proof
    assert "$enddefinitions" in proof.counterexample.read_text()


@pytest.mark.slow
def test_the_fpga_proof_fails_just_below_the_minimum_clock(tmp_path):
    assert proofs.prove(get_part("m66312"), "fpga", sample_clock_hz=99_000_000, build_dir=tmp_path).status == "failed"


@pytest.mark.slow
def test_a_bounded_result_is_not_called_proved(tmp_path, monkeypatch):
    monkeypatch.setitem(proofs.DEPTH, "fpga", 3)
    proof = proofs.prove(get_part("dn8665s"), "fpga", build_dir=tmp_path)
    assert (proof.status, proof.detail) == ("unknown", "bounded: holds for 3 steps, but induction failed")


@pytest.mark.slow
def test_a_vacuous_proof_is_not_called_proved(tmp_path):
    never_blanked = planted("dn8665s", "core", "  // The outputs", "  always @* assume (!en);")
    proof = proofs.prove(get_part("dn8665s"), "core", verilog=never_blanked, build_dir=tmp_path)
    assert proof.status == "unknown" and "vacuous" in proof.detail, proof


@pytest.mark.parametrize("command", ["prove", "mutate"])
def test_a_missing_solver_is_a_clear_error(command, monkeypatch):
    monkeypatch.setattr(proofs, "search_path", lambda: "")
    assert "yices-smt2 is not installed" in refused(command, "m66312")


@pytest.mark.slow
@pytest.mark.parametrize("name", ["m66313", "sn74hc595", "cat4016"])
def test_mutants_are_seeded_and_all_differ(name):
    part = get_part(name)
    mutants = netlist_mutants(part, 100, seed=1)
    assert len({mutant.change for mutant in mutants}) == 100
    assert mutants == netlist_mutants(part, 100, seed=1) != netlist_mutants(part, 100, seed=2)
    timing = {mutant.verilog for mutant in timing_mutants(part, None, has_x=True)} - {generate_verilog(part, "timed")}
    assert len(timing) >= 3 * len(part.rules) + 2 * len(part.delays) - 2  # a limit of zero has two fewer


@pytest.mark.slow
def test_a_mutant_keeps_the_power_up_values_of_the_modes():
    on_outputs = [each for each in netlist_mutants(get_part("tlc5916"), 100, seed=1) if "-port Q" in each.change]
    on_modes = [each for each in on_outputs if re.search(r"-wire (dark|choosing|special|held)\b", each.change)]
    assert on_modes
    for mutant in on_modes:
        assert not re.search(r"reg (\[1:0\] )?\w+;", mutant.verilog), mutant.change


@pytest.mark.needs("icarus")
def test_the_suite_kills_a_chip_that_powers_up_in_the_middle_of_a_switch():
    part = get_part("tlc5916")
    verilog = planted("tlc5916", "core", "held, coding} = 0", "held, coding} = 6'b100000")
    job = SuiteJob(part, get_simulator("icarus"), test="power_up", build_dir=BUILD)
    assert mutation.judge(Mutant(part, "core", "planted", verilog), job).fate == "killed"


@pytest.mark.slow
@pytest.mark.needs("icarus")
def test_a_sample_of_mutants_leaves_no_survivor():
    ran = ledlatch("mutate", "all", "--sample", 1, "--build-dir", BUILD, "--json")
    assert ran.status == 0 and ran.json["killed"] + ran.json["equivalent"] == 40 and ran.json["killed"] > 32, ran


@pytest.mark.slow
@pytest.mark.needs("icarus")
@pytest.mark.parametrize(
    ("right", "wrong", "test", "fate"),
    [
        ("shift[7]", "shift[6]", None, "killed"),
        ("shift[7]", "shift[7] | shift[7]", None, "equivalent"),
        (", negedge r_n", "", "words", "survived"),  # a weakened suite misses it, and the proof does not excuse it
        ("endmodule", "end", None, "broken"),
        ("endmodule", "reg spin = 0; always @(spin or a) spin <= !spin; endmodule", None, "timed_out"),
    ],
)
def test_each_fate_is_told_apart(right, wrong, test, fate):
    part = get_part("m66312")
    job = replace(
        SuiteJob(part, get_simulator("icarus"), test=test, build_dir=BUILD), timeout_s=3 if fate == "timed_out" else 99
    )
    verilog = planted("m66312", "core", right, wrong)
    assert mutation.judge(Mutant(part, "core", "planted", verilog), job).fate == fate
