"""Timing requirements and output delays as a part's file states them, one figure a corner."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from fractions import Fraction
from typing import Literal

from ledlatch.errors import LedlatchError
from ledlatch.units import NS, SECOND

from .plausible import out_of_unit

#: `late_serial` is the second serial output of a part that has two.
Target = Literal["serial", "late_serial", "on", "off"]
Slope = Literal["rise", "fall"]
#: On a part with modes: a rule for a switch of modes, for reading the error status, or for any pulse but a switch's.
During = Literal["switch", "status", "normal"]
#: `typical`: the datasheet gives no maximum. `missing`: it gives nothing, and the models borrow this figure.
Basis = Literal["maximum", "typical", "missing"]
#: No shift register has a figure outside these, other than a time of 0. One that is outside is in another unit.
MIN_FIGURE_NS, MAX_FIGURE_NS = 0.1, 1_000_000
MIN_PULSE_NS = 1  # for a width or a longest delay
MIN_MHZ, MAX_MHZ = 0.001, 999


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
    is_given: bool = True  # if not, the datasheet has no such figure, and the limit is 0
    during: During | None = None  # None: always

    @property
    def mark(self) -> str:
        return "" if self.is_given else "not given"

    @property
    def name(self) -> str:
        occasion = self.during if self.during != "normal" else None
        return "_".join(filter(None, (self.kind, self.pin, self.clock, self.suffix, occasion)))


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
    def is_serial(self) -> bool:
        return self.target in ("serial", "late_serial")

    @property
    def first_output_ps(self) -> tuple[int, ...]:
        """The delay to the output that moves first, at each corner. Without a stagger that is `delays_ps`."""
        return tuple(slowest_ps - max(self.lead_ps, default=0) for slowest_ps in self.delays_ps)

    @property
    def mark(self) -> str:
        """What to say beside a figure that is not a maximum."""
        return {"maximum": "", "typical": "typical", "missing": "not given; borrowed"}[self.basis]


def _ps(what: str, figures_ns: Sequence[float], least_ns: float | None = None) -> tuple[int, ...]:
    """Without `least_ns`, a figure may also be 0."""
    for figure in figures_ns:
        if least_ns or figure != 0:
            for mistake in out_of_unit(what, figure, "ns", least_ns or MIN_FIGURE_NS, MAX_FIGURE_NS):
                raise LedlatchError(mistake)
    return tuple(round(figure * NS) for figure in figures_ns)


def width(
    pin: str, *ns: float, level: Literal["high", "low", "both"] | None = None, during: During | None = None
) -> Rule:
    """Without `level`: both levels of a clock or the data, and any other pin's active pulse."""
    return Rule("width", pin, "", _ps(f"rules: width_{pin}", ns, MIN_PULSE_NS), level=level, during=during)


def width_high(pin: str, *ns: float) -> Rule:
    return replace(width(pin, *ns, level="high"), suffix="high")


def width_low(pin: str, *ns: float) -> Rule:
    return replace(width(pin, *ns, level="low"), suffix="low")


def max_mhz(pin: str, *mhz: float) -> Rule:
    for figure in mhz:
        for mistake in out_of_unit(f"rules: max_mhz of {pin}", figure, "MHz", MIN_MHZ, MAX_MHZ):
            raise LedlatchError(mistake)
    return Rule("period", pin, "", tuple(SECOND // (Fraction(str(figure)) * 10**6) for figure in mhz))


def setup(
    pin: str,
    clock: str,
    *ns: float,
    may_coincide: bool = False,
    pin_edge: Slope | None = None,
    clock_edge: Slope = "rise",
    during: During | None = None,
) -> Rule:
    """`pin` moves at least this long before the edge of `clock`."""
    limits_ps = _ps(f"rules: setup_{pin}_{clock}", ns)
    return Rule("setup", pin, clock, limits_ps, may_coincide, pin_edge, clock_edge, during=during)


def hold(
    pin: str,
    clock: str,
    *ns: float,
    pin_edge: Slope | None = None,
    clock_edge: Slope = "rise",
    is_given: bool = True,
    during: During | None = None,
) -> Rule:
    """`pin` moves at least this long after the edge of `clock`. A figure that is not given is written as 0."""
    if any(ns) and not is_given:
        raise LedlatchError(f"rules: hold_{pin}_{clock} is not given, so its figures must be 0")
    limits_ps = _ps(f"rules: hold_{pin}_{clock}", ns)
    return Rule("hold", pin, clock, limits_ps, False, pin_edge, clock_edge, is_given=is_given, during=during)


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
    # A borrowed figure is no datasheet's, so it may be as short as the models can work with.
    shortest_ns = 0.002 if basis == "missing" else MIN_PULSE_NS
    slowest_ps = tuple(ps + last_ps for ps in _ps(what, ns, shortest_ns))
    return Delay(pin, target, slowest_ps, basis, _ps(what, least), tuple(last_ps - ps for ps in extra_ps))
