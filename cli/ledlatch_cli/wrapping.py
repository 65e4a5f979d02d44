"""Fitting text to the terminal, without spoiling what a user will copy from it."""

import os
import re
from textwrap import TextWrapper
from typing import TextIO

PIPE_COLUMNS = 100
#: In a narrower window, wrapping by words would leave a word on each line.
_FEWEST_COLUMNS = 40
#: A line that ends in a command to paste. It stays whole, and a terminal folds it without breaking it.
_COMMAND = re.compile(r"^\s+(replay\s+)?(ledlatch|iceprog|openFPGALoader) ")
#: The spaces at which no line ends: between a flag and its PIN=VALUE, and between a number and its unit.
_JOINING_SPACE = re.compile(r"(?:(?<=--pin)|(?<=--tie)) (?=\S+=)|(?<=\d) (?=([munp]?s|[kMG]?Hz|m?[VAW]|Ω|°C)\b)")
_STAND_IN = "\0"  # printable text never holds it


def columns_of(stream: TextIO) -> int:
    try:
        columns = os.get_terminal_size(stream.fileno()).columns
    except (OSError, ValueError):  # not a terminal
        return PIPE_COLUMNS
    return max(columns, _FEWEST_COLUMNS) if columns else PIPE_COLUMNS


def wrap(text: str, columns: int) -> str:
    return "\n".join(_wrap_line(line, columns) for line in text.split("\n"))


def _wrap_line(line: str, columns: int) -> str:
    """What does not fit goes on further lines, indented. A word, such as a path, is never cut."""
    if len(line) <= columns or _COMMAND.match(line):
        return line
    indent = len(line) - len(line.lstrip(" "))
    wrapper = TextWrapper(columns, subsequent_indent=" " * (indent + 2), break_long_words=False, break_on_hyphens=False)
    return wrapper.fill(_JOINING_SPACE.sub(_STAND_IN, line)).replace(_STAND_IN, " ")
