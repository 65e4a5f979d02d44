"""Users' parts with a late stage or with modes, whose figures and polarities differ from those of our own."""

import pytest

from ledlatch_hdl import generate_verilog
from support import BUILD, ROOT, ledlatch, needs_fpga_tools

pytestmark = pytest.mark.needs("icarus")
LATE4 = ROOT / "tests" / "slow_late_part.py"

MODES5 = '''
from dataclasses import replace
from ledlatch import get_part
from ledlatch.datasheet import FunctionTable, Modes, delay, hold, setup, width
from ledlatch_hdl import Circuit, ModeLogic, high, low

PART = replace(
    get_part("mbi5026"), name="modes5", bits=5, pinouts=(),
    inputs={"sdi": "data", "clk": "clock", "le_n": "latch", "en": "enable"},
    table=FunctionTable("""
        row     clk le_n en | shift     | store  | outputs
        shift   ^   X    X  | shift sdi | .      | .
        open    X   L    X  | .         | follow | .
        enable  X   X    H  | .         | .      | stored
        disable X   X    L  | .         | .      | off
    """, modes=Modes(switch="LHHL", status="HHHHH", power_up_code=9)),
    rules=(
        width("clk", 30), width("le_n", 30), setup("sdi", "clk", 10), hold("sdi", "clk", 5),
        setup("le_n", "clk", 20, pin_edge="rise"), hold("le_n", "clk", 20, pin_edge="rise"),
        hold("en", "clk", 12, during="switch"), hold("le_n", "clk", 14, during="switch"),
        setup("en", "clk", 900, during="status"),
    ),
    delays=(delay("clk", "serial", 40), *(delay(pin, to, 90) for pin in ("clk", "le_n", "en") for to in ("on", "off"))),
)
CIRCUIT = Circuit(
    data="sdi", clock="clk", store=low("le_n"), transparent=True, enable=high("en"),
    modes=ModeLogic(pulse_clocks=2, status_clocks=5, power_up_code=9),
)
'''


def run(*arguments):
    return ledlatch(*arguments, "--build-dir", BUILD)


@pytest.fixture
def modes5(tmp_path):
    (tmp_path / "modes5.py").write_text(MODES5)
    return tmp_path / "modes5.py"


@pytest.mark.slow
@needs_fpga_tools
@pytest.mark.needs("yowasp-sby", "yices-smt2")
@pytest.mark.parametrize("command", ["sim --form timed", "sim --form direct", "prove"])
def test_other_modes(command, modes5):
    ran = run(command.split()[0], modes5, *command.split()[1:])
    assert ran.status == 0, ran


@pytest.mark.slow
@pytest.mark.needs("yowasp-sby", "yices-smt2")
@pytest.mark.parametrize("command", ["sim --form timed", "sim --form fpga", "prove"])
def test_two_serial_outputs_with_a_reset_and_an_fpga_form(command):
    ran = run(command.split()[0], LATE4, *command.split()[1:])
    assert ran.status == 0 and "Left out" not in ran.err, ran


@pytest.mark.parametrize(
    ("right", "wrong"), [("pulse_clocks=2", "pulse_clocks=1"), ("status_clocks=5", "status_clocks=4")]
)
def test_a_circuit_that_differs_from_its_table_fails(right, wrong, modes5):
    modes5.write_text(MODES5.replace(right, wrong))
    ran = run("sim", modes5)
    assert ran.status == 1 and "mismatch at" in ran.out, ran


@pytest.mark.parametrize(
    ("name", "right", "wrong", "output"),
    [
        ("tpic6c596", "negedge srck", "posedge srck", "ser_out"),
        ("cd4094b", "qs_prime <= shift[7]", "qs_prime <= shift[6]", "qs_prime"),
        ("tlc5916", "le & ~held", "le", "out_n"),  # a clone with no modes
        ("tlc5916", "loading ? stored", "loading ? 8'hff", "sdo"),  # every LED reads as sound, even if it is off
    ],
)
def test_a_clone_that_gets_the_new_shape_wrong_fails(name, right, wrong, output, tmp_path):
    assert right in generate_verilog(name)
    (tmp_path / "clone.v").write_text(generate_verilog(name).replace(right, wrong))
    ran = run("sim", name, "--dut", tmp_path / "clone.v", "--top", name)
    assert ran.status == 1 and f" on {output}" in ran.out, ran
