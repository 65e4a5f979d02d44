"""How the traffic is framed. This is worked out once, and the hints, the notes and the verdict all ask it.

A frame of exactly the chain's length needs no excuse. Any other is *odd*, unless it fits a working idiom:

    steps        one clock for each latch, as in a chaser or a row scanner, or with tied clocks
    shared bus   the surplus was for another device: a select, another latch or a pause marks out our word
    padding      the surplus is the same in every frame, as from 32-bit SPI or a dummy byte
"""

from contextlib import suppress

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.majority import is_majority, middle_value
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.readers.source import UnreadableChannelError
from ledlatch.capture.replay.engine import Replay
from ledlatch.capture.replay.occurrences import Occurrences, tally
from ledlatch.pins import Event, clock_event, frame_event
from ledlatch.units import BYTE_BITS

from .latch_habit import LatchHabit
from .other_latches import cut_at_other_latches
from .padding import find_padding

#: Among whole words, frames of one clock are steps if they come in runs that are this long on average.
_STEPS_IN_A_RUN = 4
#: A chaser may latch each step again. But with the clock and the latch swapped, many more frames are empty.
_EMPTY_FRAMES_A_STEP = 2
#: At most, which is when the data returns to zero within each bit.
_DATA_MOVES_A_CLOCK = 2


class Traffic:
    def __init__(self, recording: Recording, replay: Replay) -> None:
        self._recording, self._replay, self._framing = recording, replay, replay.framing
        self._part, self._bits = recording.part, replay.settings.bits
        self.clocks = replay.having(clock_event(self._part))
        self.frames = replay.collector.occurrences
        self.clocked_frames = replay.framing.clocked_frames
        #: The instants in which both clocks rose, if most frames are such.
        self.tied = self._find_tied()
        #: Other frames of one clock, if they are meant.
        self.steps = Occurrences() if self.tied else self._find_steps()
        #: Whole words that came after another device's clocks, and the channels that latched for such devices.
        self.on_shared_bus = Occurrences()
        self.other_latches: list[str] = []
        #: Padded frames, and their length.
        self.padded, self.padded_length = Occurrences(), 0
        #: By length, the commonest first.
        self.odd_frames = {} if self.tied else self._find_odd_frames()
        shares_the_bus = is_majority(self.on_shared_bus.count, of=self.clocked_frames)
        self.latch = LatchHabit(recording, replay, is_tied=bool(self.tied), shares_the_bus=shares_the_bus)

    @property
    def is_bit_by_bit(self) -> bool:
        """If so, no frame fills the chain, and any known word is as good as a whole one."""
        return bool(self.tied or self.steps)

    @property
    def whole_word_count(self) -> int:
        too_long = sum(frames.count for length, frames in self.odd_frames.items() if length > self._bits)
        return max(0, self._framing.full_words.count - too_long)

    def _find_tied(self) -> Occurrences:
        together = self._replay.having(clock_event(self._part), frame_event(self._part))
        are_tied = not self._part.table.transparent and is_majority(together.count, of=self.frames.count)
        return together if are_tied else Occurrences()

    def _find_steps(self) -> Occurrences:
        steps = self._framing.short_frames.get(1, Occurrences())
        empty_frames = self.frames.count - self.clocked_frames
        if steps.count < 2 or empty_frames > _EMPTY_FRAMES_A_STEP * self.clocked_frames:
            return Occurrences()
        # With the data and the clock swapped, a walking one also has one "clock" a frame, but far busier "data".
        data_moves = self._replay.having(Event(self._part.table.data, "change"))
        if data_moves.count > _DATA_MOVES_A_CLOCK * (self.clocks.count + 1):
            return Occurrences()
        if is_majority(steps.count, of=self.clocked_frames):
            return steps
        clocks = self._replay.frames.table["clocks"]
        runs = np.count_nonzero(np.diff(np.append(False, clocks[clocks > 0] == 1).astype(np.int8)) > 0)
        kept_steps = min(steps.count, int(np.count_nonzero(clocks == 1)))  # a display keeps only its first frames
        return steps if 0 < _STEPS_IN_A_RUN * runs <= kept_steps else Occurrences()

    def _find_odd_frames(self) -> dict[int, Occurrences]:
        by_length = dict(self._framing.short_frames)
        if self.steps:
            del by_length[1]
        odd_long_frames: dict[int, Occurrences] = {}
        unexplained = self._explain_long_frames(self._framing.long_frames.table)
        tally(odd_long_frames, unexplained["length"], unexplained["time_ps"])
        for length, frames in odd_long_frames.items():  # a select may have left too few
            by_length[length] = by_length.get(length, Occurrences()) | frames
        return dict(sorted(by_length.items(), key=lambda item: -item[1].count))

    def _explain_long_frames(self, frames: Array) -> Array:
        """Returns those that no idiom explains."""
        if not len(frames):
            return frames
        is_padded = self._are_padded(frames)
        if not (is_padded | (frames["length"] == self._bits)).all():
            # That takes another pass over the file, so it comes after the cheap reasons.
            with suppress(UnreadableChannelError):  # a spare channel is no reason to refuse the file
                frames["length"], self.other_latches = cut_at_other_latches(self._recording, frames, self._bits)
            is_padded = self._are_padded(frames)
        is_shared = (frames["length"] == self._bits) | (self._end_in_a_burst(frames) & ~is_padded)
        self.on_shared_bus.add(frames["time_ps"][is_shared])
        self.padded.add(frames["time_ps"][is_padded])
        self.padded_length = int(frames["length"][is_padded].max(initial=0))
        is_cut_short = frames["is_first"] & (frames["length"] < self._bits)
        unexplained: Array = frames[~(is_shared | is_padded | is_cut_short)]
        return unexplained

    def _are_padded(self, frames: Array) -> Array:
        return find_padding(frames, self._replay.frames.table, self._bits, self.clocked_frames)

    def _end_in_a_burst(self, frames: Array) -> Array:
        """Whole bytes, a pause and then our word usually mean a shared bus.

        But if most frames are like that, and their length is that of a longer chain, the chain is likelier longer.
        """
        lengths = frames["length"]
        surplus_is_bytes = ((lengths - self._bits) % BYTE_BITS == 0) | frames["is_first"]
        is_burst: Array = frames["follows_pause"] & ~frames["is_selected"] & (lengths > self._bits) & surplus_is_bytes
        usual_length = middle_value(lengths)
        is_usual = lengths == usual_length
        if usual_length % self._part.bits == 0 and is_majority(is_usual.sum(), of=self.clocked_frames):
            is_burst &= ~is_usual
        return is_burst
