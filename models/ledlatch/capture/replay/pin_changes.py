"""Numbers the different changes of the pins, so that each is looked up in the function table only once.

Ordinary traffic has about a dozen: "the clock rises with the data high", "the latch falls", and so on.
Any fact about a change, such as whether it shifts, is then a short array with an entry for each
number: a *column*. Indexing a column with a chunk's numbers gives that fact for every row.
"""

from collections.abc import Callable, Hashable, Iterable
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import SLOT_BITS, UNDRIVEN, Array, all_at, pin_string
from ledlatch.datasheet.part import Part
from ledlatch.model.transitions import Transition, transition
from ledlatch.pins import Event, is_forced

NOT_NUMBERED = 0
_EMPTY_COLUMN = np.zeros(0)


class PinChange(NamedTuple):
    """The pin strings on both sides of an instant, and what the function table makes of them."""

    before: str
    after: str
    transition: Transition

    def has(self, part: Part, events: Iterable[Event]) -> bool:
        return all(event.happens(part, self.before, self.after) for event in events)


class PinChangeTable:
    """Every different change met so far. A change keeps its number for good."""

    def __init__(self, part: Part, reads_new_data: bool) -> None:
        self.part = part
        self._reads_new_data = reads_new_data
        self._code_bits = SLOT_BITS * len(part.pins)
        self._undriven = all_at(UNDRIVEN, len(part.pins))
        self._last_code = self._undriven
        #: By number. The first only fills the place of NOT_NUMBERED, and no row has it.
        self.all: list[PinChange] = [self._look_up(self._undriven, self._undriven)]
        #: By pair, which is the old code and the new one side by side in one integer.
        self._numbers = np.zeros(1 << (2 * self._code_bits), np.intp)  # all NOT_NUMBERED, and untouched till used
        self._columns: dict[Hashable, Array] = {}

    def classify(self, codes: Array) -> Array:
        """The number of each row's change, carrying on from the rows classified before."""
        pairs = np.append(np.intp(self._last_code), codes[:-1])
        pairs <<= self._code_bits
        pairs |= codes
        self._last_code = int(codes[-1])
        numbers: Array = self._numbers.take(pairs, mode="wrap")  # none does wrap, but checking is slower
        if numbers.min() != NOT_NUMBERED:
            return numbers
        new_pairs = distinct(pairs.compress(numbers == NOT_NUMBERED))
        for pair in new_pairs.tolist():
            old_code, new_code = divmod(pair, 1 << self._code_bits)
            self._numbers[pair] = len(self.all)
            self.all.append(self._look_up(old_code, new_code))
        numbers = self._numbers.take(pairs)
        return numbers

    def classify_standstill(self) -> Array:
        """As `classify`, for one more row in which nothing changes."""
        return self.classify(np.array([self._last_code]))

    def forget(self) -> None:
        """After a gap, a pin's first value is again not an edge."""
        self._last_code = self._undriven

    def column(self, name: Hashable, fact: Callable[[PinChange], int], dtype: type = bool) -> Array:
        """`fact` of every change, by number. It is kept under `name`, and asked once for each change."""
        column = self._columns.get(name, _EMPTY_COLUMN)
        if len(column) < len(self.all):
            newcomers = self.all[len(column) :]
            column = self._columns[name] = np.array([*column, *map(fact, newcomers)], dtype)
        return column

    def having(self, *events: Event) -> Array:
        """The column that says whether all these events happen."""
        return self.column(events, lambda change: change.has(self.part, events))

    def forced(self) -> Array:
        """The column that says whether reset or set is active afterwards."""
        return self.column("forced", lambda change: is_forced(self.part, change.after))

    def data_read(self) -> Array:
        """The column that says whether a clock would read the data as high."""
        place = self.part.pins.index(self.part.table.data)
        return self.column(
            "data", lambda change: (change.after if self._reads_new_data else change.before)[place] == "1"
        )

    def as_read(self, before: str, after: str) -> str:
        """`before`, for the model. To read new data is the same as the data having changed a moment earlier."""
        data = self.part.pins.index(self.part.table.data)
        return before[:data] + after[data] + before[data + 1 :] if self._reads_new_data else before

    def _look_up(self, old_code: int, new_code: int) -> PinChange:
        part = self.part
        before = pin_string(old_code, len(part.pins))
        after = pin_string(new_code, len(part.pins))
        return PinChange(before=before, after=after, transition=transition(part, self.as_read(before, after), after))


def distinct(values: Array) -> Array:
    """`np.unique` would import `numpy.ma`, which takes longer than this."""
    ordered = np.sort(values)
    is_new = np.append(True, ordered[1:] != ordered[:-1])[: len(ordered)]
    each_once: Array = ordered[is_new]
    return each_once
