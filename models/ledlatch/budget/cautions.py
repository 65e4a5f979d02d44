"""Dangers in a load that break no rating. Each belongs in the result, where it cannot be overlooked."""

from collections.abc import Iterator

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Switch
from ledlatch.units import format_quantity

from .load import HEAT, Load, drop_of, load_of
from .operating_point import Design
from .result import Caution


def cautions_of(part: Part, design: Design, load: Load) -> Iterator[Caution]:
    yield from _of_heat(part, design, load)
    drive = part.ratings.drive
    if isinstance(drive, Switch) and drive.duty_curve_lost and design.lit > 1:
        continuous_ma = drop_of(part, drive, design).continuous_ma
        if continuous_ma and load.current_ma > continuous_ma:
            why = f"the maker's curve for over {continuous_ma:g} mA is lost"
            yield Caution(f"the number lit at once was not checked ({why})", unchecked="outputs lit at once")


def _of_heat(part: Part, design: Design, load: Load) -> Iterator[Caution]:
    limit_w, heat = design.package.limit_w(design.ambient_c), format_quantity(load.heat_w, "W")
    if load.most_heat_w > load.heat_w:
        heat += f" to {format_quantity(load.most_heat_w, 'W')}"
    if design.package.power_w is None:
        yield Caution(f"heat was not checked ({heat}; the datasheet gives no limit)", unchecked=HEAT)
    elif load.heat_w <= limit_w < load.most_heat_w:
        is_switched = isinstance(part.ratings.drive, Switch)
        unknown = "the output's drop is not known" if is_switched else "give the LED's voltage"
        yield Caution(f"heat was not checked ({heat}; {unknown})", unchecked=HEAT)
    elif design.duty < 1:
        steady_w = load_of(part, design._replace(duty=1)).most_heat_w
        if load.heat_w <= limit_w < steady_w:
            yield Caution(f"it would overheat if a scan stalled with the LEDs lit ({format_quantity(steady_w, 'W')})")
