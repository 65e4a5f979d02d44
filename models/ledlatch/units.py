"""Quantities as people type and read them. Time is always an integer count of picoseconds."""

import re
from decimal import ROUND_DOWN, ROUND_HALF_UP, ROUND_UP, Context, Decimal
from fractions import Fraction
from typing import Literal

from .errors import LedlatchError

NS = 1_000
US = 1_000_000
SECOND = 10**12
#: Stand-ins for "never": beyond any real time, yet with room in 64 bits to subtract one from them.
LONG_AGO_PS, FAR_FUTURE_PS = -(1 << 62), 1 << 62
BYTE_BITS = 8
TIME_UNITS_PS = {"s": 10**12, "ms": 10**9, "us": 10**6, "µs": 10**6, "μs": 10**6, "ns": 10**3, "ps": 1}

_PREFIXES = {"p": -12, "n": -9, "u": -6, "µ": -6, "μ": -6, "m": -3, "k": 3, "K": 3, "M": 6, "G": 9}
_ROUNDINGS = {"nearest": ROUND_HALF_UP, "down": ROUND_DOWN, "up": ROUND_UP}
_SPELLINGS = {
    "Hz": r"hz|sa?/s|sps",
    "ohm": r"ohms?|Ω|r",
    "C": r"°?\s*c|degc",
}


def parse_quantity(text: str, unit: str, *, bare_exponent: int = 0) -> Fraction:
    """Read `4k7`, `1.2k`, `20mA`, `3V3` or `1e8`. A bare number is scaled by 10**bare_exponent."""
    spelling = _SPELLINGS.get(unit, re.escape(unit))
    typed = text.strip().replace("−", "-")
    # In 4k7, 3V3 and 4R7 the letter stands for the decimal point.
    typed = re.sub(rf"^(\d+)([kKM]|(?i:{spelling}))(\d+)", r"\1.\3\2", typed)
    # A comma is a decimal point unless it could be separating thousands.
    typed = re.sub(r"^(-?\d+),(\d{1,2})(?!\d)", r"\1.\2", typed)
    number = r"[-+]?(?:\d{1,20}\.?\d{0,20}|\.\d{1,20})(?:[eE][-+]?\d{1,2})?"
    match = re.fullmatch(rf"({number})\s*([{''.join(_PREFIXES)}]?)\s*((?i:{spelling}))?", typed)
    if not match:
        raise LedlatchError(f'cannot read "{text}" as a value in {unit}')
    digits, prefix, named_unit = match.groups()
    if (unit, prefix) in (("Hz", "m"), ("A", "M")):  # nobody means millihertz or mega-amperes
        prefix = prefix.swapcase()
    exponent = _PREFIXES[prefix] if prefix else 0 if named_unit else bare_exponent
    return Fraction(digits) * Fraction(10) ** exponent


def format_ns(time_ps: int) -> str:
    return f"{time_ps / NS:.3f}".rstrip("0").rstrip(".") + " ns"


def format_rounded_ns(time_ps: int, beside_ps: int | None = None) -> str:
    """To three digits, or to a whole nanosecond; but exact if it would look like `beside_ps` and is not."""

    def rounded(ps: int) -> int:
        spare_digits = min(3, max(0, len(str(abs(ps))) - 3))
        return round(ps, -spare_digits)

    would_mislead = beside_ps is not None and beside_ps != time_ps and rounded(beside_ps) == rounded(time_ps)
    return format_ns(time_ps if would_mislead else rounded(time_ps))


def format_duration(time_ps: int) -> str:
    """To three digits, in the unit that suits it."""
    for unit, scale in (("s", SECOND), ("ms", 10**9), ("us", US)):
        if abs(time_ps) >= scale:
            return f"{float(f'{time_ps / scale:.3g}'):g} {unit}"
    return format_rounded_ns(time_ps)


def format_time(time_ps: int) -> str:
    """A point in time, exact to the nanosecond at least, so that it can be found in a waveform viewer."""
    for unit, scale, digits in (("s", SECOND, 9), ("ms", 10**9, 6), ("us", US, 3)):
        if abs(time_ps) >= scale:
            return f"{time_ps / scale:.{digits}f} {unit}"
    return format_ns(time_ps)


def format_hz(frequency_hz: float) -> str:
    for unit, scale in (("GHz", 1e9), ("MHz", 1e6), ("kHz", 1e3)):
        if frequency_hz >= scale:
            return f"{frequency_hz / scale:.5g} {unit}"
    return f"{frequency_hz:.5g} Hz"


def format_quantity(
    value: float, unit: str, *, beside: float | None = None, rounding: Literal["nearest", "down", "up"] = "nearest"
) -> str:
    """To three digits, with no exponent; or to as many more as it takes to tell it from `beside`.

    The most that is allowed should be rounded down, and the least up.
    """

    def rounded(number: float, digits: int) -> Decimal:
        exact = Decimal(f"{number:.10g}")  # so that 8.749999999999 counts as 8.75
        return Context(prec=digits, rounding=_ROUNDINGS[rounding]).plus(exact)

    telling = (digits for digits in range(3, 11) if beside is None or rounded(value, digits) != rounded(beside, digits))
    number = rounded(value, next(telling, 3))
    for prefix, scale in (("M", 10**6), ("k", 10**3)):
        if unit in ("Ω", "Hz") and number >= scale:
            number, unit = number / scale, prefix + unit
    return f"{number.normalize():f} {unit}"


def counted(count: int, noun: str) -> str:
    return f"{count:,} {noun}{'s' * (count != 1)}"
