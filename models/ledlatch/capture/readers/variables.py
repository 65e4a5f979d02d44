"""A trace's variables as channels. VCD and FST both come through here, so they name signals alike."""

import re

from ledlatch.vectors import indices_from_the_right

from .source import Channel

_RANGE = re.compile(r"(?P<name>.+?) ?\[(?P<left>-?\d{1,9})(?::(?P<right>-?\d{1,9}))?\]")


def variable(name: str, key: object, width: int, scope: tuple[str, ...]) -> Channel:
    """`name` is as declared, perhaps escaped and with a range: `\\my.bus [7:0]`."""
    bits = range(width) if width > 1 else None
    if name.endswith("]") and (match := _RANGE.fullmatch(name)):
        left = int(match["left"])
        right = int(match["right"] or left)
        is_the_variables_range = abs(left - right) + 1 == width  # otherwise it is part of the name, as in an array
        if is_the_variables_range:
            name = match["name"]
            bits = indices_from_the_right(left, right)
    return Channel(name=name.lstrip("\\"), key=key, scope=scope, bits=bits)
