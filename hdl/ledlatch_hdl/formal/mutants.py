"""Deliberately wrong designs, for measuring what the suite catches."""

import re
from collections.abc import Iterator
from dataclasses import dataclass

from ledlatch import Part
from ledlatch.units import NS
from ledlatch_hdl.tools import run_yosys, scratch
from ledlatch_hdl.verilog import generate_verilog

#: A fault on a flip-flop's output gives it a new net, which lacks the old one's power-up value. That would be a
#: second fault, so the value is put back. Only the registers for modes have one, and it is 0.
_NOTE_ZEROED = "select -set zeroed a:init %ci:+[Q] t:$dff %i"
_KEEP_ZEROED = "setattr -set init 1'b0 @zeroed %co:+[Q] w:$auto$mutate* %i"


@dataclass(frozen=True)
class Mutant:
    part: Part
    form: str  # "core" for a netlist mutant, "timed" for a timing mutant
    change: str
    verilog: str


def netlist_mutants(part: Part, count: int, seed: int) -> list[Mutant]:
    """Up to `count` single faults in the core's netlist, chosen by Yosys."""
    load = f"read_verilog design.v; hierarchy -top {part.name}; proc; flatten; tribuf; opt_clean\n"
    with scratch() as folder:
        (folder / "design.v").write_text(generate_verilog(part))
        run_yosys(f"{load}mutate -list {count} -seed {seed % (1 << 31)} -o list.txt\n", folder, "formal")
        commands = [re.sub(r" -src \S+", "", line) for line in (folder / "list.txt").read_text().splitlines()]
        script = load + "design -save original\n"
        for index, command in enumerate(commands):
            script += f"design -load original\n{_NOTE_ZEROED}\n{command}\n{_KEEP_ZEROED}\n"
            script += f"write_verilog -noattr {index}.v\n"
        run_yosys(script, folder, "formal")
        return [Mutant(part, "core", command, (folder / f"{i}.v").read_text()) for i, command in enumerate(commands)]


def timing_mutants(part: Part, corner: str | None, has_x: bool) -> Iterator[Mutant]:
    """The timed form with each figure moved by 1 ns either way, and with each check removed."""
    text = generate_verilog(part, "timed", corner)
    for name, figure_ps in (part.limits_ps(corner) | part.delays_ps(corner)).items():
        for step_ps in (-NS, NS) if figure_ps else (NS,):  # nothing can break a limit of zero
            moved = text.replace(f" {name.upper()} = {figure_ps};", f" {name.upper()} = {figure_ps + step_ps};")
            yield Mutant(part, "timed", f"{name} {step_ps // NS:+} ns", moved)
    # Not the check for a missed clock, whose time is negative: it needs CHAINED, which the suite leaves off.
    for call in re.finditer(r'violate\("(\w+)", (?!0\.0 - ).*;', text):
        if (has_x or not call[1].startswith("unknown")) and part.limits_ps(corner).get(call[1]) != 0:
            line = text.count("\n", 0, call.start()) + 1
            removed = f"{text[: call.start()]};{text[call.end() :]}"
            yield Mutant(part, "timed", f"{call[1]} check on line {line} removed", removed)
