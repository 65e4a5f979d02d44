"""What the user has overruled: timing rules and hints, in one list of names."""

from collections.abc import Collection, Iterable, Sequence
from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.timing.intervals import unknown_rules
from ledlatch.timing.monitor import waivers

from .hints import HINT_NAMES


class Waivers(NamedTuple):
    rules: frozenset[str]
    hints: frozenset[str]


def sort_waivers(parts: Sequence[Part], waive: Iterable[str], other_hints: Collection[str] = ()) -> Waivers:
    """`other_hints` are those that only this sort of source or board gives."""
    hints = [*HINT_NAMES, *other_hints]
    other_rules = [rule for part in parts[1:] for rule in (*part.limits_ps(), *unknown_rules(part).values())]
    names = waivers(parts[0], waive, [*other_rules, *hints])
    return Waivers(rules=names.difference(hints), hints=names.intersection(hints))
