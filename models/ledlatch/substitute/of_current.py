"""Whether the new part can carry the LEDs' current, and the resistors that it needs for it."""

from collections.abc import Iterator

from ledlatch.budget.cautions import cautions_of
from ledlatch.budget.drop import output_drop
from ledlatch.budget.load import HARMLESS, HEAT, load_of
from ledlatch.budget.result import Budget
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner, CurrentSink
from ledlatch.units import format_quantity

from .harm import Difference, Harm
from .swap import Swap


def of_current(swap: Swap) -> Iterator[Difference]:
    # Outputs that regulate turn the rest of the LED supply into heat, so without that supply the heat is not known.
    regulates = isinstance(swap.new.ratings.drive, CurrentSink)
    knows_heat = bool(swap.board.current_ma and (swap.board.led_supply_v or not regulates))
    if swap.board.current_ma:
        yield from _on_the_board(swap, knows_heat)
    else:
        yield from _lower_ratings(swap)
    if not knows_heat:
        yield from _lower_dissipation(swap)
    yield from _resistors(swap)


def _lower(what: str, unit: str, before: float, after: float) -> Iterator[Difference]:
    """A resistor sets the current, so at worst a lower rating means dimmer LEDs."""
    if after < before:
        change = f"{format_quantity(after, unit, beside=before)}, not {format_quantity(before, unit, beside=after)}"
        yield Difference(Harm.BOARD, f"{what} {change}", f"Lower rating: {what} {change}.")


def _lower_ratings(swap: Swap) -> Iterator[Difference]:
    old, new = swap.old, swap.new
    old_total, new_total = (part.ratings.total_ma or part.bits * part.ratings.pin_ma for part in (old, new))
    yield from _lower("total current", "mA", old_total, swap.chips * new_total)
    yield from _lower("current for each pin", "mA", old.ratings.pin_ma, new.ratings.pin_ma)
    before_ma, after_ma = _working_ma(old, swap.old_corner, swap.vcc_v), _working_ma(new, swap.new_corner, swap.vcc_v)
    yield from _lower("working current", "mA", before_ma, after_ma)
    old_least_ma, new_least_ma = (getattr(part.ratings.drive, "min_set_ma", 0) for part in (old, new))
    if new_least_ma > old_least_ma:
        least = f"regulates from {new_least_ma:g} mA only"
        yield Difference(Harm.MINOR, least, f"It {least}.")


def _working_ma(part: Part, corner: Corner, vcc_v: float) -> float:
    drive = part.ratings.drive
    if isinstance(drive, CurrentSink):
        return drive.most_ma(vcc_v)
    return output_drop(part, drive, corner, vcc_v).continuous_ma or part.ratings.pin_ma


def _lower_dissipation(swap: Swap) -> Iterator[Difference]:
    old_w, new_w = (max(package.power_w or 0 for package in part.ratings.packages) for part in (swap.old, swap.new))
    if new_w:
        yield from _lower("dissipation, at best,", "W", old_w, swap.chips * new_w)
    else:
        yield Difference(Harm.BOARD, "no limit is given for heat", "Its datasheet gives no limit for dissipation.")


def _on_the_board(swap: Swap, knows_heat: bool) -> Iterator[Difference]:
    new, design = swap.new, swap.design
    load = load_of(new, design)
    wanted = format_quantity(load.current_ma, "mA")
    for rating in (rating for rating in load.ratings if not rating.ok):
        figures = "{} {} ({})".format(rating.name, *rating.value_and_limit())
        harm = Harm.CANNOT_RUN if rating.name in HARMLESS else Harm.DESTROYED
        yield Difference(harm, figures, f"It cannot give {wanted} to every LED at once: {figures}.")
    for caution in cautions_of(new, design, load):
        if knows_heat or caution.unchecked != HEAT:
            yield Difference(Harm.BOARD, caution.words.partition(" (")[0], f"On this board {caution.words}.")
    heat_w = load.most_heat_w if knows_heat else load.heat_w
    cool = [package.name for package in new.ratings.packages if heat_w <= package.limit_w(design.ambient_c)]
    if load.ok and 0 < len(cool) < len(new.ratings.packages):
        only = f"is sure to keep cool only in package {' or '.join(cool)}"
        yield Difference(Harm.BOARD, only.removeprefix("is "), f"It {only}.")


def _resistors(swap: Swap) -> Iterator[Difference]:
    old, new = swap.old.ratings.drive, swap.new.ratings.drive
    advice = _advice(swap.budget) if swap.board.current_ma else ""
    if isinstance(new, CurrentSink):
        change = "New setting resistor" if isinstance(old, CurrentSink) else "It needs a setting resistor"
        brief = (
            f"setting resistor {format_quantity(swap.budget.rc_ohms or 0, 'Ω')}" if advice else "a new setting resistor"
        )
        yield Difference(Harm.MINOR, brief, f"{change}: {advice or _law(new)}.")
    elif isinstance(old, CurrentSink):
        sentence = f"It does not regulate: each LED needs a series resistor{f', {advice}' * bool(advice)}."
        yield Difference(Harm.BOARD, "each LED needs a series resistor", sentence)
    elif advice:
        yield Difference(Harm.MINOR, "check the series resistors", f"Series resistors to suit it: {advice}.")


def _law(drive: CurrentSink) -> str:
    """In brief: of a table, only its ends."""
    if not drive.curve:
        return f"I = {drive.law}"
    return " to ".join(f"{drive.curve[ohms]:g} mA at {ohms:g} Ω" for ohms in (max(drive.curve), min(drive.curve)))


def _advice(budget: Budget) -> str:
    """The resistor for the board's current, if the new part can give that current."""
    if not (budget.current_can_be_had and budget.resistors and budget.current_ma):
        return ""
    ohms = budget.rc_ohms or max(budget.series_ohms or 0, budget.least_series_ohms or 0)
    picks = ", ".join(f"{pick.series} {format_quantity(pick.ohms, 'Ω')}" for pick in budget.resistors)
    estimated = ", from an estimate" * bool(budget.drop_is_estimate)
    return f"{format_quantity(ohms, 'Ω')} for {format_quantity(budget.current_ma, 'mA')}{estimated} ({picks})"
