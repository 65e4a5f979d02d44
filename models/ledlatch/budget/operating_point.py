"""A board designer's operating point, checked for sense and with its defaults filled in."""

from typing import NamedTuple

from ledlatch.datasheet.conditions import Conditions
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner, CurrentSink, Package
from ledlatch.errors import LedlatchError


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

    def outside(self, figure: str, conditions: Conditions, current_ma: float | None = None) -> list[str]:
        """A note, if the datasheet gives `figure` for other conditions than this design's."""
        ways = list(conditions.departures(self.vcc_v, self.ambient_c, current_ma, self.lit))
        return [f"The datasheet gives {figure} only {', and '.join(ways)}."] if ways else []

    @property
    def spare_v(self) -> float | None:
        """What the LED leaves for the output and any series resistor."""
        return None if self.led_vf_v is None else self.led_supply_v - self.led_vf_v


def require_range(name: str, value: float | None, above: float, at_most: float, unit: str) -> None:
    if value is not None and not above < value <= at_most:
        raise LedlatchError(f"{name} must be above {above:g} and at most {at_most:g}{unit}, not {value:g}{unit}")


def choose_corner(part: Part, name: str | None, vcc_v: float | None) -> Corner:
    """Without a name, the first corner whose supply range holds `vcc_v`."""
    fitting = (c for c in part.corners if vcc_v is not None and c.vcc_v[0] <= vcc_v <= c.vcc_v[1])
    return part.corner(name) if name else next(fitting, part.corner())


def check_sense(part: Part, design: Design) -> None:
    """Refuse what no board could be. A real board that breaks a rating is a result, not an error."""
    require_range("VCC", design.vcc_v, 0, 50, " V")
    require_range("the LED supply", design.led_supply_v, 0, 250, " V")
    require_range("the LED forward voltage", design.led_vf_v, 0, 250, " V")
    require_range("the logic level", design.logic_v, 0, 50, " V")
    require_range("the current", design.current_ma, 0.001, 2000, " mA")
    require_range("RC", design.rc_ohms, 0, 1e7, " ohms")
    require_range("the ambient temperature", design.ambient_c, -273.15, 300, " °C")
    require_range("the duty", design.duty, 0, 1, "")
    if not 0 <= design.lit <= part.bits:
        raise LedlatchError(f"0 to {part.bits} LEDs of each {part.name} can be lit, not {design.lit}")
    if design.rc_ohms is not None and design.current_ma is not None:
        raise LedlatchError("RC sets the current, so give one or the other")
    if design.rc_ohms is not None and not isinstance(part.ratings.drive, CurrentSink):
        raise LedlatchError(f"{part.name} has no RC pin: its LEDs need series resistors. Give the current instead")
    if design.spare_v is not None and design.spare_v <= 0:
        raise LedlatchError(f"an LED of {design.led_vf_v:g} V cannot light from {design.led_supply_v:g} V")
    if design.common_cathode and (part.stored_1_gives != "H" or design.led_supply_v != design.vcc_v):
        raise LedlatchError("common-cathode LEDs need a part that drives high, and run from its VCC")
    coldest_c, hottest_c = design.corner.ambient_c
    if coldest_c == hottest_c != design.ambient_c:
        raise LedlatchError(
            f"corner {design.corner.name} holds at {hottest_c:g} °C only, not at {design.ambient_c:g} °C"
        )
