"""Building and running Verilog on Icarus and Verilator, with builds cached by content.

cocotb's own runner finds tools only through PATH and has no time limit, so it is not used.
"""

import os
import shutil
import sys
from functools import cache

import cocotb_tools.config as cocotb_config

from ledlatch.errors import LedlatchError, unknown

from .base import Port, Ports, Simulator, Sources
from .icarus import Icarus
from .verilator import Verilator

__all__ = ["SIMULATORS", "Icarus", "Port", "Ports", "Simulator", "Sources", "Verilator", "cocotb_env", "get_simulator"]

SIMULATORS = ("icarus", "verilator")


@cache
def get_simulator(name: str | None = None) -> Simulator:
    """The named simulator; with no name, Icarus if it is installed, else Verilator."""
    if not name:
        name = "icarus" if shutil.which("iverilog") else "verilator"
    if name.lower() not in SIMULATORS:
        raise unknown("simulator", name.lower(), SIMULATORS)
    return Icarus() if name.lower() == "icarus" else Verilator()


def cocotb_env(simulator: Simulator, module: str, top: str) -> dict[str, str]:
    """The environment in which a build runs the cocotb tests of `module`."""
    from find_libpython import find_libpython

    libpython = os.environ.get("LIBPYTHON_LOC") or find_libpython()
    if not libpython:
        raise LedlatchError("cocotb needs a shared libpython, and this Python has none (apt install python3-dev)")
    return {
        **simulator.env,
        "GPI_USERS": f"{libpython};{cocotb_config.pygpi_entry_point()}",
        "PYGPI_PYTHON_BIN": sys.executable,
        "PYTHONPATH": os.pathsep.join(sys.path),
        "COCOTB_TOPLEVEL": top,
        "COCOTB_TEST_MODULES": module,
        "COCOTB_TEST_FILTER": "",
        "COCOTB_RESULTS_FILE": "results.xml",
        "COCOTB_REWRITE_ASSERTION_FILES": "",  # rewriting every import costs seconds
        "TOPLEVEL_LANG": "verilog",
    }
