"""The frames of a capture, kept as arrays because there can be millions."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple, overload

import numpy as np

from ledlatch.capture.levels import UNKNOWN, Array
from ledlatch.errors import LedlatchError
from ledlatch.model.transitions import transition
from ledlatch.pins import Event, clock_event, is_latch_open

from .classified_chunk import ClassifiedChunk
from .occurrences import Occurrences
from .pin_changes import PinChange, PinChangeTable
from .registers import RegisterUpdates
from .settings import ReplaySettings
from .words import CHARACTERS, DOUBTFUL

#: In all frames together. A bit takes a byte, so this keeps the frames to a few hundred MB.
MAX_FRAME_BITS = 1 << 27
#: A display's frames are many and say little, so only the first are kept: this many, with at most so many bits.
LANE_FRAMES, _LANE_FRAME_BITS = 20_000, 1 << 20
#: And the last few, which show how the record ends.
_LAST_FRAMES = 2
#: Frames are turned into objects or text in batches of this size, so that memory does not grow with their number.
_BATCH_BYTES = 1 << 17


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
    """A read-only list of `Frame`. `table` is a structured array with the same four fields."""

    def __init__(self, rows: Array) -> None:
        self.table = rows

    def __len__(self) -> int:
        return len(self.table)

    @overload
    def __getitem__(self, index: int) -> Frame: ...
    @overload
    def __getitem__(self, index: slice) -> "Frames": ...
    def __getitem__(self, index: int | slice) -> "Frame | Frames":
        if isinstance(index, slice):
            return Frames(self.table[index])
        (frame,) = Frames(self.table[[index]])
        return frame

    def __iter__(self) -> Iterator[Frame]:
        for batch in self.batches():
            for time_ps, word, clocks, certain in batch.tolist():
                yield Frame(time_ps=time_ps, word=word.decode(), clocks=clocks, certain=certain)

    def batches(self) -> Iterator[Array]:
        size = max(1, _BATCH_BYTES // self.table.itemsize)
        return (self.table[start : start + size] for start in range(0, len(self), size))


class ChunkFrames(NamedTuple):
    """The frames of one chunk."""

    rows: Array
    table: Array  # as in `Frames`
    is_known: Array  # whether each has no unknown bit


class FrameCollector:
    """Notes the store, and the clocks since the frame before, at each frame."""

    def __init__(self, pin_changes: PinChangeTable, settings: ReplaySettings) -> None:
        self._pin_changes, self._part, self._bits = pin_changes, settings.part, settings.bits
        self._dtype = np.dtype([("time_ps", "i8"), ("word", f"S{self._bits}"), ("clocks", "i8"), ("certain", "?")])
        self._tables = [np.zeros(0, self._dtype)]
        self._last_frames = self._tables[0]
        #: How many of the first frames are kept.
        self.cap = min(LANE_FRAMES, _LANE_FRAME_BITS // self._bits + 1) if settings.lane else None
        self.uncertain_count = 0
        self._latch_left_open = settings.latch_left_open
        self.occurrences = Occurrences()
        self._racing_events = _events_that_race_the_latch(settings)
        self.clocks_since_frame = self._clocks_in_normal_mode = settings.handover.clocks

    def forget(self) -> None:
        self.clocks_since_frame = self._clocks_in_normal_mode = 0

    def frame_rows(self, chunk: ClassifiedChunk) -> Array:
        """The latching edges. Behind a latch that is left open, a word is complete when the outputs come on."""
        rows = chunk.where(self._pin_changes.column("frames", lambda change: change.transition.frames)).rows
        if not self._latch_left_open:
            return rows
        enabling_rows = chunk.where(self._pin_changes.column("enabling", self._enables_an_open_latch)).rows
        clocks_before = chunk.having(clock_event(self._part)).count_before(enabling_rows)
        follows_clocks = np.diff(clocks_before, prepend=-self.clocks_since_frame) > 0  # and is not just dimming
        return np.union1d(rows, enabling_rows[follows_clocks])

    def _enables_an_open_latch(self, change: PinChange) -> bool:
        part = self._part
        was_blanked = transition(part, change.before, change.before).modes == {"off"}
        is_open = is_latch_open(part, change.after) and not change.transition.serves_the_modes
        return was_blanked and change.transition.modes == {"stored"} and is_open

    def run(self, chunk: ClassifiedChunk, updates: RegisterUpdates, rows: Array) -> ChunkFrames:
        room = len(rows) if self.cap is None else max(0, self.cap - self.occurrences.count)
        self.occurrences.add(chunk.times[rows])
        if self.cap is None and self.occurrences.count * self._bits > MAX_FRAME_BITS:
            raise LedlatchError(f"the frames hold more than the limit of {MAX_FRAME_BITS:,} bits in all")
        stored = updates.stored.take(np.searchsorted(updates.store_rows, rows, "right"))
        # Usually every bit is a plain 0 or 1, and one look at them all spares a look at each frame.
        highest_level = stored.max(initial=0)
        frames = np.zeros(len(rows), self._dtype)
        frames["time_ps"] = chunk.times[rows]
        frames["word"] = CHARACTERS.take(stored).view(f"S{self._bits}")[:, 0]
        frames["clocks"] = self.count_clocks(chunk, rows)
        frames["certain"] = True if highest_level < DOUBTFUL else stored.max(axis=1) < DOUBTFUL
        for event in self._racing_events:
            frames["certain"] &= ~chunk.at(rows, self._pin_changes.having(event))
        self.uncertain_count += len(frames) - int(np.count_nonzero(frames["certain"]))
        if room:
            self._tables.append(frames[:room])
        if room < len(frames):
            self._last_frames = np.append(self._last_frames, frames[room:][-_LAST_FRAMES:])[-_LAST_FRAMES:]
        is_known = np.full(len(rows), True) if highest_level < UNKNOWN else (stored & UNKNOWN).max(axis=1) == 0
        return ChunkFrames(rows=rows, table=frames, is_known=is_known)

    def count_clocks(self, chunk: ClassifiedChunk, frame_rows: Array) -> Array:
        """A clock in the instant of a frame is not in its word, so it counts towards the next."""
        clocks = chunk.having(clock_event(self._part))
        clocks_before = np.append(-self.clocks_since_frame, clocks.count_before(frame_rows))
        self.clocks_since_frame = len(clocks) - int(clocks_before[-1])
        counts = np.diff(clocks_before)
        if not self._part.table.modes:
            return counts
        # The clocks of a switch of modes, and of special mode, count only as far as the word needs them.
        serving = self._pin_changes.column(
            "mode clock", lambda change: change.transition.clocks and change.transition.serves_the_modes
        )
        spent = chunk.where(serving)
        clocks_up_to_spent = np.append(-self._clocks_in_normal_mode, clocks.count_before(spent.rows) + 1)
        self._clocks_in_normal_mode = len(clocks) - int(clocks_up_to_spent[-1])
        in_normal_mode = clocks_before[1:] - clocks_up_to_spent.take(spent.count_before(frame_rows))
        needed: Array = np.minimum(counts, np.maximum(in_normal_mode, self._bits))
        return needed

    def finish(self) -> Frames:
        return Frames(np.concatenate([*self._tables, self._last_frames]))


def _events_that_race_the_latch(settings: ReplaySettings) -> list[Event]:
    """In the same sample as a frame, these decide its word by whether they came just before it or just after."""
    if not settings.is_sampled:
        return []
    events = [] if settings.clocks_tied else [clock_event(settings.part)]
    direct = settings.part.table.direct
    if direct and not direct.forces_store:
        events.append(Event(direct.pin, "change"))
    return events
