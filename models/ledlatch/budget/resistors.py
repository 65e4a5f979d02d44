"""Preferred resistor values (IEC 60063)."""

from math import floor, log, log10

SERIES = {
    # E24 predates the formula and departs from it.
    "E24": (10, 11, 12, 13, 15, 16, 18, 20, 22, 24, 27, 30, 33, 36, 39, 43, 47, 51, 56, 62, 68, 75, 82, 91),
    "E96": tuple(round(100 * 10 ** (step / 96)) / 10 for step in range(96)),
}


def nearest(series: str, ohms: float, least_ohms: float, most_ohms: float) -> float | None:
    """The value of the series closest to `ohms` among those between the limits, if there is one."""
    ohms = min(max(ohms, least_ohms), most_ohms)
    decade = floor(log10(ohms))
    values = (round(value * 10.0**power, 6) for power in range(decade - 2, decade + 1) for value in SERIES[series])
    allowed = (value for value in values if least_ohms * (1 - 1e-12) <= value <= most_ohms * (1 + 1e-12))
    return min(allowed, key=lambda value: abs(log(value / ohms)), default=None)
