"""How the clocks fall into frames: the evidence for "clean", and for most hints.

Each frame's clocks are counted in three ways:

    sent      all since the frame before
    kept      of those, the ones since reset or set was last active
    selected  of those sent, the ones since the *opening* edge, which is the latch pin's other edge

Where a chip select serves as the latch, the selected clocks are ours and any earlier ones were for
another device on the bus. With an ordinary latch pulse, none is selected.
"""

from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event, clock_event, frame_event
from ledlatch.units import BYTE_BITS

from .classified_chunk import ClassifiedChunk, RowSelection
from .latch_placement import PAUSE_RATIO, LatchPlacement, longest_gaps_ps
from .occurrences import Occurrences
from .pin_changes import PinChangeTable
from .settings import ReplaySettings

#: Of each chunk. Noise can give every frame a length of its own, and each length costs a pass.
_MOST_LENGTHS = 1000


class _ClockCounts(NamedTuple):
    """For each frame of a chunk."""

    sent: Array
    kept: Array
    selected: Array


class _ClocksSinceMark:
    """Counts the clocks since the latest *mark*, such as an opening edge, even if that was in an earlier chunk."""

    def __init__(self, ignores_clock_at_mark: bool) -> None:
        self._offset = int(ignores_clock_at_mark)
        #: At the end of the latest chunk.
        self.clocks = 0

    def at_frames(self, marks: RowSelection, clocks: RowSelection, frame_rows: Array, clocks_before: Array) -> Array:
        clocks_before_marks = np.append(-self.clocks, clocks.count_before(marks.rows + self._offset))
        self.clocks = len(clocks) - int(clocks_before_marks[-1])
        latest_marks = marks.count_before(frame_rows + self._offset)
        counts: Array = np.maximum(0, clocks_before - clocks_before_marks.take(latest_marks))
        return counts


class Framing:
    """Tallies of the frames so far. A *whole* word fills the chain exactly, and a *known* one has no unknown bit."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._part, self._bits = pin_changes, settings.part, settings.bits
        self._latching_edge = frame_event(self._part)
        self._opening_edge = Event(self._latching_edge.pin, "fall" if self._latching_edge.edge == "rise" else "rise")

        #: Frames that are whole and known.
        self.whole_words = Occurrences()
        #: Frames that had clocks enough, and yet hold unknown bits.
        self.unknown_words = Occurrences()
        #: Long frames in which exactly one word was selected. They count as whole.
        self.on_shared_bus = Occurrences()
        #: By length: long frames of whole bytes, a pause and then one word. They count as whole too.
        self.bursts_by_length: dict[int, Occurrences] = {}
        #: By length: all other frames that have clocks and are not whole.
        self.odd_by_length: dict[int, Occurrences] = {}
        #: Frames all of whose bits a reset or set wiped, and words latched while it was still active.
        self.wiped_by_force = Occurrences()
        self.latched_while_forced = Occurrences()

        #: How many frames have clocks; and of those, how many have none selected, and how many all.
        self.clocked_frames = 0
        self.unselected_frames = 0
        self.selected_frames = 0

        self.known_word_latched = False
        #: Whether the outputs were on while the store held a known word, and while it held a whole one too.
        self.known_word_shown = False
        self.whole_word_shown = False

        #: From an opening edge to the frame that followed.
        self.longest_open_ps = 0
        self.placement = LatchPlacement(self._bits, self._part.table.transparent)
        self.forget()

    def forget(self) -> None:
        #: When the latest opening edge came.
        self.opened_ps: int | None = None
        self._since_opening = _ClocksSinceMark(ignores_clock_at_mark=False)
        self._since_force = _ClocksSinceMark(ignores_clock_at_mark=True)
        self._latest_clocks_ps = np.zeros(0, np.int64)  # a word's worth, and one more for the pause before it
        self._awaits_first_frame = True
        self._store_is_whole = self._store_is_known = False
        self.placement.forget()

    @property
    def clocks_since_opening(self) -> int:
        return self._since_opening.clocks

    def run(self, chunk: ClassifiedChunk, frames: Array, is_known: Array) -> None:
        """`frames` are this chunk's, and `is_known` says which have no unknown bit."""
        times_ps, sent = frames["time_ps"], frames["clocks"]
        frame_rows = chunk.having(self._latching_edge).rows
        clocks = chunk.having(clock_event(self._part))
        openings = chunk.having(self._opening_edge)
        forces = chunk.where(self._pin_changes.forced())
        clocks_before = clocks.count_before(frame_rows)
        counts = _ClockCounts(
            sent=sent,
            kept=np.minimum(sent, self._since_force.at_frames(forces, clocks, frame_rows, clocks_before)),
            selected=np.minimum(sent, self._since_opening.at_frames(openings, clocks, frame_rows, clocks_before)),
        )
        # A word may have begun in the chunk before. Each frame's clocks end at its index into `clocks_ps`.
        carried_clocks = len(self._latest_clocks_ps)
        clocks_ps = np.append(self._latest_clocks_ps, clocks.times_ps)
        word_ends = clocks_before + carried_clocks
        self._latest_clocks_ps = clocks_ps[-self._bits - 1 :]

        is_good = self._sort_by_length(counts, times_ps, clocks_ps, word_ends) & is_known
        self.whole_words.add(times_ps[is_good])
        self.unknown_words.add(times_ps[(counts.kept >= self._bits) & ~is_known])
        has_clocks = sent > 0
        is_forced = chunk.at(frame_rows, self._pin_changes.forced())
        self.wiped_by_force.add(times_ps[has_clocks & (counts.kept == 0)])
        self.latched_while_forced.add(times_ps[(sent >= self._bits) & is_forced])
        self.clocked_frames += int(np.count_nonzero(has_clocks))
        self.unselected_frames += int(np.count_nonzero(has_clocks & (counts.selected == 0)))
        self.selected_frames += int(np.count_nonzero(has_clocks & (counts.selected == sent)))
        if not self.whole_word_shown:
            self._look_at_outputs(chunk, frame_rows, is_good, is_known, has_clocks)

        open_ps = self._time_since_opening_ps(chunk, openings, frame_rows, times_ps)
        idle_open_ps = np.where(counts.selected == 0, open_ps, 0)
        self.placement.run(clocks_ps, carried_clocks, frames, word_ends, idle_open_ps)

    def _sort_by_length(self, counts: _ClockCounts, times_ps: Array, clocks_ps: Array, word_ends: Array) -> Array:
        """Tallies the frames that have other than one word's clocks. Returns which frames are whole."""
        kept, selected = counts.kept, counts.selected
        is_shared = (kept > self._bits) & (selected == self._bits)
        self.on_shared_bus.add(times_ps[is_shared])
        is_whole: Array = (kept == self._bits) | is_shared
        is_odd = ~is_whole & (kept > 0)
        if self._awaits_first_frame and len(kept):
            is_odd[0] &= kept[0] > self._bits  # a capture may begin in mid-word
            self._awaits_first_frame = False
        if is_odd.any():
            select_tells_nothing = (selected == 0) | (selected == counts.sent)
            is_burst = self._end_in_a_burst(is_odd & select_tells_nothing, kept, clocks_ps, word_ends)
            is_odd &= ~is_burst
            # If whole bytes were selected, those are what the controller meant for us.
            bytes_were_selected = (selected > 0) & (selected % BYTE_BITS == 0)
            lengths = np.where(bytes_were_selected, np.minimum(selected, kept), kept)
            _tally(self.bursts_by_length, lengths[is_burst], times_ps[is_burst])
            _tally(self.odd_by_length, lengths[is_odd], times_ps[is_odd])
            is_whole |= is_burst
        return is_whole

    def _end_in_a_burst(self, is_candidate: Array, kept: Array, clocks_ps: Array, word_ends: Array) -> Array:
        """Which candidates have whole bytes for some other device, then a pause, and then one word."""
        surplus = kept - self._bits
        frames = np.flatnonzero(is_candidate & (surplus > 0) & (surplus % BYTE_BITS == 0))
        gaps_ps = np.diff(clocks_ps)
        word_starts = word_ends[frames] - self._bits
        pause_ps = gaps_ps.take(word_starts - 1)
        is_burst = np.zeros(len(kept), bool)
        is_burst[frames] = pause_ps > PAUSE_RATIO * longest_gaps_ps(gaps_ps, word_starts, self._bits - 1)
        return is_burst

    def _time_since_opening_ps(
        self, chunk: ClassifiedChunk, openings: RowSelection, frame_rows: Array, times_ps: Array
    ) -> Array:
        """For each frame. If no opening edge has been seen, the time since the chunk began."""
        opened_ps = np.append(self.opened_ps or chunk.times[0], openings.times_ps)
        open_ps: Array = times_ps - opened_ps.take(openings.count_before(frame_rows))
        if len(openings):
            self.opened_ps = int(opened_ps[-1])
        self.longest_open_ps = max(self.longest_open_ps, int(open_ps.max(initial=0)))
        return open_ps

    def _look_at_outputs(
        self, chunk: ClassifiedChunk, frame_rows: Array, is_good: Array, is_known: Array, has_clocks: Array
    ) -> None:
        """The frames cut the chunk into stretches: one before the first frame, and one after each."""
        showing = self._pin_changes.column("showing", lambda change: change.transition.modes == {"stored"})
        edges = np.concatenate([[0], frame_rows, [len(chunk)]])
        was_shown = np.diff(chunk.where(showing).count_before(edges)) > 0
        # A latch pulse with no clocks keeps the word before it, so look back to the latest frame that had some.
        stretches = np.arange(len(frame_rows) + 1)
        latest_clocked = np.maximum.accumulate(np.where(np.append(True, has_clocks), stretches, 0))
        holds_whole = np.append(self._store_is_whole, is_good).take(latest_clocked)
        holds_known = np.append(self._store_is_known, is_known)
        self._store_is_whole = bool(holds_whole[-1])
        self._store_is_known = bool(holds_known[-1])
        self.known_word_latched |= bool(holds_known.any())
        self.known_word_shown |= bool((holds_known & was_shown).any())
        self.whole_word_shown |= bool((holds_whole & was_shown).any())


def _tally(by_length: dict[int, Occurrences], lengths: Array, times_ps: Array) -> None:
    for length in np.unique(lengths)[:_MOST_LENGTHS].tolist():
        by_length.setdefault(length, Occurrences()).add(times_ps[lengths == length])
