"""The budget's advice and its result line, against the datasheets' own examples and tables."""

from dataclasses import replace

import pytest

from ledlatch import compute_budget, get_part
from ledlatch.datasheet import Switch
from support import ROOT, ledlatch

LED12 = get_part(ROOT / "examples" / "own_part" / "led12.py")


def budget(line, **how):
    return ledlatch("budget", *line.split(), **how)


def test_a_595_at_3v3_gets_a_resistor_from_an_estimate_that_is_marked():
    line = "sn74hc595 --vcc 3.3 --current 4 --led-vf 1.9"
    ran, facts = budget(line), budget(f"{line} --json").json
    # It must drop more than the 55 ohms of 4.5 V give, and leave most of the 1.4 V to the resistor.
    assert 0.22 < facts["output_drop_v"] < 0.5 and 225 < facts["series_ohms"] < 295 and facts["drop_is_estimate"]
    assert ran.status == 0 and "270 Ω, giving 3.96 to 5.19 mA (estimate)" in ran.out


@pytest.mark.parametrize(
    ("name", "design", "drop_v", "is_estimate"),
    [
        ("sn74hc595", {"current_ma": 6}, 0.33, False),
        ("sn74hc595", {"current_ma": 3}, 0.165, False),
        ("sn74hc595", {"current_ma": 12}, 0.66, True),
        ("sn74hc595", {"current_ma": 6, "common_cathode": True}, 0.66, False),
        ("sn74hc595", {"current_ma": 3, "common_cathode": True, "vcc_v": 2.75}, 0.66, True),
        ("tpic6b595", {"current_ma": 20}, 0.19, False),  # 9.5 ohms
        ("r8a66161", {"current_ma": 32}, (0.53 + 0.94) / 2, False),
        (LED12, {"current_ma": 2}, 0.5, False),  # its file does not say that the outputs are resistive
    ],
)
def test_the_drop_between_and_beyond_the_stated_points(name, design, drop_v, is_estimate):
    found = compute_budget(name, **design)
    assert (found.output_drop_v, found.drop_is_estimate) == (pytest.approx(drop_v), is_estimate)


def test_a_part_with_only_a_logic_figure_gets_no_absurd_drop_and_no_false_pass():
    part = replace(LED12, ratings=replace(LED12.ratings, drive=Switch({"full": {0.02: 0.1}}), total_ma=None))
    found = compute_budget(part, current_ma=20, led_vf_v=2)
    assert found.ok and found.drop_is_estimate and found.output_drop_v == 0.1 and found.unchecked == ["dissipation"]


@pytest.mark.parametrize(
    ("line", "unchecked", "words"),
    [
        ("cat4016 --current 80 --led-supply 5.4 --led-vf 2", ["dissipation"], "heat was not checked (4.84 W;"),
        ("dn8665s --current 20 --led-supply 12", ["dissipation"], "heat was not checked (0.411 W to 2.31 W;"),
        ("m66312 --chain 2", ["hold time between chips"], "hold time between chips was not checked"),
        ("tpic6b595 --chain 2", ["hold time between chips", "setup time between chips"], "setup time between"),
        ("r8a66161 --current 30 --lit 4", ["outputs lit at once"], "lit at once was not checked"),
        (f"{LED12.file} --logic 3.3", ["input levels"], "logic level was not checked"),
        ("m66503a --led-supply 12", [], "above the 5 V recommended"),
        ("sn74hc595 --led-supply 5.3", [], "above the 5 V recommended"),
        ("cat4016 --led-supply 5.8", [], "above the 5.5 V recommended"),
        ("tb62706 --led-supply 16", [], "above the 15 V recommended"),
        ("tlc59282 --led-supply 17.5", [], "above the 17 V recommended"),
        ("dn8665s --current 50 --led-vf 2 --duty 0.25", [], "would overheat if a scan stalled"),
    ],
)
def test_a_danger_is_in_the_result_line_and_fails_a_strict_run(line, unchecked, words):
    ran, facts = budget(line), budget(f"{line} --json").json
    result = ran.out.splitlines()[-1]
    assert ran.status == 0 and words in result and "within every rating" not in result
    assert (facts["ok"], facts["unchecked"]) == (True, unchecked) and words in " ".join(facts["cautions"])
    assert budget(f"{line} --strict").status == budget(f"{line} --strict --json").status == 1


@pytest.mark.parametrize(
    "line",
    [
        "cat4016",  # with no current, heat does not bear on it
        "cat4016 --chain 4",
        "tlc59282 --current 10",  # it keeps cool even if the LED drops nothing
        "tlc59282 --current 20 --led-vf 3 --duty 0.5",
        "sn74hc595 --current 6 --led-vf 2 --chain 4",
        "r8a66161 --current 30 --lit 1",
    ],
)
def test_a_strict_run_passes_what_was_wholly_checked(line):
    ran = budget(f"{line} --strict --json")
    assert (ran.status, ran.json["unchecked"], ran.json["cautions"]) == (0, [], [])


@pytest.mark.parametrize(
    ("line", "advice"),
    [
        (
            "sn74hc595 --current 20 --led-vf 2",
            "20 mA cannot be had with 8 lit. You can have 8.75 mA, or 20 mA with 3 lit.",
        ),
        ("sn74hc595 --current 40", "40 mA cannot be had. You can have 8.75 mA."),
        ("m66503a --current 30", "30 mA cannot be had. You can have 28.3 mA."),  # 30 mA less the spread
        ("tlc59282 --current 40 --vcc 3.3 --led-vf 2", "40 mA cannot be had. You can have 35 mA."),
        ("stp16cp05 --current 1", "1 mA cannot be had. The least is 3 mA."),
        ("dn8665s --current 20 --led-vf 4.5", "No resistor can put this design right."),
        ("m66313 --current 10 --led-supply 12 --led-vf 2", "No resistor can put this design right."),
    ],
)
def test_a_current_that_cannot_be_had_gets_what_can(line, advice):
    ran = budget(line)
    assert ran.status == 1 and advice in ran.out
    assert not any(words in ran.out for words in ("Nearest", "Series resistor:", "RC:"))


def test_a_series_resistor_that_suits_only_the_largest_drop_is_not_the_advice():
    # With no drop, 3 V over 134 ohms in each of 8 pins is 179 mA, against 132 mA.
    assert "Series resistor: 182 Ω or more; 134 Ω suits" in budget("m66312 --current 16 --led-vf 2").out
    assert [budget(f"m66312 --series {ohms} --led-vf 2").status for ohms in (134, 181, 182)] == [1, 1, 0]


def test_each_limit_says_its_side():
    ran = budget("tlc59282 --current 20 --led-vf 3 --vcc 3.3 --led-supply 5")
    rows = {" ".join(row.split()) for row in ran.out.splitlines()}
    assert {"supply voltage 3.3 V at least 3 V 0.3 V ok", "output voltage 5 V at most 18 V 13 V ok"} < rows
    ratings = budget("tlc59282 --current 20 --led-vf 3 --json").json["ratings"]
    assert {r["name"] for r in ratings if r["side"] == "at least"} == {
        "least current that regulates",
        "output headroom",
    }


#: Each maker's table or examples, as mA by ohms; and how far off its own law is from them.
RESISTOR_TABLES = {
    "tlc59282": (
        {1120: 45, 1260: 40, 1440: 35, 1680: 30, 2020: 25, 2520: 20, 3370: 15, 5050: 10, 10100: 5, 25200: 2}
        | {1500: 33.7, 3000: 16.8},
        0.003,
    ),
    "stp16cp05": ({7370: 3, 4270: 5, 2056: 10, 1006: 20, 382: 50, 251: 80, 200: 100, 4200: 5, 1000: 20}, 0.017),
    "cat4016": ({3000: 20, 1500: 40, 750: 80}, 1e-9),
    "tb62706": ({470: 40, 250: 75.5}, 0.02),
    "dn8665s": ({183: 60}, 0.002),
}


@pytest.mark.parametrize("name", RESISTOR_TABLES)
def test_every_resistor_table_comes_out_both_ways_and_passes(name):
    table, tolerance = RESISTOR_TABLES[name]
    for ohms, current_ma in table.items():
        found = compute_budget(name, rc_ohms=ohms, led_supply_v=3.4, led_vf_v=2, lit=1)
        assert found.current_ma == pytest.approx(current_ma, rel=tolerance)
        assert compute_budget(name, current_ma=current_ma).rc_ohms == pytest.approx(ohms, rel=tolerance)
        # The STP16CP05's last row is its absolute rating, which the spread then exceeds.
        broken = [rating.name for rating in found.ratings if not rating.ok]
        assert broken == ["current with +4 % spread"] * (current_ma == 100), ohms


@pytest.mark.parametrize(("vcc_v", "passes", "fails"), [(5, 1120, 1115), (3.3, 1440, 1435)])
def test_the_makers_resistor_for_a_limit_passes_and_a_smaller_one_does_not(vcc_v, passes, fails):
    design = {"vcc_v": vcc_v, "led_supply_v": 3.2, "led_vf_v": 2, "lit": 4}
    assert [compute_budget("tlc59282", rc_ohms=ohms, **design).ok for ohms in (passes, fails)] == [True, False]


@pytest.mark.parametrize(
    ("led_vf_v", "ohms", "currents_ma"), [(2, 500, {9: 14, 12: 20, 16: 28}), (3.3, 290, {9: 19.7, 12: 30, 16: 43.8})]
)
def test_the_tpic6b595s_worked_examples(led_vf_v, ohms, currents_ma):
    """Its maker leaves out the output's drop, which is 9.5 ohms' worth."""
    found = compute_budget("tpic6b595", current_ma=currents_ma[12], led_supply_v=12, led_vf_v=led_vf_v)
    assert found.ok and found.series_ohms == pytest.approx(ohms - 9.5)
    for supply_v, current_ma in currents_ma.items():
        found = compute_budget("tpic6b595", series_ohms=ohms, led_supply_v=supply_v, led_vf_v=led_vf_v)
        assert found.ok and found.current_ma == pytest.approx(current_ma, abs=0.05)


def test_the_595s_typical_application_passes():
    found = compute_budget("sn74hc595", series_ohms=560, led_vf_v=2, common_cathode=True)
    assert found.clean and found.current_range_ma == pytest.approx((3000 / (560 + 110), 3000 / 560))
