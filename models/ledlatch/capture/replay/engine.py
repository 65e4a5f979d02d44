"""Replays rows through a chain of chips, a chunk at a time."""

from collections.abc import Callable, Iterable, Iterator
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array, Stream
from ledlatch.pins import Event, clock_event, is_latch_open

from .classified_chunk import ClassifiedChunk
from .data_phase import DataPhase
from .frames import FrameCollector, Frames
from .framing import Framing
from .interval_bounds import IntervalBounds
from .leds import LedTracker, OutputStates
from .links import link_checkers
from .mode_changes import pin_change_table
from .mode_log import ModeLog
from .occurrences import Occurrences
from .pin_changes import PinChange
from .registers import Registers, RegisterUpdates
from .settings import ReplaySettings
from .timing import IntervalChecker, bounds_if_they_pay
from .visibility import Visibility

#: Enough rows for Python's cost per chunk not to count, and few enough for the arrays to stay in the cache.
CHUNK_ROWS = 1 << 18
#: A stage may hold a word for each row, so a long chain gets shorter chunks: rows times bits stay below this.
CHUNK_BITS = 1 << 24
#: More than any one array of a chunk, and less than the 32 MB above which glibc stops adapting.
_WARM_UP_BYTES = 24 << 20


class Piece(NamedTuple):
    chunk: ClassifiedChunk
    bounds: IntervalBounds | None
    changes_so_far: list[PinChange]


class EndOfData(NamedTuple):
    """A gap, or the end of the record."""

    standstill: Array  # one more row, in which nothing changes, as its classification
    changes_so_far: list[PinChange]
    is_gap: bool


class Classifier:
    """The first half of the work. It needs nothing from the second, so it may go ahead in another thread.

    It has a table of its own, or the one that the replay uses would grow in the middle of a chunk.
    """

    def __init__(self, settings: ReplaySettings) -> None:
        self._bits = settings.bits
        self._pin_changes = pin_change_table(settings)
        latch = settings.part.table.latch
        self._usual_events = (clock_event(settings.part), Event(latch, "rise"), Event(latch, "fall"))

    def along(self, stream: Stream) -> Iterator[Piece | EndOfData]:
        for rows in in_pieces(stream, self._bits):
            yield self.ending(is_gap=True) if rows is None else self.piece(*rows)
        yield self.ending(is_gap=False)

    def piece(self, times: Array, codes: Array, twin: Piece | None = None) -> Piece:
        """`twin` is the same rows' piece for a lane with the same part, clock and latch."""
        chunk = ClassifiedChunk(self._pin_changes, times, self._pin_changes.classify(codes))
        chunk.select_ahead(self._usual_events, twin.chunk if twin else None)
        return Piece(chunk=chunk, bounds=bounds_if_they_pay(chunk), changes_so_far=list(self._pin_changes.all))

    def ending(self, is_gap: bool) -> EndOfData:
        ending = EndOfData(self._pin_changes.classify_standstill(), list(self._pin_changes.all), is_gap)
        self._pin_changes.forget()
        return ending


class Replay:
    """Every stage of a replay, and what it has seen so far."""

    def __init__(self, settings: ReplaySettings) -> None:
        self.settings = settings
        self.pin_changes = pin_changes = pin_change_table(settings)
        self.timing = IntervalChecker(pin_changes, settings)
        self.leds = LedTracker(pin_changes, settings.bits)
        self.collector = FrameCollector(pin_changes, settings)
        self.framing = Framing(pin_changes, settings)
        self.visibility = Visibility(pin_changes)
        self.data_phase = DataPhase(pin_changes, settings)
        self.modes = ModeLog(pin_changes, settings) if settings.part.table.modes else None
        self._links = link_checkers(pin_changes, settings, self.timing)
        self._registers = Registers(pin_changes, settings, watch_last_stages=bool(self._links))
        self.start_ps = self.end_ps = 0
        #: When each gap in the record began.
        self.gaps_ps: list[int] = []
        self.last_pins = ""
        self._occurrences: dict[int, Occurrences] = {}  # by the number of the pin change

    def run(self, pieces: Iterable[Piece | EndOfData]) -> None:
        for piece in pieces:
            if isinstance(piece, Piece):
                self.take(piece)
            else:
                self.stop(piece)

    def stop(self, ending: EndOfData) -> None:
        self.pin_changes.all = ending.changes_so_far
        self._take_word_behind_open_latch(ending.standstill)
        if ending.is_gap:
            self._pass_gap()

    def _pass_gap(self) -> None:
        self.gaps_ps.append(self.end_ps)
        chip = (self._registers, self.leds, self.timing)
        for stage in (*chip, self.collector, self.framing, self.visibility, self.data_phase):
            stage.forget()
        for other in filter(None, (*self._links, self.modes)):
            other.forget()

    def _take_word_behind_open_latch(self, standstill: Array) -> None:
        """If the record stops after a latch has opened on a word, that word is stored though it has had no frame.

        So it is with the last word whenever a chip select serves as the latch enable.
        """
        has_opened_on_a_word = self.collector.clocks_since_frame and self.framing.opened_after_last_clock
        is_for_the_store = not self.pin_changes.all[standstill[0]].transition.serves_the_modes
        if has_opened_on_a_word and is_for_the_store and is_latch_open(self.settings.part, self.last_pins):
            still = ClassifiedChunk(self.pin_changes, np.array([self.end_ps]), standstill)
            self._take_frames(still, self._registers.run(still), rows=np.array([0]))

    def _take_frames(self, chunk: ClassifiedChunk, updates: RegisterUpdates, rows: Array) -> None:
        frames = self.collector.run(chunk, updates, rows)
        is_full = self.framing.run(chunk, frames)
        self.visibility.run(chunk, frames, is_full)
        self.data_phase.run(chunk, frames.table["time_ps"])

    def take(self, piece: Piece) -> OutputStates:
        chunk = piece.chunk
        self.pin_changes.all, chunk.pin_changes = piece.changes_so_far, self.pin_changes
        self.timing.run(chunk, piece.bounds)
        first_watched = min((links.first_row_that_matters(chunk) for links in self._links), default=0)
        updates = self._registers.run(chunk, first_watched)
        outputs = self.leds.run(chunk, updates)
        self._take_frames(chunk, updates, self.collector.frame_rows(chunk))
        for links in self._links:
            links.run(chunk, updates, first_watched)
        if self.modes:
            self.modes.run(chunk, updates)
        is_first_chunk = not self._occurrences
        if is_first_chunk:
            self.start_ps = int(chunk.times[0])
        self.end_ps = int(chunk.times[-1])
        self.last_pins = self.pin_changes.all[chunk.changes[-1]].after
        self._count_changes(chunk)
        return outputs

    def _count_changes(self, chunk: ClassifiedChunk) -> None:
        for number in np.flatnonzero(chunk.counts).tolist():
            if number not in self._occurrences:
                first_row = (chunk.changes == number).argmax()
                self._occurrences[number] = Occurrences(first_ps=int(chunk.times[first_row]))
            self._occurrences[number].count += int(chunk.counts[number])

    @cached_property
    def frames(self) -> Frames:
        """Ask only after `run`."""
        return self.collector.finish()

    def when(self, is_wanted: Callable[[PinChange], bool]) -> Occurrences:
        """The instants in which the pins changed in a wanted way."""
        found = [each for number, each in self._occurrences.items() if is_wanted(self.pin_changes.all[number])]
        return Occurrences(
            count=sum(each.count for each in found),
            first_ps=min((each.first_ps for each in found), default=0),
        )

    def having(self, *events: Event) -> Occurrences:
        """The instants in which all these events happened."""
        return self.when(lambda change: change.has(self.settings.part, events))


def in_pieces(stream: Stream, bits: int, most_rows: int = CHUNK_ROWS) -> Stream:
    """The same rows, in chunks that are small enough for a chain of `bits`."""
    # After freeing one large block, glibc keeps memory between chunks instead of faulting it in anew.
    np.empty(_WARM_UP_BYTES, np.uint8)
    most_rows = min(most_rows, CHUNK_ROWS, CHUNK_BITS // bits)
    for chunk in stream:
        if chunk is None:
            yield None
            continue
        times, codes = chunk
        for start in range(0, len(times), most_rows):
            yield times[start : start + most_rows], codes[start : start + most_rows]
