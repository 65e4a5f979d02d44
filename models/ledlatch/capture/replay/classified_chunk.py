"""One chunk of instants, with the lookups that the registers, the timing and the frames share."""

from functools import cached_property

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event

from .pin_changes import PinChangeTable

NEARBY_ROWS = 256


class RowSelection:
    """Some of a chunk's rows."""

    def __init__(self, times: Array, chosen: Array) -> None:
        self._times, self._chosen = times, chosen
        self.rows = np.flatnonzero(chosen)

    def __len__(self) -> int:
        return len(self.rows)

    @cached_property
    def times_ps(self) -> Array:
        return self._times.take(self.rows)

    def count_before(self, rows: Array) -> Array:
        """How many of its rows come before each of `rows`, which must rise."""
        if not len(self.rows) or 8 * len(rows) < len(self._chosen):
            return np.searchsorted(self.rows, rows)
        return self._running_count.take(rows)  # for many rows, counting once beats searching for each

    @cached_property
    def _running_count(self) -> Array:
        counts = np.zeros(len(self._chosen) + 1, np.intp)
        np.cumsum(self._chosen, out=counts[1:])
        return counts


class ClassifiedChunk:
    def __init__(self, pin_changes: PinChangeTable, times: Array, kind: Array) -> None:
        self.pin_changes, self.times, self.kind = pin_changes, times, kind
        self.counts = np.bincount(kind, minlength=len(pin_changes.all))
        self._present = np.flatnonzero(self.counts)
        self._subsets: dict[bytes, RowSelection] = {}
        # Few kinds occur in a chunk, and testing a bit for each is much faster than a table lookup.
        self._bit = np.zeros(len(pin_changes.all), np.uint16)
        if len(self._present) <= 16:
            self._bit[self._present] = 1 << np.arange(len(self._present))
            self._row_bits = self._bit.take(kind)

    def where(self, wanted: Array) -> RowSelection:
        """The rows whose kind is wanted. Several events often pick the very same rows."""
        key = wanted[self._present].tobytes()
        if key not in self._subsets:
            if not any(key):
                chosen = wanted[:0]
            elif len(self._present) <= 16:
                chosen = self._row_bits & np.uint16(self._bit[wanted].sum()) != 0
            else:
                chosen = wanted.take(self.kind)
            self._subsets[key] = RowSelection(self.times, chosen)
        return self._subsets[key]

    def having(self, event: Event) -> RowSelection:
        return self.where(self.pin_changes.having(event))

    def first_ps(self, event: Event) -> int | None:
        return self._outermost_ps(event, 1)

    def last_ps(self, event: Event) -> int | None:
        return self._outermost_ps(event, -1)

    def _outermost_ps(self, event: Event, direction: int) -> int | None:
        wanted = self.pin_changes.having(event)
        if not self.counts[wanted].any():
            return None
        found = wanted.take(self.kind[::direction][:NEARBY_ROWS])
        if found.any():
            return int(self.times[::direction][found.argmax()])
        return int(self.having(event).times_ps[::direction][0])
