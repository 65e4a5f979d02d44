"""How the clocks fall into frames. This only counts; `diagnosis/traffic.py` says what the counts mean.

Each frame's clocks are counted in three ways:

    sent      all since the frame before
    kept      of those, the ones since reset or set was last active
    selected  of those sent, the ones since the *opening* edge, which is the latch pin's other edge

Where a chip select serves as the latch, the selected clocks are ours and any earlier ones were for
another device on the bus. With an ordinary latch pulse, none is selected.
"""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event, clock_event, frame_event

from .classified_chunk import ClassifiedChunk, RowSelection
from .frames import ChunkFrames
from .latch_placement import LatchPlacement
from .long_frames import LONG_FRAME, LongFrames
from .occurrences import Occurrences, tally
from .pin_changes import PinChangeTable
from .settings import Handover, ReplaySettings
from .words import SURPLUS_BITS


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
    """Tallies of the frames so far."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._part, self._bits = pin_changes, settings.part, settings.bits
        latching_edge = frame_event(self._part)
        self._opening_edge = Event(latching_edge.pin, "fall" if latching_edge.edge == "rise" else "rise")

        #: Frames that kept clocks enough to fill the chain, and have no unknown bit.
        self.full_words = Occurrences()
        #: Frames that hold unknown bits though the chain has had clocks enough to be filled.
        self.unknown_words = Occurrences()
        #: By length: frames that kept some clocks, but too few. A first frame is not among them.
        self.short_frames: dict[int, Occurrences] = {}
        self.long_frames = LongFrames(self._bits)
        #: Frames all of whose bits a reset or set wiped, and words latched while it was still active.
        self.wiped_by_force = Occurrences()
        self.latched_while_forced = Occurrences()

        #: How many frames have clocks; and of those, how many have none selected, and how many all.
        self.clocked_frames = 0
        self.unselected_frames = 0
        self.selected_frames = 0

        #: From an opening edge to the frame that followed.
        self.longest_open_ps = 0
        self._places_the_latch = not (settings.lane and settings.lane.shares_its_framing)
        self.placement = LatchPlacement(self._bits, self._part.table.transparent)
        self.forget()
        #: Until the first frame: what is known of the time before the first row.
        self._handover: Handover | None = settings.handover

    def forget(self) -> None:
        #: When the latest opening edge came.
        self.opened_ps: int | None = None
        self._since_opening = _ClocksSinceMark(ignores_clock_at_mark=False)
        self._since_force = _ClocksSinceMark(ignores_clock_at_mark=True)
        # A word's worth, and the surplus before it.
        self._latest_clocks_ps, self._latest_bits = np.zeros(0, np.int64), np.zeros(0, bool)
        self._handover = Handover()
        self.placement.forget()

    @property
    def opened_after_last_clock(self) -> bool:
        return self.opened_ps is not None and self._since_opening.clocks == 0

    def run(self, chunk: ClassifiedChunk, frames: ChunkFrames) -> Array:
        """Returns which of the frames are full words."""
        times_ps, sent = frames.table["time_ps"], frames.table["clocks"]
        clocks = chunk.having(clock_event(self._part))
        openings = chunk.having(self._opening_edge)
        forces = chunk.where(self._pin_changes.forced())
        clocks_before = clocks.count_before(frames.rows)
        kept = np.minimum(sent, self._since_force.at_frames(forces, clocks, frames.rows, clocks_before))
        selected = np.minimum(sent, self._since_opening.at_frames(openings, clocks, frames.rows, clocks_before))
        is_first, may_be_cut = self._allow_for_the_start(sent, kept)

        # A word may have begun in the chunk before. Each frame's clocks end at its index into `clocks_ps`.
        carried_clocks = len(self._latest_clocks_ps)
        clocks_ps = np.append(self._latest_clocks_ps, clocks.times_ps)
        word_ends = clocks_before + carried_clocks
        if len(long := np.flatnonzero(kept > self._bits)):
            table = np.zeros(len(long), LONG_FRAME)
            table["time_ps"], table["length"], table["is_first"] = times_ps[long], kept[long], is_first[long]
            bits_read = self._bits_read(chunk, clocks.rows)
            self.long_frames.add(table, np.minimum(selected, kept)[long], word_ends[long], clocks_ps, bits_read)
        remembered = self._bits + SURPLUS_BITS
        self._latest_clocks_ps = clocks_ps[-remembered:]
        self._latest_bits = self._bits_read(chunk, clocks.rows[-remembered:])[-remembered:]

        is_short = (kept > 0) & (kept < self._bits) & ~may_be_cut
        tally(self.short_frames, kept[is_short], times_ps[is_short])
        is_full: Array = (kept >= self._bits) & frames.is_known
        self.full_words.add(times_ps[is_full])
        self.unknown_words.add(times_ps[(sent > 0) & (word_ends >= self._bits) & ~frames.is_known])
        has_clocks = sent > 0
        is_forced = chunk.at(frames.rows, self._pin_changes.forced())
        self.wiped_by_force.add(times_ps[has_clocks & (kept == 0)])
        self.latched_while_forced.add(times_ps[(sent >= self._bits) & is_forced])
        self.clocked_frames += int(np.count_nonzero(has_clocks))
        self.unselected_frames += int(np.count_nonzero(has_clocks & (selected == 0)))
        self.selected_frames += int(np.count_nonzero(has_clocks & (selected == sent)))

        open_ps = self._time_since_opening_ps(chunk, openings, frames.rows, times_ps)
        idle_open_ps = np.where(selected == 0, open_ps, 0)
        if self._places_the_latch:
            self.placement.run(clocks_ps, carried_clocks, frames.table, word_ends, idle_open_ps)
        return is_full

    def _allow_for_the_start(self, sent: Array, kept: Array) -> tuple[Array, Array]:
        """Which frame began before the first row, if any did; and which may have had clocks that we never saw.

        Clocks from before a stretch may complete that frame's word, but are never held against it.
        """
        is_first, may_be_cut = np.zeros((2, len(sent)), bool)
        if self._handover is not None and len(sent):
            handover, self._handover = self._handover, None
            may_be_cut[0] = not handover.follows_a_frame
            is_first[0] = may_be_cut[0] or handover.clocks > 0
            if kept[0] == sent[0] - handover.clocks < self._bits:
                kept[0] = min(sent[0], self._bits)
        return is_first, may_be_cut

    def _bits_read(self, chunk: ClassifiedChunk, clock_rows: Array) -> Array:
        """The remembered ones, and then those of these clocks."""
        return np.append(self._latest_bits, chunk.at(clock_rows, self._pin_changes.data_read()))

    def _time_since_opening_ps(
        self, chunk: ClassifiedChunk, openings: RowSelection, frame_rows: Array, times_ps: Array
    ) -> Array:
        """For each frame. If no opening edge has been seen, the time since the chunk began."""
        open_ps: Array = times_ps - openings.latest_before_ps(frame_rows, self.opened_ps or int(chunk.times[0]))
        if len(openings):
            self.opened_ps = int(openings.times_ps[-1])
        self.longest_open_ps = max(self.longest_open_ps, int(open_ps.max(initial=0)))
        return open_ps
