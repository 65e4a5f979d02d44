"""How the clocks fall into frames: the evidence for "clean", and for most hints."""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event, clock_event, frame_event

from .classified_chunk import ClassifiedChunk, RowSelection
from .occurrences import Occurrences
from .pin_changes import PinChangeTable
from .settings import ReplaySettings

TIMED_FRAMES = 64  # of each chunk; enough for a vote
KEPT_LENGTHS = 1000


class _Since:
    """Counts the clocks since the latest of some rows, across chunks."""

    def __init__(self) -> None:
        self.clocks = 0

    def at(self, marks: RowSelection, clocks: RowSelection, rows: Array, before: Array, inclusive: bool) -> Array:
        """With `inclusive`, a clock in a marked row counts as before it."""
        then = np.append(-self.clocks, clocks.count_before(marks.rows + inclusive))
        self.clocks = len(clocks) - int(then[-1])
        counts: Array = np.maximum(0, before - then.take(marks.count_before(rows + inclusive)))
        return counts


class Framing:
    def __init__(self, pin_changes: PinChangeTable, setup: ReplaySettings) -> None:
        self._pin_changes, self._bits, self._transparent = pin_changes, setup.bits, setup.part.table.transparent
        self._ending = frame_event(setup.part)
        #: The latch pin's other edge. With a chip select for a latch, our word comes after it.
        self._opening = Event(self._ending.pin, "fall" if self._ending.edge == "rise" else "rise")
        self.whole_words, self.unknown_words = Occurrences(), Occurrences()
        #: Whether a known word was latched, a whole one, and one that the outputs then showed.
        self.known_word_latched = self.whole_word_shown = self.known_word_shown = False
        #: By length: frames of the wrong length, and long ones that end in a burst of the right length.
        self.odd_by_length: dict[int, Occurrences] = {}
        self.bursts_by_length: dict[int, Occurrences] = {}
        #: Frames after other devices' clocks; whose bits a reset or set wiped; latched while it was held.
        self.on_shared_bus, self.wiped_by_force, self.latched_while_forced = Occurrences(), Occurrences(), Occurrences()
        #: Frames with clocks; and of those, the ones with none after the opening edge, and with none before.
        self.clocked_frames = self.unselected_frames = self.selected_frames = 0
        #: Of the frames whose timing was looked at: latched in a burst, and only as the next word began.
        self.timed, self.mid_word, self.late = 0, Occurrences(), Occurrences()
        self.longest_open_ps = 0
        self.forget()

    def forget(self) -> None:
        self._since_opening, self._since_force = _Since(), _Since()
        self._clocks_ps = np.zeros(0, np.int64)  # the latest
        self._waiting = np.zeros((0, 6), np.int64)  # a timed frame that no clock has followed yet
        self.opened_ps: int | None = None
        self._is_first, self._holds = True, (False, False)

    @property
    def clocks_since_opening(self) -> int:
        return self._since_opening.clocks

    def run(self, rows: ClassifiedChunk, frames: Array, known: Array) -> None:
        """`frames` are this chunk's, and `known` says which have no unknown bit."""
        bits, times_ps, sent = self._bits, frames["time_ps"], frames["clocks"]
        clocks, ends = rows.having(clock_event(self._pin_changes.part)), rows.having(self._ending).rows
        opens, forced, before = (
            rows.having(self._opening),
            rows.where(self._pin_changes.forced()),
            clocks.count_before(ends),
        )
        selected = np.minimum(sent, self._since_opening.at(opens, clocks, ends, before, False))
        kept = np.minimum(sent, self._since_force.at(forced, clocks, ends, before, True))
        clocks_ps = np.append(self._clocks_ps, clocks.times_ps)
        before = before + len(self._clocks_ps)
        self._clocks_ps = clocks_ps[-bits - 1 :]
        opened_ps = np.append(self.opened_ps or rows.times[0], opens.times_ps)
        open_ps = times_ps - opened_ps.take(opens.count_before(ends))
        self.opened_ps = int(opened_ps[-1]) if len(opens) else self.opened_ps
        self.longest_open_ps = max(self.longest_open_ps, int(open_ps.max(initial=0)))

        shared = (kept > bits) & (selected == bits)
        whole = (kept == bits) | shared
        odd = ~whole & (kept > 0)
        if self._is_first and len(frames):
            odd[0] &= kept[0] > bits  # a capture may begin in mid-word
            self._is_first = False
        if odd.any():
            burst = odd & self._ends_in_a_burst(clocks_ps, before, kept, odd & ((selected == 0) | (selected == sent)))
            lengths = np.where((selected % 8 == 0) & (selected > 0), np.minimum(selected, kept), kept)
            _tally(self.bursts_by_length, lengths[burst], times_ps[burst])
            _tally(self.odd_by_length, lengths[odd & ~burst], times_ps[odd & ~burst])
            whole |= burst
        self.whole_words.add(times_ps[whole & known])
        self.unknown_words.add(times_ps[(kept >= bits) & ~known])
        self.on_shared_bus.add(times_ps[shared])
        self.wiped_by_force.add(times_ps[(sent > 0) & (kept == 0)])
        self.latched_while_forced.add(times_ps[(sent >= bits) & self._pin_changes.forced().take(rows.kind.take(ends))])
        self.clocked_frames += int(np.count_nonzero(sent))
        self.unselected_frames += int(np.count_nonzero((sent > 0) & (selected == 0)))
        self.selected_frames += int(np.count_nonzero((sent > 0) & (selected == sent)))
        if not self.whole_word_shown:
            self._look_at_outputs(rows, ends, whole & known, known, sent)
        timed = np.flatnonzero(sent >= bits)
        timed = timed[:: len(timed) // TIMED_FRAMES + 1]
        self._time_frames(clocks_ps, len(clocks), before[timed], times_ps[timed], (open_ps * (selected == 0))[timed])

    def _ends_in_a_burst(self, clocks_ps: Array, before: Array, kept: Array, wanted: Array) -> Array:
        """Whether whole bytes for some other device came first, and then a pause."""
        chosen = np.flatnonzero(wanted & (kept > self._bits) & ((kept - self._bits) % 8 == 0))
        result, gaps_ps, starts = np.zeros(len(kept), bool), np.diff(clocks_ps), before[chosen] - self._bits
        result[chosen] = gaps_ps.take(starts - 1) > 2 * _longest(gaps_ps, starts, self._bits - 1)
        return result

    def _look_at_outputs(self, rows: ClassifiedChunk, ends: Array, good: Array, known: Array, sent: Array) -> None:
        showing = rows.where(self._pin_changes.column("showing", lambda kind: kind.transition.modes == {"stored"}))
        on = np.diff(showing.count_before(np.concatenate([[0], ends, [len(rows.kind)]]))) > 0
        # A latch pulse with no clocks keeps the word before it.
        latest = np.maximum.accumulate(np.arange(len(sent) + 1) * np.append(True, sent > 0))
        good, known = np.append(self._holds[0], good).take(latest), np.append(self._holds[1], known)
        self._holds = (bool(good[-1]), bool(known[-1]))
        self.known_word_latched |= bool(known.any())
        self.known_word_shown |= bool((known & on).any())
        self.whole_word_shown |= bool((good & on).any())

    def _time_frames(self, clocks_ps: Array, new: int, before: Array, times_ps: Array, open_ps: Array) -> None:
        """Compare the pause around each latch with those inside its word."""
        last_ps, starts = clocks_ps.take(before - 1), before - self._bits
        inside_ps = _longest(np.diff(clocks_ps), starts, self._bits - 1)
        columns = np.stack([before, times_ps, last_ps, inside_ps, open_ps, last_ps - clocks_ps.take(starts)], axis=1)
        self._waiting[:, 0] = len(clocks_ps) - new
        columns = np.concatenate([self._waiting, columns])
        followed = columns[:, 0] < len(clocks_ps)
        self._waiting = columns[~followed]
        following, times_ps, last_ps, inside_ps, open_ps, word_ps = columns[followed].T
        next_ps, waited_ps = clocks_ps.take(following), times_ps - last_ps
        self.timed += len(times_ps)
        self.mid_word.add(times_ps[inside_ps > 2 * (next_ps - last_ps)])
        if not self._transparent:
            self.late.add(
                times_ps[(open_ps > np.maximum(word_ps, waited_ps / 2)) & (waited_ps > 2 * (next_ps - times_ps))]
            )


def _longest(gaps_ps: Array, starts: Array, count: int) -> Array:
    """The longest of `count` gaps from each start. The stretches do not overlap."""
    if not (len(starts) and count):
        return np.zeros(len(starts), np.int64)
    return np.maximum.reduceat(np.append(gaps_ps, 0), np.stack([starts, starts + count], axis=1).ravel())[::2]


def _tally(by_length: dict[int, Occurrences], lengths: Array, times_ps: Array) -> None:
    for length in np.unique(lengths)[:KEPT_LENGTHS].tolist():
        by_length.setdefault(length, Occurrences()).add(times_ps[lengths == length])
