"""The examples as a user runs them, each also with its planted bug."""

import runpy
import shutil

import pytest

from scanned_boards import MS, Controller, bits_of, noise, patterns
from support import PANEL, ROOT, VERILOG, shell


@pytest.mark.parametrize(
    ("example", "passed", "caught"),
    [
        ("controller", "PASS=2 FAIL=0", "m66312 setup_a_cks at 100 ns: a changed 40 ns before cks rose"),
        ("hub75", "PASS=1 FAIL=0", "ghosting: The word for rows 1 and 17 also lights rows 0 and 16, for 40 ns"),
        ("verilog_bench", "PASS: the LEDs show beef", "LEDLATCH VIOLATION setup_a_cks in bench.far"),
    ],
)
@pytest.mark.parametrize("bug", [0, 1])
@pytest.mark.parametrize(
    "sim",
    [
        pytest.param("icarus", marks=pytest.mark.needs("icarus")),
        pytest.param("verilator", marks=[pytest.mark.needs("verilator"), pytest.mark.slow]),
    ],
)
def test_an_example_passes_and_its_planted_bug_is_caught(example, passed, caught, bug, sim, tmp_path):
    shutil.copytree(ROOT / "examples", tmp_path / "examples", ignore=shutil.ignore_patterns("sim_build"))
    shutil.copytree(VERILOG, tmp_path / "hdl" / "verilog")
    ran = shell(["make", "-C", f"examples/{example}", f"SIM={sim}", f"BUG={bug}"], tmp_path)
    assert bool(ran.status) == bug, ran
    assert (passed in ran.out, caught in ran.out) == (not bug, bug), ran


@pytest.mark.slow
@pytest.mark.needs("icarus", "fusesoc")
@pytest.mark.parametrize(("flags", "expected"), [([], "PASS: the LEDs show beef"), (["--PLANT_BUG"], "VIOLATION")])
def test_the_fusesoc_core_runs(flags, expected, tmp_path):
    command = ["fusesoc", "--cores-root", ROOT, "run", "--target", "sim", "ledlatch:models:led_drivers", *flags]
    ran = shell(command, tmp_path, XDG_CACHE_HOME=str(tmp_path), XDG_DATA_HOME=str(tmp_path))
    assert expected in ran.out and bool(ran.status) == bool(flags), ran


def test_the_fusesoc_core_lists_every_file():
    core = (ROOT / "ledlatch.core").read_text()
    assert all(f"- hdl/verilog/{file.name}\n" in core for file in VERILOG.glob("*.v"))


@pytest.mark.parametrize("name", ["panel.csv", "hc595.csv"])
def test_each_example_capture_is_what_its_script_writes(name):
    assert runpy.run_path(PANEL.with_name("make_capture.py"))["capture_text"](name) == PANEL.with_name(name).read_text()


@pytest.mark.slow
@pytest.mark.needs("ghdl")
@pytest.mark.parametrize(("bug", "expected"), [(0, "PASS=1 FAIL=0"), (1, "a changed 40 ns before cks rose")])
def test_the_vhdl_example_passes_and_its_planted_bug_is_caught(bug, expected, tmp_path):
    shutil.copytree(
        ROOT / "examples" / "vhdl_controller", tmp_path / "example", ignore=shutil.ignore_patterns("sim_build")
    )
    ran = shell(["make", "-C", "example", f"BUG={bug}"], tmp_path)
    assert bool(ran.status) == bug and expected in ran.out, ran


def example_display(name, board, folder):
    report = board.check(ROOT / "examples" / "displays" / f"{name}.toml", folder)
    assert report.verdict == "clean", report.reasons
    (picture,) = report.display.pictures
    return picture


def test_the_eight_digit_module(tmp_path):
    board = Controller("clock", "latch", data=0)
    for digit, pattern in [*enumerate(patterns("3.1415926"))] * 2:
        board.shift(data=bits_of(0x80 >> digit, ~pattern & 0xFF)).pulse().set(MS)
    assert example_display("digits8", board, tmp_path).text == "3.1415926"


def test_the_8_by_8_matrix(tmp_path):
    board, image = Controller("clock", "latch", data=0), noise(8, 8)
    for row in [*range(8)] * 2:
        board.shift(data=[*image[row], *bits_of(~(1 << row) & 0xFF)]).pulse().set(MS)
    assert example_display("matrix8x8", board, tmp_path).lit.tolist() == image.astype(bool).tolist()


def test_the_cube(tmp_path):
    layers = [f"layer{number}" for number in range(4)]
    board = Controller("clock", "latch", data=0, blank=1, **dict.fromkeys(layers, 0))
    for layer in [*range(4)] * 2:  # the diagonal from one corner to the opposite
        board.shift(data=bits_of(*divmod(1 << 5 * layer, 256))).set(blank=1).pulse()
        board.address(1 << layer, layers).set(blank=0).set(MS)
    picture = example_display("cube4", board, tmp_path)
    assert [line.index("#") for line in picture.bitmap] == [0, 6, 12, 18] and picture.lit.sum() == 4


def test_the_capture_of_digits_is_what_its_script_writes():
    assert (
        runpy.run_path(PANEL.with_name("make_digits.py"))["capture_text"]() == PANEL.with_name("digits.csv").read_text()
    )


def test_the_capture_with_modes_is_what_its_script_makes():
    script = runpy.run_path(PANEL.with_name("make_modes.py"))
    assert script["capture_text"]() == PANEL.with_name("tlc5916.csv").read_text()
