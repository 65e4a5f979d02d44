"""Numbers the pin changes of a part with modes, on which the same change can have different effects.

A change gets a number for each state of the modes that it meets, so every column is as true of such a part as of any.
The state itself is stepped by the golden model, but only near a move of the output enable. After a few clocks
without one, it stays as it is.
"""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.datasheet.part import Part
from ledlatch.model.modes import ModeState, power_up_state
from ledlatch.model.transitions import transition

from .pin_changes import NOT_NUMBERED, PinChange, PinChangeTable, distinct
from .settings import ReplaySettings

#: What a change of the pins can do to the state.
_NOTHING, _PLAIN_CLOCK, _ANYTHING = 0, 1, 2


def pin_change_table(settings: ReplaySettings) -> PinChangeTable:
    if power_up := power_up_state(settings.part.table):
        return ModeChangeTable(settings.part, settings.reads_new_data, power_up, settings.handover.mode or power_up)
    return PinChangeTable(settings.part, settings.reads_new_data)


class ModeChangeTable(PinChangeTable):
    def __init__(self, part: Part, reads_new_data: bool, power_up: ModeState, first: ModeState) -> None:
        super().__init__(part, reads_new_data)
        self._by_pins = PinChangeTable(part, reads_new_data)
        self._power_up = power_up
        self._states: list[ModeState] = []  # by index
        self._indices: dict[ModeState, int] = {}
        self._state = self._index_of(first)
        #: By the index of a state and the number of a change in `_by_pins`: the next state, and our own number.
        self._next_states: dict[tuple[int, int], int] = {}
        self._own_numbers = np.zeros((0, 0), np.intp)

    def classify(self, codes: Array) -> Array:
        return self._numbers_of(self._by_pins.classify(codes))

    def classify_standstill(self) -> Array:
        return self._numbers_of(self._by_pins.classify_standstill())

    def forget(self) -> None:
        self._by_pins.forget()
        self._state = self._index_of(self._power_up)

    def _numbers_of(self, changes: Array) -> Array:
        states = self._states_before(changes)
        known_states, known_changes = self._own_numbers.shape
        room = ((0, len(self._states) - known_states), (0, len(self._by_pins.all) - known_changes))
        table = self._own_numbers = np.pad(self._own_numbers, room, constant_values=NOT_NUMBERED)
        places = states * table.shape[1] + changes
        for place in distinct(places.compress(table.take(places) == NOT_NUMBERED)).tolist():
            state, change = divmod(place, table.shape[1])
            table[state, change] = len(self.all)
            self.all.append(self._in_state(state, change))
        numbers: Array = table.take(places)
        return numbers

    def _states_before(self, changes: Array) -> Array:
        """The index of the state before each row."""
        effects = self._by_pins.column("effect on modes", self._effect, np.uint8).take(changes)
        rows = np.flatnonzero(effects)
        # The chunk before may have ended with a move, so the first rows count as following one.
        order = np.arange(len(rows))
        since_move = order - np.maximum.accumulate(np.where(effects.take(rows) == _ANYTHING, order, 0))
        rows = rows[since_move <= len(self._power_up.noted) + 1]

        states, next_states, state = [self._state], self._next_states, self._state
        for change in changes.take(rows).tolist():
            if (state, change) not in next_states:
                next_state = self._in_state(state, change).transition.mode
                next_states[state, change] = self._index_of(next_state or self._power_up)
            state = next_states[state, change]
            states.append(state)
        self._state = state
        return np.repeat(states, np.diff(rows + 1, prepend=0, append=len(changes)))

    def _effect(self, change: PinChange) -> int:
        table, place = self.part.table, self.part.pins.index
        clock, enable = (
            change.before[place(pin)] + change.after[place(pin)] for pin in (table.clock, table.enables[0])
        )
        if enable not in ("00", "11") or clock not in ("00", "01", "10", "11"):
            return _ANYTHING
        return _PLAIN_CLOCK if clock == "01" else _NOTHING

    def _in_state(self, state: int, change: int) -> PinChange:
        before, after, _ = self._by_pins.all[change]
        return PinChange(before, after, transition(self.part, self.as_read(before, after), after, self._states[state]))

    def _index_of(self, state: ModeState) -> int:
        if state not in self._indices:
            self._indices[state] = len(self._states)
            self._states.append(state)
        return self._indices[state]
