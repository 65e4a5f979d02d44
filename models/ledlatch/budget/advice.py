"""What to fit, and what can be had in place of a current that cannot. All of it is found by trying it on the load."""

from collections.abc import Iterator

from ledlatch.datasheet.conditions import Range
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink

from .cautions import cautions_of
from .load import TOO_LITTLE, Load, load_of
from .operating_point import LEAST_MA, MOST_MA, MOST_OHMS, Design
from .resistors import SERIES, nearest
from .result import Resistor
from .search import highest

#: Below this a resistor is a piece of wire.
_LEAST_OHMS = 0.1


def possible_ma(part: Part, design: Design) -> Range | None:
    """The currents that keep the ratings, with the rest of the design as it is. None if no current does."""

    def is_not_too_much(current_ma: float) -> bool:
        ratings = load_of(part, design.set_by(current_ma=current_ma)).ratings
        return all(rating.ok for rating in ratings if rating.name != TOO_LITTLE)

    drive, most_ma = part.ratings.drive, highest(is_not_too_much, MOST_MA)
    if not isinstance(drive, CurrentSink):
        return (0, most_ma) if most_ma > LEAST_MA else None
    most_ma = min(most_ma, drive.most_ma(design.vcc_v))  # not the hair more that a worked example is allowed
    return (drive.min_set_ma, most_ma) if most_ma > LEAST_MA and most_ma >= drive.min_set_ma else None


def without_new_cautions(part: Part, design: Design, load: Load, currents_ma: Range) -> Range:
    """Those of `currents_ma` that leave a design as free of cautions as it is."""

    def has_no_caution(current_ma: float) -> bool:
        tried = design.set_by(current_ma=current_ma)
        return not any(cautions_of(part, tried, load_of(part, tried)))

    if not load.ok or any(cautions_of(part, design, load)):
        return currents_ma
    least_ma, most_ma = currents_ma
    return least_ma, highest(has_no_caution, most_ma) or most_ma


def most_lit(part: Part, design: Design) -> int:
    """How many LEDs may be lit at once at the design's own current."""
    return next((lit for lit in range(part.bits, 0, -1) if load_of(part, design._replace(lit=lit)).ok), 0)


def least_series_ohms(design: Design, currents_ma: Range) -> float:
    """No datasheet gives a least drop, so a resistor must keep the ratings with none."""
    return 1000 * design.available_v / currents_ma[1]


def preferred_values(part: Part, design: Design, wanted_ohms: float, currents_ma: Range) -> Iterator[Resistor]:
    """From each series, the nearest to `wanted_ohms` that keeps the current within `currents_ma`."""
    drive, (least_ma, most_ma) = part.ratings.drive, currents_ma
    if isinstance(drive, CurrentSink):
        setting, least_ohms = "rc_ohms", drive.ohms(most_ma, design.vcc_v)
        most_ohms = drive.ohms(least_ma, design.vcc_v) if least_ma else MOST_OHMS
    else:
        setting, least_ohms, most_ohms = "series_ohms", least_series_ohms(design, currents_ma), MOST_OHMS
    for series in SERIES:
        if ohms := nearest(series, wanted_ohms, max(least_ohms, _LEAST_OHMS), min(most_ohms, MOST_OHMS)):
            yield Resistor(series, ohms, *load_of(part, design.set_by(**{setting: ohms})).range_ma)
