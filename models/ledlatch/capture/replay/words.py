"""Words as windows on one tape of levels, so that a million of them need not be written out.

Shifting 1, 0, 1 into a register that holds 0000 makes the tape 0000101. The register's contents
after each clock are the windows that start at 1, 2 and 3: 0001, 0010 and 0101.
"""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ledlatch.capture.levels import UNKNOWN, Array

#: So many bits ahead of a word are remembered with their clocks, for they may be padding. They fill a uint64.
SURPLUS_BITS = 64

#: A flag beside a level on the tape: that bit was clocked in the same sample as its data changed.
DOUBTFUL = 0b100
#: By level, with or without that flag.
CHARACTERS = np.frombuffer(b"01x?01x?", np.uint8)
EVERY_STAGE = slice(None)


class WordTape(NamedTuple):
    """A list of words: word `n` is the `bits` levels of `tape` from `starts[n]` on, its farthest stage first."""

    tape: Array
    starts: Array
    bits: int

    @classmethod
    def of(cls, table: Array) -> "WordTape":
        """From a matrix with a word in each row."""
        count, bits = table.shape
        return cls(tape=table.ravel(), starts=np.arange(count) * bits, bits=bits)

    @classmethod
    def joined(cls, pieces: Sequence["WordTape"]) -> "WordTape":
        offsets = np.cumsum([0, *(len(piece.tape) for piece in pieces)])
        starts = [piece.starts + offset for piece, offset in zip(pieces, offsets, strict=False)]
        tape = np.concatenate([piece.tape for piece in pieces])
        return cls(tape=tape, starts=np.concatenate(starts), bits=pieces[0].bits)

    def take(self, numbers: Array, stages: slice = EVERY_STAGE) -> Array:
        """A matrix with a row for each of these words."""
        starts = self.starts.take(numbers)
        if stages == EVERY_STAGE:
            # As items of `bits` bytes that overlap: copying those is several times as fast as indexing a matrix.
            windows = np.ndarray(len(self.tape) - self.bits + 1, f"V{self.bits}", self.tape, strides=(1,))
            return windows[starts].view(np.uint8).reshape(-1, self.bits)
        levels: Array = sliding_window_view(self.tape, self.bits)[:, stages][starts]
        return levels

    def last(self) -> Array:
        word: Array = self.take(np.array([-1]))[0]
        return word


def to_text(levels: Array) -> str:
    return str(CHARACTERS[levels].tobytes().decode())


def from_text(text: str) -> Array:
    """The levels of a string of `0`, `1` and `x`."""
    levels: Array = np.minimum(np.frombuffer(text.encode(), np.uint8) - ord("0"), UNKNOWN)
    return levels
