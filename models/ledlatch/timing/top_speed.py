"""The fastest legal clock and refresh rate, and the figure that sets them."""

from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.units import SECOND, format_rounded_ns

from .intervals import data_rule
from .links import link_arc
from .stimulus import Stimulus


class TopSpeed(NamedTuple):
    period_ps: int
    limited_by: str  # the figures that add up to that period, in words
    frame_ps: int  # to shift in a whole word and latch it

    @property
    def clock_hz(self) -> int:
        return SECOND // self.period_ps

    @property
    def refresh_hz(self) -> float:
        return SECOND / self.frame_ps


def fastest(part: Part, corner: str | None = None, chips: int = 1) -> TopSpeed:
    figures_ps = part.limits_ps(corner) | part.delays_ps(corner)
    clock, setup = part.table.clock, data_rule(part, "setup")

    def width(level: str) -> str:
        own_rule = f"width_{clock}_{level}"
        return own_rule if own_rule in figures_ps else f"width_{clock}"

    # Each of these sums of figures must fit into one period. A part need not have them all.
    sums = [[f"period_{clock}"], [width("high"), width("low")], [setup, data_rule(part, "hold")]]
    crossing = [link_arc(part).name, setup]
    if chips > 1:  # a late link has only the clock's low time, and most controllers make that half a period
        sums.append(crossing * (2 if part.link.is_late else 1))
    longest = max(sums, key=lambda names: sum(figures_ps.get(name, 0) for name in names))
    terms = [name for name in longest if name in figures_ps]
    period_ps = sum(figures_ps[name] for name in terms)
    is_doubled = longest == 2 * crossing
    limited_by = " + ".join(
        f"{name} {format_rounded_ns(figures_ps[name])}" for name in (crossing if is_doubled else terms)
    )
    further_bits = part.chain_bits(chips) - 1
    return TopSpeed(
        period_ps=period_ps,
        limited_by=f"{limited_by}, in half a period" if is_doubled else limited_by,
        frame_ps=_one_bit_frame_ps(part, corner, chips) + further_bits * period_ps,
    )


def _one_bit_frame_ps(part: Part, corner: str | None, chips: int) -> int:
    """The least time from one rising clock to the next when a latch pulse comes between them."""
    stimulus = Stimulus(part, corner, chips=chips, gap_ps=1)
    stimulus.set({part.table.clock: 1})
    first_rise_ps = stimulus.time_ps
    stimulus.set({part.table.clock: 0})
    stimulus.pulse(part.table.latch)
    stimulus.set({part.table.clock: 1})
    return stimulus.time_ps - first_rise_ps
