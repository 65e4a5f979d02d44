"""Level changes as arrays: what readers give and the replay takes.

A *row* is a time and a code. A *code* is one integer that holds the levels of several signals, two
bits for each. A signal's place in it is its *slot*, and slot 0 is the lowest two bits. So the code
0b10_01_00 says that slot 0 is low, slot 1 is high and slot 2 is unknown.
"""

from collections.abc import Callable, Iterator, Mapping
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

#: UNDRIVEN is a pin that has never had a known level, so that its first one is not an edge.
LOW, HIGH, UNKNOWN, UNDRIVEN = range(4)
#: From a reader, a row with this for every channel starts a gap in the record.
NO_DATA = UNDRIVEN
PIN_LEVELS = "01xu"
#: The levels that files spell out.
LEVELS = {"0": LOW, "l": LOW, "1": HIGH, "h": HIGH} | dict.fromkeys("xzuw-?", UNKNOWN)

SLOT_BITS = 2
LEVEL_MASK = (1 << SLOT_BITS) - 1
#: How many slots the narrow and the wide type of code have.
NARROW_SLOTS, MOST_SLOTS = 16 // SLOT_BITS, 64 // SLOT_BITS
#: How many signals a reader may be asked for at once. It may need two more slots for marks of its own.
MOST_SIGNALS = MOST_SLOTS - 2

Array = NDArray[Any]
Chunk = tuple[Array, Array]  # times in ps (int64), codes
#: Among chunks, None is a gap: nothing is known of the time until the next row.
Stream = Iterator[Chunk | None]
#: Told, now and then, what share of the file has been read.
Progress = Callable[[float], None]

Codes = TypeVar("Codes", int, Array)


def level_in(codes: Codes, slot: int) -> Codes:
    """The level that one slot has in a code, or in each of an array of codes."""
    return (codes >> (SLOT_BITS * slot)) & LEVEL_MASK


def to_slot(levels: Codes, slot: int) -> Codes:
    """The reverse of `level_in`. An array must already have the type of the code."""
    return levels << (SLOT_BITS * slot)


def rises_in(levels: Array) -> Array:
    """The rows in which a signal is high after having been low."""
    return np.flatnonzero((levels[:-1] == LOW) & (levels[1:] == HIGH)) + 1


def moves_in(levels: Array) -> Array:
    """The rows in which it has gone from one known level to the other."""
    return np.flatnonzero(levels[:-1] + levels[1:] == LOW + HIGH) + 1


def pin_string(code: int, pins: int) -> str:
    return "".join(PIN_LEVELS[level_in(code, slot)] for slot in range(pins))


def code_type(slots: int) -> type[np.unsignedinteger[Any]]:
    return np.uint16 if slots <= NARROW_SLOTS else np.uint64


def all_at(level: int, slots: int) -> int:
    """The code in which every slot has this level."""
    return sum(to_slot(level, slot) for slot in range(slots))


class Rewiring:
    """Makes codes with other slots. Slots that move by the same distance are moved together."""

    def __init__(self, sources: Mapping[int, int], fixed: int, inverted: int, slots: int) -> None:
        """`sources` has the old slot for each new one that has any.

        The other two are codes: with the levels of the rest, and with a 1 in each slot that is inverted.
        """
        self._fixed, self._inverted, self._type = fixed, inverted, code_type(slots)
        self._masks: dict[int, int] = {}  # of the new slots, by the bits that they move down
        for new, old in sources.items():
            distance = SLOT_BITS * (old - new)
            self._masks[distance] = self._masks.get(distance, 0) | to_slot(LEVEL_MASK, new)

    def __call__(self, codes: Array) -> Array:
        codes = codes.astype(np.uint64 if self._type is np.uint64 else codes.dtype, copy=False)
        rewired = np.full(len(codes), self._fixed, self._type)
        for distance, mask in self._masks.items():
            moved = codes >> distance if distance > 0 else codes << -distance if distance else codes
            rewired |= moved.astype(self._type, copy=False) & self._type(mask)
        if self._inverted:
            is_known = ~rewired >> 1
            rewired ^= is_known & self._type(self._inverted)
        return rewired


def quietly(fraction: float) -> None:
    """A `Progress` that shows nothing."""
