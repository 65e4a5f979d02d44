"""The current code's share of a budget."""

from dataclasses import replace

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink
from ledlatch.errors import LedlatchError
from ledlatch.units import format_quantity

from .load import HARMLESS, load_of
from .operating_point import Design
from .result import Budget, Caution


def at_code(part: Part, code: int | None) -> Part:
    """The part as it is once that code has been written."""
    drive = part.ratings.drive
    if code is None:
        return part
    if not (isinstance(drive, CurrentSink) and drive.code_effect):
        raise LedlatchError(f"{part.name} has no current code")
    if not (isinstance(code, int) and 0 <= code < 1 << part.bits):
        raise LedlatchError(f"the current code of {part.name} is from 0 to {(1 << part.bits) - 1}, not {code!r}")
    return replace(part, ratings=replace(part.ratings, drive=replace(drive, code=code)))


def add_code(at_power_up: Part, coded: Part, design: Design, budget: Budget) -> None:
    drive = coded.ratings.drive
    if not (isinstance(drive, CurrentSink) and drive.code_effect):
        return
    budget.code, budget.code_gain = drive.code, drive.code_gain
    least_ma, most_ma = drive.code_effect(drive.code).suits_ma
    if budget.current_ma and budget.current_ma < least_ma:
        budget.notes.append(
            f"The maker means this code for {least_ma:g} to {most_ma:g} mA. Another suits less current."
        )
    if not (budget.rc_ohms and budget.current_can_be_had):
        return
    first_load = load_of(at_power_up, design.set_by(rc_ohms=budget.rc_ohms))
    if broken := [rating.name for rating in first_load.ratings if not rating.ok and rating.name not in HARMLESS]:
        current = format_quantity(first_load.current_ma, "mA")
        danger = f"until the code is written this resistor sets {current}, which breaks the rating for {broken[0]}"
        budget.add_caution(Caution(f"{danger}, so keep the outputs off until then"))
