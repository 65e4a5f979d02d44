"""The golden model's two registers, vectorised: when the store was written, and with what.

Nothing is shifted. The bits that a chunk clocks in are appended to the register's old contents, which
makes a tape (see `words.py`), and after `n` shifts the register is the window that starts at `n`. So
each write of the store needs only a count of the shifts before it.

That takes one definite action for each row. While a control pin is unknown there are several, so
those stretches, which are rare and short, are stepped through the golden model itself. So are those that
load an error status.
"""

from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LOW, UNKNOWN, Array
from ledlatch.model.state import ChainState
from ledlatch.pins import Event, is_latch_open
from ledlatch.timing.links import may_move_late_stage, surely_moves_late_stage

from .classified_chunk import ClassifiedChunk, RowSelection
from .pin_changes import PinChange, PinChangeTable
from .settings import ReplaySettings
from .words import DOUBTFUL, WordTape, from_text, to_text

#: What a pin change does to the shift register. A lower number is the level that it shifts in.
_NO_SHIFT, _FORCE, _AMBIGUOUS = 8, 9, 10
#: What it does to the store: nothing, take the shift register from before this instant, or from after it.
_NO_WRITE, _LOAD, _FOLLOW = 0, 1, 2
#: What it does to the current code: nothing final, close its latch, or leave it unknown.
_KEEPS_CODE, _CLOSES_CODE, _MAY_WRITE_CODE = 0, 1, 2

_NO_ROWS = np.zeros(0, np.intp)
_NO_STAGES = np.zeros((0, 1), np.uint8)


class RegisterUpdates(NamedTuple):
    """What one chunk did to the registers."""

    store_rows: Array  # the rows that wrote the store
    stored: WordTape  # the store from before the chunk, and then after each of those
    #: If the last stages are watched: the rows that may have moved the shift register or a late stage,
    shift_rows: Array
    #: and the last stage of each `chip_step` after each of those, with a column for each from the nearest.
    last_stages: Array
    #: For a part with modes: the rows that closed the latch of the current code, and a matrix of what it then held.
    code_rows: Array
    codes: Array

    def sends(self, chunk: ClassifiedChunk, is_late: bool) -> tuple[Array, Array]:
        """The rows in which a serial output of that sort may have moved, and each chip's level on it after them."""
        if not is_late:
            return self.shift_rows, self.last_stages
        may_move = chunk.at(self.shift_rows, _may_move_late_stage(chunk.pin_changes))
        rows = self.shift_rows[may_move]
        column = chunk.pin_changes.column("moves late", lambda change: surely_moves_late_stage(change.transition))
        return rows, np.where(chunk.at(rows, column)[:, None], self.last_stages[may_move], np.uint8(UNKNOWN))


class Registers:
    """The shift register and the store of a whole chain, as arrays of levels with the farthest stage first."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings, watch_last_stages: bool) -> None:
        part = settings.part
        self._pin_changes, self._part, self._bits = pin_changes, part, settings.bits
        self._is_sampled = settings.is_sampled
        self._watches_last_stages = watch_last_stages
        self._last_stages = slice(self._bits - settings.chip_step, None, -settings.chip_step)
        self._forced_level = int(part.table.direct.forces) if part.table.direct else LOW
        self._model = ChainState(part, stages=self._bits)
        self.forget()
        self._shift, self._store = settings.handover.contents or self.contents

    @property
    def contents(self) -> tuple[Array, Array]:
        return self._shift, self._store

    def forget(self) -> None:
        self._shift = self._store = np.full(self._bits, UNKNOWN, np.uint8)

    def run(self, chunk: ClassifiedChunk, first_watched: int = 0) -> RegisterUpdates:
        """The last stages before the row `first_watched` may be left out."""
        ambiguous_rows = chunk.where(self._shift_actions() == _AMBIGUOUS).rows
        stored = [WordTape.of(self._store[None])]
        store_rows, shift_rows, last_stages, code_rows, codes = [], [], [], [], []
        for start, stop, is_ambiguous in _stretches(ambiguous_rows, len(chunk)):
            stretch = chunk.between(start, stop)
            updates = self._step_by_step(stretch) if is_ambiguous else self._at_once(stretch, first_watched - start)
            store_rows.append(updates.store_rows + start)
            stored.append(updates.stored)
            shift_rows.append(updates.shift_rows + start)
            last_stages.append(updates.last_stages)
            code_rows.append(updates.code_rows + start)
            codes.append(updates.codes)
            if len(updates.store_rows):
                self._store = updates.stored.last()
        return RegisterUpdates(
            store_rows=np.concatenate(store_rows),
            stored=WordTape.joined(stored),
            shift_rows=np.concatenate(shift_rows),
            last_stages=np.concatenate(last_stages),
            code_rows=np.concatenate(code_rows),
            codes=np.concatenate(codes),
        )

    def _shift_actions(self) -> Array:
        return self._pin_changes.column("shift", self._shift_action, np.uint8)

    def _shift_action(self, change: PinChange) -> int:
        shifts = {shift for shift, _ in change.transition.outcomes}
        stores = {store for _, store in change.transition.outcomes}
        surely_shifts = shifts <= {"0", "1"}  # if it may be either, the data is unknown
        if len(stores) > 1 or (len(shifts) > 1 and not surely_shifts):
            return _AMBIGUOUS
        if (mode := change.transition.mode) and (mode.has_loaded_status or len(change.transition.code) > 1):
            return _AMBIGUOUS
        if not surely_shifts:
            return _NO_SHIFT if shifts == {"hold"} else _FORCE
        level = int(shifts.pop()) if len(shifts) == 1 else UNKNOWN
        data_moves_too = change.has(self._part, [Event(self._part.table.data, "change")])
        return level | DOUBTFUL if self._is_sampled and data_moves_too else level

    def _store_action(self, change: PinChange) -> int:
        shift, store = change.transition.outcomes[0]
        latch = self._part.pins.index(self._part.table.latch)
        latch_is_steady = change.before[latch] == change.after[latch]
        pins_were_known = all(level in "01" for level in change.before)
        already_equal = (shift, store) == ("hold", "follow") and latch_is_steady and pins_were_known
        if store == "hold" or already_equal:
            return _NO_WRITE
        # A forced store equals the forced shift register, so it can be treated as following it.
        return _LOAD if store == "load" else _FOLLOW

    def _at_once(self, chunk: ClassifiedChunk, first_watched: int) -> RegisterUpdates:
        """For rows that each have one definite action. `stored` leaves out the store from before."""
        shift_actions = self._shift_actions()
        store_actions = self._pin_changes.column("store", self._store_action, np.uint8)
        shifts = chunk.where(shift_actions < _NO_SHIFT)
        forces = chunk.where(shift_actions == _FORCE)
        store_rows = chunk.where(store_actions != _NO_WRITE).rows
        tape = np.append(self._shift, chunk.at(shifts.rows, shift_actions))

        # The end of the chunk comes last.
        misses_a_shift = chunk.count_where((shift_actions < _NO_SHIFT) & (store_actions != _FOLLOW))
        if not (misses_a_shift or len(forces) or chunk.count_where(store_actions == _LOAD)):  # the latch is open
            words = WordTape(tape=tape, starts=np.append(shifts.count_up_to(store_rows), len(shifts)), bits=self._bits)
        else:
            # A load sees the rows before its own; following sees its own too.
            seen_until = store_rows + (chunk.at(store_rows, store_actions) == _FOLLOW)
            words = self._contents_before(np.append(seen_until, len(chunk)), tape, shifts, forces)
        self._shift = words.last()
        shift_rows, last_stages = _NO_ROWS, _NO_STAGES
        if self._watches_last_stages:
            shift_rows = chunk.where((shift_actions != _NO_SHIFT) | _may_move_late_stage(self._pin_changes)).rows
            shift_rows = shift_rows[np.searchsorted(shift_rows, first_watched) :]
            after_each = self._contents_before(shift_rows + 1, tape, shifts, forces)
            last_stages = after_each.take(np.arange(len(shift_rows)), self._last_stages)
        code_rows, codes = _NO_ROWS, np.zeros((0, self._bits), np.uint8)
        if self._part.table.modes and len(code_rows := chunk.where(self._code_actions() == _CLOSES_CODE).rows):
            codes = self._contents_before(code_rows, tape, shifts, forces).take(np.arange(len(code_rows)))
        return RegisterUpdates(
            store_rows=store_rows,
            stored=words._replace(starts=words.starts[:-1]),
            shift_rows=shift_rows,
            last_stages=last_stages,
            code_rows=code_rows,
            codes=codes,
        )

    def _code_actions(self) -> Array:
        return self._pin_changes.column("code", self._code_action, np.uint8)

    def _code_action(self, change: PinChange) -> int:
        step = change.transition
        if len(step.code) > 1:
            return _MAY_WRITE_CODE
        if not (step.old_mode and step.code == {"hold"} and is_latch_open(self._part, change.before)):
            return _KEEPS_CODE
        was_writing = {state.latch_writes == "code" for state in step.old_mode.possibilities()}
        return _CLOSES_CODE if was_writing == {True} else _KEEPS_CODE

    def _contents_before(self, rows: Array, tape: Array, shifts: RowSelection, forces: RowSelection) -> WordTape:
        """The shift register as it is before each of these rows."""
        words = WordTape(tape=tape, starts=shifts.count_before(rows), bits=self._bits)
        if not len(forces):
            return words
        # A reset or set overwrites all that is on the tape by then, but only for the words that come later.
        # So each word that reaches back to the latest one gets a corrected copy at the end of the tape.
        overwritten_up_to = np.append(0, shifts.count_before(forces.rows) + self._bits)
        forced_stages = overwritten_up_to.take(forces.count_before(rows)) - words.starts
        affected = np.flatnonzero(forced_stages > 0)
        is_forced = np.arange(self._bits) < forced_stages[affected, None]
        copies = np.where(is_forced, np.uint8(self._forced_level), words.take(affected))
        words.starts[affected] = len(tape) + self._bits * np.arange(len(affected))
        return words._replace(tape=np.append(tape, copies))

    def _step_by_step(self, chunk: ClassifiedChunk) -> RegisterUpdates:
        """The same as `_at_once`, for any rows. Each counts as a write of the store."""
        model = self._model
        # The model does not track doubt, so if any bit is doubtful now, all will be.
        doubt = np.bitwise_or.reduce(self._shift | self._store) & DOUBTFUL
        model.restore(shifted=to_text(self._shift), stored=to_text(self._store))
        stored, last_stages, codes, code_actions = [], [], [], self._code_actions()
        for number in chunk.changes.tolist():
            if code_actions[number] != _KEEPS_CODE:
                codes.append(model.shifted if code_actions[number] == _CLOSES_CODE else "x" * self._bits)
            model.take(self._pin_changes.all[number].transition)
            stored.append(model.stored)
            last_stages.append(model.shifted[self._last_stages])
        self._shift = from_text(model.shifted) | doubt
        every_row, watched = np.arange(len(chunk)), self._watches_last_stages
        return RegisterUpdates(
            store_rows=every_row,
            stored=WordTape.of(from_text("".join(stored)).reshape(len(chunk), -1) | doubt),
            shift_rows=every_row if watched else _NO_ROWS,
            last_stages=from_text("".join(last_stages)).reshape(len(chunk), -1) if watched else _NO_STAGES,
            code_rows=chunk.where(code_actions != _KEEPS_CODE).rows,
            codes=from_text("".join(codes)).reshape(-1, self._bits),
        )


def _may_move_late_stage(pin_changes: PinChangeTable) -> Array:
    return pin_changes.column("may move late", lambda change: may_move_late_stage(change.transition))


def _stretches(ambiguous_rows: Array, length: int) -> Iterator[tuple[int, int, bool]]:
    """Cuts `length` rows into stretches that are ambiguous and stretches that are not: (start, stop, is_ambiguous)."""
    breaks = np.flatnonzero(np.diff(ambiguous_rows) > 1) + 1
    runs = np.split(ambiguous_rows, breaks) if len(ambiguous_rows) else []
    edges = [0, *(int(edge) for run in runs for edge in (run[0], run[-1] + 1)), length]
    for number, (start, stop) in enumerate(pairwise(edges)):
        if start < stop:
            yield start, stop, number % 2 == 1
