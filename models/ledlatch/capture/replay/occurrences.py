"""A tally of the instants at which something happened."""

from dataclasses import dataclass, field

from ledlatch.capture.levels import Array

#: The HTML report marks examples, and has room for a few hundred of all sorts together.
MOST_EXAMPLES = 100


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
