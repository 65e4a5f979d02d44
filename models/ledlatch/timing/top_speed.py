"""The fastest legal clock and refresh rate, and the figure that sets them."""

from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.units import SECOND, format_ns

from .intervals import data_rule
from .stimulus import Stimulus


class TopSpeed(NamedTuple):
    period_ps: int
    limited_by: str
    frame_ps: int  # to shift in a whole word and latch it

    @property
    def clock_hz(self) -> int:
        return SECOND // self.period_ps

    @property
    def refresh_hz(self) -> float:
        return SECOND / self.frame_ps


def fastest(part: Part, corner: str | None = None, chips: int = 1) -> TopSpeed:
    clock, figures = part.table.clock, part.limits_ps(corner) | part.delays_ps(corner)
    setup = data_rule(part, "setup")
    levels = [f"width_{clock}{level}" for level in ("_high", "_low")]
    widths = [level if level in figures else f"width_{clock}" for level in levels]
    sums = [[f"period_{clock}"], widths, [setup, data_rule(part, "hold")]]
    if chips > 1:
        sums.append([f"{clock}_to_serial", setup])
    terms = max(sums, key=lambda names: sum(figures.get(name, 0) for name in names))
    terms = [name for name in terms if name in figures]
    period_ps = sum(figures[name] for name in terms)

    # Time one bit and a latch pulse; every further bit adds one period.
    stimulus = Stimulus(part, corner, chips=chips, gap_ps=1)
    rises_ps = []
    for _ in range(2):
        stimulus.set({clock: 1})
        rises_ps.append(stimulus.time_ps)
        stimulus.set({clock: 0})
        stimulus.pulse(part.table.latch)
    frame_ps = rises_ps[1] - rises_ps[0] + (part.chain_bits(chips) - 1) * period_ps
    return TopSpeed(period_ps, " + ".join(f"{name} {format_ns(figures[name])}" for name in terms), frame_ps)
