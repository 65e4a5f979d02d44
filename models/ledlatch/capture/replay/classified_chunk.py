"""One chunk of instants, with the lookups that the registers, the timing and the frames share."""

from collections.abc import Iterable
from functools import cached_property

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event

from .pin_changes import PinChangeTable

#: An event that occurs at all nearly always does so this close to each end of a chunk, so we look there first.
_NEARBY_ROWS = 256
#: With no more different changes than this, each can have a bit of its own in a uint16.
_FLAG_BITS = 16
#: A binary search for one row costs about as much as counting through this many.
_ROWS_A_SEARCH = 8


class RowSelection:
    """Some of a chunk's rows, such as its rising clocks. `rows` has their indices, rising."""

    def __init__(self, times: Array, is_chosen: Array) -> None:
        self._times, self._is_chosen = times, is_chosen
        self.rows = np.flatnonzero(is_chosen)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def times_ps(self) -> Array:
        return self._times[self.rows]

    @cached_property
    def shortest_gap_ps(self) -> int:
        """There must be two rows."""
        return int(np.diff(self.times_ps).min())

    def count_before(self, rows: Array) -> Array:
        """How many of its rows come before each of `rows`, which must rise."""
        searching_is_cheaper = _ROWS_A_SEARCH * len(rows) < len(self._is_chosen)
        if searching_is_cheaper or not len(self.rows):
            return np.searchsorted(self.rows, rows)
        return self._running_count.take(rows)

    def latest_before_ps(self, rows: Array, earlier_ps: int) -> Array:
        """The time of its last row before each of `rows`; or `earlier_ps`, from an earlier chunk, where it has none."""
        return np.append(earlier_ps, self.times_ps).take(self.count_before(rows))

    def count_up_to(self, rows: Array) -> Array:
        """The same, but with each of `rows` itself. They must include all of its own, which makes it cheaper."""
        return np.cumsum(self._is_chosen.take(rows), dtype=np.intp) if len(self.rows) else np.zeros_like(rows)

    @cached_property
    def _running_count(self) -> Array:
        counts = np.zeros(len(self._is_chosen) + 1, np.intp)
        np.cumsum(self._is_chosen, out=counts[1:])
        return counts


class ClassifiedChunk:
    """At least one row. Each has a time, later than the row before, and in `changes` the number of its pin change."""

    def __init__(self, pin_changes: PinChangeTable, times: Array, changes: Array) -> None:
        self.pin_changes, self.times, self.changes = pin_changes, times, changes
        #: By number, how many rows have that change.
        self.counts = np.bincount(changes, minlength=len(pin_changes.all))
        #: The numbers of the changes that occur.
        self.present = np.flatnonzero(self.counts)
        self._present_counts = self.counts.take(self.present)
        self._selections: dict[bytes, RowSelection] = {}
        # Few changes occur in a chunk, and testing a flag for each row is much faster than a table lookup.
        self._has_flags = len(self.present) <= _FLAG_BITS
        if self._has_flags:
            self._flag_by_number = np.zeros(len(self.counts), np.uint16)
            self._flag_by_number[self.present] = 1 << np.arange(len(self.present))
            self._flags = self._flag_by_number.take(changes)

    def __len__(self) -> int:
        return len(self.times)

    def between(self, start: int, stop: int) -> "ClassifiedChunk":
        if stop - start == len(self):
            return self
        return ClassifiedChunk(self.pin_changes, self.times[start:stop], self.changes[start:stop])

    def count_where(self, column: Array) -> int:
        return int(self._present_counts @ column.take(self.present))

    def at(self, rows: Array, column: Array) -> Array:
        """What a column of the `PinChangeTable` says for each of these rows."""
        values = column.take(self.present)
        if (values == values[0]).all():
            return np.full(len(rows), values[0])
        return column.take(self.changes[rows])

    def where(self, column: Array) -> RowSelection:
        """The rows for which a column is true. Several columns often pick the very same rows, and then share them."""
        key = column[self.present].tobytes()
        if key not in self._selections:
            if not any(key):
                is_chosen = column[:0]
            elif self._has_flags:
                wanted_flags = np.uint16(self._flag_by_number.take(self.present) @ column.take(self.present))
                is_chosen = (self._flags & wanted_flags) != 0
            else:
                is_chosen = column.take(self.changes)
            self._selections[key] = RowSelection(self.times, is_chosen)
        return self._selections[key]

    def having(self, event: Event) -> RowSelection:
        return self.where(self.pin_changes.having(event))

    def select_ahead(self, events: Iterable[Event], twin: "ClassifiedChunk | None") -> None:
        """Selections are kept, so these will cost nothing when they are asked for.

        `twin` has the same rows, for another lane in which these events come from the same wires.
        """
        for event in events:
            if twin:
                self._selections[self.pin_changes.having(event)[self.present].tobytes()] = twin.having(event)
            _ = self.having(event).times_ps

    def count_of(self, event: Event) -> int:
        return self.count_where(self.pin_changes.having(event))

    def first_ps(self, event: Event) -> int | None:
        return self._outermost_ps(event, direction=1)

    def last_ps(self, event: Event) -> int | None:
        return self._outermost_ps(event, direction=-1)

    def _outermost_ps(self, event: Event, direction: int) -> int | None:
        if not self.count_of(event):
            return None
        nearby = self.pin_changes.having(event).take(self.changes[::direction][:_NEARBY_ROWS])
        if nearby.any():
            return int(self.times[::direction][nearby.argmax()])
        return int(self.having(event).times_ps[::direction][0])
