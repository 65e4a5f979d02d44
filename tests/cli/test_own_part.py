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
    assert len(ledlatch("substitute", LED12, "--json").json["candidates"]) == 20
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
    assert "Texas Instruments SN74HC595" in (note := ledlatch("budget", "74hc595").err)
    assert "type nexperia_74hc595" in note and "the Nexperia 74HCT595" in ledlatch("budget", "74hct595").err
    assert "For the Nexperia 74HC595, type nexperia_74hc595" in ledlatch("budget", "74HC595D").err


@pytest.mark.parametrize("typed", ["MC74HC595A", "SN74LS595", "hc595"])
def test_another_chip_is_not_passed_off_as_ours(typed):
    assert "The closest is sn74hc595" in refused("budget", typed)


@pytest.mark.needs("icarus")
@pytest.mark.parametrize("rule", ['width("g", 200)', 'width("sdi", 50)'])
def test_the_timed_model_keeps_a_width_on_the_enable_or_the_data(rule, tmp_path):
    file = edited(tmp_path, 'width("le", 60),', f'width("le", 60), {rule},')
    ran = ledlatch("sim", file, "--form", "timed", "--build-dir", tmp_path)
    assert ran.status == 0, ran


SINK = "CurrentSink(gain=15, reference_v=1.26, spread=0.06, min_output_v=0.8, max_set_ma=25)"


@pytest.mark.parametrize(
    ("right", "wrong", "unit", "advice"),
    [
        ('max_mhz("sck", 5)', 'max_mhz("sck", 5e6)', "MHz", "For 5e+06 Hz, write 5"),
        ('max_mhz("sck", 5)', 'max_mhz("sck", 5000)', "MHz", "For 5000 kHz, write 5"),
        ('max_mhz("sck", 5)', 'max_mhz("sck", 2e-7)', "MHz", "cannot be 2e-07"),
        ('"sdi", "sck", 40', '"sdi", "sck", 4e-8', "ns", "For 4e-08 s, write 40"),
        ('"sdi", "sck", 20', '"sdi", "sck", 0.02', "ns", "For 0.02 µs, write 20"),
        ('"clr", "sck", 50', '"clr", "sck", 5e-8', "ns", "write 50"),
        ('"sdi", "sck", 40', '"sdi", "sck", 40_000', "ns", "For 40000 ps, write 40"),
        ('width("le", 60)', 'width("le", 0.2)', "ns", "For 0.2 µs, write 200"),
        ('"off", 200', '"off", 0.2', "ns", "write 200"),
        ('width("le", 60)', 'width("le", 0.06)', "ns", "write 60"),
        ('width("le", 60)', 'width("le", float("nan"))', "ns", "cannot be nan"),
        ('"serial", 120', '"serial", 1.2e-7', "ns", "write 120"),
        ('"serial", 120', '"serial", 120, least=[1e-8]', "ns", "write 10"),
        ('"off", 200', '"off", 200, stagger=[3e-9] * 12', "ns", "write 3"),
        ("(4.5, 5.5)", "(4500, 5500)", "V", "For 4500 mV, write 4.5"),
        ("(0, 70)", "(273, 343)", "°C", "cannot be 273"),
        ("{20: 0.5}", "{20: 500}", "V", "write 0.5"),
        ('"DIP", 0.5', '"DIP", 500', "W", "For 500 mW, write 0.5"),
        ('"DIP", 0.5', '"DIP", 0.5, 25, 0.006', "mW/°C", "write 6"),
        ("pin_ma=30", "pin_ma=0.03", "mA", "For 0.03 A, write 30"),
        ("pin_ma=30", 'pin_ma="30"', "mA", "cannot be '30'"),
        ("total_ma=250", "total_ma=250_000", "mA", "µA, write 250"),
        ('Switch({"full": {20: 0.5}})', SINK.replace("0.06", "6"), "parts of 1", "For 6 %, write 0.06"),
        ('Switch({"full": {20: 0.5}})', SINK.replace("1.26", "1260"), "V", "write 1.26"),
        ('Switch({"full": {20: 0.5}})', SINK.replace("gain=15", "curve={1.2: 20}"), "Ω", "write 1200"),
    ],
)
def test_a_figure_in_the_wrong_unit_is_refused_with_the_right_one(right, wrong, unit, advice, tmp_path):
    file = edited(tmp_path, right, wrong)
    file.write_text("from ledlatch.datasheet import CurrentSink\n" + file.read_text())
    said = refused("parts", file)
    assert f" is in {unit}, " in said and advice in said


@pytest.mark.parametrize(
    ("right", "small"),
    [
        ('"sdi", "sck", 20', '"sdi", "sck", 0'),
        ('"sdi", "sck", 20', '"sdi", "sck", 0.5'),
        ('max_mhz("sck", 5)', 'max_mhz("sck", 0.1)'),
        ('"off", 200', '"off", 0.002, basis="missing"'),
    ],
)
def test_a_small_figure_that_could_be_meant_is_taken(right, small, tmp_path):
    assert ledlatch("parts", edited(tmp_path, right, small)).status == 0
