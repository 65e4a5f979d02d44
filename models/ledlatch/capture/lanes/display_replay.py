"""Replays all the lanes of a display side by side, and measures their light."""

from collections.abc import Iterable, Iterator, Sequence
from typing import NamedTuple

from ledlatch.capture.levels import Array, Stream
from ledlatch.capture.replay.engine import Classifier, EndOfData, Piece, Replay, in_pieces
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.display.description import Display
from ledlatch.display.light.meter import LightMeter

from .led_states import StateBuilder
from .plan import LanePart

#: Every lane has a piece in hand at once, so pieces are smaller than a chain's.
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
        self.replays = [Replay(each) for each in settings]
        self._classifiers = [Classifier(each) for each in settings]
        self._builder = StateBuilder(display, plan)
        self.meter = LightMeter(display, settings[0].uncertainty_ps)

    def classify(self, stream: Stream) -> Iterator[Pieces | list[EndOfData]]:
        """As `Classifier.along`, it may go ahead in another thread. It leaves the end of the record to `finish`."""
        for rows in in_pieces(stream, max(replay.settings.bits for replay in self.replays), _PIECE_ROWS):
            if rows is None:
                yield [classifier.ending(is_gap=True) for classifier in self._classifiers]
            else:
                times, codes = rows
                pairs = zip(self._classifiers, self._plan, strict=True)
                yield Pieces(
                    times, codes, [classifier.piece(times, each.rewiring(codes)) for classifier, each in pairs]
                )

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
