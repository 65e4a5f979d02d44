"""Displays: digits, matrices and panels, built from chains of chips."""

from .catalogue import all_displays, get_display
from .description import Display
from .picture import Picture
from .report import DisplayReport

__all__ = ["Display", "DisplayReport", "Picture", "all_displays", "get_display"]
