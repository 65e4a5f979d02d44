"""The time column of a CSV export, in each of the ways that analysers write it."""

import re
from collections.abc import Callable
from datetime import UTC, datetime, timedelta
from decimal import Decimal
from typing import NamedTuple

from ledlatch.units import SECOND, TIME_UNITS_PS

_UNIT_NAMES = {"sec": "s", "milli": "ms", "micro": "us", "nano": "ns", "pico": "ps"}
_DATE = re.compile(
    r"(?P<seconds>\d{4}-\d\d-\d\d[T ]\d\d:\d\d:\d\d)(?:[.,](?P<decimals>\d+))? ?(?P<zone>Z|[-+]\d\d:?\d\d)?",
    re.IGNORECASE,
)
_NUMBER = re.compile(
    rf"(?P<value>[-+]?(?:\d+[.,]?\d*|[.,]\d+)(?:e[-+]?\d{{1,2}})?)(?P<unit>{'|'.join(TIME_UNITS_PS)})?"
)
_PRINTED = re.compile(r"[-+]?\d+(?:[.,](?P<decimals>\d*))?(?:[eE](?P<exponent>[-+]?\d{1,2}))?")
_DECIMALS_OF_A_PS = 12  # in a count of seconds
#: Past this a double no longer holds picoseconds, and the times are surely not from the trigger.
EPOCH_PS = 4_000 * SECOND


def _compact(cell: str) -> str:
    return "".join(cell.lower().replace("−", "-").split())


def is_time(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell) or _NUMBER.fullmatch(_compact(cell)))


def has_own_unit(cell: str) -> bool:
    return bool(_DATE.fullmatch(cell)) or _compact(cell).endswith("s")


def heading_unit_ps(heading: str) -> int | None:
    """The unit in `Time [s]`, `Time (usec)`, `time_ns` or `microseconds`."""
    for word in re.findall(r"[^\W\d_]+", heading.lower()):
        named = next((unit for name, unit in _UNIT_NAMES.items() if word.startswith(name)), word)
        if (unit := re.sub(r"sec(ond)?s?$", "s", named)) in TIME_UNITS_PS:
            return TIME_UNITS_PS[unit]
    return None


class Precision(NamedTuple):
    """How finely a column's numbers are printed. Either is 0 where it cannot be told."""

    last_digit: Decimal  # its value, in the column's unit
    mantissa_digits: int  # for scientific notation only


def printed_precision(cells: list[str]) -> Precision:
    """It shows only if every number is padded to the same count of decimals."""
    cannot_be_told = Precision(last_digit=Decimal(0), mantissa_digits=0)
    numbers = [match for cell in cells if (match := _PRINTED.fullmatch(cell))]
    scientific = [each for each in numbers if each["exponent"] and re.search("[1-9].*[eE]", each[0])]  # but not 0
    decimal_counts = {len(each["decimals"] or "") for each in scientific or numbers}
    if len(decimal_counts) != 1:
        return cannot_be_told
    (decimals,) = decimal_counts
    if not scientific:
        return Precision(last_digit=Decimal(10) ** -decimals, mantissa_digits=0)
    # 1e-06 and 2e-06 are as short as they can be. A trailing zero, or a spreadsheet's capital E, shows padding.
    is_padded = any(each["decimals"] and (each["decimals"].endswith("0") or "E" in each[0]) for each in scientific)
    if not is_padded:
        return cannot_be_told
    largest_exponent = max(int(each["exponent"]) for each in scientific)
    return Precision(last_digit=Decimal(10) ** (largest_exponent - decimals), mantissa_digits=decimals + 1)


def time_parser(first: str, unit_ps: int) -> Callable[[str], int]:
    """A function from a cell to picoseconds, raising ValueError. Dates count from the `first` cell."""

    def exactly(cell: str) -> int:
        if date := _DATE.fullmatch(cell.strip()):
            moment = datetime.fromisoformat((date["seconds"] + (date["zone"] or "Z")).upper())
            seconds = (moment - datetime(1970, 1, 1, tzinfo=UTC)) // timedelta(seconds=1)
            picoseconds = (date["decimals"] or "").ljust(_DECIMALS_OF_A_PS, "0")[:_DECIMALS_OF_A_PS]
            return seconds * SECOND + int(picoseconds)
        if number := _NUMBER.fullmatch(_compact(cell)):
            value = Decimal(number["value"].replace(",", "."))
            return round(value * TIME_UNITS_PS.get(number["unit"], unit_ps))
        raise ValueError(cell)

    def quickly(cell: str) -> int:
        try:
            time_ps = round(float(cell) * unit_ps)
        except (ValueError, OverflowError):
            return exactly(cell)
        return time_ps if time_ps < EPOCH_PS else exactly(cell)

    origin_ps = exactly(first)
    if origin_ps < EPOCH_PS:
        return quickly
    return lambda cell: exactly(cell) - origin_ps
