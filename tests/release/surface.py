"""Everything that a user's program can depend on, as data.

`python tests/release/surface.py > tests/release/COMMIT/surface.json` records a release.
"""

import argparse
import dataclasses
import inspect
import io
import json
import re
import sys
from contextlib import redirect_stdout
from functools import reduce
from importlib import import_module
from pathlib import Path
from tempfile import TemporaryDirectory
from unittest.mock import patch

from ledlatch import Budget, Chip, TimingChecker, all_parts, compute_budget, get_part
from ledlatch.capture import check_capture
from ledlatch.datasheet import FunctionTable
from ledlatch_cli import main
from ledlatch_hdl import FORMS, Emulator, generate_verilog
from ledlatch_hdl.fpga.sampling import fpga_refusal

PACKAGES = (
    "ledlatch",
    "ledlatch.capture",
    "ledlatch.datasheet",
    "ledlatch.firmware",
    "ledlatch_hdl",
    "cocotbext.ledlatch",
    "ledlatch_cli",
)
PANEL = Path(__file__).parents[2] / "examples" / "capture" / "panel.csv"
#: An ATmega328P program that sends 0xA5 over SPI and latches it with D10.
ONE_BYTE_HEX = Path(__file__).with_name("one_byte.hex")
PANEL_PINS = {"a": "MOSI", "cks": "SCK", "ckl": "LATCH"}
#: Of `Part`, only what the manual shows is public.
PART_MEMBERS = ("name", "bits", "pins", "limits_ps", "delays_ps")
#: Users get these from us and never construct them.
RESULTS = ("Report", "Finding", "Window")
JSON_COMMANDS = {
    "parts": "parts",
    "one part": "parts m66312",
    "budget, regulated": "budget dn8665s --current 20 --led-vf 3",
    "budget, switched": "budget m66312 --current 10 --led-vf 2",
    "check": "check m66312 {panel} --pin a=MOSI --pin cks=SCK --pin ckl=LATCH",
    "sim": "sim m66312 --form timed --test words --sim icarus --build-dir {folder}",
    "prove": "prove dn8665s --form core --build-dir {folder}",
    "mutate": "mutate dn8665s --sample 1 --sim icarus --build-dir {folder}",
    "fpga": "fpga dn8665s --board icestick -o {folder}",
    "budget, with input levels": "budget sn74hc595 --current 4 --led-vf 2 --logic 3.3 --chain 2",
    "check, with a wrong output": "check m66312 {panel} --pin sqh=MOSI --pin a=MOSI",
    "firmware": "firmware sn74hc595 {hex} --board uno --pin latch=D10 --for 1ms",
    "substitute": "substitute m66312",
}


def signature(function):
    def default(parameter):
        if parameter.default is parameter.empty:
            return "required" if "VAR" not in parameter.kind.name else "none"
        return "callable" if callable(parameter.default) else repr(parameter.default)

    return {
        parameter.name: {
            "place": place if "POSITIONAL" in parameter.kind.name else None,
            "kind": parameter.kind.name,
            "default": default(parameter),
        }
        for place, parameter in enumerate(inspect.signature(function).parameters.values())
    }


def members(kind, instance):
    names = {name for base in kind.__mro__ if "ledlatch" in base.__module__ for name in vars(base)}
    names |= {field.name for field in dataclasses.fields(kind)} if dataclasses.is_dataclass(kind) else set()
    if instance is not None:
        names |= set(vars(instance))
    elif inspect.isfunction(kind.__init__) and not dataclasses.is_dataclass(kind):  # it needs a simulator
        names |= set(re.findall(r"self\.(\w+)(?:: [^=\n]+)? =", inspect.getsource(kind.__init__)))
    for name in sorted(names):
        if not name.startswith("_") and (kind.__name__ != "Part" or name in PART_MEMBERS):
            member = getattr(kind, name, None)
            yield name, {"call": signature(member)} if inspect.isfunction(member) else {}


def python_names():
    report = check_capture("m66312", PANEL, pins=PANEL_PINS)
    instances = {type(each): each for each in (Chip("m66312"), TimingChecker("m66312"), report, Emulator("m66312"))}
    instances[Budget] = compute_budget("m66312")
    instances[FunctionTable] = get_part("m66312").table
    found = {}
    for package in map(import_module, PACKAGES):
        for name in package.__all__:
            item, entry = getattr(package, name), {}
            if inspect.isclass(item):
                entry["members"] = dict(members(item, instances.get(item)))
                entry["bases"] = {base.__name__: {} for base in item.__mro__[1:]}
                if name not in RESULTS and inspect.isfunction(item.__init__):
                    entry["call"] = signature(item)
            elif callable(item):
                entry["call"] = signature(item)
            else:
                entry["holds"] = {value: {} for value in item}
            found[f"{package.__name__}.{name}"] = entry
    return found


def flags():
    parsers = []

    def keep(parser, *_):
        parsers.append(parser)
        raise SystemExit

    with patch.object(argparse.ArgumentParser, "parse_known_args", keep):
        try:
            main(["parts"])
        except SystemExit:
            (commands,) = (action for action in vars(parsers[0])["_actions"] if action.choices)
    return {
        name: {
            flag: {"takes_value": action.nargs != 0, "default": "required" if action.required else str(action.default)}
            for action in vars(parser)["_actions"]
            for flag in action.option_strings
        }
        for name, parser in (commands.choices | {"": parsers[0]}).items()
    }


def merged(first, second):
    """The keys of both, at every depth."""
    return {key: merged(first.get(key, {}), second.get(key, {})) for key in first | second}


def shape(value):
    """The keys of a JSON document at every depth, and the type of each value."""
    if isinstance(value, dict):
        return {key: shape(item) for key, item in value.items()}
    if isinstance(value, list):
        shapes = [shape(item) for item in value]
        if shapes and isinstance(shapes[0], dict):
            return {"[]": reduce(merged, shapes)}
        return {"[]": shapes[0]} if shapes else {}
    return {} if value is None else {{int: "number", float: "number"}.get(type(value), type(value).__name__): {}}


def json_keys(name):
    with TemporaryDirectory() as folder, redirect_stdout(io.StringIO()) as out:
        words = [word.format(panel=PANEL, hex=ONE_BYTE_HEX, folder=folder) for word in JSON_COMMANDS[name].split()]
        main([*words, "--json"])
    return shape(json.loads(out.getvalue()))


def verilog_modules():
    found = {}
    for part in all_parts():
        for form in (form for form in FORMS if form != "fpga" or not fpga_refusal(part)):
            name = part.name if form == "core" else f"{part.name}_{form}"
            text = re.sub(r"//.*", "", generate_verilog(part, form))
            header, body = re.search(rf"(?s)module {name}\b(.*?);(.*?)endmodule", text).groups()
            ports = []
            for port in re.findall(r"(\w+)\s*[,)]", header[header.rindex("(") :]):
                way, bits = re.search(
                    rf"(input|output|inout)\s+(?:wire |reg +)?(\[\d+:0\])? ?{port}\b", header + body
                ).groups()
                ports.append(f"{way} {port}{bits or ''}")
            parameters = re.findall(r"parameter (\w+) = (\w+)", header)
            found[name] = {
                "ports": ports,  # a list, so that even an added port fails: benches connect by position
                "parameters": {key: {"place": place, "value": value} for place, (key, value) in enumerate(parameters)},
                "variables": {"violations": {}} if "integer violations" in body else {},
            }
    return found


def rule_names():
    return {
        part.name: {
            corner.name: {name: {} for name in (*part.limits_ps(corner.name), *part.delays_ps(corner.name))}
            for corner in part.corners
        }
        | {"default corner": part.corner().name}
        for part in all_parts()
    }


SECTIONS = {"python": python_names, "flags": flags, "verilog": verilog_modules, "rules": rule_names}

if __name__ == "__main__":
    recorded = {name: read() for name, read in SECTIONS.items()}
    recorded["json"] = {name: json_keys(name) for name in JSON_COMMANDS}
    sections = (
        f' "{name}": {{\n' + ",\n".join(f"  {json.dumps(k)}: {json.dumps(v)}" for k, v in section.items()) + "\n }"
        for name, section in recorded.items()
    )
    sys.stdout.write("{\n" + ",\n".join(sections) + "\n}\n")
