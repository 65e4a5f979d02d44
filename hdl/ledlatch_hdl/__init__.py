"""Amaranth designs of the parts, and their Verilog. The names in `__all__` are the public interface."""

from .circuit import Circuit, Direct, ModeLogic, high, low
from .fpga.emulator import Emulator
from .verilog import FORMS, generate_verilog

__all__ = ["FORMS", "Circuit", "Direct", "Emulator", "ModeLogic", "generate_verilog", "high", "low"]
