"""Timing requirements and output delays as a part's file states them, one figure a corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from math import inf
from typing import Literal

from ledlatch.errors import LedlatchError
from ledlatch.units import NS, SECOND

Target = Literal["serial", "on", "off"]
Slope = Literal["rise", "fall"]
#: `typical`: the datasheet gives no maximum. `missing`: it gives nothing, and the models borrow this figure.
Basis = Literal["maximum", "typical", "missing"]
MAX_FIGURE_NS = 1_000_000


@dataclass(frozen=True)
class Rule:
    """A minimum time. `clock` is empty for a width or a period."""

    kind: Literal["width", "period", "setup", "hold", "recovery"]
    pin: str
    clock: str
    limits_ps: tuple[int, ...]
    may_coincide: bool = False
    pin_edge: Slope | None = None  # None: the usual ones for this kind of pin
    clock_edge: Slope = "rise"
    level: Literal["high", "low", "both"] | None = None  # of a width
    suffix: str = ""

    @property
    def name(self) -> str:
        return "_".join(filter(None, (self.kind, self.pin, self.clock, self.suffix)))


@dataclass(frozen=True)
class Delay:
    """The longest time from a pin to the serial output, or to a parallel output driving or floating."""

    pin: str
    target: Target
    delays_ps: tuple[int, ...]  # to the slowest output
    basis: Basis = "maximum"
    least_ps: tuple[int, ...] = ()
    lead_ps: tuple[int, ...] = ()  # where outputs are staggered: how much sooner each one moves

    @property
    def name(self) -> str:
        return f"{self.pin}_to_{self.target}"

    @property
    def first_output_ps(self) -> tuple[int, ...]:
        """The delay to the output that moves first, at each corner. Without a stagger that is `delays_ps`."""
        return tuple(slowest_ps - max(self.lead_ps, default=0) for slowest_ps in self.delays_ps)

    @property
    def mark(self) -> str:
        """What to say beside a figure that is not a maximum."""
        return {"maximum": "", "typical": "typical", "missing": "not given; borrowed"}[self.basis]


def _ps(what: str, figures_ns: Sequence[float], least: float = 0) -> tuple[int, ...]:
    for figure in figures_ns:
        if not isinstance(figure, int | float) or not least <= figure <= MAX_FIGURE_NS:
            raise LedlatchError(f"{what}: {figure!r} is not a time from {least:g} to {MAX_FIGURE_NS:,} ns")
    return tuple(round(figure * NS) for figure in figures_ns)


def width(pin: str, *ns: float, level: Literal["high", "low", "both"] | None = None) -> Rule:
    """Without `level`: both levels of a clock, and the level at which any other pin is not idle."""
    return Rule("width", pin, "", _ps(f"rules: width_{pin}", ns, 0.001), level=level)


def width_high(pin: str, *ns: float) -> Rule:
    return replace(width(pin, *ns, level="high"), suffix="high")


def width_low(pin: str, *ns: float) -> Rule:
    return replace(width(pin, *ns, level="low"), suffix="low")


def max_mhz(pin: str, *mhz: float) -> Rule:
    if not all(isinstance(figure, int | float) and 0 < figure < inf for figure in mhz):
        raise LedlatchError(f"rules: max_mhz of {pin} needs frequencies above 0")
    return Rule("period", pin, "", tuple(SECOND // (Fraction(str(figure)) * 10**6) for figure in mhz))


def setup(
    pin: str,
    clock: str,
    *ns: float,
    may_coincide: bool = False,
    pin_edge: Slope | None = None,
    clock_edge: Slope = "rise",
) -> Rule:
    """`pin` moves at least this long before the edge of `clock`."""
    return Rule("setup", pin, clock, _ps(f"rules: setup_{pin}_{clock}", ns), may_coincide, pin_edge, clock_edge)


def hold(pin: str, clock: str, *ns: float, pin_edge: Slope | None = None, clock_edge: Slope = "rise") -> Rule:
    """`pin` moves at least this long after the edge of `clock`."""
    return Rule("hold", pin, clock, _ps(f"rules: hold_{pin}_{clock}", ns), False, pin_edge, clock_edge)


def recovery(pin: str, clock: str, *ns: float) -> Rule:
    return Rule("recovery", pin, clock, _ps(f"rules: recovery_{pin}_{clock}", ns))


def delay(
    pin: str,
    target: Target,
    *ns: float,
    basis: Basis = "maximum",
    least: Sequence[float] = (),
    stagger: Sequence[float] = (),
) -> Delay:
    """`least` is the minimum at each corner. `stagger` is what each output, from bit 0, adds to `ns`."""
    what = f"delays: {pin}_to_{target}"
    extra_ps = _ps(what, stagger)
    last_ps = max(extra_ps, default=0)
    slowest_ps = tuple(ps + last_ps for ps in _ps(what, ns, 0.002))
    return Delay(pin, target, slowest_ps, basis, _ps(what, least), tuple(last_ps - ps for ps in extra_ps))
