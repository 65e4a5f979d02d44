"""The Verilog in which the wrapper asks about its pins."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

from ledlatch.pins import Event
from ledlatch_hdl.circuit import Active, Circuit

ALWAYS = "1'b1"


def level(pin: str) -> str:
    return f"pins[LEVEL][{pin.upper()}]"


def moved(pin: str) -> str:
    return f"pins[MOVED][{pin.upper()}]"


def is_at(when: Active) -> str:
    return f"{level(when.pin)} === 1'b{when.level}"


def to_level(event: Event) -> str:
    """Whether the pin is at the level that the event leaves it at."""
    return ALWAYS if event.edge == "change" else is_at(Active(event.pin, int(event.edge == "rise")))


def all_of(*terms: str) -> str:
    return " && ".join(term for term in terms if term != ALWAYS) or ALWAYS


def choose(tests: Sequence[str], if_all_hold: str, otherwise: str) -> str:
    """Icarus evaluates both sides of &&, so the first test, which should mostly fail, is made alone."""
    first, *others = tests
    if others:
        if_all_hold = f"({all_of(*others)} ? {if_all_hold} : {otherwise})"
    return f"({first} ? {if_all_hold} : {otherwise})"


def numbered(names: Iterable[str]) -> str:
    """The list of a `localparam` that counts from 0."""
    return ", ".join(f"{name.upper()} = {number}" for number, name in enumerate(names))


@dataclass(frozen=True)
class Events:
    circuit: Circuit

    @property
    def unforced(self) -> str:
        direct = self.circuit.direct
        return is_at(direct.when).replace("===", "!==") if direct else ALWAYS

    def guard(self, event: Event) -> str:
        return self.unforced if event.unless_forced else ALWAYS

    def holds(self, event: Event) -> str:
        """Whether a move of the event's pin is that event."""
        return all_of(to_level(event), self.guard(event))

    def tests(self, event: Event) -> list[str]:
        """The terms of `happens`, with the pin's level first."""
        return [term for term in (to_level(event), moved(event.pin), self.guard(event)) if term != ALWAYS]

    def happens(self, event: Event) -> str:
        return all_of(moved(event.pin), self.holds(event))

    def stamp(self, event: Event) -> str:
        """The index of the time at which it last happened."""
        return f"{event.pin}_{event.edge}{'_unforced' * (self.guard(event) != ALWAYS)}".upper()
