"""A tally of the instants at which something happened."""

from collections.abc import Iterable
from dataclasses import dataclass, field
from functools import reduce
from operator import or_

import numpy as np

from ledlatch.capture.levels import Array

#: The HTML report marks examples, and has room for a few hundred of all sorts together.
MOST_EXAMPLES = 100
#: Noise can give every frame a length of its own, and each key costs a pass.
_MOST_KEYS = 1000


@dataclass
class Occurrences:
    """How often something happened, and when first. It is false, and `first_ps` means nothing, if it never did."""

    count: int = 0
    first_ps: int = 0
    examples_ps: list[int] = field(default_factory=list)  # the earliest times

    def add(self, times_ps: Array) -> None:
        """`times_ps` rise, and follow those added before."""
        if not len(times_ps):
            return
        if not self.count:
            self.first_ps = int(times_ps[0])
        self.count += len(times_ps)
        room = MOST_EXAMPLES - len(self.examples_ps)
        self.examples_ps += times_ps[:room].tolist()

    def __bool__(self) -> bool:
        return self.count > 0

    def __or__(self, other: "Occurrences") -> "Occurrences":
        """Both together."""
        return Occurrences(
            count=self.count + other.count,
            first_ps=min((each.first_ps for each in (self, other) if each), default=0),
            examples_ps=sorted(self.examples_ps + other.examples_ps)[:MOST_EXAMPLES],
        )


def tally(by_key: dict[int, Occurrences], keys: Array, times_ps: Array) -> None:
    """Adds each time under its key, such as the length of its frame."""
    if not len(keys):
        return
    for key in np.flatnonzero(np.bincount(keys - keys.min()))[:_MOST_KEYS] + keys.min():
        by_key.setdefault(int(key), Occurrences()).add(times_ps[keys == key])


def together(tallies: Iterable[Occurrences]) -> Occurrences:
    return reduce(or_, tallies, Occurrences())
