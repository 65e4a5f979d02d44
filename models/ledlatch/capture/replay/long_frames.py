"""Frames with more clocks than the chain has bits.

The *surplus* bits, which came before the word, fell off the far end. Whether that was meant shows only
when all such frames are compared, so each is kept here for `diagnosis/traffic.py` to judge.
"""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.units import BYTE_BITS

from .latch_placement import PAUSE_RATIO
from .words import SURPLUS_BITS, WordTape

LONG_FRAME = np.dtype(
    [
        ("time_ps", "i8"),
        ("length", "i8"),  # the clocks that were meant for us: the selected ones, if a select marks them out
        ("surplus", "u8"),  # the bits before the word, the last of them lowest; there may be more than the frame's
        ("is_selected", "?"),
        ("follows_pause", "?"),  # the word is a burst of its own
        ("is_first", "?"),  # of the record or after a gap, so its start may be missing
    ]
)


class LongFrames:
    def __init__(self, bits: int) -> None:
        self._bits = bits
        self._tables = [np.zeros(0, LONG_FRAME)]

    @property
    def table(self) -> Array:
        return np.concatenate(self._tables)

    def add(self, frames: Array, selected: Array, word_ends: Array, clocks_ps: Array, bits_read: Array) -> None:
        """`frames` have their time, `is_first`, and as their length all their clocks.

        `clocks_ps` and `bits_read` have an entry for each clock, and `word_ends` are indices into them.
        """
        word_starts = word_ends - self._bits
        gaps_ps = np.diff(clocks_ps)
        pause_ps = PAUSE_RATIO * _longest_gaps_ps(gaps_ps, word_starts, self._bits - 1)
        frames["follows_pause"] = gaps_ps.take(word_starts - 1) > pause_ps

        # Whole bytes that a select marks out are what the controller meant for us. But a word select, as in I2S,
        # halves a steady stream. So if they are too few for a word, they must also be a burst of their own.
        has_others = (selected > 0) & (selected < frames["length"])
        are_bytes = has_others & (selected % BYTE_BITS == 0)
        are_a_burst = gaps_ps.take(word_ends - selected - 1, mode="clip") > PAUSE_RATIO * gaps_ps.take(word_ends - 2)
        frames["is_selected"] = (selected == self._bits) | (are_bytes & ((selected > self._bits) | are_a_burst))
        frames["length"] = np.where(frames["is_selected"], selected, frames["length"])

        tape = np.append(np.zeros(SURPLUS_BITS, np.uint8), bits_read)
        surplus = WordTape(tape=tape, starts=word_starts, bits=SURPLUS_BITS).take(np.arange(len(frames)))
        frames["surplus"] = np.packbits(surplus).view(">u8")
        self._tables.append(frames)


def _longest_gaps_ps(gaps_ps: Array, starts: Array, count: int) -> Array:
    """The longest of the `count` gaps from each start. The stretches must not overlap."""
    if not (len(starts) and count):
        return np.zeros(len(starts), np.int64)
    # reduceat goes from each index to the next, so every second result is for what lies between two stretches.
    edges = np.stack([starts, starts + count], axis=1).ravel()
    return np.maximum.reduceat(np.append(gaps_ps, 0), edges)[::2]
