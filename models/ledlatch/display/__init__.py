"""Displays: digits, matrices and panels, built from chains of chips."""

from .catalogue import all_displays, get_display
from .description import Display

__all__ = ["Display", "all_displays", "get_display"]
