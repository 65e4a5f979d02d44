"""`ledlatch substitute`: the order of harm, and what a described board changes."""

from functools import cache

import pytest

from ledlatch import compute_budget
from support import ledlatch, refused

WORST_FIRST = ["cannot_run", "destroyed", "function", "board", "firmware", "minor", "none"]
#: The outputs' absolute ratings at a VCC of 5 V, from the datasheets. The others have 5.5 V.
OUTPUT_V = {"cat4016": 6, "m66503a": 15, "tb62706": 17, "tlc59282": 18, "stp16cp05": 20, "dn8665s": 30, "tpic6b595": 50}
OUTPUT_V |= {"mbi5026": 17, "tlc5916": 20, "tpic6c595": 33, "tpic6c596": 33}
RUN_ON_3V3 = {"cat4016", "r8a66161", "sn74hc595", "stp16cp05", "tlc59282"}
RUN_ON_3V3 |= {"cd4094b", "nexperia_74hc595", "sn74ahc595", "tlc5916"}


@cache
def candidates(line):
    """By part, best first."""
    ran = ledlatch("substitute", *line.split(), "--json")
    assert ran.status == 0, ran
    return {each["part"]: each for each in ran.json["candidates"]}


def told(line, new):
    return " ".join(candidates(line)[new]["differences"])


def test_harm_comes_before_all_else(part):
    ranked = candidates(part.name).values()
    places = [WORST_FIRST.index(each["harm"]) for each in ranked]
    assert places == sorted(places, reverse=True)
    for each in ranked:
        assert (each["harm"] == "destroyed") == (OUTPUT_V.get(each["part"], 5.5) < OUTPUT_V.get(part.name, 5.5))
        assert each["harms"] == sorted(each["harms"], key=WORST_FIRST.index)
        assert len(each["harms"]) == len(each["differences"])


def test_of_those_that_could_be_destroyed_the_sturdiest_is_first():
    destroyed = [name for name, each in candidates("tlc59282").items() if each["harm"] == "destroyed"]
    assert [OUTPUT_V.get(name, 5.5) for name in destroyed[:5]] == [17, 17, 15, 6, 5.5]


@pytest.mark.parametrize("line", ["r8a66161 --corner 3v3", "r8a66161 --vcc 3V3", "tlc59282 --vcc 3.3"])
def test_parts_that_cannot_run_on_the_supply_go_last_and_are_marked(line):
    names = list(candidates(line))
    assert set(names[:8]) == RUN_ON_3V3 - {line.split()[0]}
    assert all(candidates(line)[name]["harm"] == "cannot_run" and "3.3 V" in told(line, name) for name in names[8:])


def test_the_text_is_short_and_has_every_part_and_the_best_three_in_full(part):
    out = ledlatch("substitute", part.name, columns=100).out
    flowed = " ".join(out.split())
    assert len(out.splitlines()) < 60
    for place, each in enumerate(candidates(part.name).values()):
        has_a_row = any(
            line.startswith(f"{each['part']} ") and line.endswith(each["worst"]) for line in out.splitlines()
        )
        assert has_a_row or (place >= 5 and each["part"] in flowed.partition("Then: ")[2])
        assert (f"× {each['part']} " in out) == (place < 3)
        assert place >= 3 or all(difference in flowed for difference in each["differences"])


def test_a_flag_gives_the_rest():
    out = ledlatch("substitute", "m66503a", "--all").out
    assert all(difference in out for each in candidates("m66503a").values() for difference in each["differences"])


def test_it_is_said_when_no_part_is_safe():
    assert "None is safe" in ledlatch("substitute", "tpic6b595").out
    assert "None of these suits" in ledlatch("substitute", "tpic6b595", "--led-supply", "48").out


@pytest.mark.parametrize(
    ("old", "new", "words", "untouched", "touched"),
    [
        ("tlc59282", "cat4016", "output voltage", "--led-supply 5", "--led-supply 12"),
        ("tlc59282", "tb62706", "4.5 to 5.5 V", "--vcc 5", "--vcc 3.3"),
        ("m66312", "sn74hc595", "total current", "--current 8", "--current 10"),
        ("tlc59282", "dn8665s", "Slower clock", "--clock 8MHz", "--clock 8.1MHz"),
        ("sn74hc595", "m66312", "setup_a_cks needs", "--clock 10MHz", "--clock 10.1MHz"),  # 50 ns is half of 100 ns
        ("sn74hc595", "m66312", "longer chain", "--clock 10MHz --unused serial", "--clock 10MHz"),
        ("r8a66161", "tpic6b595", "a high must reach 4.25 V", "--logic 5", "--logic 3.6"),
        ("m66503a", "cat4016", "lamp test", "--unused oea", "--unused oeb"),
        ("m66503a", "stp16cp05", "width_oe_n", "--unused enable", "--unused oea"),
        ("r8a66161", "tpic6b595", "reset reaches", "--unused reset", "--unused sqp"),
        ("dn8665s", "cat4016", "stages more", "--unused sout", "--unused en"),
    ],
)
def test_a_difference_drops_out_only_if_it_does_not_touch_the_board(old, new, words, untouched, touched):
    assert words in told(old, new) and words in told(f"{old} {touched}", new)
    assert words not in told(f"{old} {untouched}", new)


def test_a_slow_clock_says_nothing_of_the_latch_pulse():
    assert "width_ckl" in told("sn74hc595 --clock 1kHz", "r8a66161")


@pytest.mark.parametrize(
    ("line", "new", "is_same"),
    [
        ("m66503a --unused oea", "cat4016", True),
        ("m66503a --unused sq15", "cat4016", False),
        ("r8a66161 --unused R_N", "tpic6b595", True),
        ("dn8665s --unused serial", "cat4016", True),
        ("r8a66161 --unused reset,enable --unused serial", "cat4016", False),  # a latch is still no register
    ],
)
def test_function_is_compared_on_the_pins_that_are_used(line, new, is_same):
    assert candidates(line)[new]["same_function"] == is_same


def test_an_unused_pins_counterpart_is_tied_idle():
    assert candidates("r8a66161 --unused R_N")["tpic6b595"]["pins"]["srclr_n"] == "1"


@pytest.mark.parametrize(
    ("line", "new", "harm", "words"),
    [
        ("m66312 --current 10", "sn74hc595", "destroyed", "total current 80 mA (at most 70 mA)"),
        ("cat4016 --current 60", "tlc59282", "destroyed", "current for each pin 60 mA (at most 45 mA); current with"),
        ("cat4016 --current 40 --led-supply 5.5 --led-vf 2", "m66503a", "destroyed", "dissipation"),
        ("cat4016 --current 2.5", "tb62706", "cannot_run", "at least 5 mA"),
        ("cat4016 --current 20 --led-supply 3.5 --led-vf 3", "tlc59282", "cannot_run", "headroom 0.5 V"),
        ("cat4016 --current 30 --led-supply 5 --led-vf 2", "tlc59282", "board", "only in package RGE"),
        # With no forward voltage the heat may be 1.85 W, and the DBQ sheds 1.37 W.
        ("cat4016 --current 20 --led-supply 5", "tlc59282", "board", "only in package RGE"),
        ("tlc59282 --current 30 --led-supply 5 --led-vf 2", "cat4016", "board", "heat was not checked"),
        ("cat4016 --vcc 3.3 --logic 5", "stp16cp05", "destroyed", "input voltage: 3.3 V"),
    ],
)
def test_the_boards_current_and_levels_are_held_against_the_new_ratings(line, new, harm, words):
    assert candidates(line)[new]["harm"] == harm and words in told(line, new)


@pytest.mark.parametrize("current", ["--current 20", "--rc 575"])  # the M66503A's 575 ohms set 20 mA
def test_the_new_setting_resistor_is_worked_out(current):
    line = f"m66503a --led-supply 5 --led-vf 3 {current}"
    for new, ohms in {"cat4016": 3000, "tlc59282": 2520, "stp16cp05": 1006, "dn8665s": 600}.items():
        assert candidates(line)[new]["rc_ohms"] == pytest.approx(ohms, rel=0.002)
        assert compute_budget(new, rc_ohms=candidates(line)[new]["rc_ohms"]).current_ma == pytest.approx(20)
    assert "2.52 kΩ for 20 mA (E24 2.4 kΩ, E96 2.55 kΩ)" in told(line, "tlc59282")
    assert candidates(line)["tpic6b595"]["rc_ohms"] is None and "90.5 Ω for 20 mA" in told(line, "tpic6b595")


def test_any_sensible_board_gets_an_answer_for_every_part(part):
    unused = ",".join({*part.table.enables, part.serial})
    line = f"{part.name} --vcc 5 --led-supply 4 --led-vf 2 --current 5 --clock 1MHz --logic 5 --unused {unused}"
    assert len(candidates(line)) == 19 and part.name not in candidates(line)


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("m66312 --unused cks", "always used"),
        ("m66312 --unused latch", "always used"),
        ("m66312 --unused blank", 'pin "blank"'),
        ("m66312 --rc 1k", "no RC pin"),
        ("m66503a --rc 1k --current 5", "one or the other"),
        ("m66503a --led-vf 2", "LED supply"),
        ("m66503a --led-supply 3 --led-vf 3", "cannot light"),
        ("m66310 --led-supply 3 --led-vf 3", "cannot light"),
        ("m66503a --led-supply 0", "must be above 0"),
        ("m66503a --vcc 0", "must be above 0"),
        ("m66503a --current 0", "must be above"),
        ("m66503a --clock 0", "must be above 0"),
    ],
)
def test_a_board_that_makes_no_sense_is_refused(line, message):
    assert message in refused("substitute", *line.split())
