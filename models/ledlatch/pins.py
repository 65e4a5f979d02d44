"""Pin strings, and the events between two of them.

The levels of all inputs are one string, a character a pin in the part's order: `0`, `1`, `x`
for unknown or floating, and `u` for a pin that has never had a known value. Strings are what
simulators hand out, and they make the work for each transition cheap to cache.
"""

from collections.abc import Mapping
from typing import Literal, NamedTuple

from .datasheet.part import Part, SerialOutput
from .errors import LedlatchError

Level = int | str
Edge = Literal["rise", "fall", "change"]

_KNOWN = {"0": "0", "1": "1", "l": "0", "h": "1"}


def settle(before: str, seen: str) -> str:
    """The pin string after a simulator or a user has shown `seen`."""
    return "".join(_KNOWN.get(new, "u" if old == "u" else "x") for old, new in zip(before, seen.lower(), strict=True))


def with_levels(part: Part, pins: str, levels: Mapping[str, Level]) -> str:
    """`pins` with the named ones changed to 0, 1, "x" or "z"."""
    part.check_pins(levels)
    result = dict(zip(part.pins, pins, strict=True))
    for pin, level in levels.items():
        result[pin] = str(int(level) if isinstance(level, bool) else level).lower()
        if result[pin] not in ("0", "1", "x", "z"):
            raise LedlatchError(f'{pin} can be 0, 1, "x" or "z", not {level!r}')
    return "".join(result.values())


def idle_pins(part: Part) -> str:
    return "".join(part.table.idle[pin] for pin in part.pins)


def describe_pins(part: Part, pins: str) -> str:
    return " ".join(f"{pin}={level}" for pin, level in zip(part.pins, pins, strict=True))


def is_forced(part: Part, pins: str) -> bool:
    """Whether reset or set is active."""
    direct = part.table.direct
    return direct is not None and pins[part.pins.index(direct.pin)] == direct.active


def is_latch_open(part: Part, pins: str) -> bool:
    """Whether the store follows the shift register. A latch clock has no such level."""
    return part.table.transparent and pins[part.pins.index(part.table.latch)] == part.table.latch_active


def edge_to(level: str) -> Edge:
    return "rise" if level == "1" else "fall"


class Event(NamedTuple):
    """An edge of a pin. A pin's first known value is not one."""

    pin: str
    edge: Edge
    unless_forced: bool = False  # ignored while reset or set is active

    def happens(self, part: Part, before: str, after: str) -> bool:
        index = part.pins.index(self.pin)
        if before[index] in ("u", after[index]):
            return False
        if self.unless_forced and is_forced(part, after):
            return False
        return self.edge == "change" or after[index] == ("1" if self.edge == "rise" else "0")

    def __str__(self) -> str:
        return f"{self.pin} " + {"rise": "rose", "fall": "fell", "change": "changed"}[self.edge]


def clock_event(part: Part) -> Event:
    return Event(part.table.clock, "rise")


def serial_event(part: Part, output: SerialOutput) -> Event:
    """The edge of the clock on which that output moves."""
    return Event(part.table.clock, "fall" if output.is_late else "rise")


def frame_event(part: Part) -> Event:
    """What completes a frame: the latch clock rising, or the latch enable closing."""
    table = part.table
    return Event(table.latch, edge_to(table.idle[table.latch]) if table.transparent else "rise")
