"""Replays all the lanes of a display side by side, and measures their light."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LEVEL_MASK, NARROW_SLOTS, Array, Chunk, Stream, all_at
from ledlatch.capture.replay.engine import Classifier, EndOfData, Piece, Replay, in_pieces
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.display.description import Display
from ledlatch.display.light.meter import LightMeter

from .led_states import StateBuilder
from .plan import LanePart

#: Every lane has a piece in hand at once, so pieces are smaller than a chain's. But every lane also pays Python's
#: cost for each, so a reader's small chunks are joined.
_PIECE_ROWS = 1 << 17


class Pieces(NamedTuple):
    """Some rows, with a slot for each of the display's signals; and the same rows for each replay."""

    times: Array
    codes: Array
    by_replay: list[Piece]


class DisplayReplay:
    """Every replay gets every row, even one in which none of its pins moves, so that their rows line up."""

    def __init__(self, display: Display, plan: Sequence[LanePart], settings: Sequence[ReplaySettings]) -> None:
        self._plan = plan
        # The narrowest, since each lane goes through the codes once more.
        self._code_type = np.min_scalar_type(all_at(LEVEL_MASK, max(NARROW_SLOTS, len(display.signals))))
        self.replays = [Replay(each) for each in settings]
        self._classifiers = [Classifier(each) for each in settings]
        self._builder = StateBuilder(display, plan)
        can_blank = any(each.wires[pin] is not None for each in settings for pin in each.part.table.enables)
        self.meter = LightMeter(display, settings[0].uncertainty_ps, can_blank)

    def classify(self, stream: Stream) -> Iterator[Pieces | list[EndOfData]]:
        """As `Classifier.along`, it may go ahead in another thread. It leaves the end of the record to `finish`."""
        for rows in in_pieces(_joined(stream), max(replay.settings.bits for replay in self.replays), _PIECE_ROWS):
            if rows is None:
                yield [classifier.ending(is_gap=True) for classifier in self._classifiers]
            else:
                yield self._classify_rows(*rows)

    def _classify_rows(self, times: Array, codes: Array) -> Pieces:
        codes = codes.astype(self._code_type, copy=False)
        pieces: list[Piece] = []
        for classifier, each in zip(self._classifiers, self._plan, strict=True):
            pieces.append(
                classifier.piece(times, each.rewiring(codes), None if each.twin is None else pieces[each.twin])
            )
        return Pieces(times, codes, pieces)

    def run(self, classified: Iterable[Pieces | list[EndOfData]]) -> None:
        for pieces in classified:
            if isinstance(pieces, Pieces):
                outputs = [replay.take(piece) for replay, piece in zip(self.replays, pieces.by_replay, strict=True)]
                for states in self._builder.states(pieces.times, pieces.codes, outputs):
                    self.meter.add(states)
            else:
                self._stop(pieces)

    def finish(self) -> None:
        self._stop([classifier.ending(is_gap=False) for classifier in self._classifiers])

    def _stop(self, endings: list[EndOfData]) -> None:
        for replay, ending in zip(self.replays, endings, strict=True):
            replay.stop(ending)
        self._builder.forget()
        self.meter.stop(self.replays[0].end_ps)


def _joined(stream: Stream) -> Stream:
    waiting: list[Chunk] = []
    for chunk in stream:
        if waiting and (chunk is None or sum(len(times) for times, _ in (*waiting, chunk)) > _PIECE_ROWS):
            yield _as_one(waiting)
            waiting = []
        if chunk is None:
            yield None
        else:
            waiting.append(chunk)
    if waiting:
        yield _as_one(waiting)


def _as_one(chunks: list[Chunk]) -> Chunk:
    times, codes = map(np.concatenate, zip(*chunks, strict=True))
    return times, codes
