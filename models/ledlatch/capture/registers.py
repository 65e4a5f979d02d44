"""The golden model, vectorised: the store's contents at every row, and each LED's on-time."""

from itertools import pairwise

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ..model import Chip
from ..pins import Event
from .kinds import Kind, Kinds
from .source import HIGH, LOW, UNKNOWN, Array

#: Marks a stored bit that was sampled in the same instant as its data changed.
DOUBTFUL = 4
CHARACTERS = np.frombuffer(b"01x?01x?", np.uint8)

_HOLD, _FORCE, _UNSURE = 8, 9, 10  # shift actions; a lower number is the bit shifted in
_LOAD, _FOLLOW = 1, 2  # store actions; 0 holds
_OFF, _STORED, _ON = 1, 2, 4


class Registers:
    """Words are arrays of levels, the farthest stage first."""

    def __init__(self, kinds: Kinds, chips: int, doubt_same_sample: bool) -> None:
        self._kinds, self._doubt = kinds, doubt_same_sample
        self._chip = Chip(kinds.part, chips, idle=False)
        self.bits = self._chip.bits
        self._shift = self._store = np.full(self.bits, UNKNOWN, np.uint8)
        direct = kinds.part.table.direct
        self._forced_level = int(direct.forces) if direct else LOW
        self._modes, self._time_ps = _OFF, None
        #: By word position: time certainly lit, and time perhaps lit.
        self.lit_ps = np.zeros(self.bits, np.int64)
        self.unknown_ps = np.zeros(self.bits, np.int64)

    def run(self, times: Array, kind: Array) -> tuple[Array, Array]:
        """The words that the store held, and which of them it held after each row."""
        action = self._kinds.column("shift", self._shift_action, np.uint8).take(kind)
        unsure = action == _UNSURE
        edges = [0, *(np.flatnonzero(unsure[1:] != unsure[:-1]) + 1).tolist(), len(kind)]
        words, index, count = [self._store[None]], [], 0
        for start, stop in pairwise(edges):
            rows = kind[start:stop]
            new, which = (
                self._step_by_step(rows) if unsure[start] else self._at_once(rows, action[start:stop])
            )
            words.append(new)
            index.append(which + count)
            count += len(new)
            self._store = new[-1] if len(new) else self._store
        result = np.concatenate(words), np.concatenate(index)
        self._add_on_time(times, kind, *result)
        return result

    def _shift_action(self, kind: Kind) -> int:
        shifts, stores = (set(column) for column in zip(*kind.step.outcomes, strict=True))
        if len(stores) > 1 or (len(shifts) > 1 and shifts != {"0", "1"}):
            return _UNSURE
        if shifts <= {"0", "1"}:
            part = self._kinds.part
            doubtful = self._doubt and Event(part.table.data, "change").happens(part, kind.before, kind.after)
            return (UNKNOWN if len(shifts) > 1 else int(shifts.pop())) | DOUBTFUL * doubtful
        return _HOLD if shifts == {"hold"} else _FORCE

    def _at_once(self, kind: Array, action: Array) -> tuple[Array, Array]:
        # All bits ever shifted in form one tape, and the shift register is a window on it. A reset
        # or set overwrites the tape up to a floor.
        shifts = action < _HOLD
        tape = np.concatenate([self._shift, action[shifts]])
        window = np.zeros(len(kind) + 1, np.int32)  # before the first row, then after each
        np.cumsum(shifts, out=window[1:])
        floor = np.zeros_like(window)
        if (forces := action == _FORCE).any():
            np.maximum.accumulate((window[1:] + self.bits) * forces, out=floor[1:])

        def contents(states: Array) -> Array:
            words: Array = sliding_window_view(tape, self.bits)[window[states]]
            if floor[-1]:
                words[np.arange(self.bits) < (floor[states] - window[states])[:, None]] = self._forced_level
            return words

        store = self._kinds.column("store", _store_action, np.uint8).take(kind)
        writes = np.flatnonzero(store)
        states = writes + (store[writes] == _FOLLOW)
        fresh = np.ones(len(writes), bool)
        fresh[1:] = np.diff(window[states] + floor[states]) != 0  # neither ever falls
        which = np.zeros(len(kind), np.int32)
        which[writes[fresh]] = 1
        self._shift = contents(np.array([len(kind)]))[0]
        return contents(states[fresh]), np.cumsum(which, out=which)

    def _step_by_step(self, kind: Array) -> tuple[Array, Array]:
        """While a control pin is unknown the golden model itself takes over."""
        chip, kinds = self._chip, [self._kinds.all[number] for number in kind.tolist()]
        doubt = np.bitwise_or.reduce(self._shift | self._store) & DOUBTFUL
        chip._restore(CHARACTERS[self._shift].tobytes().decode(), CHARACTERS[self._store].tobytes().decode())
        stored = []
        for one in kinds:
            chip._take(one.step)
            stored.append(chip.stored)
        self._shift = _levels(chip.shifted) | doubt
        return _levels("".join(stored)).reshape(-1, self.bits) | doubt, np.arange(1, len(kind) + 1)

    def _add_on_time(self, times: Array, kind: Array, words: Array, index: Array) -> None:
        # Each row ends a stretch spent in the state of the row before it.
        lengths_ps = np.diff(times, prepend=times[0] if self._time_ps is None else self._time_ps)
        modes = np.append(self._modes, self._kinds.column("modes", _modes, np.uint8).take(kind))
        self._time_ps, self._modes = times[-1], modes[-1]
        starts = np.flatnonzero(
            np.append(True, (np.diff(index[:-1], prepend=0) != 0) | (np.diff(modes[:-1]) != 0))
        )
        lengths_ps, modes = np.add.reduceat(lengths_ps, starts), modes[starts]
        index = np.where(starts, index[starts - 1], 0)
        for mode in np.flatnonzero(np.bincount(modes)).tolist():
            if mode == _OFF:
                continue
            chosen = modes == mode
            levels, weights = words[index[chosen]] & 3, lengths_ps[chosen]
            lit = np.full(levels.shape, mode == _ON) if mode & _OFF or mode == _ON else levels == HIGH
            maybe = ~lit if mode & _ON else ~lit & (levels != LOW)
            self.lit_ps += np.einsum("i,ij->j", weights, lit)
            if maybe.any():
                self.unknown_ps += np.einsum("i,ij->j", weights, maybe)


def _store_action(kind: Kind) -> int:
    # A forced store equals the forced shift register, so it can be treated as following it.
    return {"hold": 0, "load": _LOAD}.get(kind.step.outcomes[0][1], _FOLLOW)


def _modes(kind: Kind) -> int:
    return sum({"off": _OFF, "stored": _STORED, "on": _ON}[mode] for mode in kind.step.modes)


def _levels(text: str) -> Array:
    levels: Array = np.minimum(np.frombuffer(text.encode(), np.uint8) - ord("0"), UNKNOWN)
    return levels
