"""Packages: how hot they get, and which one an order code means."""

import pytest

from ledlatch import compute_budget
from ledlatch.datasheet import Package
from support import ledlatch


def test_a_thermal_shutdown_is_no_temperature_to_plan_for():
    ran = ledlatch("budget", "stp16cp05", "--current", 49, "--led-supply", 5, "--led-vf", 2, "--json")
    # 16 outputs at 49 mA + 5 %, with 3 V across each, and 11.7 mA of supply; the TSSOP has 55 °C/W.
    assert ran.status == 1 and ran.json["junction_c"] == pytest.approx(25 + 55 * 2.528, abs=0.2)
    assert (ran.json["junction_limit_c"], ran.json["dissipation_limit_w"]) == (150, pytest.approx(125 / 55, abs=1e-3))


@pytest.mark.parametrize("package", [Package.from_theta("X", 50, junction_c=175), Package("X", 3, 25, 20)])
def test_a_users_package_is_held_to_150_degrees_too(package):
    assert [package.limit_w(ambient_c) for ambient_c in (0, 25, 100, 160)] == pytest.approx([2.5, 2.5, 1, 0])


def test_no_package_at_its_limit_is_hotter_than_150_degrees(part):
    for package in part.ratings.packages:
        for ambient_c in (-40, 25, 70, 85, 120):
            junction_c = package.junction_c(ambient_c, package.limit_w(ambient_c))
            assert junction_c is None or ambient_c < junction_c <= 150 + 1e-9


@pytest.mark.parametrize(
    ("code", "c_per_w", "limit_c"),
    [("TLC59282RGE", 46.8, 125), ("SN74HC595PW", 108, 150), ("TB62706BN", 70, 150), ("TB62706BF", 120, 145)],
)
def test_the_junction_follows_the_datasheets_thermal_resistance(code, c_per_w, limit_c):
    budget = compute_budget(code, current_ma=8, led_vf_v=2, ambient_c=60)
    assert budget.junction_c - 60 == pytest.approx(c_per_w * budget.dissipation_w, rel=0.02)
    assert budget.junction_limit_c == limit_c


@pytest.mark.parametrize("code", ["CAT4016", "M66312P"])
def test_with_no_thermal_figure_no_junction_temperature_is_made_up(code):
    assert compute_budget(code, current_ma=8, led_vf_v=2).junction_c is None


#: From each datasheet's table of order codes: by package, what follows the part's name.
ORDER_CODES = {
    "SN74HC595": {
        "D": "D DE4 DG4 DR DRE4 DRG3 DRG4 DT",
        "DB": "DB DBR DBRE4 DBRG4",
        "DW": "DW DWR DWRE4 DWRG4",
        "N": "N NE4",
        "NS": "NSR",
        "PW": "PW PWR PWRE4 PWRG4",
    },
    "TPIC6B595": {"DW": "DW DWG4 DWR DWRG4", "N": "N"},
    "Nexperia 74HC595": {"D": "D", "DB": "DB", "PW": "PW", "BQ": "BQ"},
    "74HCT595": {"D": "D", "DB": "DB", "PW": "PW", "BQ": "BQ"},
    "SN74AHC595": {"D": "D DR DRG4", "DB": "DBR DBRE4", "N": "N NE4", "NS": "NSR", "PW": "PW PWE4 PWR PWRG4"},
    "TPIC6C595": {"D": "D DG4 DR DRG4", "N": "N", "PW": "PW PWG4 PWR PWRG4"},
    "TPIC6C596": {"D": "D DG4 DR DRG4 DRQ1", "N": "N", "PW": "PW PWG4 PWR PWRG4"},
    "CD4094B": {"E": "E EE4", "F": "F F3A", "NS": "NSR", "PW": "PW PWR"},
    "TLC5916": {"ID": "ID IDG4 IDR IDRG4", "IN": "IN INE4", "IPW": "IPW IPWG4 IPWR IPWRG4"},
    "MBI5026": {name: name for name in ("CN", "CNS", "CD", "CF", "CP", "CPA")},
    "TLC59282": {"DBQ": "DBQ DBQR", "RGE": "RGE RGER RGET"},
    "STP16CP05": {"MTR": "M MTR", "TTR": "TTR", "XTTR": "XTTR", "PTR": "PTR"},
    "CAT4016": {"W": "W W-T1 W\N{MINUS SIGN}T1", "Y": "Y Y-T2", "HV6": "HV6-T2 HV6-GT2"},
    "TB62706": {"BN": "BN BNG", "BF": "BF BFG"},
    "M66310": {"P": "P", "FP": "FP"},
    "M66312": {"P": "P", "FP": "FP"},
    "M66313": {"FP": "FP"},
    "M66503A": {"SP": "SP", "GP": "GP"},
    "R8A66161": {"DD": "DD", "SP": "SP"},
}


@pytest.mark.parametrize("name", ORDER_CODES)
def test_every_order_code_gives_its_package(name):
    for package, suffixes in ORDER_CODES[name].items():
        for suffix in suffixes.split():
            assert compute_budget(name + suffix).package == package, suffix
            assert compute_budget(name, package=suffix).package == package, suffix


def test_a_code_without_a_package_gets_the_one_that_sheds_least_heat():
    assert compute_budget("TB62706B").package == compute_budget("tb62706", package="any").package == "BF"
    assert compute_budget("CAT4016Y", package="any").package == "Y"
