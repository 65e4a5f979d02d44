"""Whether what was latched ever reached the LEDs."""

import numpy as np

from ledlatch.capture.levels import Array

from .classified_chunk import ClassifiedChunk
from .frames import ChunkFrames
from .pin_changes import PinChangeTable


class Visibility:
    """A *known* word has no unknown bit. A *full* one is known, and its frame had clocks enough to fill the chain."""

    def __init__(self, pin_changes: PinChangeTable) -> None:
        self._pin_changes = pin_changes
        self.known_word_latched = False
        #: Whether the outputs were on while the store held such a word.
        self.known_word_shown = self.full_word_shown = False
        self.forget()

    def forget(self) -> None:
        self._store_is_full = self._store_is_known = False

    def run(self, chunk: ClassifiedChunk, frames: ChunkFrames, is_full: Array) -> None:
        """The frames cut the chunk into stretches: one before the first frame, and one after each."""
        if self.full_word_shown:
            return
        showing = self._pin_changes.column("showing", lambda change: change.transition.modes == {"stored"})
        edges = np.concatenate([[0], frames.rows, [len(chunk)]])
        was_shown = np.diff(chunk.where(showing).count_before(edges)) > 0
        # A latch pulse with no clocks keeps the word before it, so look back to the latest frame that had some.
        stretches = np.arange(len(frames.rows) + 1)
        latest_clocked = np.maximum.accumulate(np.where(np.append(True, frames.table["clocks"] > 0), stretches, 0))
        holds_full = np.append(self._store_is_full, is_full).take(latest_clocked)
        holds_known = np.append(self._store_is_known, frames.is_known)
        self._store_is_full = bool(holds_full[-1])
        self._store_is_known = bool(holds_known[-1])
        self.known_word_latched |= bool(holds_known.any())
        self.known_word_shown |= bool((holds_known & was_shown).any())
        self.full_word_shown |= bool((holds_full & was_shown).any())
