"""What a budget finds."""

from dataclasses import dataclass, field
from typing import Literal, NamedTuple

from ledlatch.units import format_quantity


@dataclass(frozen=True)
class Rating:
    """A value against its limit. The margin is negative if the rating is broken."""

    name: str
    value: float
    limit: float
    margin: float
    unit: str
    side: Literal["at most", "at least"] = "at most"

    @property
    def ok(self) -> bool:
        return self.margin >= 0

    def value_and_limit(self) -> tuple[str, str]:
        """In words, the limit with its side. A broken rating gets as many digits as it takes to show it."""
        value = format_quantity(self.value, self.unit, beside=None if self.ok else self.limit)
        limit = format_quantity(self.limit, self.unit, beside=None if self.ok else self.value)
        return value, f"{self.side} {limit}"


@dataclass(frozen=True)
class Resistor:
    """A preferred value that keeps within the current limits, and the LED current that it gives."""

    series: str
    ohms: float
    min_ma: float
    max_ma: float


class Caution(NamedTuple):
    """A danger that breaks no rating."""

    words: str
    unchecked: str | None = None  # the rating that could not be checked, if that is the danger


@dataclass
class Budget:
    """The result of `compute_budget`. Heat and current are for one chip; a figure that does not apply is None."""

    part: str
    chain: int
    corner: str
    package: str
    vcc_v: float
    ambient_c: float
    max_clock_hz: int
    max_clock_limited_by: str
    single_chip_clock_hz: int
    single_chip_limited_by: str
    refresh_hz: float
    dissipation_limit_w: float | None
    dissipation_w: float | None = None
    current_ma: float | None = None
    current_range_ma: tuple[float, float] | None = None  # the spread between outputs
    rc_ohms: float | None = None
    series_ohms: float | None = None
    resistors: list[Resistor] = field(default_factory=list)
    ratings: list[Rating] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)
    input_high_v: float | None = None  # at least
    input_low_v: float | None = None  # at most
    slowest_edge_ns: float | None = None
    junction_c: float | None = None
    junction_limit_c: float | None = None
    output_drop_v: float | None = None  # the most, for an output that only switches
    drop_is_estimate: bool | None = None
    least_series_ohms: float | None = None  # keeps the ratings even if the output drops nothing
    #: Whether the LED current keeps the ratings that depend on it; and what would, if anything does.
    current_can_be_had: bool | None = None
    possible_ma: tuple[float, float] | None = None
    lit: int | None = None
    most_lit: int | None = None  # at the current that was asked for
    #: The names of the ratings that bear on the design and could not be checked.
    unchecked: list[str] = field(default_factory=list)
    #: Dangers that break no rating, in words. Each of `unchecked` has one.
    cautions: list[str] = field(default_factory=list)
    #: For a part with a current code: that code, and what it multiplies the current by.
    code: int | None = None
    code_gain: float | None = None

    @property
    def ok(self) -> bool:
        return all(rating.ok for rating in self.ratings)

    @property
    def clean(self) -> bool:
        """No rating is broken, none went unchecked, and there is no other caution."""
        return self.ok and not self.cautions

    def add_caution(self, caution: Caution) -> None:
        self.cautions.append(caution.words)
        self.unchecked += filter(None, [caution.unchecked])


def at_most(name: str, value: float, limit: float, unit: str) -> Rating:
    return Rating(name, value, limit, round(limit - value, 9), unit)


def at_least(name: str, value: float, limit: float, unit: str) -> Rating:
    return Rating(name, value, limit, round(value - limit, 9), unit, "at least")
