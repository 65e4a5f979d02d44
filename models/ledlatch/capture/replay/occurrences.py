"""A tally of instants."""

from dataclasses import dataclass, field

from ledlatch.capture.levels import Array

EXAMPLES = 100


@dataclass
class Occurrences:
    """How often something happened, and when first."""

    count: int = 0
    first_ps: int = 0
    examples_ps: list[int] = field(default_factory=list)

    def add(self, times_ps: Array) -> None:
        if len(times_ps):
            self.first_ps = self.first_ps if self.count else int(times_ps[0])
            self.count += len(times_ps)
            self.examples_ps += times_ps[: EXAMPLES - len(self.examples_ps)].tolist()

    def __bool__(self) -> bool:
        return self.count > 0

    def __or__(self, other: "Occurrences") -> "Occurrences":
        first_ps = min((seen.first_ps for seen in (self, other) if seen), default=0)
        return Occurrences(self.count + other.count, first_ps, sorted(self.examples_ps + other.examples_ps)[:EXAMPLES])
