"""What the lit LEDs ask of one chip, against the ratings that depend on their current.

More current never mends one of these ratings, `TOO_LITTLE` apart. `advice.py` relies on that to find the most.
"""

from typing import NamedTuple

from ledlatch.datasheet.conditions import Range
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink, Switch

from .drop import Drop, output_drop
from .operating_point import MOST_MA, Design
from .result import Rating, at_least, at_most
from .search import highest

HEAT, TOO_LITTLE, HEADROOM = "dissipation", "least current that regulates", "output headroom"
EACH_PIN, DRIVEN = "current for each pin", "current that the headroom allows"
#: Breaking one of these gives the wrong current. Breaking any other can destroy the chip.
HARMLESS = (TOO_LITTLE, HEADROOM, DRIVEN)


class Load(NamedTuple):
    current_ma: float
    range_ma: Range  # from the weakest output to the strongest
    output_v: float  # across a lit output
    heat_w: float
    most_heat_w: float  # more than `heat_w` only if the voltage across an output is not known
    ratings: list[Rating]

    @property
    def ok(self) -> bool:
        return all(rating.ok for rating in self.ratings)


def load_of(part: Part, design: Design) -> Load:
    drive = part.ratings.drive
    load = _regulated(part, drive, design) if isinstance(drive, CurrentSink) else _switched(part, drive, design)
    if pin_w := part.ratings.pin_w:
        load.ratings.append(at_most("dissipation in each output", load.range_ma[1] * load.output_v / 1000, pin_w, "W"))
    if design.package.power_w is not None:
        load.ratings.append(at_most(HEAT, load.heat_w, design.package.limit_w(design.ambient_c), "W"))
    return load


def drop_of(part: Part, drive: Switch, design: Design) -> Drop:
    return output_drop(part, drive, design.corner, design.vcc_v, design.common_cathode)


def total_limit_ma(part: Part, design: Design, current_ma: float) -> float:
    """Where the datasheet gives no total, every output at its own limit stands in."""
    ratings, drive = part.ratings, part.ratings.drive
    if isinstance(drive, CurrentSink):
        return ratings.total_ma or part.bits * ratings.pin_ma
    continuous_ma = drop_of(part, drive, design).continuous_ma or ratings.pin_ma
    limits_ma = [ratings.total_ma or part.bits * (ratings.pin_ma if ratings.pin_w else continuous_ma)]
    if current_ma > continuous_ma:
        limits_ma += [part.bits * continuous_ma] * drive.duty_curve_lost
        limits_ma += filter(None, [drive.curve_total_ma])
    return min(limits_ma)


def _heat_w(part: Part, design: Design, current_ma: float, output_v: float) -> float:
    return (design.vcc_v * part.ratings.supply_ma + design.lit * design.duty * current_ma * output_v) / 1000


def _regulated(part: Part, drive: CurrentSink, design: Design) -> Load:
    current_ma = design.current_ma or drive.current_ma(design.rc_ohms or 0, design.vcc_v)
    weakest_ma, strongest_ma = drive.range_ma(current_ma)
    spread_percent = round(100 * (strongest_ma / current_ma - 1), 1)
    least_ma, most_ma = _settable_ma(drive, design, current_ma)
    ratings = [
        at_most(EACH_PIN, current_ma, most_ma, "mA"),
        at_most(f"current with +{spread_percent:g} % spread", strongest_ma, part.ratings.pin_ma, "mA"),
        at_most("total current", design.lit * strongest_ma, total_limit_ma(part, design, current_ma), "mA"),
    ]
    if least_ma:
        ratings.append(at_least(TOO_LITTLE, current_ma, least_ma, "mA"))
    headroom = at_least(HEADROOM, design.available_v, drive.headroom_v(current_ma), "V")
    if design.led_vf_v is not None or not headroom.ok:
        ratings.append(headroom)
    output_v = min(headroom.limit, design.available_v) if design.spare_v is None else design.spare_v
    heat_w, most_heat_w = (_heat_w(part, design, strongest_ma, volts) for volts in (output_v, design.available_v))
    return Load(current_ma, (weakest_ma, strongest_ma), output_v, heat_w, most_heat_w, ratings)


def _settable_ma(drive: CurrentSink, design: Design, current_ma: float) -> Range:
    """The least and the most that may be set.

    Makers give their resistors to three digits, so the one for a limit may give a hair more or less than that limit.
    """
    least_ma, most_ma = drive.min_set_ma, drive.most_ma(design.vcc_v)

    def with_rounded_resistor(limit_ma: float) -> float:
        ohms = drive.ohms(limit_ma, design.vcc_v)
        return drive.current_ma(float(f"{ohms:.3g}"), design.vcc_v) if ohms > 0 else limit_ma

    if drive.offset_ohms and drive.ohms(most_ma, design.vcc_v) < 0:  # even a short circuit sets less
        most_ma = drive.current_ma(0, design.vcc_v)
    elif design.rc_ohms and most_ma < current_ma <= with_rounded_resistor(most_ma):
        most_ma = current_ma
    elif most_ma < current_ma <= drive.example_ma:
        most_ma = drive.example_ma
    if design.rc_ohms and least_ma > current_ma >= with_rounded_resistor(least_ma):
        least_ma = current_ma
    return least_ma, most_ma


def _switched(part: Part, drive: Switch, design: Design) -> Load:
    drop, available_v = drop_of(part, drive, design), design.available_v

    def most_through_ma(ohms: float) -> float:
        """With the output at its largest drop."""
        return highest(lambda ma: ma * ohms / 1000 + drop.volts(ma) <= available_v, MOST_MA)

    if design.series_ohms:  # no least drop is given, so the strongest output is one that drops nothing
        weakest_ma, current_ma = most_through_ma(design.series_ohms), 1000 * available_v / design.series_ohms
    else:
        weakest_ma = current_ma = design.current_ma or 0
    ratings = [
        at_most(EACH_PIN, current_ma, part.ratings.pin_ma, "mA"),
        at_most("total current", design.lit * current_ma, total_limit_ma(part, design, current_ma), "mA"),
    ]
    if drop.volts(current_ma) > available_v and not design.series_ohms:
        ratings.append(at_most(DRIVEN, current_ma, most_through_ma(0), "mA"))
    output_v = min(drop.volts(current_ma), available_v)
    most_output_v = output_v if drop.is_known else available_v
    heat_w, most_heat_w = (_heat_w(part, design, current_ma, volts) for volts in (output_v, most_output_v))
    return Load(current_ma, (weakest_ma, current_ma), output_v, heat_w, most_heat_w, ratings)
