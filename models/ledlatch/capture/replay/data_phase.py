"""Where in the clock's cycle the data changes: the evidence for a wrong SPI mode.

In mode 0 or 3 the data changes while the clock is low. In mode 1 it follows each rise, so the chip takes
every bit one clock late. A design that shifts out on the rise looks the same and is right, because it
sets its first bit up before the first rise. So changes of that sort, called *leads*, are counted too.

Only the changes within each frame's word count, since another device on the bus may use another mode.
"""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event, clock_event
from ledlatch.units import FAR_FUTURE_PS, LONG_AGO_PS, NS

from .classified_chunk import ClassifiedChunk
from .occurrences import Occurrences
from .pin_changes import PinChange, PinChangeTable
from .settings import ReplaySettings

#: A hardware serial port's data follows its clock within this time. Seen as one sample, that may be twice as long.
_QUICK_PS = 25 * NS
#: A first change that is further than this many high times ahead of any clock only sets the idle level.
_LEAD_IN_HIGH_TIMES = 8
#: A longer chunk is passed over if its data never changes with the clock high, which is the usual case.
_LEAST_ROWS_TO_SKIP = 2000
#: Data may return to zero within each bit, and the clock has two edges.
_EVENTS_A_BIT = 4

#: The sorts of event, as flags, and the clock's level after it.
_RISE, _FALL, _MOVE, _DATA_HIGH, _CLOCK_HIGH = (1 << place for place in range(5))


class DataPhase:
    """Apart from `moves`, the tallies leave out each word whose data mostly changes with the clock low."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._part, self._bits = pin_changes, settings.part, settings.bits
        self._has_frames = settings.latch_can_act
        self._quick_ps = max(_QUICK_PS, min(settings.uncertainty_ps, 2 * _QUICK_PS))
        #: All changes of the data.
        self.moves = 0
        #: Those with the clock high; those of them in the first half of that time; and those right after the rise.
        self.while_high = 0
        self.early, self.quick = Occurrences(), Occurrences()
        #: Whether any word, of whatever sort, left the data high as its last clock fell.
        self.ends_high = False
        #: Changes with the clock low that come nearer to the next rise, and nearer to the fall before.
        self.leads = self.returns = 0
        #: The levels to which those two sorts went.
        self.levels_set_while_low: set[bool] = set()
        self.forget()

    def forget(self) -> None:
        self._times_ps, self._events = np.zeros(0, np.int64), np.zeros(0, np.uint8)
        self._judged_until_ps = LONG_AGO_PS

    def run(self, chunk: ClassifiedChunk, frames_ps: Array) -> None:
        column = self._pin_changes.column("phase", self._events_of, np.uint8)
        remembered = _EVENTS_A_BIT * (self._bits + 2)
        moves_while_high = chunk.count_where(_has(column, _MOVE | _CLOCK_HIGH))
        is_skipped = len(chunk) >= _LEAST_ROWS_TO_SKIP and not moves_while_high
        start = max(0, len(chunk) - 2 * remembered) if is_skipped else 0
        events = column.take(chunk.changes[start:])
        rows = np.flatnonzero(events & (_RISE | _FALL | _MOVE))
        times_ps = np.append(self._times_ps, chunk.times[start:].take(rows))
        events = np.append(self._events, events.take(rows))
        ends_ps = frames_ps if self._has_frames else chunk.times[-1:]
        if is_skipped:
            self.moves += chunk.count_where(_has(column, _MOVE))
        elif len(ends_ps):
            self._judge(times_ps, events, ends_ps)
        if len(ends_ps):
            self._judged_until_ps = int(ends_ps[-1])
        self._times_ps, self._events = times_ps[-remembered:], events[-remembered:]

    def _events_of(self, change: PinChange) -> int:
        part, table = self._part, self._part.table
        levels = dict(zip(part.pins, change.after, strict=True))
        return (
            _RISE * change.has(part, [clock_event(part)])
            | _FALL * change.has(part, [Event(table.clock, "fall")])
            | _MOVE * (change.has(part, [Event(table.data, "change")]) and levels[table.data] in "01")
            | _DATA_HIGH * (levels[table.data] == "1")
            | _CLOCK_HIGH * (levels[table.clock] == "1")
        )

    def _judge(self, times_ps: Array, events: Array, ends_ps: Array) -> None:
        rises_ps = np.concatenate([[LONG_AGO_PS], times_ps[_has(events, _RISE)], [FAR_FUTURE_PS]])
        falls_ps = np.concatenate([[LONG_AGO_PS], times_ps[_has(events, _FALL)], [FAR_FUTURE_PS]])
        is_high_at_falls = np.append(False, _has(events[_has(events, _FALL)], _DATA_HIGH))
        self.ends_high |= bool(is_high_at_falls.take(np.searchsorted(falls_ps, ends_ps, "right") - 1).any())
        # A change in the very instant of a rise may have come on either side of it, so it proves nothing here.
        is_move = _has(events, _MOVE) & ~_has(events, _RISE)
        is_due = is_move & (times_ps >= self._judged_until_ps) & (times_ps < ends_ps[-1])
        moves_ps, events = times_ps[is_due], events[is_due]
        next_rises = np.searchsorted(rises_ps, moves_ps, "right")
        next_falls = np.searchsorted(falls_ps, moves_ps, "right")
        words = np.searchsorted(ends_ps, moves_ps, "right")
        rises_to_come = np.searchsorted(rises_ps, ends_ps, "right").take(words) - next_rises
        bits = self._bits if self._has_frames else len(rises_ps)
        is_high = _has(events, _CLOCK_HIGH)
        # A change just after the rise before the word's first is the end of some other word.
        is_in_word = rises_to_come + is_high <= bits
        self.moves += int(np.count_nonzero(is_in_word))

        is_between_bits = (rises_to_come > 0) & (rises_to_come < bits)
        high_over_low = np.bincount(words, np.where(is_high, 1, -1) * is_between_bits, len(ends_ps))
        counts = is_in_word & (high_over_low.take(words) >= 0)
        since_rise_ps = moves_ps - rises_ps.take(next_rises - 1)
        until_fall_ps = falls_ps.take(next_falls) - moves_ps
        is_early = counts & is_high & (since_rise_ps < until_fall_ps)
        self.while_high += int(np.count_nonzero(counts & is_high))
        self.early.add(moves_ps[is_early])
        self.quick.add(moves_ps[is_early & (since_rise_ps <= self._quick_ps)])

        until_rise_ps = rises_ps.take(next_rises) - moves_ps
        next_high_ps = until_fall_ps - until_rise_ps
        is_before_any_clock = next_falls == 1
        sets_idle_level = is_before_any_clock & (until_rise_ps // _LEAD_IN_HIGH_TIMES > next_high_ps)
        is_low = counts & ~is_high & ~sets_idle_level
        is_lead = is_low & (until_rise_ps <= moves_ps - falls_ps.take(next_falls - 1))
        self.leads += int(np.count_nonzero(is_lead))
        self.returns += int(np.count_nonzero(is_low & ~is_lead))
        self.levels_set_while_low.update(_has(events[is_low], _DATA_HIGH).tolist())


def _has(events: Array, flags: int) -> Array:
    has_all: Array = (events & flags) == flags
    return has_all
