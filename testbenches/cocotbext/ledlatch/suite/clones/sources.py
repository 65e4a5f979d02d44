"""A clone's files: read, checked by the simulator, and folded into one text."""

import re
from collections.abc import Mapping
from dataclasses import dataclass
from pathlib import Path

from cocotbext.ledlatch.suite.simulators import Ports, Simulator
from ledlatch import LedlatchError
from ledlatch.files import read_text
from ledlatch_hdl.tools import ToolError, scratch

from .request import CloneRequest

MAX_BYTES = 16 << 20
_NAME = r"[A-Za-z_]\w*"
_NUMBER = r"-?\d[\d_]*(\.\d+)?|\d*'[sS]?[bodhBODH][\da-fA-FxzXZ_]+"
_DELAY = re.compile(
    r"(?:=|\bassign|\bbegin|[;)\]]|\b(?:n?and|n?or|xn?or|not|buf|bufif[01]|notif[01]|wire|always|else))\s*#"
)
_VHDL = re.compile(r"^\s*(library\s+ieee|entity\s+\w+\s+is)\b", re.IGNORECASE | re.MULTILINE)


@dataclass(frozen=True)
class CloneDesign:
    text: str
    top: str
    ports: Ports
    parameters: Mapping[str, str]  # each value is a Verilog literal
    has_delays: bool
    notices: tuple[str, ...]


def load_design(request: CloneRequest, usual_top: str, simulator: Simulator) -> CloneDesign:
    texts = {
        f"dut{n}_{re.sub(r'[^A-Za-z0-9_]', '_', file.stem)[:60]}.v": _read(file) for n, file in enumerate(request.files)
    }
    flags, label = _flags(request), ", ".join(map(str, request.files))
    parameters = {name: _literal(name, value) for name, value in request.parameters.items()}
    try:
        with scratch() as folder:
            files = [folder / name for name in texts]
            for file in files:
                file.write_text(texts[file.name], encoding="utf-8")
            text = simulator.preprocess(files, flags)
            code = re.sub(r'"(?:\\.|[^"\\\n])*"|//[^\n]*|/\*.*?\*/', " ", text, flags=re.DOTALL)
            top = _choose_top(label, code, request.top, usual_top)
            module = re.split(rf"\bmodule\s+{top}\b", code)[1].partition("endmodule")[0]
            for name in parameters:
                if not re.search(rf"\bparameter\b[^;]*\b{name}\s*=", module):
                    raise LedlatchError(f'module {top} has no parameter "{name}"')
            ports = simulator.ports(files, flags, top, parameters)
    except ToolError as error:
        message = str(error)
        for name, file in zip(texts, request.files, strict=True):
            message = message.replace(name, file.name)
        raise LedlatchError(f"{label} does not compile. {message}") from None
    delay, notices = _DELAY.search(code), []
    if delay and not re.search(r"`timescale|\btimeunit\b", code[: delay.start()]):
        notices.append(f"{label} has delays and no `timescale, so they are taken as nanoseconds.")
    # The harness counts in picoseconds.
    text = re.sub(r"(`timescale\s+\d+\s*[munp]?s\s*/\s*)\d+\s*fs", r"\g<1>1ps", text)
    return CloneDesign(f"`timescale 1ns / 1ps\n{text}", top, ports, parameters, bool(delay), tuple(notices))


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
    folders = dict.fromkeys(
        folder.resolve() for folder in (*(file.parent for file in request.files), *request.includes)
    )
    return [*(f"-I{folder}" for folder in folders), *(f"-D{define}" for define in request.defines)]


def _literal(name: str, value: str) -> str:
    """A number stays one, and anything else is a string."""
    text = value.strip('"')
    if not re.fullmatch(_NAME, name) or not re.fullmatch(r"[\w .,:+'/-]*", text, re.ASCII):
        raise LedlatchError(f"a parameter takes a number or a plain word, as in WIDTH=8, not {name}={value}")
    return value if re.fullmatch(_NUMBER, value) else f'"{text}"'


def _choose_top(label: str, code: str, asked: str | None, usual: str) -> str:
    modules: list[str] = re.findall(rf"\bmodule\s+({_NAME})", code)
    if not modules:
        raise LedlatchError(f"{label} holds no Verilog module")
    if (asked or usual) in modules:
        return asked or usual
    roots = [name for name in modules if not re.search(rf"(?<!module )\b{name}\b\s*(#|\w+\s*[(\[])", code)]
    if asked is None and len(roots) == 1:
        return roots[0]
    raise LedlatchError(f'{label} has no module "{asked or usual}". Choose one with --top: {", ".join(modules)}')
