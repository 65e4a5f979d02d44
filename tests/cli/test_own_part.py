"""A user's part file, and the spellings of ours."""

import pytest

from ledlatch import Chip, get_part
from support import ROOT, ledlatch, refused

LED12 = ROOT / "examples" / "own_part" / "led12.py"


def edited(tmp_path, right, wrong, encoding="utf-8"):
    assert right in LED12.read_text()
    (tmp_path / "my part.py").write_text(LED12.read_text().replace(right, wrong), encoding)
    return tmp_path / "my part.py"


@pytest.mark.slow
@pytest.mark.needs("icarus")
def test_every_command_takes_the_file(tmp_path):
    chip = Chip(LED12)
    chip.send(0x803)
    assert chip.outputs == "0zzzzzzzzz00"
    for form, module in (("core", "led12"), ("timed", "led12_timed"), ("fpga", "led12_fpga")):
        assert f"module {module}" in ledlatch("verilog", LED12, "--form", form).out
        ran = ledlatch("sim", LED12, "--form", form, "--build-dir", tmp_path)
        assert ran.status == 0, ran
    ledlatch("sim", LED12, "--test", "words", "--waves", "--build-dir", tmp_path)
    report = ledlatch("check", LED12, tmp_path / "led12-core-icarus-words/waves.vcd", "--json").json
    assert (report["violations"], report["frames"][-1]["word"]) == ([], "001100110011")
    assert ledlatch("budget", LED12, "--current", "10", "--json").json["max_clock_hz"] == 5e6
    assert len(ledlatch("substitute", LED12, "--json").json["candidates"]) == 12
    assert "setup_le_sck" in ledlatch("parts", LED12).out


@pytest.mark.needs("icarus")
def test_a_circuit_that_disagrees_with_the_table_fails_with_a_replay_of_the_file(tmp_path):
    ran = ledlatch("sim", edited(tmp_path, "reaches_store=True", "reaches_store=False"), "--build-dir", tmp_path)
    assert ran.status == 1 and "my part.py' --sim" in ran.out, ran


@pytest.mark.parametrize(
    ("right", "wrong", "message"),
    [
        ("bits=12", 'bits="12"', "bits: expected int"),
        ("bits=12", "bits=1000", "bits: 2 to 64"),
        ("bits=12,", "", "'bits'"),
        ("bits=12", "bitz=12", "bitz"),
        ("bits=12,", "bits=12", "line"),
        ('name="led12"', 'name="a; $finish"', "name:"),
        ('serial="sdo"', 'serial="output"', "serial:"),
        ("12 bits, ", "12\\nmodule", "summary:"),
        ('stored_0_gives="Z"', 'stored_0_gives="H"', "stored_0_gives"),
        ('"g": "output', '"oe": "output', "inputs and table"),
        ('width("le", 60)', 'width("le", 60, 50)', "rules: width_le needs one figure"),
        ('width("le", 60)', 'width("le", "60")', "rules: width_le"),
        ('width("le", 60)', 'width("lat", 60)', "rules: width_lat"),
        ('hold("sdi", "sck", 20),', "", "rules: hold_sdi_sck"),
        ('delay("clr", "off", 200),', "", "delays: clr_to_off"),
        ('Switch({"full"', 'Switch({"5v"', "ratings: drop_v"),
        ("ambient_c=(0, 70)),)", "ambient_c=(0, 70)))", "corners:"),
        ("| follow |", "| folow  |", "function table row"),
        ("PART =", "CHIP =", "PART"),
        ("CIRCUIT =", "WIRING =", "CIRCUIT"),
        ('enable=high("g")', 'enable="g"', "CIRCUIT enable"),
        ('clock="sck"', 'clock="clk"', "CIRCUIT clock"),
    ],
)
def test_a_mistake_gets_one_line_that_names_the_field(right, wrong, message, tmp_path):
    said = refused("verilog", edited(tmp_path, right, wrong))
    assert message in said and "my part.py" in said and said.count("\n") == 1


def test_the_models_need_no_circuit_and_read_any_encoding(tmp_path):
    assert ledlatch("budget", edited(tmp_path, "CIRCUIT =", "WIRING =", "utf-16")).status == 0


def test_near_spellings():
    typed = ("74HC595N", "74hc595", "SN74HC595DR", "dn8665", "m66503", "M66503ASP", "TB62706BF", "TPIC6B595N")
    names = ["sn74hc595"] * 3 + ["dn8665s", "m66503a", "m66503a", "tb62706", "tpic6b595"]
    assert [get_part(name).name for name in typed] == names
    assert "Another maker's" in ledlatch("budget", "74HC595D").err and not ledlatch("budget", "SN74HC595D").err


@pytest.mark.parametrize("typed", ["74HCT595", "MC74HC595A", "SN74LS595", "hc595"])
def test_another_chip_is_not_passed_off_as_ours(typed):
    assert "The closest is sn74hc595" in refused("budget", typed)
