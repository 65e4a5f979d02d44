"""The LEDs' share of a budget: current, resistors and heat."""

from collections.abc import Iterator

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink, Switch
from ledlatch.units import format_quantity

from .advice import least_series_ohms, most_lit, possible_ma, preferred_values, without_new_cautions
from .cautions import cautions_of
from .load import EACH_PIN, Load, drop_of, load_of, total_limit_ma
from .operating_point import Design
from .result import Budget


def add_leds(part: Part, design: Design, budget: Budget, *, advise: bool) -> None:
    """`advise` is false for a board that no resistor could put right."""
    drive, load = part.ratings.drive, load_of(part, design)
    budget.current_ma, budget.lit, budget.current_can_be_had = load.current_ma, design.lit, load.ok
    budget.ratings += load.ratings
    if isinstance(drive, CurrentSink):
        wanted_ohms: float | None = _add_regulated(part, drive, design, load, budget)
    else:
        wanted_ohms = _add_switched(part, drive, design, load, budget)
    _add_heat(design, load, budget)
    for caution in cautions_of(part, design, load):
        budget.add_caution(caution)
    if not advise:
        return
    budget.possible_ma, budget.most_lit = possible_ma(part, design), most_lit(part, design)
    if budget.possible_ma and wanted_ohms is not None:
        currents_ma = without_new_cautions(part, design, load, budget.possible_ma)
        budget.resistors += preferred_values(part, design, wanted_ohms, currents_ma)
        if isinstance(drive, Switch):
            budget.least_series_ohms = least_series_ohms(design, currents_ma)


def _add_regulated(part: Part, drive: CurrentSink, design: Design, load: Load, budget: Budget) -> float:
    """Returns the setting resistor for the wanted current, which is not above 0 if there is none."""
    ohms = design.rc_ohms or drive.ohms(load.current_ma, design.vcc_v)
    budget.rc_ohms, budget.current_range_ma = ohms if ohms > 0 else None, load.range_ma
    budget.notes += _regulated_notes(part, drive, design, load)
    return ohms


def _regulated_notes(part: Part, drive: CurrentSink, design: Design, load: Load) -> Iterator[str]:
    most_ma = drive.most_ma(design.vcc_v)
    if most_ma < load.current_ma and all(rating.ok for rating in load.ratings if rating.name == EACH_PIN):
        yield f"The maker's resistor for {most_ma:g} mA, given to three digits, sets this much, so it passes."
    spread = f"the ±{100 * drive.spread_for(load.current_ma):g} % spread"
    yield from design.outside(spread, drive.spread_at, load.current_ma)
    if drive.curve:
        yield f"The current is interpolated from the maker's points: {drive.law}."
    if not part.ratings.total_ma:
        yield f"The datasheet gives no total current, so {part.bits} times the pin limit stands in."
    yield f"The supply current used is the highest that it gives, {part.ratings.supply_ma:g} mA."
    if design.spare_v is None:
        least_v = format_quantity(load.output_v, "V")
        yield (
            f"With no LED forward voltage, the dissipation is the least possible: {least_v} across each output. "
            "Give the LED supply and forward voltage for the real figure."
        )


def _add_switched(part: Part, drive: Switch, design: Design, load: Load, budget: Budget) -> float | None:
    """Returns the series resistor for the wanted current: 0 if there is none, and None if it cannot be known."""
    drop = drop_of(part, drive, design)
    budget.output_drop_v, budget.drop_is_estimate = load.output_v, drop.is_estimate(load.current_ma)
    budget.notes += filter(None, [drop.origin(load.current_ma)])
    if stated := drive.drops_at.get(design.corner.name):
        budget.notes += design.outside(f"the output drop of {format_quantity(load.output_v, 'V')}", stated)
    if drop.continuous_ma and load.current_ma > drop.continuous_ma:
        budget.notes += _duty_curve_notes(drive, drop.continuous_ma, total_limit_ma(part, design, load.current_ma))
    if design.spare_v is None:
        budget.notes.append("Give the LED forward voltage to get the series resistor.")
        return None
    if design.series_ohms:
        budget.current_range_ma = load.range_ma
    ohms = design.series_ohms or 1000 * (design.spare_v - load.output_v) / load.current_ma
    budget.series_ohms = ohms or None
    budget.notes.append(
        "The datasheet gives no least drop, so a resistor's current runs from the output's largest drop to none at all."
    )
    return ohms


def _duty_curve_notes(drive: Switch, continuous_ma: float, total_ma: float) -> Iterator[str]:
    """Above the current that all may carry at once, some makers give a curve of how many may be lit for how long."""
    held = f"the total is held to {total_ma:g} mA"
    if drive.curve_total_ma:
        yield f"Above {continuous_ma:g} mA {held}, read from the graph of duty against current."
    if drive.duty_curve_lost:
        yield f"The curve for more than {continuous_ma:g} mA is lost from our copy, so {held}."


def _add_heat(design: Design, load: Load, budget: Budget) -> None:
    budget.dissipation_w = load.heat_w
    budget.junction_c = design.package.junction_c(design.ambient_c, load.heat_w)
    budget.junction_limit_c = design.package.junction_limit_c
    if design.duty < 1:
        budget.notes.append("The duty lowers the heat only if the LEDs are switched far faster than the package warms.")
