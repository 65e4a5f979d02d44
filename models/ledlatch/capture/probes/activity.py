"""What channels do: whether one cuts another's rises into words, and whether a third moves as their data would."""

from collections.abc import Hashable, Mapping
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ledlatch.capture.levels import HIGH, Array, moves_in
from ledlatch.capture.majority import is_majority
from ledlatch.datasheet.part import Part
from ledlatch.pins import frame_event
from ledlatch.units import BYTE_BITS

Name = TypeVar("Name", bound=Hashable)

#: Of the frames that must have the usual length. Unrelated channels give a few such by chance, but not half.
_LEAST_REGULAR_SHARE = 0.5
#: How closely a lane's moves keep to one phase of the clock: 1 is exactly, and 0 is not at all.
_LEAST_COHERENCE = 0.6
#: Two clocks that are further apart than this many usual periods are not in one burst.
_PERIODS_IN_A_BURST = 4


class Cadence(NamedTuple):
    """How a latch cuts a clock into frames. `replay/framing.py` explains sent and selected clocks."""

    clocks: int  # in most frames
    share: float  # of the frames that have that many
    frames: int
    #: For each frame that has clocks, how many have come in all.
    ends: Array

    def follows(self, other: "Cadence") -> bool:
        """Whether it mostly cuts the clock where the other does, as an enable or a row address follows a latch."""
        return is_majority(len(np.intersect1d(self.ends, other.ends)), of=len(self.ends))


class DataScore(NamedTuple):
    """Higher is better, and an earlier field outweighs all the later ones."""

    moves_within_words: int
    share_off_the_edge: float  # of its changes, those that do not fall on a rising clock
    moves: int


class _Edges(NamedTuple):
    """The rows in which a channel moves, rises and falls."""

    moves: Array
    rises: Array
    falls: Array


class Activity(Generic[Name]):
    """Some rows of some channels."""

    def __init__(self, part: Part, times_ps: Array, levels: Mapping[Name, Array]) -> None:
        self._times_ps, self._levels = times_ps, levels
        self._latches_by_rising = frame_event(part).edge == "rise"
        self._edges = {name: _edges(column) for name, column in levels.items()}
        self.names = list(levels)

    def move_count(self, name: Name) -> int:
        return len(self._edges[name].moves)

    def _frames(self, clock: Name, latch: Name) -> tuple[Array, Array, Array]:
        """For each frame: the clocks so far, those sent, and those that were meant for it."""
        clock_rows, (_, rises, falls) = self._edges[clock].rises, self._edges[latch]
        frame_rows, opening_rows = (rises, falls) if self._latches_by_rising else (falls, rises)
        clocks_before = np.searchsorted(clock_rows, frame_rows)
        sent = np.diff(clocks_before, prepend=0)
        latest_openings = np.searchsorted(opening_rows, frame_rows)
        clocks_before_opening = np.append(0, np.searchsorted(clock_rows, opening_rows)).take(latest_openings)
        selected = np.minimum(sent, clocks_before - clocks_before_opening)
        return clocks_before, sent, np.where(selected > 0, selected, sent)

    def cadence(self, clock: Name, latch: Name, multiple: int) -> Cadence | None:
        """None unless enough frames have one length, which is a `multiple` of bits."""
        ends, sent, lengths = self._frames(clock, latch)
        # A latch pin pulses between words or spans one. Data would also move inside them.
        rest_is_whole_bytes = (sent - lengths) % BYTE_BITS == 0
        is_plausible = (sent > 0) & (lengths % multiple == 0) & rest_is_whole_bytes
        if not is_plausible.any():
            return None
        usual_length = int(np.bincount(lengths[is_plausible]).argmax())
        is_usual = is_plausible & (lengths == usual_length)
        # A capture may begin in mid-word, so the first frame counts only if it fits.
        judged_frames = np.count_nonzero(sent[1:]) + int(is_usual[0])
        share = float(np.count_nonzero(is_usual) / judged_frames)
        if share < _LEAST_REGULAR_SHARE:
            return None
        return Cadence(clocks=usual_length, share=share, frames=int(is_usual.sum()), ends=ends[sent > 0])

    def could_be_clock_and_latch(self, clock: Name, latch: Name) -> bool:
        """A lenient test: most frames have one length, however wrong, or whole bytes, as on a shared bus."""
        _, sent, _ = self._frames(clock, latch)
        lengths = sent[sent > 0]
        if not len(lengths):
            return False
        alike = max(np.bincount(lengths).max(), np.count_nonzero(lengths % BYTE_BITS == 0))
        return bool(alike >= _LEAST_REGULAR_SHARE * len(lengths))

    def _is_within_words(self, data: Name, clock: Name, latch: Name) -> Array:
        """For each move of the data: whether it has a clock on each side, with no move of the latch between those."""
        clock_rows = self._edges[clock].rises
        spaces = np.searchsorted(clock_rows, self._edges[data].moves)
        is_between_words = np.zeros(len(clock_rows) + 1, bool)
        is_between_words[[0, -1]] = is_between_words[np.searchsorted(clock_rows, self._edges[latch].moves)] = True
        is_within: Array = ~is_between_words.take(spaces)
        return is_within

    def is_slow_enough_for_data(self, data: Name, clock: Name) -> bool:
        """Data may return to zero within each bit, and move once more at each end of the capture."""
        return self.move_count(data) <= 2 * len(self._edges[clock].rises) + 2

    def data_score(self, data: Name, clock: Name, latch: Name) -> DataScore:
        moves = self._edges[data].moves
        return DataScore(
            moves_within_words=int(np.count_nonzero(self._is_within_words(data, clock, latch))),
            share_off_the_edge=1 - float(np.isin(moves, self._edges[clock].rises).mean()) if len(moves) else 0,
            moves=len(moves),
        )

    def moves_like_data(self, data: Name, clock: Name, latch: Name) -> bool:
        """It moves within some word, and again in the same frame. A row address moves once a frame at most."""
        moves, is_within = self._edges[data].moves, self._is_within_words(data, clock, latch)
        if not len(moves) or not self.is_slow_enough_for_data(data, clock):
            return False
        words_have_no_inside = self._is_a_chaser(clock, latch)
        frames = np.searchsorted(self._edges[latch].rises, moves)
        return bool(words_have_no_inside or (np.bincount(frames).take(frames)[is_within] > 1).any())

    def is_a_lane(self, data: Name, clock: Name, latch: Name) -> bool:
        """It moves like data, and in step with the clock. A dimming enable has a pace of its own."""
        rises_ps = self._times_ps.take(self._edges[clock].rises)
        if len(rises_ps) < 2 or not self.moves_like_data(data, clock, latch):
            return False
        bits = self.bits(data, clock)
        if self._changes_only_between_bytes(bits, clock, latch):  # another board's latch or select
            return False
        moves_ps = self._times_ps.take(self._edges[data].moves)
        spaces = np.searchsorted(rises_ps, moves_ps, "right")
        is_inside = (spaces > 0) & (spaces < len(rises_ps))
        periods_ps = np.diff(rises_ps)
        own_periods_ps = periods_ps.take(spaces[is_inside] - 1)
        is_in_a_burst = own_periods_ps <= _PERIODS_IN_A_BURST * np.percentile(periods_ps, 50, method="lower")
        moves_in_a_rest = np.bincount(spaces[is_inside][~is_in_a_burst], minlength=1)
        # In a rest, data goes to its idle level and then to the next word's first bit.
        is_busy_in_rests = is_majority(np.count_nonzero(moves_in_a_rest > 2), of=np.count_nonzero(moves_in_a_rest))
        if not is_in_a_burst.any() or is_busy_in_rests:
            return False
        phases = ((moves_ps[is_inside] - rises_ps.take(spaces[is_inside] - 1)) / own_periods_ps)[is_in_a_burst]
        goes_high = self._levels[data].take(self._edges[data].moves)[is_inside][is_in_a_burst] == HIGH
        # Data that returns to zero rises at one phase and falls at another.
        in_step = sum(abs(np.exp(2j * np.pi * phases[way]).sum()) for way in (goes_high, ~goes_high))
        return bool(in_step >= _LEAST_COHERENCE * len(phases))

    def _changes_only_between_bytes(self, bits: Array, clock: Name, latch: Name) -> bool:
        changes = np.flatnonzero(bits[1:] != bits[:-1])
        return not len(changes) or (not self._is_a_chaser(clock, latch) and not (np.diff(changes) % BYTE_BITS).any())

    def _is_a_chaser(self, clock: Name, latch: Name) -> bool:
        _, sent, _ = self._frames(clock, latch)
        return is_majority(np.count_nonzero(sent == 1), of=np.count_nonzero(sent))

    def bits(self, data: Name, clock: Name) -> Array:
        """The data's level just before each rise."""
        return self._levels[data].take(self._edges[clock].rises - 1)


def _edges(levels: Array) -> _Edges:
    moves = moves_in(levels)
    is_rise = levels.take(moves) == HIGH
    return _Edges(moves=moves, rises=moves[is_rise], falls=moves[~is_rise])
