"""The electrical figures of a part's file."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field, replace
from itertools import pairwise
from math import inf
from typing import NamedTuple

from .conditions import ANYWHERE, Conditions, Range

CLAMP_V = 0.5  # how far above VCC a CMOS output may be taken
#: No plan may go hotter, whatever figure a datasheet gives: the one above this is a thermal shutdown.
MAX_JUNCTION_C = 150
#: Makers round their derating, so a line that was drawn to 150 °C may end this much later.
_DERATING_ROUNDED_C = 5


@dataclass(frozen=True)
class Package:
    """A package, or a way of mounting one, and the power it may dissipate."""

    name: str
    power_w: float | None  # None: the datasheet gives no figure
    derate_above_c: float = 25
    derate_mw_per_c: float = 0

    @classmethod
    def from_theta(cls, name: str, c_per_w: float, junction_c: float) -> "Package":
        """From the thermal resistance to the air, and the highest junction temperature, of which 150 °C counts."""
        junction_c = min(junction_c, MAX_JUNCTION_C)
        return cls(name, round((junction_c - 25) / c_per_w, 3), 25, round(1000 / c_per_w, 2))

    @property
    def _derating_ends_c(self) -> float | None:
        """Where no power is left, which is the junction temperature that the maker had in mind."""
        if not (self.power_w and self.derate_mw_per_c):
            return None
        return self.derate_above_c + 1000 * self.power_w / self.derate_mw_per_c

    @property
    def junction_limit_c(self) -> float | None:
        ends_c = self._derating_ends_c
        return None if ends_c is None else min(round(ends_c), MAX_JUNCTION_C)

    def limit_w(self, ambient_c: float) -> float:
        if self.power_w is None:
            return inf
        excess_c = max(0.0, ambient_c - self.derate_above_c)
        overshoot_c = (self._derating_ends_c or 0) - MAX_JUNCTION_C
        if overshoot_c > _DERATING_ROUNDED_C:
            excess_c += overshoot_c
        return max(0.0, self.power_w - excess_c * self.derate_mw_per_c / 1000)

    def junction_c(self, ambient_c: float, power_w: float) -> float | None:
        """From the slope of the derating, which is the thermal resistance. None for a package without one."""
        if self.junction_limit_c is None:
            return None
        c_per_w = 1000 / self.derate_mw_per_c
        if ambient_c < self.junction_limit_c and (limit_w := self.limit_w(ambient_c)):
            c_per_w = min(c_per_w, (self.junction_limit_c - ambient_c) / limit_w)  # undoes the maker's rounding
        return ambient_c + c_per_w * power_w


@dataclass(frozen=True)
class Corner:
    """One column of timing figures. `vcc_v` and `ambient_c` are the operating range that it serves."""

    name: str
    vcc_v: Range
    ambient_c: Range
    #: Where the datasheet states the rules, or the delays, for less than that range.
    rules_at: Conditions = ANYWHERE
    delays_at: Conditions = ANYWHERE
    typical_v: float | None = None  # the usual supply, where that is not the middle of the range

    @property
    def nominal_v(self) -> float:
        return self.typical_v or sum(self.rules_hold.vcc_v or self.vcc_v) / 2

    @property
    def rules_hold(self) -> Conditions:
        return self._narrowed(self.rules_at)

    @property
    def delays_hold(self) -> Conditions:
        return self._narrowed(self.delays_at)

    def _narrowed(self, stated: Conditions) -> Conditions:
        return replace(stated, vcc_v=stated.vcc_v or self.vcc_v, ambient_c=stated.ambient_c or self.ambient_c)


@dataclass(frozen=True)
class Threshold:
    """An input level: a share of VCC, or volts at some values of VCC, with straight lines between."""

    share: float = 0
    volts: Mapping[float, float] = field(default_factory=dict)

    def at(self, vcc_v: float) -> float:
        return self.share * vcc_v or interpolate(self.volts, vcc_v)

    def __str__(self) -> str:
        if self.share or len(set(self.volts.values())) == 1:
            return f"{self.share:g} × VCC" if self.share else f"{self.at(0):g} V"
        return ", ".join(f"{level:g} V at {vcc:g} V" for vcc, level in self.volts.items())


@dataclass(frozen=True)
class Inputs:
    """The levels that are certain to be read, and how slow an edge may be."""

    high: Threshold
    low: Threshold
    schmitt: bool = False
    #: By VCC. Empty if the datasheet sets no limit.
    slowest_edge_ns: Mapping[float, float] = field(default_factory=dict)
    clock_edge_only: bool = False  # that limit is for the shift clock alone
    above_vcc_v: float = 0.5  # the absolute rating of an input
    absolute_v: float | None = None  # the same, where it does not follow VCC

    def limit_v(self, vcc_v: float) -> float:
        return self.absolute_v or vcc_v + self.above_vcc_v


@dataclass(frozen=True)
class Switch:
    """Outputs that only switch, so each LED needs a series resistor."""

    #: For each corner, the largest drop in volts at each stated current in mA. The first
    #: current is the one that every output may carry at once, continuously.
    drop_v: Mapping[str, Mapping[float, float]]
    #: The same for an output driving high, where it can.
    high_drop_v: Mapping[float, float] = field(default_factory=dict)
    #: Above the continuous current, a curve that we do not have limits how many may be lit.
    duty_curve_lost: bool = False
    #: Where we have that curve: the total that it allows, continuously, when hottest.
    curve_total_ma: float | None = None
    #: By corner, where its drops hold for less than its range.
    drops_at: Mapping[str, Conditions] = field(default_factory=dict)
    #: The outputs are MOSFETs, so less current drops less. A bipolar output may drop nearly as much at any current.
    resistive: bool = False


class CodeEffect(NamedTuple):
    """What one value of the current code does."""

    gain: float  # it multiplies the current
    suits_ma: Range  # the currents for which the maker means it


@dataclass(frozen=True, kw_only=True)
class CurrentSink:
    """Outputs that regulate. One resistor R sets the current, in one of three ways.

    With `curve`, by the maker's points; with `reference_v`, as gain · reference / R; otherwise as
    gain · VCC / (2 · R + offset).
    """

    gain: float = 0
    offset_ohms: float = 0
    reference_v: float = 0
    curve: Mapping[float, float] = field(default_factory=dict)  # ohms: mA
    from_graph: bool = False  # the points were read from a graph, not a table
    #: Each of these two is one figure, or several by the current in mA.
    spread: float | Mapping[float, float]
    min_output_v: float | Mapping[float, float]
    #: The highest current that may be set. The spread comes on top, and counts against `pin_ma`.
    max_set_ma: float | Mapping[float, float]  # or by the VCC from which each holds
    min_set_ma: float = 0
    #: The datasheet's own worked example may round down to that limit.
    example_ma: float = 0
    spread_at: Conditions = ANYWHERE
    #: For a part with a current code: the effect of each code, and the code that the chip starts with.
    code_effect: Callable[[int], CodeEffect] | None = None
    code: int = 0

    @property
    def code_gain(self) -> float:
        return self.code_effect(self.code).gain if self.code_effect else 1

    def current_ma(self, ohms: float, vcc_v: float) -> float:
        return self.code_gain * self._uncoded_ma(ohms, vcc_v)

    def _uncoded_ma(self, ohms: float, vcc_v: float) -> float:
        if self.curve:  # current times resistance is nearly constant, so that is what is interpolated
            return interpolate({r: r * ma for r, ma in self.curve.items()}, ohms) / ohms
        if self.reference_v:
            return 1000 * self.gain * self.reference_v / ohms
        return 1000 * self.gain * vcc_v / (2 * ohms + self.offset_ohms)

    def ohms(self, current_ma: float, vcc_v: float) -> float:
        if self.curve:
            low, high = 1e-3, 1e12
            for _ in range(60):
                middle = (low * high) ** 0.5
                low, high = (middle, high) if self.current_ma(middle, vcc_v) > current_ma else (low, middle)
            return round(low, 6)
        current_ma /= self.code_gain
        if self.reference_v:
            return 1000 * self.gain * self.reference_v / current_ma
        return (1000 * self.gain * vcc_v / current_ma - self.offset_ohms) / 2

    def spread_for(self, current_ma: float) -> float:
        return _worse_neighbour(self.spread, current_ma)

    def range_ma(self, current_ma: float) -> tuple[float, float]:
        """What the weakest and the strongest output give.

        Between two stated currents the wider spread holds, but no output gives more than it may at a higher setting.
        """
        share, stated = self.spread_for(current_ma), self.spread if isinstance(self.spread, Mapping) else {}
        least = (ma * (1 - spread) for ma, spread in stated.items() if ma <= current_ma)
        most = (ma * (1 + spread) for ma, spread in stated.items() if ma >= current_ma)
        return max([current_ma * (1 - share), *least]), min([current_ma * (1 + share), *most])

    def headroom_v(self, current_ma: float) -> float:
        figures = self.min_output_v
        return interpolate(figures, current_ma) if isinstance(figures, Mapping) else figures

    def most_ma(self, vcc_v: float) -> float:
        limits = self.max_set_ma if isinstance(self.max_set_ma, Mapping) else {0.0: self.max_set_ma}
        most_ma = limits[max((from_v for from_v in limits if from_v <= vcc_v), default=min(limits))]
        return min(most_ma, self.code_effect(self.code).suits_ma[1]) if self.code_effect else most_ma

    @property
    def law(self) -> str:
        return self._uncoded_law + f" · the code's gain ({self.code_gain:.3g} at first)" * bool(self.code_effect)

    @property
    def _uncoded_law(self) -> str:
        if self.curve:
            points = ", ".join(f"{ma:g} mA at {ohms:g} Ω" for ohms, ma in self.curve.items())
            return points + " (read from a graph)" * self.from_graph
        if self.reference_v:
            return f"{self.gain:g} · {self.reference_v:g} V / R"
        return f"{self.gain:g} · VCC / (2 · RC + {self.offset_ohms:g} Ω)"


def _worse_neighbour(figures: float | Mapping[float, float], x: float) -> float:
    if not isinstance(figures, Mapping):
        return figures
    below = max((at for at in figures if at <= x), default=min(figures))
    above = min((at for at in figures if at >= x), default=max(figures))
    return max(figures[below], figures[above])


@dataclass(frozen=True)
class Ratings:
    drive: Switch | CurrentSink
    packages: tuple[Package, ...]
    pin_ma: float  # absolute
    total_ma: float | None  # None: the datasheet gives no figure
    supply_ma: float
    output_v: float | None  # None: VCC + 0.5 V, the clamp diode
    output_up_to_vcc: bool = True  # the recommended range, where it is narrower than the rating
    notes: tuple[str, ...] = ()
    inputs: Inputs | None = None  # None: not known
    output_recommended_v: float | None = None  # the same as `output_up_to_vcc`, where it is a voltage
    #: For a datasheet that limits each output's heat, and not its current. `pin_ma` then only stands in.
    pin_w: float | None = None

    def output_limit_v(self, vcc_v: float) -> float:
        return self.output_v or vcc_v + CLAMP_V

    def recommended_output_v(self, vcc_v: float) -> float:
        recommended_v = self.output_recommended_v or (vcc_v if self.output_up_to_vcc else inf)
        return min(recommended_v, self.output_limit_v(vcc_v))


def interpolate(points: Mapping[float, float], x: float) -> float:
    """Along straight lines between the points, and level beyond them."""
    ordered = sorted(points.items())
    for (x0, y0), (x1, y1) in pairwise(ordered):
        if x0 <= x <= x1:
            return y0 + (y1 - y0) * (x - x0) / (x1 - x0)
    return ordered[0 if x < ordered[0][0] else -1][1]
