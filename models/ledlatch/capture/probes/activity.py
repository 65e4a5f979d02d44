"""Telling data, clock and latch apart by what the channels do.

Every ordered pair of channels is tried as clock and latch. A pair fits if the latch cuts the clock's
rising edges into words of one length. Any third channel that moves no faster than that clock could be
the data, and the choices are ranked by how well they fit.
"""

from collections.abc import Hashable, Mapping
from itertools import permutations
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ledlatch.capture.levels import HIGH, LOW, Array
from ledlatch.datasheet.part import Part
from ledlatch.pins import frame_event
from ledlatch.units import BYTE_BITS

Name = TypeVar("Name", bound=Hashable)

#: Of the frames that must have the usual length. Unrelated channels give a few such by chance, but not half.
_LEAST_REGULAR_SHARE = 0.5


class Score(NamedTuple):
    """Higher is better, and an earlier field outweighs all the later ones."""

    #: Data changes between the bits of a word, which an enable or a second select does not.
    data_moves_within_words: bool
    regular_share: float  # to one decimal, so that a stray frame does not decide
    regular_frames: int
    moves_within_words: int
    share_off_the_edge: float  # of the data's changes, those that do not fall on a rising clock
    data_moves: int


class RoleAssignment(NamedTuple, Generic[Name]):
    """One way to take three channels as the data, the clock and the latch."""

    data: Name
    clock: Name
    latch: Name
    clocks: int  # in most frames
    score: Score


class _Edges(NamedTuple):
    """The rows at which a channel rises, and those at which it falls."""

    rises: Array
    falls: Array


class _UsualFrame(NamedTuple):
    clocks: int
    share: float  # of the frames that have that many
    frames: int


def role_assignments(part: Part, levels: Mapping[Name, Array], multiple: int) -> list[RoleAssignment[Name]]:
    """The ways in which these channels look like words, of a `multiple` of bits, being sent. The best is first."""
    edges = {name: _edges(column) for name, column in levels.items()}
    latches_by_rising = frame_event(part).edge == "rise"
    found = []
    for clock, latch in permutations(edges, 2):
        clock_rows = edges[clock].rises
        frame_rows, opening_rows = edges[latch] if latches_by_rising else reversed(edges[latch])
        usual = _usual_frame(clock_rows, frame_rows, opening_rows, multiple)
        if usual is None:
            continue
        for data in edges:
            data_rows = np.sort(np.concatenate(edges[data]))
            # Data may return to zero within each bit, and move once more at each end of the capture.
            is_too_busy = len(data_rows) > 2 * len(clock_rows) + 2
            if data not in (clock, latch) and not is_too_busy:
                score = _score(data_rows, clock_rows, np.concatenate(edges[latch]), usual)
                found.append(RoleAssignment(data=data, clock=clock, latch=latch, clocks=usual.clocks, score=score))
    return sorted(found, key=lambda assignment: assignment.score, reverse=True)


def _edges(levels: Array) -> _Edges:
    high, low = levels == HIGH, levels == LOW
    return _Edges(rises=np.flatnonzero(low[:-1] & high[1:]), falls=np.flatnonzero(high[:-1] & low[1:]))


def _usual_frame(clock_rows: Array, frame_rows: Array, opening_rows: Array, multiple: int) -> _UsualFrame | None:
    """None unless enough frames have one length. `replay/framing.py` explains sent and selected clocks."""
    clocks_before = np.searchsorted(clock_rows, frame_rows)
    sent = np.diff(clocks_before, prepend=0)
    latest_openings = np.searchsorted(opening_rows, frame_rows)
    clocks_before_opening = np.append(0, np.searchsorted(clock_rows, opening_rows)).take(latest_openings)
    selected = np.minimum(sent, clocks_before - clocks_before_opening)
    lengths = np.where(selected > 0, selected, sent)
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
    return _UsualFrame(clocks=usual_length, share=share, frames=int(is_usual.sum()))


def _score(data_rows: Array, clock_rows: Array, latch_rows: Array, usual: _UsualFrame) -> Score:
    # The spaces between clocks in which the data moves and the latch does not.
    within_words = np.setdiff1d(np.searchsorted(clock_rows, data_rows), np.searchsorted(clock_rows, latch_rows))
    return Score(
        data_moves_within_words=bool(len(within_words)),
        regular_share=round(usual.share, 1),
        regular_frames=usual.frames,
        moves_within_words=len(within_words),
        share_off_the_edge=1 - float(np.isin(data_rows, clock_rows).mean()) if len(data_rows) else 0,
        data_moves=len(data_rows),
    )
