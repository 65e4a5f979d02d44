"""The TLC5916's modes in the golden model, the timing checker and the budget. Expected values are the datasheet's."""

import pytest

from ledlatch import Chip, LedlatchError, TimingChecker, compute_budget
from support import ROOT, ledlatch, refused

FILE = ROOT / "models" / "ledlatch" / "parts" / "tlc5916.py"


def clock(chip, oe_n, le=""):
    """One clock for each level of `oe_n`. Returns `sdo` after each."""
    read = ""
    for enable, latch in zip(oe_n, le.ljust(len(oe_n), "0"), strict=True):
        chip.set(clk=0, oe_n=enable, le=latch)
        chip.set(clk=1)
        read += chip.serial
    chip.set(clk=0, le=0)
    return read


@pytest.mark.parametrize("start", ["normal", "special"])
@pytest.mark.parametrize(
    ("oe_n", "le", "mode"),
    [
        ("10111", "00010", "special"),  # Figure 18
        ("10111", "00000", "normal"),
        ("10100", "00010", "special"),  # only the shaded levels count
        ("100111", "000010", None),  # two clocks wide
        ("11111", "00010", None),
    ],
)
def test_only_a_pulse_of_one_clock_switches(start, oe_n, le, mode):
    chip = Chip("tlc5916")
    assert chip.mode == "normal"
    chip.switch_mode(start)
    clock(chip, oe_n, le)
    assert chip.mode == (mode or start)


def test_a_first_clock_with_the_outputs_on_is_no_pulse():
    chip = Chip("tlc5916")
    clock(chip, "0111", "0010")
    assert chip.mode == "normal"


@pytest.mark.parametrize(("clocks", "latches"), [(2, True), (3, False), (4, False), (5, True)])
def test_the_latch_is_cut_off_from_the_third_clock_to_the_fifth(clocks, latches):
    chip = Chip("tlc5916")
    chip.send(0)
    chip.set(sdi=1)
    clock(chip, "10111"[:clocks])
    chip.latch()
    assert int(chip.stored, 2) == (2**clocks - 1 if latches else 0)
    assert chip.shifted.count("1") == clocks  # it shifts all the while


def test_a_latch_that_is_open_as_a_switch_begins_is_unknown_where_the_shift_changes_it():
    chip = Chip("tlc5916")
    chip.send(0)
    chip.set(sdi=1)
    clock(chip, "101", "111")
    assert chip.stored == "00000x11"


def test_in_special_mode_the_latch_writes_the_code_and_leaves_the_leds():
    chip = Chip("tlc5916", chips=2)
    chip.send(0x8001)
    assert (chip.codes, chip.gains) == ([0xFF, 0xFF], [127 / 128] * 2)
    chip.switch_mode("special")
    chip.send("00000000" + "00000011")  # the far chip's first; and CC5 first, CM last
    chip.switch_mode("normal")
    chip.set(oe_n=0)
    assert (chip.lit, chip.codes, chip.gains) == ([0, 15], [0x03, 0x00], [0.5, pytest.approx(1 / 12)])
    chip.send(0x0002)
    assert (chip.lit, chip.codes) == ([1], [0x03, 0x00])


@pytest.mark.parametrize(("open_leds", "status"), [([], "1111000011001111"), ([0, 15, 4], "0111000011001110")])
def test_the_status_has_a_1_for_each_sound_led_that_is_on(open_leds, status):
    chip = Chip("tlc5916", chips=2)
    chip.open_leds = open_leds
    chip.send(0xF0CF)
    chip.switch_mode("special")
    chip.shift(0)
    assert clock(chip, "00") == "00"  # two zeros are not enough
    assert clock(chip, "0" + "1" * 15) == status
    assert chip.open_leds == sorted(open_leds)


def test_in_normal_mode_no_status_is_loaded():
    chip = Chip("tlc5916")
    chip.send(0xFF)
    chip.shift(0)
    assert clock(chip, "110000") == "000000"


def test_an_unknown_enable_makes_the_mode_unknown_only_if_the_latch_is_active():
    for le, mode in (("00000", "normal"), ("00010", "unknown")):
        chip = Chip("tlc5916")
        clock(chip, "1x111", le)
        assert chip.mode == mode


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Chip("mbi5026").mode, "mbi5026 has no modes"),
        (lambda: Chip("mbi5026").switch_mode("special"), "has no modes"),
        (lambda: setattr(Chip("mbi5026"), "open_leds", [1]), "has no modes"),
        (lambda: Chip("tlc5916").switch_mode("error"), "normal, special"),
        (lambda: setattr(Chip("tlc5916"), "open_leds", [8]), "from 0 to 7"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(LedlatchError, match=message):
        mistake()


def clocks(*times_ns):
    return " ".join(f"{time}:clk=1 {time + 20}:clk=0" for time in times_ns)


BEGUN = f"100:oe_n=1 {clocks(1000)} 1050:oe_n=0 {clocks(1100)} 1150:oe_n=1 {clocks(1200)}"
SPECIAL = f"{BEGUN} 1250:le=1 {clocks(1300)} 1350:le=0 {clocks(1400)}"


@pytest.mark.parametrize(
    ("script", "expected"),
    [
        (SPECIAL, ""),  # its pulse lasts 100 ns
        ("100:oe_n=1 1000:oe_n=0 1499:oe_n=1", "width_oe_n=499"),
        (f"100:oe_n=1 {clocks(900)} 1000:oe_n=0 {clocks(1100, 1200)} 1499:oe_n=1", "width_oe_n=499"),
        (f"{BEGUN} 2000:oe_n=0 2100:oe_n=1", "width_oe_n=100"),
        (f"100:oe_n=1 {clocks(1000)} 1092:oe_n=0 {clocks(1100)} 1150:oe_n=1", "setup_oe_n_clk_switch=8"),
        (f"100:oe_n=1 {clocks(1000)} 1050:oe_n=0 1100:clk=1 1109:oe_n=1", "hold_oe_n_clk_switch=9"),
        (f"100:oe_n=1 {clocks(1000)} 1050:oe_n=0 1100:oe_n=1 1100:clk=1", "hold_oe_n_clk_switch=0"),
        (f"100:oe_n=1 {clocks(1000)} 1099:oe_n=0 {clocks(1100)} 2000:clk=1 2001:oe_n=1", ""),  # PWM
        (f"{BEGUN} 1297:le=1 1300:clk=1", "setup_le_clk_switch=3"),
        (f"{BEGUN} 1300:clk=1 1309:le=1", "hold_le_clk_switch=9"),
        ("1299:le=1 1300:clk=1", ""),
        (f"{SPECIAL} 2000:oe_n=0 {clocks(2100, 2200, 2300, 4000)} 4100:oe_n=1", ""),  # only the last load counts
        (f"{SPECIAL} 2000:oe_n=0 {clocks(2100, 2200, 3999)} 9000:oe_n=1", "setup_oe_n_clk_status=1999"),
        (f"2000:oe_n=0 {clocks(2100, 2200, 2300)} 9000:oe_n=1", ""),
    ],
)
def test_a_rule_for_the_modes_holds_only_on_its_occasion(script, expected):
    checker = TimingChecker("tlc5916")
    checker.set(0, sdi=0, clk=0, le=0, oe_n=0)
    for event in script.split():
        time_ns, pin, level = event.replace("=", ":").split(":")
        checker.set(int(time_ns) * 1000, **{pin: level})
    assert " ".join(f"{each.rule}={each.measured_ps // 1000}" for each in checker.violations) == expected


@pytest.mark.parametrize(
    ("ohms", "code", "current_ma"),
    [
        (720, None, 26.04),  # "26 mA at 720 Ω"
        (360, 0xFF, 52.09),
        (360, 0b0000_0011, 26.25),  # CM, HC and a mantissa of 0 give a gain of 1/2
        (360, 0b0000_0111, 39.375),  # CC0 is its highest bit
        (360, 0b1000_0011, 26.66),  # and CC5 its lowest
        (360, 0b0000_0001, 13.125),
        (360, 0, 4.375),  # 1/12
    ],
)
def test_the_budget_takes_the_code(ohms, code, current_ma):
    assert compute_budget("tlc5916", rc_ohms=ohms, code=code).current_ma == pytest.approx(current_ma, abs=0.01)
    assert compute_budget("tlc5916", current_ma=current_ma, code=code).rc_ohms == pytest.approx(ohms, rel=0.001)


def test_the_low_multiplier_allows_40_ma():
    assert [compute_budget("TLC5916IN", current_ma=ma, code=0xFE, lit=1).ok for ma in (40, 41)] == [True, False]


def test_a_resistor_that_is_safe_only_once_the_code_is_written_gets_a_caution():
    ran = ledlatch("budget", "tlc5916", "--rc", 100, "--code", "0x00", "--led-vf", 4, "--strict")
    assert ran.status == 1 and "Current code: 0x00, gain 0.083" in ran.out
    assert "no rating is broken, but until the code is written this resistor sets 188 mA" in ran.out
    assert ledlatch("budget", "tlc5916", "--rc", 720, "--code", "0b11", "--led-vf", 4, "--strict").status == 0


@pytest.mark.parametrize(
    ("arguments", "message"),
    [("tlc5916 --code 256", "from 0 to 255"), ("mbi5026 --code 1", "no current code"), ("tlc5916 --code 011", "0x7F")],
)
def test_a_code_that_makes_no_sense_is_refused(arguments, message):
    assert message in refused("budget", *arguments.split())


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ('switch="HLH"', 'switch="LHL"', 'such as "HLH"'),
        ('switch="HLH"', 'switch="HLLH"', "setup_oe_n_clk_switch can be checked only if"),
        ('status="LLL"', 'status="L"', "a longer pulse"),
        ('status="LLL"', 'status="LLLLLLL"', "up to 6 clocks"),
        ("POWER_UP_CODE = 0xFF", "POWER_UP_CODE = 256", "a number of 8 bits"),
        ("modes=Modes(", "modes=None and Modes(", "the table has no modes"),
        ('setup("le", "clk", 4, 4, during="switch")', 'setup("le", "clk", 4, 4, during="status")', "cannot have that"),
    ],
)
def test_a_mistake_in_a_users_modes_is_named(old, new, message, tmp_path):
    assert old in FILE.read_text()
    (tmp_path / "mine.py").write_text(FILE.read_text().replace(old, new))
    assert message in refused("parts", tmp_path / "mine.py")
