"""A clone's files: read, checked by the simulator, and folded into one text."""

import re
from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from pathlib import Path

from cocotbext.ledlatch.suite.simulators import Ports, Simulator
from ledlatch import LedlatchError
from ledlatch.errors import listing
from ledlatch.files import read_text
from ledlatch_hdl.tools import ToolError, scratch

from .request import CloneRequest
from .verilog_text import code_of, modules_in

MAX_BYTES = 16 << 20
_NAME = r"[A-Za-z_]\w*"
_NUMBER = r"-?\d[\d_]*(\.\d+)?|\d*'[sS]?[bodhBODH][\da-fA-FxzXZ_]+"
_LONGEST_STEM = 60  # well within any file system's limit on a name
_FEMTOSECOND_PRECISION = re.compile(r"(`timescale\s+\d+\s*[munp]?s\s*/\s*)\d+\s*fs")
#: A # where a statement, a gate or an assignment can have a delay. After a module's name it opens parameters.
_DELAY = re.compile(
    r"(?:=|\bassign|\bbegin|[;)\]]|\b(?:n?and|n?or|xn?or|not|buf|bufif[01]|notif[01]|wire|always|else))\s*#"
)
_VHDL = re.compile(r"^\s*(library\s+ieee|entity\s+\w+\s+is)\b", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class CloneDesign:
    """A design that compiles. `text` is all of its files, with includes and macros already expanded."""

    text: str
    top: str
    ports: Ports
    parameters: Mapping[str, str]  # each value is a Verilog literal
    has_delays: bool
    notices: tuple[str, ...]


def load_design(request: CloneRequest, usual_top: str, simulator: Simulator) -> CloneDesign:
    # The simulator gets copies, in UTF-8 and under plain names.
    copies = {_plain_file_name(number, file): _read(file) for number, file in enumerate(request.files)}
    label = ", ".join(map(str, request.files))
    flags = _flags(request)
    parameters = {name: _literal(name, value) for name, value in request.parameters.items()}
    try:
        with scratch() as folder:
            files = [folder / name for name in copies]
            for file in files:
                file.write_text(copies[file.name], encoding="utf-8")
            text = _without_benches(simulator.preprocess(files, flags), keep=request.top)
            code = code_of(text)
            top = _choose_top(label, code, request.top, usual_top)
            _require_parameters(code, top, parameters)
            ports = simulator.ports(files, flags, top, parameters)
    except ToolError as error:
        message = str(error)
        for copy_name, file in zip(copies, request.files, strict=True):
            message = message.replace(copy_name, file.name)
        raise LedlatchError(f"{label} does not compile. {message}") from None
    first_delay = _DELAY.search(code)
    lacks_a_timescale = first_delay and not re.search(r"`timescale|\btimeunit\b", code[: first_delay.start()])
    notice = f"{label} has delays and no `timescale, so they are taken as nanoseconds."
    # A finer precision would change what one step of the harness means.
    text = _FEMTOSECOND_PRECISION.sub(r"\g<1>1ps", text)
    return CloneDesign(
        text=f"`timescale 1ns / 1ps\n{text}",
        top=top,
        ports=ports,
        parameters=parameters,
        has_delays=bool(first_delay),
        notices=(notice,) if lacks_a_timescale else (),
    )


def _plain_file_name(number: int, file: Path) -> str:
    return f"dut{number}_{re.sub(r'[^A-Za-z0-9_]', '_', file.stem)[:_LONGEST_STEM]}.v"


def _require_parameters(code: str, top: str, names: Iterable[str]) -> None:
    """Icarus would only warn of a parameter that does not exist."""
    module = re.split(rf"\bmodule\s+{top}\b", code)[1].partition("endmodule")[0]
    for name in names:
        if not re.search(rf"\bparameter\b[^;]*\b{name}\s*=", module):
            raise LedlatchError(f'module {top} has no parameter "{name}"')


def _read(file: Path) -> str:
    text = read_text(file, MAX_BYTES)
    if file.suffix.lower() in (".vhd", ".vhdl") or _VHDL.search(text):
        raise LedlatchError(
            f"{file} is VHDL, and --dut takes Verilog. GHDL 3 or later converts it: ghdl synth --out=verilog"
        )
    return text + "\n"


def _flags(request: CloneRequest) -> list[str]:
    for folder in request.includes:
        if not folder.is_dir():
            raise LedlatchError(f"the include path {folder} is not a folder")
    for define in request.defines:
        if not re.fullmatch(rf"{_NAME}(=.*)?", define):
            raise LedlatchError(f'expected NAME or NAME=TEXT to define, not "{define}"')
    own_folders = [file.parent for file in request.files]
    folders = dict.fromkeys(folder.resolve() for folder in (*own_folders, *request.includes))
    return [*(f"-I{folder}" for folder in folders), *(f"-D{define}" for define in request.defines)]


def _literal(name: str, value: str) -> str:
    """A number stays one, and anything else is a string."""
    text = value.strip('"')
    if not re.fullmatch(_NAME, name) or not re.fullmatch(r"[\w .,:+'/-]*", text, re.ASCII):
        raise LedlatchError(f"a parameter takes a number or a plain word, as in WIDTH=8, not {name}={value}")
    return value if re.fullmatch(_NUMBER, value) else f'"{text}"'


def _is_instantiated(module: str, code: str) -> bool:
    return bool(re.search(rf"(?<!module )\b{module}\b\s*(#|\w+\s*[(\[])", code))


def _without_benches(text: str, keep: str | None) -> str:
    """A bench is a module that nothing uses and that has no outputs. It must not be the top, nor lend it delays."""
    code = code_of(text)
    modules = modules_in(code)
    for module in modules:
        has_outputs = module["header"].strip("() \t\n") and re.search(r"\b(output|inout)\b", module[0])
        if len(modules) > 1 and not (has_outputs or module["name"] == keep or _is_instantiated(module["name"], code)):
            return _without_benches(text[: module.start()] + text[module.end() :], keep)
    return text


def _choose_top(label: str, code: str, asked: str | None, usual: str) -> str:
    modules: list[str] = re.findall(rf"\bmodule\s+({_NAME})", code)
    if not modules:
        raise LedlatchError(f"{label} holds no Verilog module")
    if (asked or usual) in modules:
        return asked or usual
    roots = [module for module in modules if not _is_instantiated(module, code)]
    if asked is None and len(roots) == 1:
        return roots[0]
    raise LedlatchError(f'{label} has no module "{asked or usual}". Choose one with --top: {listing(modules)}')
