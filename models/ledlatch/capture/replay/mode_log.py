"""What a part with modes was told to do: each switch, each current code, and which switches look like accidents."""

from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.datasheet.modes import LOAD_STATUS
from ledlatch.pins import clock_event, frame_event, is_latch_open

from .classified_chunk import ClassifiedChunk
from .occurrences import Occurrences
from .pin_changes import PinChange, PinChangeTable
from .registers import RegisterUpdates
from .settings import ReplaySettings
from .words import to_text

#: Of the switches, and again of the codes. A controller may send both with every word, so the rest are only counted.
KEPT_EVENTS = 10_000


class LoggedEvent(NamedTuple):
    time_ps: int
    value: str  # the name of a mode, or the word of all the chips' codes


class ModeLog:
    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._part, self._bits = pin_changes, settings.part, settings.bits
        self.switches: list[LoggedEvent] = []
        self.codes: list[LoggedEvent] = []
        self.switch_count = self.code_count = self.status_reads = 0
        #: None if none has been written, here or before the stretch that is judged.
        self.last_code = settings.handover.code
        #: Switches that began within the clocks of one word, or with the latch open. A controller that means one
        #: gives it clocks of its own, and keeps the latch closed.
        self.accidents = Occurrences()
        #: Latch pulses that came in a switch, and neither latched nor chose special mode.
        self.lost_pulses = Occurrences()
        self.forget()
        self._clocks_since_pulse = settings.handover.clocks

    def forget(self) -> None:
        self._clocks_since_pulse = 0
        #: When each switch since the latest latch pulse began, if with the latch closed.
        self._unjudged_ps = np.zeros(0, np.int64)

    def run(self, chunk: ClassifiedChunk, updates: RegisterUpdates) -> None:
        column, changes = self._pin_changes.column, self._pin_changes.all
        switch_rows = chunk.where(column("chooses", _chooses)).rows
        for row in switch_rows[: KEPT_EVENTS - len(self.switches)].tolist():
            mode = changes[chunk.changes[row]].transition.mode
            assert mode
            self.switches.append(LoggedEvent(int(chunk.times[row]), mode.name))
        self.switch_count += len(switch_rows)

        room = KEPT_EVENTS - len(self.codes)
        times_ps = chunk.times.take(updates.code_rows[:room]).tolist()
        self.codes += map(LoggedEvent, times_ps, map(to_text, updates.codes[:room]))
        self.code_count += len(updates.codes)
        self.last_code = to_text(updates.codes[-1]) if len(updates.codes) else self.last_code
        self.status_reads += chunk.count_where(column("first status", _first_loads_the_status))

        self.lost_pulses.add(chunk.where(column("lost pulse", self._loses_a_pulse)).times_ps)
        self._find_accidents(chunk)

    def _find_accidents(self, chunk: ClassifiedChunk) -> None:
        begins = chunk.where(self._pin_changes.column("begins a switch", _begins_a_switch))
        is_open = self._pin_changes.column("latch is open", lambda change: is_latch_open(self._part, change.after))
        began_open = chunk.at(begins.rows, is_open)

        pulses, clocks = chunk.having(frame_event(self._part)), chunk.having(clock_event(self._part))
        clocks_before = np.append(-self._clocks_since_pulse, clocks.count_before(pulses.rows))
        self._clocks_since_pulse = len(clocks) - int(clocks_before[-1])
        ends_one_word = np.append(np.diff(clocks_before) == self._bits, False)  # the last pulse is still to come

        times_ps: Array = np.append(self._unjudged_ps, begins.times_ps[~began_open])
        next_pulses = np.searchsorted(pulses.times_ps, times_ps, "right")
        self.accidents.add(np.sort(np.append(times_ps[ends_one_word.take(next_pulses)], begins.times_ps[began_open])))
        self._unjudged_ps = times_ps[next_pulses == len(pulses)][: self._bits]  # a word has no room for more

    def _loses_a_pulse(self, change: PinChange) -> bool:
        mode = change.transition.old_mode
        is_ignored = mode is not None and (mode.will_choose or (mode.has_just_chosen and mode.special == "0"))
        return is_ignored and change.has(self._part, [frame_event(self._part)])


def _begins_a_switch(change: PinChange) -> bool:
    step = change.transition
    return step.clocks and step.mode is not None and step.mode.will_choose


def _chooses(change: PinChange) -> bool:
    """An unknown level that may have changed the mode counts too."""
    old, new = change.transition.old_mode, change.transition.mode
    return (
        old is not None
        and new is not None
        and ((change.transition.clocks and old.will_choose) or old.special != new.special)
    )


def _first_loads_the_status(change: PinChange) -> bool:
    step = change.transition
    return LOAD_STATUS in step.rows and step.old_mode is not None and not step.old_mode.has_loaded_status
