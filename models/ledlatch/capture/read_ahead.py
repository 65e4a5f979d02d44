"""Reading and classifying a file's rows in a second thread, while the first replays those that are ready.

NumPy and zlib let go of the interpreter for most of their work, so the two really run side by side.
"""

from collections.abc import Iterator
from queue import Queue
from threading import Event, Thread
from typing import TypeVar

from .levels import Progress

Piece = TypeVar("Piece")

#: Enough to even out their paces, and nothing beside the replay's own memory.
_CHUNKS_AHEAD = 2


def read_ahead(pieces: Iterator[Piece]) -> Iterator[Piece]:
    """The same pieces, and the same error at the same place if there is one."""
    ready: Queue[Piece | BaseException] = Queue(_CHUNKS_AHEAD)
    is_abandoned = Event()

    def read() -> None:
        try:
            while not is_abandoned.is_set():
                ready.put(next(pieces))
        except BaseException as ending:  # StopIteration too
            ready.put(ending)

    reader = Thread(target=read, daemon=True)
    reader.start()
    try:
        while not isinstance(item := ready.get(), BaseException):
            yield item
        if not isinstance(item, StopIteration):
            raise item
    finally:
        is_abandoned.set()
        while not ready.empty():  # so that the reader, if it is waiting for room, gets to see that
            ready.get()


class ProgressRelay:
    """A caller's `progress` is only ever called in the caller's own thread."""

    def __init__(self, progress: Progress) -> None:
        self._progress, self._share = progress, 0.0

    def note(self, share: float) -> None:
        self._share = share

    def along(self, pieces: Iterator[Piece]) -> Iterator[Piece]:
        for piece in pieces:
            yield piece
            self._progress(self._share)
        self._progress(self._share)
