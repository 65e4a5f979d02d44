"""The budget, against figures worked out by hand from the datasheets."""

from fractions import Fraction

import pytest

from ledlatch import LedlatchError, compute_budget
from ledlatch.budget.resistors import SERIES
from ledlatch.units import format_quantity, parse_quantity
from support import ledlatch, refused


def budget(line):
    return ledlatch("budget", *line.split(), "--json")


def test_the_dn8665s_datasheets_worked_example():
    ran = budget("dn8665s --vcc 5 --rc 183")
    assert (ran.status, ran.json["ok"], round(ran.json["current_ma"], 1)) == (0, True, 60.1)
    assert round(budget("dn8665s --vcc 5 --current 60").json["rc_ohms"]) == 183


@pytest.mark.parametrize(
    ("line", "expected"),
    [
        ("m66503a --rc 1k2", {"current_ma": 10, "current_range_ma": [9.4, 10.6]}),
        ("m66503a --vcc 4.5 --current 15mA", {"rc_ohms": 700}),
        ("m66503a --current 20 --led-vf 2", {"dissipation_w": 0.15 + 16 * 0.0212 * 3, "dissipation_limit_w": 1.70}),
        ("m66503a --current 20 --led-vf 2 --lit 4 --duty 50%", {"dissipation_w": 0.15 + 2 * 0.0212 * 3}),
        ("M66503ASP --ambient 75", {"dissipation_limit_w": 1.045}),
        ("m66503a --package AGP --ambient 75C", {"dissipation_limit_w": 1.02}),
        ("dn8665s --ambient 75", {"dissipation_limit_w": 0.431}),
        ("dn8665s --ambient 75 --package board", {"dissipation_limit_w": 0.824}),
        ("m66312fp --ambient 85", {"dissipation_limit_w": 0.41}),
        ("m66312p --ambient 85", {"dissipation_limit_w": 0.5}),
        ("m66312 --current 16 --led-vf 2", {"series_ohms": 134.375, "dissipation_w": 0.0002 + 8 * 0.016 * 0.85}),
        ("m66312 --current 16 --led-vf 2 --common-cathode", {"series_ohms": 128.125}),
        ("r8a66161 --vcc 3V3 --current 12 --led-vf 1.8", {"series_ohms": 80, "max_clock_hz": 3_300_003}),
        ("m66312", {"max_clock_hz": 12_000_048}),
        ("m66312 --chain 4", {"max_clock_hz": 1e9 / 138, "refresh_hz": 1e9 / (32 * 138)}),
        ("m66312 --chain 2 --corner 25c", {"max_clock_hz": 1e9 / 110}),
        ("r8a66161 --chain 2", {"max_clock_hz": 4e6}),
        ("m66313", {"max_clock_hz": 1e9 / 260}),  # two 130 ns widths outlast the 4 MHz period
        ("m66503a --chain 2", {"max_clock_hz": 1e9 / 270}),
        ("dn8665s --chain 2", {"max_clock_hz": 8e6}),
    ],
)
def test_figures(line, expected):
    ran = budget(line)
    assert ran.status == 0
    for key, value in expected.items():
        assert ran.json[key] == pytest.approx(value), key


@pytest.mark.parametrize(
    ("name", "current_ma", "ohms"),
    [("m66503a", 20, [560, 576]), ("m66503a", 30, [430, 392]), ("dn8665s", 60, [200, 187])],
)
def test_preferred_values_are_the_nearest_that_stay_within_the_limit(name, current_ma, ohms):
    assert [pick.ohms for pick in compute_budget(name, current_ma=current_ma).resistors] == ohms


def test_e96_matches_the_standard_where_spot_checked():
    assert {10.0, 12.1, 24.9, 47.5, 49.9, 68.1, 97.6} < set(SERIES["E96"])


@pytest.mark.parametrize(
    ("line", "result"),
    [
        ("m66503a --current 31", "current for each pin is out by 1 mA"),
        ("m66503a --current 29", "current with +6 % spread is out by 0.74 mA"),
        ("m66312 --logic 3.3", "input high level is out by 0.2 V"),
        ("r8a66161 --vcc 3.3 --logic 5", "input voltage is out by 1.2 V"),
        ("dn8665s --rc 180", "current for each pin is out by 0.976 mA"),
        ("m66312 --current 20", "total current is out by 28 mA"),
        ("r8a66161 --current 25", "total current is out by 16 mA"),
        ("m66312 --current 5 --led-vf 4.9", "current that the headroom allows is out by 3.12 mA"),
        ("cat4016 --current 1.5", "least current that regulates is out by 0.5 mA (1.5 mA; at least 2 mA)"),
        ("sn74hc595 --vcc 6.5", "supply voltage is out by 0.5 V (6.5 V; at most 6 V)"),
        ("sn74hc595 --vcc 1.8", "supply voltage is out by 0.2 V (1.8 V; at least 2 V)"),
        ("sn74hc595 --vcc 5 --corner 2v", "supply voltage is out by"),
        ("sn74hc595 --current 8.751", "total current is out by 0.008 mA (70.01 mA; at most 70 mA)"),
        ("m66312 --vcc 6", "supply voltage is out by 0.5 V"),
        ("r8a66161 --vcc 4", "supply voltage is out by 0.5 V"),
        ("m66503a --ambient -30C", "ambient temperature is out by 10 °C"),
        ("m66313 --led-supply 12", "output voltage is out by 6.5 V"),
        ("m66503a --led-supply 24", "output voltage is out by 9 V"),
        ("dn8665s --current 20 --led-vf 4.5", "output headroom is out by 0.3 V"),
        ("dn8665s --current 50 --led-vf 2", "dissipation is out by 0.829 W"),
    ],
)
def test_a_broken_rating_exits_1_with_its_margin(line, result):
    ran = ledlatch("budget", *line.split())
    assert ran.status == 1 and result in ran.out.splitlines()[-1]
    assert budget(line).json["ok"] is False


@pytest.mark.parametrize(("line", "note"), [("m66313 --current 24", "safe bound"), ("r8a66161 --current 30", "lost")])
def test_a_missing_figure_is_owned_up_to(line, note):
    assert any(note in text for text in budget(line).json["notes"])


@pytest.mark.parametrize(
    ("line", "message"),
    [
        ("dn8665s --rc -100", "RC must be above 0"),
        ("dn8665s --current 0", "the current must be above"),
        ("dn8665s --current 20A", "at most 2000 mA"),
        ("dn8665s --vcc nan", "cannot read"),
        ("dn8665s --vcc 5mA", "cannot read"),
        ("dn8665s --rc 1,200", "cannot read"),
        ("dn8665s --ambient -300", "ambient"),
        ("dn8665s --rc 1k --current 5", "one or the other"),
        ("m66312 --rc 1k", "no RC pin"),
        ("m66312 --current 5 --led-vf 6", "cannot light"),
        ("m66312 --series 330", "forward voltage"),
        ("m66312 --series 330 --current 5 --led-vf 2", "one or the other"),
        ("m66312 --series 0 --led-vf 2", "must be above 0"),
        ("dn8665s --series 330 --led-vf 2", "Give RC instead"),
        ("m66312 --lit 9", "0 to 8"),
        ("m66312 --duty 25", "at most 1"),
        ("m66312 --corner 25c --ambient 70", "25 °C only"),
        ("m66312fp --package p", "contradicts"),
        ("m66313 --common-cathode", "drives high"),
        ("dn8665s --package dip", "free-air, board"),
    ],
)
def test_nonsense_exits_2(line, message):
    assert message in refused("budget", *line.split())


def test_python_callers_get_the_same_checks():
    with pytest.raises(LedlatchError, match="VCC"):
        compute_budget("m66312", vcc_v=float("nan"))


@pytest.mark.parametrize(
    ("text", "unit", "value"),
    [
        ("4k7", "ohm", 4700),
        ("4K7", "ohm", 4700),
        ("1.2k", "ohm", 1200),
        ("1,2 kΩ", "ohm", 1200),
        ("4R7", "ohm", "4.7"),
        ("470R", "ohm", 470),
        ("1M", "ohm", 10**6),
        ("330 Ohms", "ohm", 330),
        ("20mA", "A", "0.02"),
        ("20MA", "A", "0.02"),
        ("500µA", "A", "0.0005"),
        ("3v3", "V", "3.3"),
        ("3300 mV", "V", "3.3"),
        ("−40 °C", "C", -40),
        ("24mhz", "Hz", 24 * 10**6),
        ("24 MS/s", "Hz", 24 * 10**6),
        ("1e8", "Hz", 10**8),
    ],
)
def test_values_as_people_type_them(text, unit, value):
    assert parse_quantity(text, unit) == Fraction(value)


@pytest.mark.parametrize(
    ("line", "outside", "inside"),
    [
        ("m66312 --vcc 4.6", "timing rules only at 5 V, not 4.6 V", "m66312"),
        ("r8a66161 --vcc 3.1", "timing rules only at 3.3 V, not 3.1 V", "r8a66161 --vcc 3.3"),
        ("m66312 --current 10", "only for one pin at a time, not 8", "m66312 --current 10 --lit 1"),
        ("m66313 --current 24 --ambient 80", "0.55 V only at -40 to 70 °C", "m66313 --current 24 --ambient 70"),
        ("dn8665s --ambient 60", "clock, only at 23 to 27 °C", "dn8665s"),
        ("m66503a --current 10", "spread only at 30 mA, not 10 mA", "m66503a --current 30"),
        ("m66313 --logic 3V3", "too low", "m66313 --logic 3.5"),
    ],
)
def test_a_figure_used_outside_its_conditions_gets_a_note(line, outside, inside):
    assert outside in " ".join(budget(line).json["notes"])
    assert outside.split(", not")[0] not in " ".join(budget(inside).json["notes"])


def test_a_preferred_value_keeps_the_heat_limit_at_the_top_of_the_spread():
    for pick in compute_budget("dn8665s", current_ma=18, led_vf_v=2).resistors:
        assert compute_budget("dn8665s", rc_ohms=pick.ohms, led_vf_v=2).ok and pick.max_ma > 17


@pytest.mark.parametrize(
    ("name", "ohms", "current_ma"),
    [
        ("tlc59282", 1500, 33.7),
        ("cat4016", 3000, 20),
        ("tb62706", 470, 39.4),
        ("stp16cp05", 1006, 20),
        ("stp16cp05", 382, 50),
    ],
)
def test_each_maker_s_law_gives_its_datasheet_s_current_and_back(name, ohms, current_ma):
    found_ma = compute_budget(name, rc_ohms=ohms).current_ma
    assert found_ma == pytest.approx(current_ma, abs=0.05)
    assert compute_budget(name, current_ma=found_ma).rc_ohms == pytest.approx(ohms)


def test_the_ratings_that_only_the_newer_parts_have():
    def broken(name, **design):
        return [rating.name for rating in compute_budget(name, **design).ratings if not rating.ok]

    assert broken("tb62706", chips=2) == ["hold time between chips"]  # 15 ns against 20
    assert broken("cat4016", chips=2) == broken("tb62706") == []
    assert "current for each pin" in set(broken("tlc59282", current_ma=40, vcc_v=3.3)) - set(
        broken("tlc59282", current_ma=40)
    )
    assert broken("stp16cp05", current_ma=2) == ["least current that regulates"]
    assert broken("74HC595N", current_ma=10) == ["total current"]  # 80 mA against 70
    assert compute_budget("74HC595N").package == "N" and compute_budget("74hc595", vcc_v=3.3).corner == "2v"
    assert compute_budget("cat4016", current_ma=20).dissipation_limit_w is None


@pytest.mark.parametrize(
    ("value", "unit", "how", "text"),
    [
        (4.83999, "W", {}, "4.84 W"),
        (0.0000412, "W", {}, "0.0000412 W"),
        (1408, "mA", {}, "1410 mA"),
        (4270.3, "Ω", {}, "4.27 kΩ"),
        (999.7, "Ω", {}, "1 kΩ"),
        (15_384_615, "Hz", {"rounding": "down"}, "15.3 MHz"),
        (8.749999999999, "mA", {"rounding": "down"}, "8.75 mA"),
        (181.2, "Ω", {"rounding": "up"}, "182 Ω"),
        (45.004, "mA", {"beside": 45}, "45.004 mA"),
        (45, "mA", {"beside": 45}, "45 mA"),
    ],
)
def test_values_as_engineers_write_them(value, unit, how, text):
    assert format_quantity(value, unit, **how) == text


@pytest.mark.parametrize(("vcc_v", "corner"), [(2, "2v"), (4.4995, "2v"), (4.5, "4v5"), (5.9995, "4v5"), (6, "6v")])
def test_corners_that_meet_leave_no_gap_in_the_supply(vcc_v, corner):
    budget = compute_budget("sn74hc595", vcc_v=vcc_v)
    assert (budget.corner, budget.ok) == (corner, True) and budget.ratings[0].limit in (2, 6)


def test_the_cd4094b_is_held_to_100_mw_in_each_output():
    """Its largest drop at 15 V is 1.5 V for each 2.4 mA, which makes 100 mW at 12.6 mA."""
    budgets = [compute_budget("cd4094b", vcc_v=15, current_ma=ma, led_vf_v=2, lit=1) for ma in (12.5, 12.8)]
    assert [[r.name for r in budget.ratings if not r.ok] for budget in budgets] == [[], ["dissipation in each output"]]
