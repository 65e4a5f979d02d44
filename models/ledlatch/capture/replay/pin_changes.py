"""Each distinct change of the pins is looked up once in the function table, then only by number."""

from collections.abc import Callable, Hashable
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array, pin_string
from ledlatch.datasheet.part import Part
from ledlatch.model.transitions import Transition, transition
from ledlatch.pins import Event, is_forced

_NOTHING = np.zeros(0)


class PinChange(NamedTuple):
    before: str
    after: str
    transition: Transition


class PinChangeTable:
    def __init__(self, part: Part, reads_new_data: bool) -> None:
        self.part = part
        self.all: list[PinChange] = []
        self._new_data = reads_new_data
        self._code_bits = 2 * len(part.pins)
        self._last_code = self._undriven = (1 << self._code_bits) - 1
        self._numbers = np.zeros(1 << 2 * self._code_bits, np.intp)  # index into `all`
        self._columns: dict[Hashable, Array] = {}
        self.all.append(self._describe(self._last_code, self._last_code))  # number 0 means not yet seen

    def classify(self, codes: Array) -> Array:
        """The kind of each row, carrying on from the rows classified before."""
        pairs = np.append(np.intp(self._last_code), codes[:-1])
        pairs <<= self._code_bits
        pairs |= codes
        self._last_code = int(codes[-1])
        numbers: Array = self._numbers.take(pairs)
        if not numbers.all():
            for pair in np.flatnonzero(np.bincount(pairs.compress(numbers == 0))).tolist():
                self._numbers[pair] = len(self.all)
                self.all.append(self._describe(*divmod(pair, 1 << self._code_bits)))
            numbers = self._numbers.take(pairs)
        return numbers

    def forget(self) -> None:
        """After a gap, a pin's first value is again not an edge."""
        self._last_code = self._undriven

    def column(self, name: Hashable, of: Callable[[PinChange], int], dtype: type = bool) -> Array:
        """A property of every kind, to be indexed by kind."""
        known = self._columns.get(name, _NOTHING)
        if len(known) < len(self.all):
            known = self._columns[name] = np.array([*known, *map(of, self.all[len(known) :])], dtype)
        return known

    def having(self, *events: Event) -> Array:
        """For each kind, whether all these events happen in it."""
        return self.column(events, lambda kind: all(e.happens(self.part, kind.before, kind.after) for e in events))

    def forced(self) -> Array:
        """For each kind, whether reset or set is active after it."""
        return self.column("forced", lambda kind: is_forced(self.part, kind.after))

    def _describe(self, old: int, new: int) -> PinChange:
        count, data = len(self.part.pins), self.part.pins.index(self.part.table.data)
        before, after = pin_string(old, count), pin_string(new, count)
        # Reading the new value is the same as the data having changed a moment earlier.
        model_before = before[:data] + after[data] + before[data + 1 :] if self._new_data else before
        return PinChange(before, after, transition(self.part, model_before, after))
