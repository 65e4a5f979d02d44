"""Lays Amaranth's Verilog out to be read beside the datasheet. No expression changes its meaning."""

import re
from collections.abc import Collection, Iterator

from ledlatch import Part

_STATEMENT = re.compile(r"^  (?:assign .*|always .*(?:\n    .*)+|\w+ d_latch \((?:\n    .*)+\n  \);)$", re.MULTILINE)
_DECLARATION = re.compile(r"^  ((?:wire|reg) (?:\[\d+:0\] )?(\w+))(?: = .*)?;$", re.MULTILINE)
_TARGET = re.compile(r"assign (\w+)|(\w+) <=|\.q\((\w+)\)")


def port_list(part: Part, registers: Collection[str] = ()) -> str:
    """The ports in the part's order, each with its job. The outputs in `registers` are flip-flops themselves."""
    ports = [(f"input  wire {pin},", job) for pin, job in part.inputs.items()]
    ports.append((f"output wire [{part.bits - 1}:0] {part.parallel},", "parallel outputs; bit 0 is the first stage"))
    for output in part.serial_outputs:
        job = f"serial output: the last stage{', from the next falling clock' * output.is_late}"
        kind = "reg " if output.pin in registers else "wire"
        ports.append((f"output {kind} {output.pin}{',' * (output != part.serial_outputs[-1])}", job))
    width = max(len(port) for port, _ in ports)
    return "\n".join(f"  {port:{width}} // {' '.join(job.split())}" for port, job in ports)


def lay_out(part: Part, name: str, text: str, store: str, ending: str) -> str:
    """The module in the order of the signal's path. A net that nothing reads is left out."""
    drivers: dict[str, list[str]] = {}
    for statement in _STATEMENT.findall(text):
        target = next(filter(None, _TARGET.findall(statement)[0]))
        drivers.setdefault(target, []).append(_tidy(statement))
    ports = {*part.pins, part.parallel, *part.serial_pins}
    declarations = {net: declared for declared, net in _DECLARATION.findall(text) if net not in ports}

    def define(net: str) -> Iterator[str]:
        statements = sorted(drivers.pop(net, []), key=lambda s: [int(bit) for bit in re.findall(r"\[(\d+)\] =", s)])
        for word in re.findall(r"(?<![.'\w])\w+", " ".join(statements)):
            if word in drivers:
                yield from define(word)
        if net in declarations and len(statements) == 1 and statements[0].startswith(f"  assign {net} ="):
            yield statements[0].replace(f"assign {net}", declarations[net], 1)
        else:
            yield from [f"  {declarations[net]};"] if net in declarations else []
            yield from statements

    sections = {"The shift register": ("shift", *part.serial_pins), store: ("stored",), "The outputs": (part.parallel,)}
    body = "\n\n".join(
        "\n".join([f"  // {title}", *(line for net in nets for line in define(net))])
        for title, nets in sections.items()
    )
    registers = re.findall(r"^  reg (\w+)", text, re.MULTILINE)
    return f"module {name} (\n{port_list(part, registers)}\n);\n{body}\n{ending}endmodule\n"


def _tidy(statement: str) -> str:
    statement = re.sub(r"\{ (\w+)((?:, \1)+) \}", lambda m: f"{{{1 + m[2].count(',')}{{{m[1]}}}}}", statement)
    statement = re.sub(r"(\d+)'d(\d+)", lambda m: f"{m[1]}'h{int(m[2]):0{int(m[1]) // 4}x}", statement)
    return statement.replace("~ ", "~").replace("{ ", "{").replace(" }", "}")
