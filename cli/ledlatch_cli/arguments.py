"""Every command's flags. A flag that several commands take is defined once."""

import argparse
import re
import sys
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import Any, NoReturn

from ledlatch import LedlatchError
from ledlatch.units import parse_quantity

from .output import warn
from .wrapping import columns_of, wrap


def _quantity(unit: str, bare_exponent: int = 0, exponent: int = 0) -> Callable[[str], float]:
    """Reads a value into units of 10**exponent; a bare number is in units of 10**bare_exponent."""

    def read(text: str) -> float:
        try:
            value = parse_quantity(text, unit, bare_exponent=bare_exponent)
        except LedlatchError as error:
            raise argparse.ArgumentTypeError(str(error)) from None
        return float(value * 10**-exponent)

    return read


def _whole(least: int, most: int) -> Callable[[str], int]:
    def read(text: str) -> int:
        if not re.fullmatch(r"[0-9]{1,20}", text) or not least <= int(text) <= most:
            raise argparse.ArgumentTypeError(f'expected a whole number from {least} to {most}, not "{text}"')
        return int(text)

    return read


def _code(text: str) -> int:
    if not re.fullmatch(r"0x[0-9a-f]{1,16}|0b[01]{1,64}|0|[1-9][0-9]{0,19}", text.lower()):
        raise argparse.ArgumentTypeError(f'expected a number such as 127, 0x7F or 0b01111111, not "{text}"')
    return int(text, 0)


def _share(text: str) -> float:
    return _quantity("%")(text) / (100 if text.endswith("%") else 1)


def _setting(text: str) -> tuple[str, str]:
    name, _, value = text.partition("=")
    if not (name.strip() and value.strip()):
        raise argparse.ArgumentTypeError(f'expected PIN=VALUE, not "{text}"')
    return name.strip(), value.strip()


def _assignment(text: str) -> tuple[str, str]:
    name, value = _setting(text)
    return name.lower(), value


def _switch(text: str) -> dict[str, Any]:
    return {"action": "store_true", "help": text}


def _value(metavar: str, text: str, read: Any = str, default: Any = None, **more: Any) -> dict[str, Any]:
    suffix = "" if default in (None, []) else " (default: %(default)s)"
    return {"metavar": metavar, "help": text + suffix, "type": read, "default": default, **more}


_HZ, _VOLTS, _NS = _quantity("Hz"), _quantity("V"), _quantity("s", -9, -12)
_OHMS, _MILLIAMPS = _quantity("ohm"), _quantity("A", -3, -3)
_SHARED = {
    "--corner": _value("C", "the column of timing figures (default: the part's first)"),
    "--chain": _value("N", "chips in the chain, or displays side by side", _whole(1, 4096), 1),
    "--form": _value("F", "core, timed or fpga", str.lower, "core"),
    "--sim": _value("SIM", "icarus or verilator (default: Icarus if installed)"),
    "--seed": _value("N", "seed of everything random", _whole(0, 2**63 - 1), 1),
    "--sample-clock": _value("HZ", "the fpga form's clock, such as 100MHz", _HZ),
    "--build-dir": _value("DIR", "where runs write", Path, Path("sim_build")),
    "--same-sample": _value("old|new", "the data value read when it changes with the clock", str.lower),
    "--waive": _value("RULE|HINT", "drop a timing rule, or let a hint pass; once for each", str, [], action="append"),
    "--from": _value("TIME", "judge only what comes after this, such as 20ms", _quantity("s"), dest="from_s"),
    "--to": _value("TIME", "judge nothing after this", _quantity("s"), dest="to_s"),
    "--strict": _switch("exit 1 for any verdict but clean"),
    "--html": _value("FILE", "write a self-contained report", Path),
    "--image": _value("FILE", "draw a display: a .png, or an animated .gif", Path),
    "--part": _value("PART", "the chip that a display has, in place of its usual one", dest="chip"),
    "--json": _switch("print one JSON document and nothing else"),
}
_ROUTING = {
    "--board": _value("BOARD", "for --form direct: the board (default: hx8k)"),
    "--pins": _value("FILE", "for --form direct: the pin map or wiring table", Path),
    "--pad-delay": _value("NS", "for --form direct: as `ledlatch fpga` takes it", _NS),
}
_REPORT_FLAGS = "--chain --part --corner --same-sample --waive --from --to --strict --html --image --json"
_ANY_PART = {"metavar": "PART|all"}
_PART_OR_DISPLAY = {
    "metavar": "PART|DISPLAY",
    "help": "a name from `ledlatch parts` or `ledlatch displays`; or your own part's .py file, or display's .toml file",
}

# name: (purpose, example, its PART argument, shared flags, flags of its own)
_COMMANDS: dict[str, tuple[str, str, dict[str, Any], str, dict[str, dict[str, Any]]]] = {
    "parts": ("list the parts, or print one's tables", "parts sn74hc595", {"nargs": "?"}, "--corner --json", {}),
    "displays": (
        "list the built-in displays, or print one's file to copy",
        "displays p10 > my_sign.toml",
        {"nargs": "?", "metavar": "NAME", "help": "a built-in display, or your own .toml file to check"},
        "--json",
        {},
    ),
    "sim": (
        "compare Verilog with the golden model in a simulator",
        "sim sn74hc595 --dut my_clone.v",
        _ANY_PART,
        "--sim --corner --seed --sample-clock --build-dir --json",
        {
            "--form": _value("F", "core, timed, fpga, or direct: the routed stand-in", str.lower, "core"),
            **_ROUTING,
            "--waves": _switch("write a VCD waveform"),
            "--dut": _value("FILE.v", "test your own Verilog; once for each file", Path, action="append"),
            "--top": _value("MODULE", "its top module"),
            "-I --include": _value("DIR", "a folder for its `include files", Path, [], action="append"),
            "-D --define": _value("NAME[=TEXT]", "define a macro", str, [], action="append"),
            "-P --parameter": _value("NAME=VALUE", "set a parameter of the top module", _setting, [], action="append"),
            "--pin": _value(
                "PIN=PORT", "a port, a bus bit or a list of ports; ! inverts", _assignment, [], action="append"
            ),
            "--tie": _value("PORT=0|1", "fix one of its other inputs", _setting, [], action="append"),
            "--test": _value("NAME", "run one test only"),
            "--netlist": _switch("test the fpga form after iCE40 synthesis"),
        },
    ),
    "verilog": (
        "write a part's Verilog",
        "verilog sn74hc595 --form timed -o sn74hc595_timed.v",
        _ANY_PART,
        "--form --corner",
        {"-o --output": _value("FILE", "the file, or a folder (default: standard output)", Path)},
    ),
    "fpga": (
        "build a bitstream that stands in for a chip",
        "fpga sn74hc595 --board icestick",
        _ANY_PART,
        "--chain --corner --sample-clock --json",
        {
            "--board": _value("BOARD", "icestick, hx8k or ulx3s (also ulx3s-12f, -25f, -45f)", required=True),
            "--style": _value("STYLE", "sampled or direct (default: sampled, if it can be)", str.lower),
            "--pins": _value("FILE", "your own pin map: lines of chip pin, header pin", Path),
            "--pin": _value("PIN=HEADER", "place one pin", _assignment, [], action="append"),
            "--pad-delay": _value(
                "NS", "delay of the pads and level shifters, in and out; less by default if direct", _NS, "10ns"
            ),
            "--waive": _value("FIGURE", "accept a missed figure; once for each", str, [], action="append"),
            "-o --output": _value("DIR", "where the files go", Path, Path("sim_build/fpga")),
        },
    ),
    "prove": (
        "prove the Verilog against the function table",
        "prove all",
        _ANY_PART,
        "--corner --build-dir --json",
        {
            "--form": _value("F", "core, fpga, or direct: the routed stand-in (default: the first two)", str.lower),
            **_ROUTING,
        },
    ),
    "mutate": (
        "measure how many planted faults the suite catches",
        "mutate m66312 --sample 5",
        _ANY_PART,
        "--sim --seed --build-dir --json",
        {
            "--count": _value("N", "netlist mutants for each part", _whole(1, 10_000), 100),
            "--sample": _value("N", "only N netlist and N timing mutants for each part", _whole(1, 10_000)),
        },
    ),
    "check": (
        "replay a logic-analyser capture or a simulator trace through a chip or a display",
        "check sn74hc595 capture.sr --pin latch=D2 --html report.html",
        {"nargs": "?", **_PART_OR_DISPLAY},
        _REPORT_FLAGS,
        {
            "file": _value(
                "FILE", "a VCD, FST, CSV, .sr, .sal or .dsl, perhaps gzipped; - is standard input", Path, nargs="?"
            ),
            "--demo": _switch("check a made-up capture with two planted faults"),
            "--vcc": _value("V", "the chip's supply, which sets its input thresholds and picks the corner", _VOLTS),
            "--threshold": _value("V", "where an oscilloscope's volts turn high, in place of those", _VOLTS),
            "--pin": _value("PIN=CHANNEL", "a name, path or bus bit; ! inverts", _assignment, [], action="append"),
            "--tie": _value("PIN=0|1", "fix a pin's level", _assignment, [], action="append"),
            "--sample-rate": _value("HZ", "the analyser's rate, such as 24MHz", _HZ),
            "--time-unit": _value("UNIT", "s, ms, us, ns or ps, for a file that names none", str.lower),
            "--exact": _switch("take the times as exact, like a simulator's"),
        },
    ),
    "firmware": (
        "run an Arduino or AVR build against a chip or a display",
        "firmware sn74hc595 sketch.hex --board uno --pin latch=D10",
        _PART_OR_DISPLAY,
        _REPORT_FLAGS,
        {
            "file": _value("FILE", "an ELF or Intel hex file", Path),
            "--board": _value("BOARD", "uno, nano, mega, leonardo or micro"),
            "--mcu": _value("NAME", "in place of a board, such as atmega328p"),
            "--clock": _value("HZ", "its clock, such as 8MHz", _HZ),
            "--pin": _value(
                "PIN=D11|PB3", "data and clock default to the SPI pins; ! inverts", _assignment, [], action="append"
            ),
            "--tie": _value("PIN=0|1", "fix a pin's level", _assignment, [], action="append"),
            "--input": _value("PIN=0|1|z|2.5V[@TIME]", "drive a pin of the microcontroller", str, [], action="append"),
            "--serial": _value("TEXT[@TIME]", r"type at its baud rate; \n is a new line", str, [], action="append"),
            "--for": _value("TIME", "how long to run", _quantity("s"), "1s", dest="duration"),
            "--vcc": _value("V", "the chip's supply, which picks the corner", _VOLTS),
            "--vcd": _value("FILE", "keep the trace of the chip's inputs", Path),
        },
    ),
    "substitute": (
        "rank the other parts as replacements",
        "substitute m66503a --led-supply 5V --current 15mA --clock 1MHz --unused oea",
        {},
        "--corner --json",
        {
            "--vcc": _value("V", "the board's supply for the chip (default: the corner's nominal)", _VOLTS),
            "--led-supply": _value("V", "its supply for the LEDs (default: the most that the old part allows)", _VOLTS),
            "--led-vf": _value("V", "an LED's forward voltage", _VOLTS),
            "--current": _value("MA", "the current in each LED", _MILLIAMPS),
            "--rc": _value("OHMS", "the old part's current-setting resistor, in place of that", _OHMS),
            "--logic": _value("V", "the controller's high level", _VOLTS),
            "--clock": _value("HZ", "the shift clock, such as 4MHz", _HZ),
            "--unused": _value("PIN[,PIN]", "inputs that stay idle, or the serial output", str, [], action="append"),
            "--all": _switch("give every part's differences, not only the best three's"),
        },
    ),
    "budget": (
        "work out current, heat and speed, and check the ratings",
        "budget sn74hc595 --current 6mA --led-vf 2V --chain 4",
        {},
        "--chain --corner --json",
        {
            "--vcc": _value("V", "the chip's supply (default: the corner's nominal)", _VOLTS),
            "--rc": _value("OHMS", "the current-setting resistor", _OHMS),
            "--series": _value("OHMS", "each LED's series resistor, on a part that needs them", _OHMS),
            "--code": _value("N", "the current code, on a part with one (default: as at power-up)", _code),
            "--current": _value("MA", "the wanted LED current", _MILLIAMPS),
            "--led-supply": _value("V", "the LEDs' supply (default: VCC)", _VOLTS),
            "--led-vf": _value("V", "an LED's forward voltage", _VOLTS),
            "--ambient": _value("C", "the ambient temperature", _quantity("C"), 25),
            "--package": _value("NAME", "package or mounting (default: the one that may dissipate least)"),
            "--lit": _value("N", "LEDs lit at once on each chip (default: all)", _whole(0, 4096)),
            "--duty": _value("SHARE", "the share of time they are lit, as 0.25 or 25%%", _share, 1),
            "--logic": _value("V", "the controller's high level", _VOLTS),
            "--common-cathode": _switch("the LEDs go to ground, on a part that drives high"),
            "--strict": _switch("exit 1 too if a rating could not be checked, or there is another caution"),
        },
    ),
}
_COMMAND_GROUPS = {
    "Find a fault": ("check", "firmware", "displays"),
    "Choose a chip": ("parts", "budget", "substitute"),
    "Use a chip's Verilog": ("verilog", "fpga"),
    "Verify the models, or your own clone": ("sim", "prove", "mutate"),
}
_FIRST_STEPS = """To see a report, with no file or board:  ledlatch check --demo
For a command's flags:                   ledlatch COMMAND --help

Exit status: 0 all is well, 1 a check failed, 2 the input or set-up is wrong."""


def _version() -> str:
    from importlib.metadata import version  # slow to import, so only when asked

    return f"ledlatch {version('ledlatch')}"


def _overview() -> str:
    lines = ["Verified reference models of shift-register LED drivers, such as the 74HC595."]
    for heading, names in _COMMAND_GROUPS.items():
        lines += ["", f"{heading}:", *(f"  {name:<12}{_COMMANDS[name][0]}" for name in names)]
    return wrap("\n".join(lines), columns_of(sys.stdout))


class _Parser(argparse.ArgumentParser):
    def error(self, message: str) -> NoReturn:
        self.print_usage(sys.stderr)
        warn(f"{self.prog}: error: {message}")
        sys.exit(2)


def parse(argv: Sequence[str]) -> argparse.Namespace:
    parser = _Parser(
        prog="ledlatch",
        usage="ledlatch COMMAND [ARGUMENTS]",
        description=_overview(),
        epilog=_FIRST_STEPS,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("--version", action="version", version=_version() if "--version" in argv else "")
    commands = parser.add_subparsers(
        dest="command", metavar="COMMAND", required=True, prog="ledlatch", help=argparse.SUPPRESS
    )
    for name, (purpose, example, part, shared, own) in _COMMANDS.items():
        command = commands.add_parser(
            name,
            description=f"{purpose[0].upper()}{purpose[1:]}.",
            epilog=f"example: ledlatch {example}",
            formatter_class=argparse.RawDescriptionHelpFormatter,
            allow_abbrev=False,  # a later flag must not break a script
        )
        command.add_argument(
            "part",
            **{
                "metavar": "PART",
                "help": "a name from `ledlatch parts`, or the path of your own part's Python file",
                **part,
            },
        )
        for flags, settings in (own | {flag: _SHARED[flag] for flag in shared.split()}).items():
            command.add_argument(*flags.split(), **settings)
    if not argv:
        parser.print_help()
        parser.exit()
    words: list[str] = []
    for word in argv:  # argparse takes -40C for a flag
        if words and re.match(r"-[\d.]", word) and re.fullmatch(r"--[\w-]+", words[-1]):
            word = f"{words.pop()}={word}"
        words.append(word)
    arguments, spare = parser.parse_known_args(words, argparse.Namespace(typed=list(argv)))
    for name in ("part", "file"):  # argparse gives up on optional positions at the first flag
        if spare and not re.match(r"-.", spare[0]) and getattr(arguments, name, True) is None:
            setattr(arguments, name, Path(spare.pop(0)) if name == "file" else spare.pop(0))
    if spare:
        parser.error(f"unrecognized arguments: {' '.join(spare)}")
    return arguments


def was_typed(arguments: argparse.Namespace, flag: str) -> bool:
    return any(word.partition("=")[0] == flag for word in arguments.typed)


def once_each(assignments: Sequence[tuple[str, str]]) -> dict[str, str]:
    chosen = dict(assignments)
    for pin, value in assignments:
        if chosen[pin] != value:
            raise LedlatchError(f"pin {pin} is given both {value} and {chosen[pin]}")
    return chosen


def levels_of(ties: Sequence[tuple[str, str]]) -> dict[str, int]:
    for pin, level in ties:
        if level not in ("0", "1"):
            raise LedlatchError(f'pin {pin} can be tied to 0 or 1, not "{level}"')
    return {pin: int(level) for pin, level in once_each(ties).items()}
