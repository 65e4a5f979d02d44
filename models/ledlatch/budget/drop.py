"""The most that a switching output drops, at currents and supplies for which its datasheet gives no figure."""

from collections.abc import Mapping
from dataclasses import dataclass

from ledlatch.datasheet.conditions import ANYWHERE
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner, Switch, interpolate
from ledlatch.units import format_quantity

#: A figure at less current than this is for driving logic. It is mostly margin, and says nothing about an LED.
_LEAST_LED_MA = 1
#: A MOSFET's resistance goes as 1 / (VCC - threshold). A threshold at the high end errs towards more drop.
_THRESHOLD_V = 1.0


@dataclass(frozen=True)
class Drop:
    """An output's largest drop, by its current. It never falls as the current rises."""

    stated: Mapping[float, float]  # mA: V
    stated_at_v: float
    resistive: bool
    weakening: float = 1  # how much more it drops on the design's supply than on that one

    @property
    def is_known(self) -> bool:
        return _is_for_leds(self.stated)

    @property
    def continuous_ma(self) -> float | None:
        """What every output may carry at once."""
        return min((ma for ma in self.stated if ma >= _LEAST_LED_MA), default=None)

    def volts(self, current_ma: float) -> float:
        highest_ma = max(self.stated)
        if current_ma >= highest_ma:
            stated_v = self.stated[highest_ma] * (current_ma / highest_ma if self.is_known else 1)
        elif self.resistive:  # its curve bends upwards, so a straight line between two points lies above it
            stated_v = interpolate({0: 0, **self.stated}, current_ma)
        else:
            stated_v = self.stated[min(ma for ma in self.stated if ma >= current_ma)]
        return stated_v * self.weakening

    def is_estimate(self, current_ma: float) -> bool:
        """Otherwise it is a figure of the datasheet, or a safe bound that follows from one."""
        return self.weakening > 1 or current_ma > max(self.stated)

    def origin(self, current_ma: float) -> str | None:
        """Where the figure comes from, unless the datasheet states it."""
        if current_ma in self.stated and self.weakening == 1:
            return None
        nearest_ma = min((ma for ma in self.stated if ma >= current_ma), default=max(self.stated))
        figure = f"{self.stated[nearest_ma]:g} V at {nearest_ma:g} mA"
        if self.weakening > 1:
            figure += f" and {self.stated_at_v:g} V, scaled to this lower supply"
        how = "an estimate" if self.is_estimate(current_ma) else "a safe bound"
        return f"The output's drop at {format_quantity(current_ma, 'mA')} is {how}, from the datasheet's {figure}."


def output_drop(part: Part, drive: Switch, corner: Corner, vcc_v: float, drives_high: bool = False) -> Drop:
    """A corner with no figure for an LED's current borrows from the corner nearest to its supply."""
    if drives_high and drive.high_drop_v:
        source, stated = part.corner(), drive.high_drop_v
    else:
        usable = [each for each in part.corners if _is_for_leds(drive.drop_v[each.name])]
        nearest = min(usable, key=lambda each: abs(each.vcc_v[0] - vcc_v), default=corner)
        source = corner if corner in usable else nearest
        stated = drive.drop_v[source.name]
    supply_v = max(vcc_v, corner.vcc_v[0])
    stated_at_v = (drive.drops_at.get(source.name, ANYWHERE).vcc_v or source.vcc_v)[0]
    weakening = (stated_at_v - _THRESHOLD_V) / max(supply_v - _THRESHOLD_V, 0.1) if supply_v < stated_at_v else 1
    return Drop(stated, stated_at_v, drive.resistive, max(1, weakening))


def _is_for_leds(drops: Mapping[float, float]) -> bool:
    return max(drops) >= _LEAST_LED_MA
