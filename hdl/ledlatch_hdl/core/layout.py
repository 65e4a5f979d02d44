"""Lays Amaranth's Verilog out to be read beside the datasheet. No expression changes its meaning."""

import re
from collections.abc import Collection, Iterator, Mapping, Sequence

from ledlatch import Part

_STATEMENT = re.compile(r"^  (?:assign .*|always .*(?:\n    .*)+|\w+ \w+_latch \((?:\n    .*)+\n  \);)$", re.MULTILINE)
_DECLARATION = re.compile(r"^  ((?:wire|reg) (?:\[\d+:0\] )?(\w+))(?: = .*)?;$", re.MULTILINE)
_NAMELESS = re.compile(r"^  assign (_\d+) = (.*);\n", re.MULTILINE)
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


def lay_out(part: Part, name: str, text: str, sections: Mapping[str, Sequence[str]], ending: str) -> str:
    """The module as `sections`, each with its title and its nets. A net that none of those reads is left out."""
    drivers: dict[str, list[str]] = {}
    text = _without_nameless_nets(text)
    for statement in _STATEMENT.findall(text):
        target = next(filter(None, _TARGET.findall(statement)[0]))
        drivers.setdefault(target, []).append(_tidy(statement))
    ports = {*part.pins, part.parallel, *part.serial_pins}
    declarations = {net: declared for declared, net in _DECLARATION.findall(text) if net not in ports}

    own_sections = {net for nets in sections.values() for net in nets}

    def define(net: str) -> Iterator[str]:
        statements = sorted(drivers.pop(net, []), key=lambda s: [int(bit) for bit in re.findall(r"\[(\d+)\] =", s)])
        for word in re.findall(r"(?<![.'\w])\w+", " ".join(statements)):
            if word in drivers and word not in own_sections:
                yield from define(word)
            elif word in drivers and word in declarations:  # it is driven further down
                yield f"  {declarations.pop(word)};"
        if net in declarations and len(statements) == 1 and statements[0].startswith(f"  assign {net} ="):
            yield statements[0].replace(f"assign {net}", declarations[net], 1)
        else:
            yield from [f"  {declarations[net]};"] if net in declarations else []
            yield from statements

    body = "\n\n".join(
        "\n".join([f"  // {title}", *(line for net in nets for line in define(net))])
        for title, nets in sections.items()
    )
    registers = re.findall(r"^  reg (\w+)", text, re.MULTILINE)
    return f"module {name} (\n{port_list(part, registers)}\n);\n{body}\n{ending}endmodule\n"


def _without_nameless_nets(text: str) -> str:
    """Amaranth gives each operator a net of its own. Each is put back into the expression that reads it."""
    while nameless := _NAMELESS.search(text):
        line, net, expression = nameless[0], nameless[1], nameless[2].replace("~ ", "~")
        text = re.sub(rf"^  wire (\S+ )?{net};\n", "", text.replace(line, ""), flags=re.MULTILINE)
        operators = _operators(expression)

        def inlined(reader: re.Match[str], expression: str = expression, operators: set[str] = operators) -> str:
            before, after = reader[1], reader[2]
            is_alone = before.endswith(("= ", "(")) and after.startswith((";", ")"))
            chains_on = len(operators) == 1 and operators == _operators(before.rpartition("= ")[2] + "x" + after)
            is_bare = (
                is_alone
                or not operators
                or (chains_on and operators < {"&", "|"} and not before.rstrip().endswith("~"))
            )
            return f"{before}{expression if is_bare else f'({expression})'}{after}"

        while re.search(rf"\b{net}\b", text):
            text = re.sub(rf"^(.*?)\b{net}\b(.*)$", inlined, text, flags=re.MULTILINE)
    return text


def _operators(expression: str) -> set[str]:
    """Those that stand outside any brackets. A reduction counts as one of its own."""
    while (outer := re.sub(r"\([^()]*\)|\{[^{}]*\}|\[[^\[\]]*\]", "x", expression)) != expression:
        expression = outer
    return set(re.findall(r"^\| |(?<= )[^\w\s~](?= )", expression))


def _tidy(statement: str) -> str:
    statement = re.sub(r"\{ (\w+)((?:, \1)+) \}", lambda m: f"{{{1 + m[2].count(',')}{{{m[1]}}}}}", statement)
    statement = re.sub(r"(\d+)'d(\d+)", lambda m: f"{m[1]}'h{int(m[2]):0{int(m[1]) // 4}x}", statement)
    return statement.replace("~ ", "~").replace("{ ", "{").replace(" }", "}")
