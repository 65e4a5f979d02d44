"""A board designer's operating point, checked for sense and with its defaults filled in."""

from typing import NamedTuple

from ledlatch.datasheet.conditions import Conditions, Range
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner, CurrentSink, Package
from ledlatch.errors import LedlatchError

LEAST_MA, MOST_MA, MOST_OHMS = 0.001, 2000, 1e7
#: Corners that meet are written with a hair between them, as 4.499 and 4.5, so that each supply has one corner.
_HAIR_V = 0.01


class Design(NamedTuple):
    corner: Corner
    package: Package
    vcc_v: float
    ambient_c: float
    led_supply_v: float
    led_vf_v: float | None
    current_ma: float | None
    rc_ohms: float | None
    lit: int  # on each chip
    duty: float
    common_cathode: bool
    logic_v: float | None  # the controller's high level
    series_ohms: float | None = None

    def outside(self, figure: str, conditions: Conditions, current_ma: float | None = None) -> list[str]:
        """A note, if the datasheet gives `figure` for other conditions than this design's."""
        ways = list(conditions.departures(self.vcc_v, self.ambient_c, current_ma, self.lit))
        return [f"The datasheet gives {figure} only {', and '.join(ways)}."] if ways else []

    @property
    def spare_v(self) -> float | None:
        """What the LED leaves for the output and any series resistor."""
        return None if self.led_vf_v is None else self.led_supply_v - self.led_vf_v

    @property
    def available_v(self) -> float:
        """The most that can be across a lit output."""
        return self.led_supply_v - (self.led_vf_v or 0)

    def set_by(
        self, *, current_ma: float | None = None, rc_ohms: float | None = None, series_ohms: float | None = None
    ) -> "Design":
        """The same board with another current or resistor."""
        return self._replace(current_ma=current_ma, rc_ohms=rc_ohms, series_ohms=series_ohms)


def require_range(name: str, value: float | None, above: float, at_most: float, unit: str) -> None:
    if value is not None and not above < value <= at_most:
        raise LedlatchError(f"{name} must be above {above:g} and at most {at_most:g}{unit}, not {value:g}{unit}")


def choose_corner(part: Part, name: str | None, vcc_v: float | None) -> Corner:
    """Without a name, the first corner whose supply range holds `vcc_v`; failing that, the default or one beside it."""
    if name or vcc_v is None:
        return part.corner(name)

    def misses_by_v(corner: Corner) -> float:
        return max(0, corner.vcc_v[0] - vcc_v, vcc_v - corner.vcc_v[1])

    fitting = [corner for corner in part.corners if misses_by_v(corner) == 0]
    in_a_gap = [corner for corner in part.corners if corner.vcc_v[1] < vcc_v < supply_range(part, corner)[1]]
    least_v, most_v = supply_range(part, part.corner())
    beside_default = [corner for corner in part.corners if least_v <= corner.vcc_v[0] and corner.vcc_v[1] <= most_v]
    return min(fitting or in_a_gap or beside_default, key=misses_by_v)


def supply_range(part: Part, corner: Corner) -> Range:
    """The supplies that the part runs on without a break, from that corner's outwards."""
    least_v, most_v = corner.vcc_v
    for _ in part.corners:
        for low_v, high_v in (each.vcc_v for each in part.corners):
            if low_v <= most_v + _HAIR_V and high_v >= least_v - _HAIR_V:
                least_v, most_v = min(least_v, low_v), max(most_v, high_v)
    return least_v, most_v


def only_sources(part: Part) -> bool:
    """Then its LEDs must have a common cathode."""
    return (part.stored_1_gives, part.stored_0_gives) == ("H", "Z")


def check_sense(part: Part, design: Design) -> None:
    """Refuse what no board could be. A real board that breaks a rating is a result, not an error."""
    require_range("VCC", design.vcc_v, 0, 50, " V")
    require_range("the LED supply", design.led_supply_v, 0, 250, " V")
    require_range("the LED forward voltage", design.led_vf_v, 0, 250, " V")
    require_range("the logic level", design.logic_v, 0, 50, " V")
    require_range("the current", design.current_ma, LEAST_MA, MOST_MA, " mA")
    require_range("RC", design.rc_ohms, 0, MOST_OHMS, " ohms")
    require_range("the series resistor", design.series_ohms, 0, MOST_OHMS, " ohms")
    require_range("the ambient temperature", design.ambient_c, -273.15, 300, " °C")
    require_range("the duty", design.duty, 0, 1, "")
    if not 0 <= design.lit <= part.bits:
        raise LedlatchError(f"0 to {part.bits} LEDs of each {part.name} can be lit, not {design.lit}")
    if design.rc_ohms is not None and design.current_ma is not None:
        raise LedlatchError("RC sets the current, so give one or the other")
    if design.rc_ohms is not None and not isinstance(part.ratings.drive, CurrentSink):
        raise LedlatchError(f"{part.name} has no RC pin: its LEDs need series resistors. Give one, or the current")
    if design.series_ohms is not None:
        if isinstance(part.ratings.drive, CurrentSink):
            raise LedlatchError(f"{part.name} regulates its current, so no series resistor sets it. Give RC instead")
        if design.current_ma is not None:
            raise LedlatchError("the series resistor sets the current, so give one or the other")
        if design.led_vf_v is None:
            raise LedlatchError("the current through a series resistor depends on the LED's forward voltage: give that")
    if design.spare_v is not None and design.spare_v <= 0:
        raise LedlatchError(f"an LED of {design.led_vf_v:g} V cannot light from {design.led_supply_v:g} V")
    if design.common_cathode and (part.stored_1_gives != "H" or design.led_supply_v != design.vcc_v):
        raise LedlatchError("common-cathode LEDs need a part that drives high, and run from its VCC")
    coldest_c, hottest_c = design.corner.ambient_c
    if coldest_c == hottest_c != design.ambient_c:
        raise LedlatchError(
            f"corner {design.corner.name} holds at {hottest_c:g} °C only, not at {design.ambient_c:g} °C"
        )
