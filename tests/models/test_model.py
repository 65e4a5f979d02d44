"""The golden model against the datasheets. Every expected value here is written out by hand."""

import pytest
from hypothesis import given
from hypothesis import strategies as st

from ledlatch import Chip, LedlatchError, all_parts, get_part
from ledlatch.datasheet.function_table import FunctionTable


@pytest.mark.parametrize(
    ("name", "word", "outputs", "serial"),
    [
        ("m66312", 0b1100_0001, "11000001", "1"),
        ("r8a66161", 0x4003, "z0zzzzzzzzzzzz00", "0"),
        ("m66313", 0x8000_0005, "0" + "z" * 28 + "0z0", "1"),
        ("m66503a", 0x8006, "0zzzzzzzzzzzz00z", "1"),
        ("dn8665s", 0b0100_0001, "z0zzzzz0", "0"),
        ("sn74hc595", 0b1100_0001, "11000001", "1"),
        ("m66310", 0x4003, "z1zzzzzzzzzzzz11", "0"),
        *((name, 0b1000_0010, "0zzzzz0z", "1") for name in ("tpic6b595", "tpic6c595", "tpic6c596", "tlc5916")),
        *((name, 0b0100_0001, "01000001", "0") for name in ("nexperia_74hc595", "74hct595", "74ahc595", "cd4094")),
        ("mbi5026", 0x4003, "z0zzzzzzzzzzzz00", "0"),
        *((name, 0x8006, "0zzzzzzzzzzzz00z", "1") for name in ("stp16cp05", "tlc59282", "cat4016", "tb62706")),
    ],
)
def test_a_word_reaches_the_outputs_with_its_first_bit_farthest(name, word, outputs, serial):
    chip = Chip(name)
    chip.send(word)
    assert (chip.outputs, chip.serial) == (outputs, serial)


def test_contents_are_unknown_until_shifted_in(part):
    chip = Chip(part)
    assert (chip.outputs, chip.serial, chip.lit) == ("x" * part.bits, "x", [])
    chip.send("10")
    assert (chip.stored, chip.lit) == ("x" * (part.bits - 2) + "10", [1])


@pytest.mark.parametrize(
    ("name", "blank"),
    [
        ("m66312", {"oe_n": 1}),
        ("r8a66161", {"oe_n": 1}),
        ("m66313", {"oe_n": 1}),
        ("m66503a", {"oeb": 0}),
        ("dn8665s", {"en": 1}),
        *((name, {"oe_n": 1}) for name in ("sn74hc595", "m66310", "stp16cp05", "mbi5026", "tlc5916")),
        *((name, {"oe_n": 1}) for name in ("nexperia_74hc595", "74hct595", "74ahc595")),
        *((name, {"g_n": 1}) for name in ("tpic6c595", "tpic6c596")),
        ("cd4094b", {"oe": 0}),
        *((name, {"blank": 1}) for name in ("tlc59282", "cat4016")),
        ("tpic6b595", {"g_n": 1}),
        ("tb62706", {"enable_n": 1}),
    ],
)
def test_blanking_floats_the_outputs_but_not_the_serial_output(name, blank):
    chip = Chip(name)
    chip.set(**blank)
    assert chip.outputs == "z" * chip.bits
    chip.send("1" * chip.bits)
    assert (chip.outputs, chip.serial, chip.stored) == ("z" * chip.bits, "1", "1" * chip.bits)


def test_outputs_hold_while_shifting_behind_a_closed_latch(part):
    chip = Chip(part)
    chip.send(1)
    chip.shift("1" * part.bits)
    assert chip.lit == [0]


def test_m66312_reset_clears_the_shift_register_only():
    chip = Chip("m66312")
    chip.send(0xFF)
    chip.set(r_n=0)
    assert (chip.outputs, chip.serial) == ("11111111", "0")
    chip.send(0xFF)
    assert chip.outputs == "00000000"


@pytest.mark.parametrize(
    ("name", "pin", "outputs"),
    [
        ("sn74hc595", "srclr_n", "1"),
        ("tpic6b595", "srclr_n", "0"),
        ("m66310", "r_n", "z"),
        ("nexperia_74hc595", "mr_n", "1"),
        ("74hct595", "mr_n", "1"),
        ("74ahc595", "srclr_n", "1"),
        ("tpic6c595", "clr_n", "z"),
        ("tpic6c596", "clr_n", "z"),
    ],
)
def test_how_far_clear_reaches(name, pin, outputs):
    chip = Chip(name)
    chip.send("1" * chip.bits)
    chip.set(**{pin: 0})
    assert (chip.outputs, chip.serial) == (outputs * chip.bits, "0")


def test_r8a66161_reset_clears_both_registers():
    chip = Chip("r8a66161")
    chip.send(0xFFFF)
    chip.set(r_n=0)
    assert (chip.outputs, chip.serial) == ("z" * 16, "0")


def test_m66313_set_reaches_a_closed_latch():
    chip = Chip("m66313")
    chip.set(sd_n=0)
    chip.set(sd_n=1)
    chip.shift("0")
    assert (chip.outputs, chip.serial, chip.shifted) == ("0" * 32, "1", "1" * 31 + "0")


@pytest.mark.parametrize("oeb", [0, 1, "x"])
def test_m66503a_lamp_test_lights_even_unknown_contents(oeb):
    chip = Chip("m66503a")
    chip.set(oea=1, oeb=oeb)
    assert chip.outputs == "0" * 16


@pytest.mark.parametrize(
    ("name", "open_latch"), [("m66313", {"le_n": 0}), ("m66503a", {"le": 1}), ("dn8665s", {"stb": 1})]
)
def test_an_open_latch_follows_every_shift(name, open_latch):
    chip = Chip(name)
    chip.send(0)
    chip.set(**open_latch)
    chip.shift("110")
    assert chip.lit == [1, 2]


@pytest.mark.parametrize("name", ["m66312", "r8a66161"])
def test_tied_clocks_run_one_behind(name):
    chip = Chip(name)
    chip.send(0)
    chip.set(a=1)
    seen = []
    for _ in range(3):
        chip.set(cks=1, ckl=1)
        chip.set(cks=0, ckl=0, a=0)
        seen.append(chip.lit)
    assert seen == [[], [0], [1]]


def test_a_change_in_the_instant_of_the_clock_is_not_seen():
    chip = Chip("m66312")
    chip.set(r_n=0, a=1)
    chip.set(r_n=1, cks=1)
    chip.set(cks=0)
    chip.set(cks=1, a=0)
    assert chip.shifted == "00000001"


def test_a_first_known_value_is_not_an_edge():
    chip = Chip("m66312", idle=False)
    chip.set(r_n=0, a=1)
    chip.set(r_n=1)
    chip.set(cks=1)
    assert chip.shifted == "00000000"


@pytest.mark.parametrize("unknown", ["x", "z"])
@pytest.mark.parametrize(
    ("name", "pin", "attribute", "expected"),
    [
        ("dn8665s", "en", "outputs", "zzzzxxxx"),
        ("m66312", "oe_n", "outputs", "xxxxxxxx"),
        ("m66312", "r_n", "shifted", "0000xxxx"),
        ("m66312", "cks", "shifted", "000x1111"),
        ("m66312", "ckl", "stored", "00001111"),
        ("m66312", "a", "shifted", "00001111"),
    ],
)
def test_an_unknown_input_gives_x_only_where_it_matters(name, pin, attribute, expected, unknown):
    chip = Chip(name)
    chip.send(0x0F)
    chip.set(**{pin: unknown})
    assert getattr(chip, attribute) == expected


@given(st.sampled_from(all_parts()), st.text("01", min_size=1, max_size=120))
def test_a_chain_equals_chips_wired_serial_to_data(part, bits):
    chain, chips = Chip(part, 3), [Chip(part) for _ in range(3)]
    chain.shift(bits)
    for bit in bits:
        for chip, data in zip(chips, [bit, chips[0].serial, chips[1].serial], strict=True):
            chip.shift(data)
    for chip in (chain, *chips):
        chip.latch()
    assert chain.outputs == "".join(chip.outputs for chip in reversed(chips))


@pytest.mark.parametrize("typed", ["M66312FP", "m66312p", "R8A66161SP", "M66503AGP", "M66313FP", " Dn8665S "])
def test_order_codes_name_their_part(typed):
    assert typed.strip().lower().startswith(get_part(typed).name)


@pytest.mark.parametrize(
    ("typed", "name"),
    [
        ("74hc595", "sn74hc595"),
        ("74HC595PW", "sn74hc595"),  # Nexperia has this code too
        ("74HC595BQ", "nexperia_74hc595"),  # and only Nexperia has this one
        ("Nexperia 74HC595D", "nexperia_74hc595"),
        ("74HCT595D", "nexperia_74hct595"),
        ("74AHC595", "sn74ahc595"),
    ],
)
def test_a_code_without_a_maker_names_one_part(typed, name):
    assert get_part(typed).name == name


@pytest.mark.parametrize(
    ("mistake", "message"),
    [
        (lambda: Chip("max7219"), "m66312, m66313"),
        (lambda: Chip("m66312", 0), "1 to 4096"),
        (lambda: Chip("m66312").set(clk=1), "a, cks, ckl"),
        (lambda: Chip("m66312").set(a=2), "not 2"),
        (lambda: Chip("m66312").send(256), "does not fit in 8 bits"),
        (lambda: Chip("m66312").send("0b1"), "string of 0, 1 and x"),
    ],
)
def test_mistakes_are_named(mistake, message):
    with pytest.raises(LedlatchError, match=message):
        mistake()


TABLE = """
    row    c l e | shift   | store | outputs
    shift  ^ X X | shift d | .     | .
    latch  X ^ X | .       | load  | .
    enable X X L | .       | .     | stored
    blank  X X H | .       | .     | off
"""


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("X X H", "X X X", "overlap"),
        ("X X H", "H X H", "no function table row gives the outputs"),
        ("load ", "lode ", "not an action"),
        ("^ X X", "^ X", "does not fit"),
        ("load ", ".    ", "needs a shift row"),
    ],
)
def test_a_faulty_table_is_refused(old, new, message):
    with pytest.raises(LedlatchError, match=message):
        FunctionTable(TABLE.replace(old, new))
