"""Icarus Verilog."""

import re
import shutil
from collections.abc import Mapping, Sequence
from pathlib import Path

import cocotb_tools.config as cocotb_config

from ledlatch.errors import LedlatchError
from ledlatch.vectors import indices_from_the_right
from ledlatch_hdl.tools import run_checked

from .base import Port, Ports, Simulator


class Icarus(Simulator):
    name = "icarus"
    has_x = True

    def __init__(self) -> None:
        if not (shutil.which("iverilog") and shutil.which("vvp")):
            raise LedlatchError("Icarus Verilog is not on PATH. Install it (apt install iverilog)")
        self.version = run_checked(["iverilog", "-V"], Path()).splitlines()[0]
        self.env = {}

    def _compile(self, files: list[str], top: str, folder: Path, *, cocotb: bool, cache_dir: Path) -> Path:
        return _iverilog(["-s", top, *files], folder)  # cocotb is loaded only when it runs

    def command(self, product: Path, *, cocotb: bool = True, waves: bool = False) -> list[str]:
        vpi = ["-m", cocotb_config.lib_entry("vpi", "icarus")] if cocotb else []
        plusargs = ["+waves"] if waves else []
        return ["vvp", "-n", *vpi, str(product), *plusargs]

    def preprocess(self, files: Sequence[Path], flags: Sequence[str]) -> str:
        names = [file.name for file in files]
        return _iverilog(["-E", *flags, *names], files[0].parent).read_text(errors="replace")

    def ports(self, files: Sequence[Path], flags: Sequence[str], top: str, parameters: Mapping[str, str]) -> Ports:
        """The compiled file is text, which lists each scope's ports and the range of each of its nets."""
        overrides = [f"-P{top}.{name}={value}" for name, value in parameters.items()]
        names = [file.name for file in files]
        compiled = _iverilog(["-s", top, *flags, *overrides, *names], files[0].parent).read_text(errors="replace")
        top_scope = next(scope for scope in compiled.split(".scope ") if scope.startswith(f'module, "{top}" "{top}"'))
        declared = {
            name: indices_from_the_right(int(left), int(right))
            for name, left, right in re.findall(r'\.(?:net|var)\S* "(.*)", (-?\d+) (-?\d+)', top_scope)
        }
        return {
            name: Port(direction=direction.lower(), indices=declared.get(name, range(int(width))))
            for direction, width, name in re.findall(r'\.port_info \d+ /(\w+) (\d+) "(.*)"', top_scope)
        }


def _iverilog(arguments: list[str], folder: Path) -> Path:
    run_checked(["iverilog", "-g2012", "-o", "output", *arguments], folder)
    return folder / "output"
