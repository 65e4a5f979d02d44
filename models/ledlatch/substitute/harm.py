"""A difference between two parts, and how much it could hurt."""

from collections.abc import Iterable
from enum import IntEnum
from typing import NamedTuple


class Harm(IntEnum):
    """From the least to the worst."""

    NONE = 0
    MINOR = 1  # worth knowing, or put right with the resistor that has to be chosen anyway
    FIRMWARE = 2  # slower firmware puts it right
    BOARD = 3  # the board may need other parts, or its LEDs less current
    FUNCTION = 4
    DESTROYED = 5
    CANNOT_RUN = 6

    def __str__(self) -> str:
        return self.name.lower().replace("_", " ")


class Difference(NamedTuple):
    harm: Harm
    brief: str  # fits a table's cell
    sentence: str


def in_sentences(differences: Iterable[Difference]) -> list[Difference]:
    """The worst first. Those of one harm that open alike, as with "Stricter rule: ", become one sentence."""
    joined: dict[tuple[Harm, str], list[Difference]] = {}
    for difference in sorted(differences, key=lambda difference: -difference.harm):
        joined.setdefault((difference.harm, difference.sentence.partition(": ")[0]), []).append(difference)
    return [_as_one(opening, alike) for (_, opening), alike in joined.items()]


def _as_one(opening: str, alike: list[Difference]) -> Difference:
    if len(alike) == 1:
        return alike[0]
    rests = (difference.sentence.partition(": ")[2].removesuffix(".") for difference in alike)
    return alike[0]._replace(sentence=f"{opening}: {'; '.join(rests)}.")
