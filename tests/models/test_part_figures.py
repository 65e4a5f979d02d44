"""What the figures in a part's file mean."""

from dataclasses import replace

import pytest

from ledlatch import TimingChecker, get_part
from ledlatch.datasheet import width
from support import ROOT

LED12 = ROOT / "examples" / "own_part" / "led12.py"


def levels_timed(part, pin):
    """The levels at which a 1 ns pulse on `pin` breaks one of its width rules."""
    timed = ""
    for level in (0, 1):
        checker = TimingChecker(part)
        checker.set(0, **part.table.idle | {pin: 1 - level})
        checker.set(10**7, **{pin: level})
        checker.set(10**7 + 1000, **{pin: 1 - level})
        timed += str(level) * any(violation.rule.startswith(f"width_{pin}") for violation in checker.violations)
    return timed


@pytest.mark.parametrize(
    ("name", "pin", "levels"),
    [
        ("sn74hc595", "oe_n", "0"),  # as on the MBI5026: an output enable, active low
        (LED12, "g", "1"),  # and one that is active high
        ("m66503a", "oeb", "1"),
        ("m66503a", "oea", "1"),  # a lamp test
        ("cat4016", "blank", "1"),
        (LED12, "sdi", "01"),
    ],
)
def test_width_times_the_active_pulse(name, pin, levels):
    part = get_part(name)
    with_rule = replace(part, rules=(*part.rules, width(pin, *[200] * len(part.corners))))
    assert (levels_timed(part, pin), levels_timed(with_rule, pin)) == ("", levels)


def test_our_own_enables_are_timed_as_their_datasheets_draw_them(part):
    drawn = {"stp16cp05": ["0"], "tb62706": ["01"], "tlc59282": ["01"]}
    timed = [levels_timed(part, pin) for pin in part.table.enables]
    assert [levels for levels in timed if levels] == drawn.get(part.name, [])
