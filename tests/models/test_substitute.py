"""`ledlatch substitute`. Its claims of the same function are run on the new part's Verilog."""

from functools import cache
from itertools import permutations

import pytest

from ledlatch import Chip, all_parts, get_part
from ledlatch.substitute.ranking import substitutes as rank_substitutes
from ledlatch_hdl import generate_verilog
from support import ledlatch

SINKS = ("cat4016", "stp16cp05", "tb62706", "tlc59282", "mbi5026")
LIKE_595 = ("m66312", "sn74hc595", "nexperia_74hc595", "nexperia_74hct595", "sn74ahc595")
SAME = [
    *permutations(LIKE_595, 2),
    ("r8a66161", "tpic6c595"),
    *((old, new) for old in SINKS for new in (*SINKS, "dn8665s", "m66503a") if old != new),
]

substitutes = cache(rank_substitutes)  # each part takes most of a second


def candidate(old, new):
    return next(each for each in substitutes(get_part(old)) if each.part == new)


def test_exactly_these_have_the_same_function():
    found = {(old.name, each.part) for old in all_parts() for each in substitutes(old) if each.same_function}
    assert found == set(SAME)


def test_the_best_comes_first_with_its_pins_and_differences():
    candidates = ledlatch("substitute", "m66312", "--json").json["candidates"]
    assert {each["part"] for each in candidates[:4]} == set(LIKE_595[1:]) and len(candidates) == 19
    (first,) = (each for each in candidates if each["part"] == "sn74hc595")
    assert (first["chips"], first["same_function"]) == (1, True)
    assert first["pins"] == {"ser": "a", "srclk": "cks", "rclk": "ckl", "srclr_n": "r_n", "oe_n": "oe_n"}
    assert "New rule: setup_srclr_n_rclk" in " ".join(first["differences"])
    assert "stock or prices" in ledlatch("substitute", "m66312").out
    assert candidate("cat4016", "m66503a").pins == {
        "a": "sin",
        "cks": "clk",
        "le": "latch",
        "oea": "0",
        "oeb": "!blank",
    }


@pytest.mark.parametrize(
    ("old", "new", "difference"),
    [
        ("r8a66161", "tpic6b595", "reset reaches the shift register only"),
        ("r8a66161", "tpic6b595", "after a=1, cks=1, ckl=1, r_n=0, q_n[0] is 0, not z"),
        ("r8a66161", "tpic6b595", "a high must reach 4.25 V, not 3.5 V"),
        ("r8a66161", "m66310", "only source"),
        ("r8a66161", "cat4016", "transparent latch"),
        ("m66503a", "cat4016", "no lamp test"),
        ("m66313", "cat4016", "no set"),
        ("dn8665s", "cat4016", "8 stages more"),
        ("dn8665s", "cat4016", "output voltage: 6 V, not 30 V"),
        ("dn8665s", "tpic6b595", "series resistor"),
        ("sn74hc595", "m66312", "setup_a_cks needs 50 ns, not 25 ns"),
        ("sn74hc595", "m66312", "cks_to_serial 88 ns, not 40 ns"),
        ("m66312", "r8a66161", "move together"),
        ("tpic6c595", "tpic6c596", "serial output moves on the falling clock"),
        ("tpic6c595", "tpic6c596", "srck=1, ser_out is 0, not 1"),
        ("tpic6c596", "tpic6c595", "srck=1, ser_out is 1, not 0"),
        ("tpic6c596", "cd4094b:qs_prime", "transparent latch"),
        ("dn8665s", "tlc5916", "a short pulse on en can switch it"),
        ("tlc5916", "dn8665s", "no special mode"),
        ("cat4016", "dn8665s", "Slower clock in place of one chip: 8 MHz"),
    ],
)
def test_a_difference_is_told(old, new, difference):
    assert difference in " ".join(candidate(old, new).differences)


def test_each_counterexample_differs_at_its_last_step_and_no_sooner(part):
    for each in (each for each in substitutes(part) if not each.same_function):
        old, new, agreed = Chip(part), Chip(each.part, each.chips), []
        old.send(0)
        new.send(0)
        levels = {"0": 0, "1": 1} | {pin: int(level) for pin, level in part.table.idle.items()}
        for step in [{}, *each.counterexample.steps]:
            levels |= step
            old.set(**step)
            new.set(**{pin: levels[wire.lstrip("!")] ^ wire.startswith("!") for pin, wire in each.pins.items()})
            agreed.append(old.serial == new.serial and new.outputs.endswith(old.outputs))
        assert agreed == [*[True] * (len(agreed) - 1), False], each


def old_suite_on_new_verilog(old, new, folder):
    old, new, each = get_part(old), get_part(new), candidate(old, new)
    chips = ""
    for chip in range(each.chips):
        wires = {pin: f"1'b{wire}" if wire in "01" else wire for pin, wire in each.pins.items()}
        wires |= {new.table.data: f"link[{chip}]", new.serial: f"link[{chip + 1}]"}
        wires[new.parallel] = f"{old.parallel}[{chip * new.bits} +: {new.bits}]"
        chips += f"{new.name} chip{chip}({', '.join(f'.{pin}({wire})' for pin, wire in wires.items())});\n"
    (folder / "swap.v").write_text(
        f"module swap(input {', '.join(old.pins)}, output [{old.bits - 1}:0] {old.parallel}, output {old.serial});\n"
        f"wire [{each.chips}:0] link; assign link[0] = {old.table.data}, {old.serial} = link[{each.chips}];\n"
        f"{chips}endmodule\n{generate_verilog(new)}"
    )
    return ledlatch("sim", old.name, "--dut", folder / "swap.v", "--top", "swap", "--build-dir", folder)


@pytest.mark.slow
@pytest.mark.needs("icarus")
@pytest.mark.parametrize(("old", "new"), SAME)
def test_the_old_suite_passes_on_the_new_verilog(old, new, tmp_path):
    ran = old_suite_on_new_verilog(old, new, tmp_path)
    assert ran.status == 0, ran


@pytest.mark.needs("icarus")
def test_and_fails_where_the_function_differs(tmp_path):
    ran = old_suite_on_new_verilog("r8a66161", "tpic6b595", tmp_path)
    assert ran.status == 1 and "mismatch" in ran.out, ran
