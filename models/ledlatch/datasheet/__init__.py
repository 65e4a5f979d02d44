"""The words in which a part's file is written."""

from .conditions import Conditions
from .function_table import FunctionTable
from .modes import Modes
from .part import Part
from .pinout import Pinout
from .ratings import CodeEffect, Corner, CurrentSink, Inputs, Package, Ratings, Switch, Threshold
from .timing_figures import delay, hold, max_mhz, recovery, setup, width, width_high, width_low

__all__ = [
    "CodeEffect",
    "Conditions",
    "Corner",
    "CurrentSink",
    "FunctionTable",
    "Inputs",
    "Modes",
    "Package",
    "Part",
    "Pinout",
    "Ratings",
    "Switch",
    "Threshold",
    "delay",
    "hold",
    "max_mhz",
    "recovery",
    "setup",
    "width",
    "width_high",
    "width_low",
]
