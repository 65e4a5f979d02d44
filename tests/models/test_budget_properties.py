"""What must hold of the budget for every part, anywhere in its operating range."""

from dataclasses import replace
from itertools import product

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch import all_parts, compute_budget, get_part
from ledlatch.budget.load import load_of
from ledlatch.datasheet import CurrentSink
from ledlatch.substitute.board import Board
from support import ROOT

PARTS = (*all_parts(), get_part(ROOT / "tests" / "release" / "59d3121" / "sink6.py"))
every_part = pytest.mark.parametrize("part", PARTS, ids=lambda part: part.name)
#: These break for want of current or of voltage, so more of it rightly mends them.
TOO_LITTLE = {
    "current_ma": {"least current that regulates"},
    "led_supply_v": {"output headroom", "current that the headroom allows"},
}


def between(least, most):
    """Evenly spread, with the ends; Hypothesis's own floats crowd around a few values."""
    return st.integers(0, 1000).map(lambda step: least + (most - least) * step / 1000)


@st.composite
def designs(draw, part):
    corner = draw(st.sampled_from([corner for corner in part.corners if len(set(corner.ambient_c)) == 2]))
    vcc_v = draw(between(*corner.vcc_v))
    common_cathode = part.stored_1_gives == "H" and (part.stored_0_gives == "Z" or draw(st.booleans()))
    highest_v = part.ratings.output_limit_v(vcc_v)
    led_supply_v = vcc_v if common_cathode else draw(st.just(vcc_v) | between(1.5, highest_v))
    return {
        "vcc_v": vcc_v,
        "ambient_c": draw(between(*corner.ambient_c)),
        "package": draw(st.sampled_from([None, *(package.name for package in part.ratings.packages)])),
        "common_cathode": common_cathode,
        "led_supply_v": led_supply_v,
        "led_vf_v": draw(between(0.05, 0.99)) * led_supply_v,
        "current_ma": draw(between(0.1, 10) | between(0.1, 1.2 * part.ratings.pin_ma)),
        "lit": draw(st.just(part.bits) | st.integers(0, part.bits)),
        "duty": draw(st.sampled_from([1, 1, 0.5, 0.125])),
    }


def broken(budget):
    return {rating.name.partition(" with +")[0] for rating in budget.ratings if not rating.ok}


@every_part
@settings(max_examples=40)
@given(st.data())
def test_no_drop_exceeds_the_supply_and_no_pass_is_too_hot(part, data):
    design = data.draw(designs(part))
    budget, spare_v = compute_budget(part, **design), design["led_supply_v"] - design["led_vf_v"]
    strongest_ma = max(budget.current_range_ma or [budget.current_ma])
    all_of_it_w = (design["vcc_v"] * part.ratings.supply_ma + design["lit"] * strongest_ma * spare_v) / 1000
    assert 0 <= (budget.output_drop_v or 0) <= spare_v and 0 < budget.dissipation_w <= all_of_it_w * (1 + 1e-9)
    assert budget.series_ohms is None or 0 < budget.series_ohms * design["current_ma"] <= 1000 * spare_v
    assert not (budget.ok and (budget.junction_c or 0) > 150)


@every_part
@settings(max_examples=40)
@given(st.data())
def test_more_current_voltage_or_heat_never_mends_a_rating(part, data):
    design, share = data.draw(designs(part)), data.draw(st.sampled_from([0.002, 0.02, 0.2, 1]))
    before = compute_budget(part, **design)
    harsher = {
        "current_ma": design["current_ma"] * (1 + share),
        "led_supply_v": design["led_supply_v"] * (1 + share * (not design["common_cathode"])),
        "ambient_c": design["ambient_c"] + 50 * share,
        "lit": min(part.bits, design["lit"] + 1),
        "duty": min(1, design["duty"] * (1 + share)),
    }
    for name, value in harsher.items():
        after = compute_budget(part, **design | {name: value})
        assert broken(before) - TOO_LITTLE.get(name, set()) <= broken(after), name
        assert after.dissipation_w >= before.dissipation_w, name
        assert not (before.ok and before.cautions and after.clean), name
    # More VCC strengthens a switch and raises some ratings, as the datasheets say. But it never cools a regulator.
    if isinstance(part.ratings.drive, CurrentSink):
        after = compute_budget(part, **design | {"vcc_v": design["vcc_v"] * (1 + share)})
        assert broken(before) & {"dissipation", "total current"} <= broken(after)


@every_part
def test_a_sweep_of_the_current_never_comes_back_to_a_pass(part):
    """Ratings step at the datasheet's own currents, and chance would seldom land on both sides of a step."""
    for corner, lit in product(part.corners, range(1, part.bits + 1)):
        design = Board(led_supply_v=corner.nominal_v, led_vf_v=1).design(part, corner, corner.nominal_v, lit)
        passes = [load_of(part, design.set_by(current_ma=ma)).ok for ma in range(5, round(part.ratings.pin_ma) + 3)]
        assert passes == sorted(passes, reverse=True) and not passes[-1], (corner.name, lit)


def test_the_strongest_output_never_weakens_as_the_setting_rises():
    """At 20 mA the STP16CP05's spread narrows from 15 % to 5 %, a step that chance would seldom land on."""
    for drive in (part.ratings.drive for part in PARTS if isinstance(part.ratings.drive, CurrentSink)):
        for each in (drive, replace(drive, spread={5: 0.04, 20: 0.15, 50: 0.03})):
            weakest, strongest = zip(*(each.range_ma(step / 20) for step in range(1, 2200)), strict=True)
            assert list(strongest) == sorted(strongest) and list(weakest) == sorted(weakest)


@every_part
@settings(max_examples=40)
@given(st.data())
def test_what_is_recommended_passes_when_it_is_fed_back(part, data):
    design = data.draw(designs(part))
    budget, board = compute_budget(part, **design), design | {"current_ma": None}
    regulates = isinstance(part.ratings.drive, CurrentSink)
    assert budget.resistors or not budget.ok
    for pick in budget.resistors:
        fitted = compute_budget(part, **board, **{"rc_ohms" if regulates else "series_ohms": pick.ohms})
        assert fitted.ok and fitted.current_range_ma == (pick.min_ma, pick.max_ma)
        assert fitted.clean or not budget.clean
        assert compute_budget(part, **board | {"current_ma": fitted.current_ma}).ok
    if budget.possible_ma:
        most_ma = budget.possible_ma[1]
        passes = [compute_budget(part, **board | {"current_ma": ma}).ok for ma in (most_ma, most_ma * 1.005 + 1e-5)]
        assert passes == [True, False]
    if budget.most_lit:
        assert compute_budget(part, **design | {"lit": budget.most_lit}).ok
