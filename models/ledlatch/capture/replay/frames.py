"""The frames of a capture, kept as arrays because there can be millions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import overload

import numpy as np

from ledlatch.capture.levels import UNKNOWN, Array
from ledlatch.errors import LedlatchError
from ledlatch.pins import Event, clock_event, frame_event

from .classified_chunk import ClassifiedChunk
from .pin_changes import PinChangeTable
from .settings import ReplaySettings
from .words import CHARACTERS, DOUBTFUL, WordTape

MAX_FRAME_BITS = 1 << 27  # in all frames together


@dataclass(frozen=True)
class Frame:
    """One latching event. `word` reads in the order in which its bits were sent."""

    time_ps: int
    word: str
    clocks: int  # shift clocks since the frame before
    certain: bool  # false if the word depends on the order of changes within one sample

    @property
    def value(self) -> int | None:
        """The word as a number; None if a bit is unknown."""
        return None if "x" in self.word else int(self.word, 2)


class Frames(Sequence[Frame]):
    """A read-only list of `Frame`, on a structured array."""

    def __init__(self, rows: Array) -> None:
        self.table = rows

    def __len__(self) -> int:
        return len(self.table)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Frames": ...
    def __getitem__(self, index: int | slice) -> "Frame | Frames":
        return Frames(self.table[index]) if isinstance(index, slice) else next(iter(Frames(self.table[[index]])))

    def __iter__(self) -> Iterator[Frame]:
        for batch in self.batches():
            for time_ps, word, clocks, certain in batch.tolist():
                yield Frame(time_ps, word.decode(), clocks, certain)

    def batches(self) -> Iterator[Array]:
        size = max(1, (1 << 17) // self.table.itemsize)
        return (self.table[start : start + size] for start in range(0, len(self), size))


class FrameCollector:
    def __init__(self, pin_changes: PinChangeTable, setup: ReplaySettings) -> None:
        part, bits, sampled, tied = setup.part, setup.bits, bool(setup.uncertainty_ps), setup.clocks_tied
        self._pin_changes, self._bits = pin_changes, bits
        self._dtype = np.dtype([("time_ps", "i8"), ("word", f"S{bits}"), ("clocks", "i8"), ("certain", "?")])
        self._parts = [np.zeros(0, self._dtype)]
        #: Since the latest frame.
        self.clocks_since_frame = 0
        self._count = 0
        #: Events that decide a frame's word by whether they came just before it or just after.
        self._rivals = [clock_event(part)] if sampled and not tied else []
        if sampled and part.table.direct and not part.table.direct.forces_store:
            self._rivals.append(Event(part.table.direct.pin, "change"))

    def run(self, chunk: ClassifiedChunk, writes: Array, words: WordTape) -> tuple[Array, Array]:
        """The chunk's frames, and which of them have no unknown bit."""
        part = self._pin_changes.part
        rows, clocks = chunk.having(frame_event(part)).rows, chunk.having(clock_event(part))
        self._count += len(rows)
        if self._count * self._bits > MAX_FRAME_BITS:
            raise LedlatchError(f"the frames hold more than the limit of {MAX_FRAME_BITS:,} bits in all")
        # A clock in the instant of a frame is not in its word, so it counts towards the next.
        before = clocks.count_before(rows)
        frames, stored = (
            np.zeros(len(rows), self._dtype),
            words.take(np.searchsorted(writes, rows, "right")),
        )
        frames["time_ps"] = chunk.times[rows]
        frames["word"] = CHARACTERS.take(stored).view(f"S{self._bits}")[:, 0]
        frames["clocks"] = np.diff(before, prepend=-self.clocks_since_frame)
        frames["certain"] = stored.max(initial=0) < DOUBTFUL or stored.max(axis=1) < DOUBTFUL
        for event in self._rivals:
            frames["certain"] &= ~self._pin_changes.having(event).take(chunk.kind[rows])
        self.clocks_since_frame = len(clocks) - int(before[-1]) if len(rows) else self.clocks_since_frame + len(clocks)
        self._parts.append(frames)
        plain = stored.max(initial=0) < UNKNOWN
        return frames, np.full(len(rows), True) if plain else (stored & UNKNOWN).max(axis=1) == 0

    def forget(self) -> None:
        self.clocks_since_frame = 0

    def finish(self) -> Frames:
        return Frames(np.concatenate(self._parts))
