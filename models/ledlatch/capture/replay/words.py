"""Words as windows on one tape of levels, so that a million of them need not be written out."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from ledlatch.capture.levels import HIGH, LOW, UNKNOWN, Array

#: Marks a stored bit that was sampled in the same instant as its data changed.
DOUBTFUL = 4
CHARACTERS = np.frombuffer(b"01x?01x?", np.uint8)
#: What the enable pins may be doing; several, if one is unknown.
OFF, STORED, ON = 1, 2, 4
_EXACT_IN_A_DOUBLE = 1 << 53


class WordTape(NamedTuple):
    """Each word has its farthest stage first."""

    tape: Array
    starts: Array
    bits: int

    @classmethod
    def of(cls, table: Array) -> "WordTape":
        return cls(table.ravel(), np.arange(len(table)) * table.shape[1], table.shape[1])

    @classmethod
    def joined(cls, pieces: Sequence["WordTape"]) -> "WordTape":
        offsets = np.cumsum([0, *(len(piece.tape) for piece in pieces)])
        starts = [piece.starts + offset for piece, offset in zip(pieces, offsets, strict=False)]
        return cls(np.concatenate([piece.tape for piece in pieces]), np.concatenate(starts), pieces[0].bits)

    def take(self, numbers: Array, stages: slice = slice(None)) -> Array:
        # As items of `bits` bytes that overlap: copying those is several times as fast as indexing a matrix.
        if stages == slice(None):
            windows = np.ndarray(len(self.tape) - self.bits + 1, f"V{self.bits}", self.tape, strides=(1,))
            return windows[self.starts.take(numbers)].view(np.uint8).reshape(-1, self.bits)
        levels: Array = sliding_window_view(self.tape, self.bits)[:, stages][self.starts.take(numbers)]
        return levels


class OutputStates(NamedTuple):
    """The states of the outputs in one chunk: the one from before, then one from each of `rows`."""

    rows: Array
    words: WordTape  # one for each state
    modes: Array

    def lit(self, states: Array, stages: slice = slice(None), trust_doubtful: bool = True) -> tuple[Array, Array]:
        """For each of these states and each stage: whether it is certainly lit, and whether only perhaps."""
        levels, modes = self.words.take(states, stages), self.modes.take(states)[:, None]
        levels = levels & 3 if trust_doubtful else np.minimum(levels, UNKNOWN)
        if (modes == STORED).all():
            return levels == HIGH, levels == UNKNOWN
        lit = (modes == ON) | ((modes & OFF == 0) & (levels == HIGH))
        return lit, ~lit & (modes != OFF) & ((modes & ON > 0) | (levels != LOW))

    def time_lit_ps(self, lengths_ps: Array) -> Array:
        """For each stage, given how long each state lasts: the time certainly lit, and the time perhaps lit."""
        tape, starts, bits = self.words
        totals_ps, pending = np.zeros((2, bits), np.int64), self.modes != OFF
        if 8 * len(starts) > len(tape) and lengths_ps.sum() < _EXACT_IN_A_DOUBLE:
            # Behind an open latch the words overlap, and the sums are one correlation along the tape.
            plain = self.modes == STORED
            weights = np.bincount(starts, lengths_ps * plain, len(tape) - bits + 1)
            for total_ps, level in zip(totals_ps, (HIGH, UNKNOWN), strict=True):
                if (present := tape & 3 == level).any():
                    total_ps += np.correlate(present.astype(float), weights).astype(np.int64)
            pending &= ~plain
        states = np.flatnonzero(pending)
        for total_ps, present in zip(totals_ps, self.lit(states), strict=True):
            if present.any():
                total_ps += np.einsum("i,ij->j", lengths_ps.take(states), present)
        return totals_ps

    @property
    def blanked(self) -> Array:
        """For each state, whether the outputs may be off."""
        blanked: Array = self.modes & OFF > 0
        return blanked
