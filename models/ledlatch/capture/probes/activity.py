"""Telling data, clock and latch apart by what the channels do."""

from collections.abc import Hashable, Mapping
from itertools import permutations
from typing import Generic, NamedTuple, TypeVar

import numpy as np

from ledlatch.capture.levels import HIGH, LOW, Array
from ledlatch.datasheet.part import Part
from ledlatch.pins import frame_event

Name = TypeVar("Name", bound=Hashable)


class RoleAssignment(NamedTuple, Generic[Name]):
    data: Name
    clock: Name
    latch: Name
    clocks: int  # in most frames
    score: tuple[float, ...]  # higher is better


def role_assignments(part: Part, levels: Mapping[Name, Array], multiple: int) -> list[RoleAssignment[Name]]:
    """The ways in which these channels look like words, of a `multiple` of bits, being sent. The best is first."""
    edges = {name: _edges(column) for name, column in levels.items()}
    ends_by_rising = frame_event(part).edge == "rise"
    found = []
    for clock, latch in permutations(edges, 2):
        rises = edges[clock][0]
        ends, opens = edges[latch][:: 1 if ends_by_rising else -1]
        if not (framing := _framing(rises, ends, opens, multiple)):
            continue
        for data in edges:
            changes = np.sort(np.concatenate(edges[data]))
            if data not in (clock, latch) and len(changes) <= 2 * len(rises) + 2:
                # Data changes between the bits of a word, which an enable or a second select does not.
                places = np.searchsorted(rises, changes)
                in_words = np.setdiff1d(places, np.searchsorted(rises, np.concatenate([ends, opens])))
                off_edge = 1 - np.isin(changes, rises).mean() if len(changes) else 0
                clocks, share, count = framing
                score = (bool(len(in_words)), round(share, 1), count, len(in_words), off_edge, len(changes))
                found.append(RoleAssignment(data, clock, latch, clocks, score))
    return sorted(found, key=lambda fit: fit.score, reverse=True)


def _edges(levels: Array) -> tuple[Array, Array]:
    """The rows that rise, and those that fall."""
    high, low = levels == HIGH, levels == LOW
    return np.flatnonzero(low[:-1] & high[1:]), np.flatnonzero(high[:-1] & low[1:])


def _framing(rises: Array, ends: Array, opens: Array, multiple: int) -> tuple[int, float, int] | None:
    """The usual length of a frame, the share of frames that have it, and their number."""
    before = np.searchsorted(rises, ends)
    sent = np.diff(before, prepend=0)
    opened = np.append(0, np.searchsorted(rises, opens)).take(np.searchsorted(opens, ends))
    selected = np.minimum(sent, before - opened)
    lengths = np.where(selected > 0, selected, sent)
    # A latch pin pulses between words or spans one. Data would also move inside them.
    regular = (sent > 0) & (lengths % multiple == 0) & ((sent - lengths) % 8 == 0)
    if not regular.any():
        return None
    clocks = int(np.bincount(lengths[regular]).argmax())
    matches = regular & (lengths == clocks)
    judged = np.count_nonzero(sent[1:]) + int(matches[0])  # a capture may begin in mid-word
    share = np.count_nonzero(matches) / judged
    return (clocks, float(share), int(matches.sum())) if share >= 0.5 else None
