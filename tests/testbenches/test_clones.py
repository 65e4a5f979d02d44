"""`sim --dut` on clones as people write them."""

import pytest

from support import BUILD, VERILOG, ledlatch, shell, slow_unless

pytestmark = pytest.mark.needs("icarus")

BODY = """
  reg [7:0] sr, held;
  always @(posedge {cks} or negedge {r_n}) if (!{r_n}) sr <= 0; else sr <= {{sr[6:0], {a}}};
  always @(posedge {ckl}) held <= sr;
  assign {delay} {q} = {oe_n} ? 8'bz : held;
  assign {serial_delay} {sqh} = sr[7];
endmodule
"""
OURS = "input a, cks, ckl, r_n, oe_n, output [7:0] q, output sqh"


def clone(ports=OURS, inside="", **names):
    names = (
        {pin: pin for pin in ("a", "cks", "ckl", "r_n", "oe_n", "q", "sqh")} | {"delay": "", "serial_delay": ""} | names
    )
    return f"module mine({ports}); {inside}{BODY.format(**names)}"


def sim(tmp_path, text, *flags):
    (tmp_path / "clone.v").write_text(text)
    return ledlatch(
        "sim",
        "m66312",
        "--dut",
        tmp_path / "clone.v",
        *flags,
        "--build-dir",
        tmp_path if "verilator" not in flags else BUILD,
    )


TI = clone(
    "input SER, SRCLK, RCLK, SRCLR, OE, VCC, output QA, QB, QC, QD, QE, QF, QG, QH, QH_prime",
    a="SER", cks="SRCLK", ckl="RCLK", r_n="SRCLR", oe_n="(OE || !VCC)",
    q="{QH, QG, QF, QE, QD, QC, QB, QA}", sqh="QH_prime",
)  # fmt: skip
BUSSED = clone(
    "input [4:1] ctl, input rst, output [0:8] out",
    "wire clear_n = !rst;",
    a="ctl[4]", cks="ctl[1]", ckl="ctl[2]", r_n="clear_n", oe_n="!ctl[3]", q="out[1:8]", sqh="out[0]",
)  # fmt: skip
BUSSED_PINS = ["data=ctl[4]", "clock=ctl[1]", "latch=ctl[2]", "enable=!ctl[3]", "r_n=!rst", "q=out[1:8]", "sqh=out[0]"]


def test_usual_names_scalar_outputs_and_a_tied_supply(tmp_path):
    assert "--tie VCC=0|1" in sim(tmp_path, TI).err
    ran = sim(tmp_path, TI, "--tie", "vcc=1")
    assert ran.status == 0 and "QA to QH is q, QH_prime is sqh" in ran.out, ran
    assert sim(tmp_path, TI, "--tie", "VCC=1", "--pin", "q=QH,QG,QF,QE,QD,QC,QB,QA").status == 1


def test_bus_bits_and_inversion(tmp_path):
    ran = sim(tmp_path, BUSSED, *(f"--pin={pin}" for pin in BUSSED_PINS))
    assert ran.status == 0, ran


@pytest.mark.slow
@pytest.mark.needs("verilator")
def test_verilator_sees_z_on_scalar_outputs_and_refuses_a_port_on_which_it_cannot(tmp_path):
    ran = sim(tmp_path, TI, "--tie", "VCC=1", "--sim", "verilator")
    assert ran.status == 0, ran
    assert "loses Z on out" in sim(tmp_path, BUSSED, *(f"--pin={pin}" for pin in BUSSED_PINS), "--sim=verilator").err


def test_a_reset_of_unknown_polarity_is_asked_about(tmp_path):
    assert "--pin r_n=rst (=!rst inverts)" in sim(tmp_path, clone(OURS.replace("r_n", "rst"), r_n="rst")).err


def test_a_clone_is_tested_on_what_it_has_and_the_rest_is_named(tmp_path):
    text = clone(
        "input ds, sh_cp, st_cp, output [7:0] leds",
        "wire one = 1; wire end_;",
        a="ds",
        cks="sh_cp",
        ckl="st_cp",
        r_n="one",
        oe_n="!one",
        q="leds",
        sqh="end_",
    )
    (run,) = sim(tmp_path, text, "--json").json["runs"]
    assert (run["passed"], run["left_out"], run["coverage_holes"]) == (True, ["r_n", "oe_n", "sqh"], [])
    assert sim(tmp_path, text.replace("posedge st_cp", "negedge st_cp")).status == 1


def test_several_files_includes_defines_and_parameters_and_their_replay(tmp_path):
    (tmp_path / "inc").mkdir()
    (tmp_path / "inc" / "kind.vh").write_text("`define INNER mine\n")
    (tmp_path / "top.v").write_text(
        f'`include "kind.vh"\nmodule top #(parameter W = 4, GOOD = 0) ({OURS.replace("7:0", "W-1:0")});\n'
        "`INNER inner(a ^ !GOOD, `CLOCK, ckl, r_n, oe_n, q, sqh); endmodule"
    )
    flags = ["--dut", tmp_path / "top.v", "-I", tmp_path / "inc", "-DCLOCK=cks", "-P", "W=8", "--test", "words"]
    assert sim(tmp_path, clone(), *flags, "--parameter", "GOOD=1").status == 0
    replay = next(line for line in sim(tmp_path, clone(), *flags).out.splitlines() if "replay" in line)
    assert shell(replay.split(None, 1)[1], tmp_path).status == 1
    assert 'no parameter "BAD"' in sim(tmp_path, clone(), *flags, "-P", "BAD=1").err
    assert "plain word" in sim(tmp_path, clone(), *flags, "-P", "GOOD=1)) x(); initial $finish; //").err


NS = "`timescale 1ns/1ps\n"


def test_a_clone_may_have_its_delays_in_its_registers(tmp_path):
    ran = sim(tmp_path, NS + clone(delay="#5").replace("<=", "<= #30"))
    assert ran.status == 0, ran


@pytest.mark.parametrize(("delay", "serial_delay"), [("#20", "#20"), ("#64", "#76"), ("#(70, 70, 64)", "#1")])
def test_a_clone_may_be_as_slow_as_the_datasheet_allows(delay, serial_delay, tmp_path):
    ran = sim(tmp_path, NS + clone(delay=delay, serial_delay=serial_delay))
    assert ran.status == 0 and "timescale" not in ran.out, ran


@pytest.mark.parametrize(
    ("delays", "message"),
    [
        ({"delay": "#65"}, "oe_n_to_off takes 65 ns; the datasheet allows 64 ns"),
        ({"serial_delay": "#900"}, "cks_to_serial takes 900 ns; the datasheet allows 88 ns"),
    ],
)
def test_a_slower_one_fails_with_the_arc_and_not_as_a_logic_error(delays, message, tmp_path):
    ran = sim(tmp_path, NS + clone(**delays))
    assert ran.status == 1 and message in ran.out and "mismatch" not in ran.out, ran


def test_an_inertial_delay_that_loses_a_bit_fails(tmp_path):
    text = clone(inside="wire last, late; assign #85 late = last; assign sqh = r_n & late;", sqh="last")
    assert (
        "was lost"
        in sim(tmp_path, NS + text, "--test", "words").out
        + sim(tmp_path, NS + text, "--test", "shift_while_latched").out
    )


def test_delays_with_no_timescale_get_a_notice(tmp_path):
    ran = sim(tmp_path, clone(delay="#100"))
    assert ran.status == 1 and "no `timescale" in ran.out and "takes 100 ns" in ran.out


def test_the_timed_form_takes_models_like_ours_and_vhdl_is_named(tmp_path):
    assert sim(tmp_path, (VERILOG / "m66312_timed.v").read_text(), "--form", "timed", "--test", "words").status == 0
    refusal = sim(tmp_path, clone(), "--form", "timed")
    assert (refusal.status, refusal.err.count("\n")) == (2, 1) and "--form timed" in refusal.err
    assert "is VHDL" in sim(tmp_path, "library IEEE;\nentity x is end;").err


@pytest.mark.parametrize(
    "bench",
    [
        "module tb; reg k = 0; mine u(.cks(k)); initial #10 k = 1; endmodule",
        "module tb(); task t(output x); #1 x = 0; endtask mine u(); w x(0); endmodule module w(input x); endmodule",
    ],
)
def test_a_bench_in_the_same_file_is_not_the_top_and_lends_no_delays(bench, tmp_path):
    for text in (clone() + bench, f"{bench} // endmodule\n{clone()}"):
        (run,) = sim(tmp_path, text, "--test", "words", "--json").json["runs"]
        assert (run["passed"], run["notices"]) == (True, [])


def test_a_pin_that_is_tied_is_not_said_to_be_missing(tmp_path):
    (run,) = sim(tmp_path, clone(), "--tie", "oe_n=0", "--test", "words", "--json").json["runs"]
    assert (run["passed"], run["notices"]) == (True, ["oe_n is tied, so what depends on oe_n was left out."])


SHIFT = "always @(posedge cks or negedge r_n) if (!r_n) sr = 0; else sr = {sr[6:0], a};"
STORE = "always @(posedge ckl) begin : store held = sr; end"
FLIP_FLOP = "module flop(input c, r, d, output reg q); always @(posedge c, negedge r) q = r ? d : 0; endmodule\n"


def of_blocks(*blocks, serial="sr[7]"):
    outputs = f"assign q = oe_n ? 8'bz : held; assign sqh = {serial};"
    return "\n".join([f"module mine({OURS}); reg [7:0] sr, held; reg last;", *blocks, outputs, "endmodule"])


def of_flip_flops(stages):
    flops = (f"flop f{n}(cks, r_n, chain[{n}], chain[{n + 1}]);" for n in stages)
    return FLIP_FLOP + of_blocks("wire [8:0] chain; assign chain[0] = a;", *flops, "always @* sr = chain[8:1];", STORE)


@pytest.mark.parametrize(
    "text",
    [
        slow_unless(True, of_blocks(SHIFT, STORE)),
        slow_unless(False, of_blocks(STORE, SHIFT)),
        # Its serial output is safe, so it races only with tied clocks.
        slow_unless(False, of_blocks(SHIFT, STORE, "always @* last <= sr[7];", serial="last")),
        slow_unless(False, of_blocks(STORE, SHIFT, "always @* last <= sr[7];", serial="last")),
        # Its store is safe, so it races only with the next chip.
        slow_unless(False, of_blocks(SHIFT, "reg [7:0] old; always @* old <= sr; always @(posedge ckl) held <= old;")),
        slow_unless(False, of_flip_flops(range(8))),
        slow_unless(False, of_flip_flops(reversed(range(8)))),
    ],
    ids=range(7),
)
def test_blocking_assignments_that_race_fail_in_any_order_and_are_named(text, tmp_path):
    ran = sim(tmp_path, text)
    assert ran.status == 1 and "blocking assignments race" in ran.out and "FAIL" in ran.out, ran
    assert "<failure" in (tmp_path / "m66312-core-dut-icarus" / "results.xml").read_text()
    replay = next(line for line in ran.out.splitlines() if "replay" in line)
    assert "race" in shell(replay.split(None, 1)[1], tmp_path).out


@pytest.mark.slow
@pytest.mark.needs("verilator")
def test_a_race_fails_under_verilator_too(tmp_path):
    ran = sim(tmp_path, of_blocks(STORE, SHIFT), "--sim", "verilator")
    assert ran.status == 1 and "blocking assignments race" in ran.out, ran


@pytest.mark.slow
def test_blocking_assignments_that_cannot_race_pass(tmp_path):
    with_a_temporary = """always_ff @(posedge cks or negedge r_n) begin : shift
      reg [7:0] next; integer n;
      next[0] = a; for (n = 1; n < 8; n = n + 1) next[n] = sr[n - 1]; // held = sr;
      case (r_n) 0: sr <= 0; default: sr <= next; endcase
    end"""
    ran = sim(tmp_path, of_blocks(with_a_temporary, STORE))
    assert ran.status == 0 and "Note" not in ran.out, ran
    wrong = sim(tmp_path, of_blocks(with_a_temporary, STORE.replace("= sr", "= ~sr")))
    assert wrong.status == 1 and "race" not in wrong.out.replace(tmp_path.name, "") and "reversed" not in wrong.out


@pytest.mark.parametrize(
    ("text", "flags", "mending"),
    [
        slow_unless(True, clone(q="{q[0], q[1], q[2], q[3], q[4], q[5], q[6], q[7]}"), [], "'q=q[0:7]'"),
        slow_unless(
            False,
            TI.replace("QH, QG, QF, QE, QD, QC, QB, QA", "QA, QB, QC, QD, QE, QF, QG, QH"),
            ["--tie=VCC=1"],
            "q=QH,QG,QF,QE,QD,QC,QB,QA",
        ),
    ],
    ids=["bus", "scalars"],
)
def test_outputs_that_are_merely_reversed_get_the_flag_that_mends_them(text, flags, mending, tmp_path):
    ran = sim(tmp_path, text, *flags)
    assert ran.status == 1 and "reversed order" in ran.out and f"--pin {mending}." in ran.out, ran
    assert sim(tmp_path, text, *flags, "--pin", mending.strip("'"), "--test", "words").status == 0
