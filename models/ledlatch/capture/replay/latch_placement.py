"""Where the latch falls among a controller's pauses.

A controller sends a word in a burst, latches it and rests. If the rest comes in the middle of each
frame's clocks, the latch is in mid-word. If it comes before the latch, the latch may be upside down.
"""

import numpy as np

from ledlatch.capture.levels import Array

from .occurrences import Occurrences, tally
from .words import SURPLUS_BITS

#: A gap is a pause if it is more than this many times another. Loops and sampling vary one by less.
PAUSE_RATIO = 2
#: Of each chunk. The hints go by the majority, and this many are enough for a vote.
_FRAMES_IN_A_VOTE = 64

_FRAME_TIMING = np.dtype(
    [
        ("next_clock", "i8"),  # the index of the first clock after the frame
        ("time_ps", "i8"),
        ("last_clock_ps", "i8"),
        ("word_ps", "i8"),  # from the word's first clock to its last
        ("longest_gap_ps", "i8"),  # between two of the frame's clocks
        ("clocks_after_gap", "i8"),  # from that gap to the frame
        ("idle_open_ps", "i8"),
    ]
)


class LatchPlacement:
    """Judges a sample of the frames that have a word's clocks or more, each once the next clock has come."""

    def __init__(self, bits: int, is_transparent: bool) -> None:
        self._bits, self._is_transparent = bits, is_transparent
        self.judged_frames = 0
        #: Frames with a pause among their own clocks and none around the latch, by the clocks that follow the pause.
        self.paused_within: dict[int, Occurrences] = {}
        #: Frames whose latch clock fell after the word, and rose only as the next word began.
        self.late = Occurrences()
        self.forget()

    def forget(self) -> None:
        self._awaiting_a_clock = np.zeros(0, _FRAME_TIMING)

    def run(self, clocks_ps: Array, carried_clocks: int, frames: Array, word_ends: Array, idle_open_ps: Array) -> None:
        """`clocks_ps` starts with `carried_clocks` from the chunk before, and `word_ends` are indices into it.

        `idle_open_ps` is each frame's time since the opening edge, or 0 if there were clocks in that time.
        """
        chosen = np.flatnonzero(np.minimum(frames["clocks"], word_ends) >= self._bits)
        chosen = chosen[:: len(chosen) // _FRAMES_IN_A_VOTE + 1]
        ends = word_ends[chosen]
        starts = ends - self._bits
        timings = np.zeros(len(chosen), _FRAME_TIMING)
        timings["next_clock"] = ends
        timings["time_ps"] = frames["time_ps"][chosen]
        timings["last_clock_ps"] = clocks_ps.take(ends - 1)
        timings["word_ps"] = timings["last_clock_ps"] - clocks_ps.take(starts)
        # From each frame's last clock backwards, through its word and any padding, as far as its first.
        places = np.arange(self._bits + SURPLUS_BITS)
        gaps_ps = -np.diff(clocks_ps.take(np.maximum(ends[:, None] - 1 - places, 0)))
        gaps_ps[places[1:] >= frames["clocks"][chosen, None]] = 0
        timings["longest_gap_ps"] = gaps_ps.max(axis=1)
        timings["clocks_after_gap"] = gaps_ps.argmax(axis=1) + 1
        timings["idle_open_ps"] = idle_open_ps[chosen]

        self._awaiting_a_clock["next_clock"] = carried_clocks
        timings = np.concatenate([self._awaiting_a_clock, timings], dtype=_FRAME_TIMING)
        is_followed = timings["next_clock"] < len(clocks_ps)
        self._awaiting_a_clock = timings[~is_followed]
        self._judge(timings[is_followed], clocks_ps)

    def _judge(self, timings: Array, clocks_ps: Array) -> None:
        times_ps = timings["time_ps"]
        before_latch_ps = times_ps - timings["last_clock_ps"]
        after_latch_ps = clocks_ps.take(timings["next_clock"]) - times_ps
        self.judged_frames += len(timings)
        pauses_within_word = timings["longest_gap_ps"] > PAUSE_RATIO * (before_latch_ps + after_latch_ps)
        tally(self.paused_within, timings["clocks_after_gap"][pauses_within_word], times_ps[pauses_within_word])
        if not self._is_transparent:
            pauses_before_latch = before_latch_ps > PAUSE_RATIO * after_latch_ps
            # A multiplexed display also latches just before the next word, but with a short pulse.
            is_open_for_long = timings["idle_open_ps"] > np.maximum(timings["word_ps"], before_latch_ps / 2)
            self.late.add(times_ps[pauses_before_latch & is_open_for_long])
