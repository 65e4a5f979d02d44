"""The design's rules: imports run one way, and behaviour is written twice."""

import ast
import re
from functools import cache
from graphlib import TopologicalSorter
from importlib import import_module

import pytest

from ledlatch import all_parts
from support import ROOT, python

LAYERS = {"models": "ledlatch", "hdl": "ledlatch_hdl", "testbenches": "cocotbext", "cli": "ledlatch_cli"}
SOURCES = [file for folder, package in LAYERS.items() for file in (ROOT / folder / package).rglob("*.py")]


def module_of(file):
    return ".".join(file.relative_to(ROOT).with_suffix("").parts[1:])


@cache
def imports(file):
    return set(imported_by(file))


def imported_by(file):
    tree = ast.parse(file.read_text())
    for node in ast.walk(tree):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            parents = module_of(file).split(".")[: -node.level] if node.level else []
            yield ".".join([*parents, *filter(None, [node.module])])


def test_imports_run_one_way():
    order = list(LAYERS.values())
    for file in SOURCES:
        layer = order.index(module_of(file).split(".")[0])
        forbidden = {*order[layer + 1 :], *["amaranth"] * (layer < 1), *["cocotb"] * (layer < 2)}
        assert not forbidden & {name.split(".")[0] for name in imports(file)}, file
    TopologicalSorter({module_of(file): set(imports(file)) for file in SOURCES}).prepare()


@pytest.mark.parametrize(
    ("folder", "strangers"),
    [
        ("readers", r"ledlatch\.(datasheet|parts|pins|model|timing|capture\.(probes|replay|diagnosis|report))"),
        ("replay", r"ledlatch\.capture\.(readers|probes|diagnosis|report)"),
        ("diagnosis", r"ledlatch\.capture\.report"),
    ],
)
def test_each_step_of_a_capture_knows_only_its_own_job(folder, strangers):
    names = {name for file in (ROOT / "models/ledlatch/capture" / folder).glob("*.py") for name in imports(file)}
    assert names and not [name for name in names if re.match(strangers, name)]


def test_light_knows_no_chip_and_no_file_format():
    names = {name for file in (ROOT / "models/ledlatch/display/light").glob("*.py") for name in imports(file)}
    assert names and not [name for name in names if re.match(r"ledlatch\.(?!display|units)", name)]


def test_the_check_of_a_chain_does_not_wait_for_the_displays(tmp_path):
    code = "import sys, ledlatch_cli; ledlatch_cli.main(['check', '--demo']); print('ledlatch.display' in sys.modules)"
    assert python(code, tmp_path).out.endswith("False\n")


def test_the_hardware_never_reads_the_function_table_or_the_model():
    hdl = ROOT / "hdl" / "ledlatch_hdl"
    patterns = ("circuit.py", "chips/*.py", "core/*.*", "timed/*.*", "fpga/*.py", "fpga/direct/*.*")
    for file in (file for pattern in patterns for file in hdl.glob(pattern)):
        code = re.sub(r'(?s)""".*?"""', "", file.read_text())
        assert not re.search(r"\.table\b|\.model\b|\.output_delays import|\bChip\b|stored_\d_gives", code), file


def test_no_module_imports_an_underscored_name():
    """Ruff's SLF001 guards the members of objects."""
    for file in SOURCES:
        nodes = [node for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.ImportFrom)]
        assert not [alias.name for node in nodes for alias in node.names if re.match("_[^_]", alias.name)], file


def test_the_bench_inside_the_simulator_does_not_wait_for_amaranth(tmp_path):
    config = '{"part": "m66312", "form": "timed", "corner": "full", "seed": 1}'
    code = "import sys, cocotbext.ledlatch.suite.bench.tests; print('amaranth' in sys.modules)"
    assert python(code, tmp_path, LEDLATCH_SUITE=config).out == "False\n"


def test_no_code_singles_out_a_part():
    names = {part.name for part in all_parts()}
    for file in SOURCES:
        texts = {node.value for node in ast.walk(ast.parse(file.read_text())) if isinstance(node, ast.Constant)}
        assert file.stem in names or not texts & names, file


def test_the_public_surface_is_what_we_mean_to_keep():
    expected = {
        "ledlatch": "Budget Chip LedlatchError Part TimingChecker Violation all_parts compute_budget get_part",
        "ledlatch.capture": "Finding Frame Hint Mismatch OutputCheck Report check_capture",
        "ledlatch.display": "Display DisplayReport Picture all_displays get_display",
        "ledlatch_hdl": "FORMS Circuit Direct Emulator ModeLogic generate_verilog high low",
        "ledlatch.firmware": "run_firmware",
        "cocotbext.ledlatch": "Frame Inverted LedChain LedDisplay LedDriver ScanError TimingError Window",
        "ledlatch_cli": "main",
    }
    assert {name: " ".join(import_module(name).__all__) for name in expected} == expected
