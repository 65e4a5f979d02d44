"""What the user has overruled: timing rules and hints, in one list of names."""

from collections.abc import Collection, Iterable
from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.errors import unknown
from ledlatch.timing.intervals import unknown_rules

from .hints import HINT_NAMES


class Waivers(NamedTuple):
    rules: frozenset[str]
    hints: frozenset[str]


def sort_waivers(part: Part, waive: Iterable[str], other_hints: Collection[str] = ()) -> Waivers:
    """`other_hints` are those that only this sort of source gives."""
    rules = [*part.limits_ps(), *unknown_rules(part).values()]
    valid = [*rules, *HINT_NAMES, *other_hints]
    names = frozenset(name.lower() for name in ([waive] if isinstance(waive, str) else waive))
    for name in sorted(names.difference(valid)):
        raise unknown(f"{part.name} rule or hint", name, valid)
    return Waivers(rules=names.intersection(rules), hints=names.difference(rules))
