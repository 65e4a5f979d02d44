"""From the store and the enable pins to what the outputs show, and how long each LED is lit."""

from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import HIGH, LEVEL_MASK, LOW, UNKNOWN, Array

from .classified_chunk import ClassifiedChunk
from .pin_changes import PinChange, PinChangeTable
from .registers import RegisterUpdates
from .words import EVERY_STAGE, WordTape

#: Flags for what the enable pins make the outputs do. Several are set while such a pin is unknown.
OFF, STORED, ON = 0b001, 0b010, 0b100
_FLAG_OF_ACTION = {"off": OFF, "stored": STORED, "on": ON}
_EXACT_IN_A_DOUBLE = 1 << 53
#: Words that start closer together on the tape than this are summed faster along it than one by one.
_DENSE_SPACING = 8


class OutputStates(NamedTuple):
    """The states of the outputs in one chunk. State 0 is from before it, and state `n + 1` begins at `rows[n]`."""

    rows: Array
    words: WordTape  # the store in each state
    modes: Array  # the flags of each state
    store_rows: Array  # those of `rows` that wrote the store

    def lit(self, states: Array, stages: slice = EVERY_STAGE, trust_doubtful: bool = True) -> tuple[Array, Array]:
        """For each of these states and each stage: whether it is certainly lit, and whether only perhaps."""
        flagged = self.words.take(states, stages)
        levels = flagged & LEVEL_MASK if trust_doubtful else np.minimum(flagged, UNKNOWN)
        modes = self.modes.take(states)[:, None]
        if (modes == STORED).all():
            return levels == HIGH, levels == UNKNOWN
        cannot_be_off = (modes & OFF) == 0
        certainly = (modes == ON) | (cannot_be_off & (levels == HIGH))
        may_be_forced_on = (modes & ON) != 0
        possibly = (modes != OFF) & (may_be_forced_on | (levels != LOW))
        return certainly, possibly & ~certainly

    def time_lit_ps(self, lengths_ps: Array) -> Array:
        """For each stage, given how long each state lasts: the time certainly lit, and the time perhaps lit."""
        tape, starts, bits = self.words
        totals_ps = np.zeros((2, bits), np.int64)
        to_be_added = self.modes != OFF
        words_overlap = _DENSE_SPACING * len(starts) > len(tape)
        if words_overlap and lengths_ps.sum() < _EXACT_IN_A_DOUBLE:
            # That happens behind an open latch. Give each place on the tape the time for which a word
            # starts there, and the sums for all the stages are one correlation of that with the tape.
            shows_the_store = self.modes == STORED
            weights_ps = np.bincount(starts, lengths_ps * shows_the_store, len(tape) - bits + 1)
            for total_ps, level in zip(totals_ps, (HIGH, UNKNOWN), strict=True):
                has_level = (tape & LEVEL_MASK) == level
                if has_level.any():
                    total_ps += np.correlate(has_level.astype(float), weights_ps).astype(np.int64)
            to_be_added &= ~shows_the_store
        states = np.flatnonzero(to_be_added)
        for total_ps, is_lit in zip(totals_ps, self.lit(states), strict=True):
            if is_lit.any():
                total_ps += np.einsum("i,ij->j", lengths_ps.take(states), is_lit)
        return totals_ps

    @property
    def may_be_off(self) -> Array:
        """For each state."""
        may_be_off: Array = (self.modes & OFF) != 0
        return may_be_off


class LedTracker:
    """Follows the outputs from chunk to chunk. They count as off before the first row, and during a gap."""

    def __init__(self, pin_changes: PinChangeTable, bits: int) -> None:
        self._pin_changes = pin_changes
        self._enables = [pin_changes.part.pins.index(pin) for pin in pin_changes.part.table.enables]
        #: By place in the word, so the farthest stage first: the time certainly lit, and the time perhaps lit.
        self.lit_ps = np.zeros(bits, np.int64)
        self.unknown_ps = np.zeros(bits, np.int64)
        self._counted_until_ps = 0
        self.forget()

    def forget(self) -> None:
        self._mode = OFF

    def run(self, chunk: ClassifiedChunk, updates: RegisterUpdates) -> OutputStates:
        states = self._states(chunk, updates)
        edges_ps = np.empty(len(states.rows) + 2, np.int64)
        edges_ps[0], edges_ps[-1] = self._counted_until_ps, chunk.times[-1]
        chunk.times.take(states.rows, out=edges_ps[1:-1], mode="clip")  # any other mode would copy
        lengths_ps = np.diff(edges_ps)
        lit_ps, unknown_ps = states.time_lit_ps(lengths_ps)
        self.lit_ps += lit_ps
        self.unknown_ps += unknown_ps
        self._counted_until_ps = chunk.times[-1]
        self._mode = states.modes[-1]
        return states

    def _states(self, chunk: ClassifiedChunk, updates: RegisterUpdates) -> OutputStates:
        """The outputs stand still between the rows that write the store or move an enable pin."""
        rows, words = updates.store_rows, updates.stored
        enable_rows = chunk.where(self._pin_changes.column("enable", self._may_move_an_enable)).rows
        if len(enable_rows):
            rows = np.sort(np.append(rows, enable_rows), kind="stable")
            writes_so_far = np.searchsorted(updates.store_rows, rows, "right")
            words = words._replace(starts=words.starts.take(np.append(0, writes_so_far)))
        modes = chunk.at(rows, self._pin_changes.column("mode", _mode_flags, np.uint8))
        return OutputStates(rows=rows, words=words, modes=np.append(self._mode, modes), store_rows=updates.store_rows)

    def _may_move_an_enable(self, change: PinChange) -> bool:
        levels = ((change.before[place], change.after[place]) for place in self._enables)
        return any(old in "ux" or old != new for old, new in levels)


def _mode_flags(change: PinChange) -> int:
    return sum(_FLAG_OF_ACTION[action] for action in change.transition.modes)
