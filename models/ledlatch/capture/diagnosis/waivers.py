"""What the user has overruled: timing rules and hints, in one list of names."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.timing.monitor import waivers

from .hints import HINT_NAMES


class Waivers(NamedTuple):
    rules: frozenset[str]
    hints: frozenset[str]


def sort_waivers(part: Part, waive: Iterable[str], other_hints: Collection[str] = ()) -> Waivers:
    """`other_hints` are those that only this sort of source gives."""
    hints = [*HINT_NAMES, *other_hints]
    names = waivers(part, waive, hints)
    return Waivers(rules=names.difference(hints), hints=names.intersection(hints))
