"""What the figures in a part's file mean."""

from dataclasses import replace

import pytest

from ledlatch import TimingChecker, get_part
from ledlatch.datasheet import width
from support import ROOT, ledlatch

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
    drawn = {"stp16cp05": ["0"], "mbi5026": ["0"], "tlc5916": ["0"], "tb62706": ["01"], "tlc59282": ["01"]}
    timed = [levels_timed(part, pin) for pin in part.table.enables]
    assert [levels for levels in timed if levels] == drawn.get(part.name, [])


@pytest.mark.parametrize(
    ("name", "rule", "words"),
    [
        ("stp16cp05", "width_oe_n", "oe_n stays low this long, with the LEDs lit"),
        ("tlc59282", "width_blank_high", "blank stays high this long, with the LEDs dark"),
        ("tb62706", "width_enable_n", "enable_n stays high this long, and low this long"),
        ("sn74hc595", "period_srclk", "srclk rises this long after it last rose"),
        ("sn74hc595", "hold_ser_srclk", "ser is steady this long after srclk rises"),
        ("sn74hc595", "setup_srclk_rclk", "srclk rises this long before rclk rises, or with it"),
        ("tb62706", "setup_clock_latch", "clock rises this long before latch falls"),
        (LED12, "setup_le_sck", "le is steady this long before sck rises"),
        (LED12, "recovery_clr_sck", "clr falls, and so lets go, this long before sck rises"),
    ],
)
def test_parts_shows_each_rule_in_words(name, rule, words):
    assert ledlatch("parts", name, "--json").json["rules_in_words"][rule] == words
    assert any(line.startswith(f"{rule} ") and words in line for line in ledlatch("parts", name).out.splitlines())
