"""What checking costs in a simulator. A machine's speed drifts, so each ratio is the median over pairs of runs."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from time import perf_counter

from cocotbext.ledlatch.suite.job import SuiteJob
from cocotbext.ledlatch.suite.runner import HARNESS, build_harness
from cocotbext.ledlatch.suite.simulators import SIMULATORS, Simulator, cocotb_env, get_simulator
from ledlatch import Part, all_parts, get_part
from ledlatch_hdl import generate_verilog
from ledlatch_hdl.tools import DEFAULT_BUILD_DIR, run_checked
from ledlatch_hdl.verilog import module_name

Row = tuple[str, str, str, bool | None]
ROUNDS = 15
TIMED_TARGET = 4
SUITE_TARGETS = {"icarus": 2, "verilator": 1.6}


def cocotb_ratio(simulator: Simulator, product: Path, top: str, test: str, part: Part, folder: Path) -> float:
    env = cocotb_env(simulator, "loops", top) | {"COCOTB_TEST_FILTER": test, "PART": part.name}
    (folder / "ratio.txt").unlink(missing_ok=True)
    run_checked(simulator.command(product), folder, env)
    return float((folder / "ratio.txt").read_text())


def suite_overhead(folder: Path) -> Iterator[Row]:
    for simulator in map(get_simulator, SIMULATORS):
        for part in map(get_part, ("m66312", "m66313")):
            product = build_harness(SuiteJob(part, simulator), {"core.v": generate_verilog(part)}, part.name)
            ratio = cocotb_ratio(simulator, product, HARNESS, "suite", part, folder)
            yield (
                f"checking bench / bare loop, {part.name}, {simulator.name}",
                f"{ratio:.2f}×",
                f"≤ {SUITE_TARGETS[simulator.name]}×",
                ratio <= SUITE_TARGETS[simulator.name],
            )


def chain_overhead(folder: Path) -> Iterator[Row]:
    icarus = get_simulator("icarus")
    wires = "`timescale 1ns/1ps\nmodule wires(input a, cks, ckl); endmodule\n"
    product = icarus.build({"wires.v": wires}, "wires", DEFAULT_BUILD_DIR / "cache")
    ratio = cocotb_ratio(icarus, product, "wires", "chain", get_part("m66312"), folder)
    yield "LedChain of 100 / of 1, for each clock", f"{ratio:.2f}×", "≤ 1.5×", ratio <= 1.5


def _verilog_bench(part: Part, module: str) -> str:
    """Random words at 1 MHz, each latched and then checked at the outputs."""
    table, top = part.table, part.bits - 1
    shown = "word" if part.stored_1_gives == "H" else "~word"
    return f"""`timescale 1ns/1ps
module bench;
  reg {", ".join(f"{pin} = {level}" for pin, level in table.idle.items())};
  reg [{top}:0] word;
  {"tri0" if part.stored_1_gives == "H" else "tri1"} [{top}:0] outputs;
  integer stage;
  {module} chip({", ".join(part.pins)}, outputs{", " * len(part.serial_pins)});
  initial repeat ({50_000 // part.bits}) begin
    word = $random;
    for (stage = {top}; stage >= 0; stage = stage - 1) begin
      {table.data} = word[stage];
      #500 {table.clock} = 1;
      #500 {table.clock} = 0;
    end
    {table.latch} = !{table.latch};
    #500 {table.latch} = !{table.latch};
    #1500;
    if (outputs !== {shown}) $fatal(1, "wrong outputs");
  end
endmodule
"""


def _seconds(command: list[str], folder: Path) -> float:
    started = perf_counter()
    assert "VIOLATION" not in run_checked(command, folder)
    return perf_counter() - started


def timed_overhead(folder: Path) -> Iterator[Row]:
    icarus = get_simulator("icarus")
    for part in all_parts():
        commands = []
        for form in ("core", "timed"):
            sources = {"bench.v": _verilog_bench(part, module_name(part, form)), "chip.v": generate_verilog(part, form)}
            commands.append(icarus.command(icarus.build(sources, "bench", folder), cocotb=False))
        ratios = []
        for _ in range(ROUNDS):
            core_s, timed_s = (_seconds(command, folder) for command in commands)
            ratios.append(timed_s / core_s)
        ratio = median(ratios)
        yield f"timed / core, {part.name}, icarus", f"{ratio:.2f}×", f"≤ {TIMED_TARGET}×", ratio <= TIMED_TARGET
