"""Replays rows through a chain of chips, a chunk at a time."""

from collections.abc import Callable
from functools import cached_property

import numpy as np

from ledlatch.capture.levels import Stream
from ledlatch.pins import Event

from .classified_chunk import ClassifiedChunk
from .frames import FrameCollector, Frames
from .framing import Framing
from .links import LinkChecker
from .occurrences import Occurrences
from .pin_changes import PinChange, PinChangeTable
from .registers import Registers
from .settings import ReplaySettings
from .timing import IntervalChecker

CHUNK_ROWS = 1 << 18
CHUNK_BITS = 1 << 24


class Replay:
    """Every stage of a replay, and what it has seen so far."""

    def __init__(self, setup: ReplaySettings) -> None:
        self.settings = setup
        self.pin_changes = pin_changes = PinChangeTable(setup.part, setup.reads_new_data)
        self.registers = Registers(
            pin_changes, setup.chips, bool(setup.uncertainty_ps), watch_last_stages=setup.chips > 1
        )
        self.timing = IntervalChecker(pin_changes, setup)
        self.collector, self.framing = FrameCollector(pin_changes, setup), Framing(pin_changes, setup)
        self._links = LinkChecker(pin_changes, setup, self.timing)
        self.start_ps = self.end_ps = 0
        #: When each gap in the record began.
        self.gaps_ps: list[int] = []
        self.last_pins = ""
        self._seen: dict[int, Occurrences] = {}  # by kind

    def run(self, stream: Stream) -> None:
        # After freeing one large block, glibc keeps memory between chunks instead of faulting it in anew.
        np.empty(24 << 20, np.uint8)
        for chunk in in_pieces(stream, self.settings.bits):
            if chunk:
                self._take(ClassifiedChunk(self.pin_changes, chunk[0], self.pin_changes.classify(chunk[1])))
            else:
                self.gaps_ps.append(self.end_ps)
                for stage in (
                    self.pin_changes,
                    self.registers,
                    self.timing,
                    self.collector,
                    self.framing,
                    self._links,
                ):
                    stage.forget()

    def _take(self, rows: ClassifiedChunk) -> None:
        self.timing.run(rows)
        written = self.registers.run(rows)
        self.framing.run(rows, *self.collector.run(rows, written.writes, written.words))
        if self.settings.chips > 1:
            self._links.run(rows, written.shifts, written.last_stages[:, :-1])
        self.start_ps, self.end_ps = self.start_ps if self._seen else int(rows.times[0]), int(rows.times[-1])
        self.last_pins = self.pin_changes.all[rows.kind[-1]].after
        for number in np.flatnonzero(rows.counts).tolist():
            if number not in self._seen:
                self._seen[number] = Occurrences(0, int(rows.times[(rows.kind == number).argmax()]))
            self._seen[number].count += int(rows.counts[number])

    @cached_property
    def frames(self) -> Frames:
        return self.collector.finish()

    def when(self, wanted: Callable[[PinChange], object]) -> Occurrences:
        """The instants of the wanted kinds."""
        found = [seen for number, seen in self._seen.items() if wanted(self.pin_changes.all[number])]
        return Occurrences(sum(seen.count for seen in found), min((seen.first_ps for seen in found), default=0))

    def having(self, *events: Event) -> Occurrences:
        """The instants in which all these events happened."""
        return self.when(
            lambda kind: all(event.happens(self.settings.part, kind.before, kind.after) for event in events)
        )


def in_pieces(stream: Stream, bits: int) -> Stream:
    rows = min(CHUNK_ROWS, CHUNK_BITS // bits)
    for chunk in stream:
        if chunk is None:
            yield None
        else:
            for start in range(0, len(chunk[0]), rows):
                yield chunk[0][start : start + rows], chunk[1][start : start + rows]
