"""What all commands share, and the two small ones."""

import pytest

from support import VERILOG, ledlatch, python, refused

COMMANDS = ["parts", "sim", "verilog", "fpga", "prove", "mutate", "check", "budget"]


@pytest.mark.parametrize("command", COMMANDS)
def test_help_has_an_example_that_parses(command):
    from ledlatch_cli.arguments import parse

    example = ledlatch(command, "--help").out.split("example: ledlatch ")[1].split()
    assert parse(example).command == command


@pytest.mark.parametrize("arguments", [["--help"], ["sim", "--help"], ["parts"], ["budget", "m66312"]])
def test_light_commands_import_no_heavy_tool(arguments, tmp_path):
    code = "import atexit, sys; atexit.register(lambda: print({'amaranth', 'cocotb', 'numpy'} & set(sys.modules)))\n"
    ran = python(f"{code}import ledlatch_cli; sys.exit(ledlatch_cli.main({arguments}))", tmp_path)
    assert (ran.status, ran.out.splitlines()[-1]) == (0, "set()")


@pytest.mark.parametrize("command", COMMANDS)
def test_an_unknown_part_or_corner_gets_the_valid_ones(command):
    rest = {"fpga": ["--board", "hx8k"], "check": ["capture.vcd"]}.get(command, [])
    assert "dn8665s, m66310, m66312, m66313, m66503a, mbi5026" in refused(command, "max7219", *rest)
    if command != "mutate":
        assert "5v, 3v3" in refused(command, "R8A66161SP", "--corner", "hot", *rest)


def test_parts_lists_them_and_prints_one():
    bits = {part["name"]: part["bits"] for part in ledlatch("parts", "--json").json["parts"]}
    sixteen = ["cat4016", "m66310", "m66503a", "mbi5026", "r8a66161", "stp16cp05", "tb62706", "tlc59282"]
    assert len(bits) == 20 and bits == dict.fromkeys(bits, 8) | dict.fromkeys(sixteen, 16) | {"m66313": 32}
    assert ledlatch("parts", "m66312", "--json").json["limits_ns"]["25c"]["setup_a_cks"] == 40
    rows = [line.split() for line in ledlatch("parts", "M66503AGP").out.splitlines()]
    assert ["lamp_test", "X", "X", "H", "X", ".", ".", "on"] in rows


def test_verilog_goes_to_standard_output_or_a_file(tmp_path):
    committed = (VERILOG / "m66312.v").read_text()
    assert ledlatch("verilog", "M66312FP").out == committed
    assert ledlatch("verilog", "m66312", "-o", tmp_path / "new" / "chip.v").status == 0
    assert (tmp_path / "new" / "chip.v").read_text() == committed
    assert "SETUP_A_CKS = 40000;" in ledlatch("verilog", "m66312", "--form", "timed", "--corner", "25c").out


@pytest.mark.slow
def test_verilog_for_all_parts_goes_to_a_folder(tmp_path):
    assert ledlatch("verilog", "all", "-o", tmp_path / "all").status == 0
    assert len(list((tmp_path / "all").iterdir())) == 20


def test_a_failed_write_leaves_the_old_file(tmp_path):
    (tmp_path / "chip.v").write_text("mine")
    assert "core, timed, fpga" in refused("verilog", "m66312", "--form", "vhdl", "-o", tmp_path / "chip.v")
    assert "cannot create" in refused("verilog", "m66312", "-o", tmp_path / "chip.v" / "inner.v")
    assert [(path.name, path.read_text()) for path in tmp_path.iterdir()] == [("chip.v", "mine")]
