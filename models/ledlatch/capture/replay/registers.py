"""The golden model, vectorised: when the store changed and to what, and each LED's on-time."""

from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LOW, UNKNOWN, Array
from ledlatch.model.state import ChainState
from ledlatch.pins import Event

from .classified_chunk import ClassifiedChunk
from .pin_changes import PinChange, PinChangeTable
from .words import CHARACTERS, DOUBTFUL, OFF, ON, STORED, OutputStates, WordTape

_HOLD, _FORCE, _UNSURE = 8, 9, 10  # shift actions; a lower number is the bit shifted in
_LOAD, _FOLLOW = 1, 2  # store actions; 0 holds


class RegisterUpdates(NamedTuple):
    """What one chunk did to the registers."""

    writes: Array  # the rows that wrote the store
    words: WordTape  # the store from before, then after each write
    shifts: Array  # the rows that may have moved the shift register, if its last stages are watched
    last_stages: Array  # after each of those, a column for each chip


class Registers:
    """Words are arrays of levels, the farthest stage first."""

    def __init__(
        self, pin_changes: PinChangeTable, chips: int, doubt_same_sample: bool, watch_last_stages: bool = False
    ) -> None:
        self._pin_changes, self._doubt = pin_changes, doubt_same_sample
        self._chip = ChainState(pin_changes.part, chips)
        self.bits = self._chip.bits
        self._last_stages = slice(self.bits - pin_changes.part.bits, None, -pin_changes.part.bits)
        self._watching = watch_last_stages
        self.forget()
        direct = pin_changes.part.table.direct
        self._forced_level = int(direct.forces) if direct else LOW
        self._time_ps = 0
        #: By word position: time certainly lit, and time perhaps lit.
        self.lit_ps = np.zeros(self.bits, np.int64)
        self.unknown_ps = np.zeros(self.bits, np.int64)

    def forget(self) -> None:
        self._shift = self._store = np.full(self.bits, UNKNOWN, np.uint8)
        self._modes = OFF

    def run(self, rows: ClassifiedChunk) -> RegisterUpdates:
        unsure = rows.where(self._actions() == _UNSURE).rows
        pieces, words = [], [WordTape.of(self._store[None])]
        for start, stop, is_unsure in _stretches(unsure, len(rows.kind)):
            whole = stop - start == len(rows.kind)
            part = rows if whole else ClassifiedChunk(self._pin_changes, rows.times[start:stop], rows.kind[start:stop])
            writes, new, shifts, last_stages = self._step_by_step(part) if is_unsure else self._at_once(part)
            pieces.append((writes + start, shifts + start, last_stages))
            words.append(new)
            self._store = new.take(np.array([-1]))[0] if len(writes) else self._store
        writes, shifts, last_stages = (np.concatenate(column) for column in zip(*pieces, strict=True))
        written = RegisterUpdates(writes, WordTape.joined(words), shifts, last_stages)
        self.shown = self._show(rows, writes, written.words)
        lit_ps, unknown_ps = self.shown.time_lit_ps(
            np.diff(rows.times.take(self.shown.rows), prepend=self._time_ps, append=rows.times[-1])
        )
        self.lit_ps, self.unknown_ps, self._time_ps = self.lit_ps + lit_ps, self.unknown_ps + unknown_ps, rows.times[-1]
        return written

    def _actions(self) -> Array:
        return self._pin_changes.column("shift", self._shift_action, np.uint8)

    def _shift_action(self, kind: PinChange) -> int:
        shifts, stores = (set(column) for column in zip(*kind.transition.outcomes, strict=True))
        if len(stores) > 1 or (len(shifts) > 1 and shifts != {"0", "1"}):
            return _UNSURE
        if shifts <= {"0", "1"}:
            part = self._pin_changes.part
            doubtful = self._doubt and Event(part.table.data, "change").happens(part, kind.before, kind.after)
            return (UNKNOWN if len(shifts) > 1 else int(shifts.pop())) | DOUBTFUL * doubtful
        return _HOLD if shifts == {"hold"} else _FORCE

    def _store_action(self, kind: PinChange) -> int:
        part, (shift, store) = self._pin_changes.part, kind.transition.outcomes[0]
        place = part.pins.index(part.table.latch)
        was_open = kind.before[place] == kind.after[place] and all(level in "01" for level in kind.before)
        if (shift, store) == ("hold", "follow") and was_open:
            return 0  # it equals the shift register already
        # A forced store equals the forced shift register, so it can be treated as following it.
        return {"hold": 0, "load": _LOAD}.get(store, _FOLLOW)

    def _at_once(self, rows: ClassifiedChunk) -> RegisterUpdates:
        # All bits ever shifted in form one tape, and the shift register is a window on it. A reset
        # or set overwrites the tape up to a floor.
        actions, stores = self._actions(), self._pin_changes.column("store", self._store_action, np.uint8)
        shifts, forces, writes = (
            rows.where(actions < _HOLD),
            rows.where(actions == _FORCE),
            rows.where(stores > 0),
        )
        tape = np.append(self._shift, actions.take(rows.kind.take(shifts.rows)))
        floors = np.append(0, shifts.count_before(forces.rows) + self.bits)

        def contents(before: Array) -> WordTape:
            """The shift register as it is before each of these rows."""
            words = WordTape(tape, shifts.count_before(before), self.bits)
            if not len(forces):
                return words
            depths = floors.take(forces.count_before(before)) - words.starts
            forced = np.flatnonzero(depths > 0)
            table = np.where(
                np.arange(self.bits) < depths[forced, None], np.uint8(self._forced_level), words.take(forced)
            )
            words.starts[forced] = len(tape) + self.bits * np.arange(len(forced))
            return words._replace(tape=np.append(tape, table))

        # A load sees the rows before its own; following sees its own too. The end of the chunk comes last.
        words = contents(np.append(writes.rows + (stores.take(rows.kind.take(writes.rows)) == _FOLLOW), len(rows.kind)))
        self._shift = words.take(np.array([-1]))[0]
        moves, last_stages = writes.rows[:0], tape[:0, None]
        if self._watching:
            moves = rows.where(actions != _HOLD).rows
            last_stages = contents(moves + 1).take(np.arange(len(moves)), self._last_stages)
        return RegisterUpdates(writes.rows, words._replace(starts=words.starts[:-1]), moves, last_stages)

    def _step_by_step(self, rows: ClassifiedChunk) -> RegisterUpdates:
        """While a control pin is unknown the golden model itself takes over."""
        chip, stored, last_stages = self._chip, [], []
        doubt = np.bitwise_or.reduce(self._shift | self._store) & DOUBTFUL
        chip.restore(CHARACTERS[self._shift].tobytes().decode(), CHARACTERS[self._store].tobytes().decode())
        for number in rows.kind.tolist():
            chip.take(self._pin_changes.all[number].transition)
            stored.append(chip.stored)
            last_stages.append(chip.shifted[self._last_stages])
        self._shift = _levels(chip.shifted) | doubt
        every, words = np.arange(len(stored)), _levels("".join(stored)).reshape(-1, self.bits) | doubt
        stages = _levels("".join(last_stages)).reshape(len(stored), -1)
        return RegisterUpdates(
            every, WordTape.of(words), *((every, stages) if self._watching else (every[:0], stages[:0, :1]))
        )

    def _show(self, rows: ClassifiedChunk, writes: Array, words: WordTape) -> OutputStates:
        # The outputs stand still between the rows that write the store or move an enable pin.
        moves = rows.where(self._pin_changes.column("enable", self._moves_an_enable)).rows
        changes = np.sort(np.append(writes, moves), kind="stable") if len(moves) else writes
        modes = np.append(
            self._modes, self._pin_changes.column("modes", _modes, np.uint8).take(rows.kind.take(changes))
        )
        self._modes = modes[-1]
        if len(moves):
            words = words._replace(starts=words.starts.take(np.append(0, np.searchsorted(writes, changes, "right"))))
        return OutputStates(changes, words, modes)

    def _moves_an_enable(self, kind: PinChange) -> bool:
        part = self._pin_changes.part
        places = [part.pins.index(pin) for pin in part.table.enables]
        return any(kind.before[place] in ("u", "x") or kind.before[place] != kind.after[place] for place in places)


def _stretches(unsure: Array, length: int) -> list[tuple[int, int, bool]]:
    """(start, stop, unsure) for each run of rows that are alike in that."""
    runs = np.split(unsure, np.flatnonzero(np.diff(unsure) > 1) + 1) if len(unsure) else []
    edges = [0, *(int(edge) for run in runs for edge in (run[0], run[-1] + 1)), length]
    return [(start, stop, bool(number % 2)) for number, (start, stop) in enumerate(pairwise(edges)) if start < stop]


def _modes(kind: PinChange) -> int:
    return sum({"off": OFF, "stored": STORED, "on": ON}[mode] for mode in kind.transition.modes)


def _levels(text: str) -> Array:
    levels: Array = np.minimum(np.frombuffer(text.encode(), np.uint8) - ord("0"), UNKNOWN)
    return levels
