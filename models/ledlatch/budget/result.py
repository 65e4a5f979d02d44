"""What a budget finds."""

from dataclasses import dataclass, field


@dataclass(frozen=True)
class Rating:
    """A value against its limit. The margin is negative if the rating is broken."""

    name: str
    value: float
    limit: float
    margin: float
    unit: str

    @property
    def ok(self) -> bool:
        return self.margin >= 0


@dataclass(frozen=True)
class Resistor:
    """A preferred value that keeps within the current limits, and the LED current that it gives."""

    series: str
    ohms: float
    min_ma: float
    max_ma: float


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

    @property
    def ok(self) -> bool:
        return all(rating.ok for rating in self.ratings)


def at_most(name: str, value: float, limit: float, unit: str) -> Rating:
    return Rating(name, value, limit, round(limit - value, 9), unit)


def at_least(name: str, value: float, limit: float, unit: str) -> Rating:
    return Rating(name, value, limit, round(value - limit, 9), unit)
