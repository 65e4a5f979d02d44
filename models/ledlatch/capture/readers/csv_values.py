"""What a CSV's cells say about a channel. A value is a float, and NaN is unknown."""

from math import nan

import numpy as np

from ledlatch.capture.levels import HIGH, LEVELS, LOW, UNKNOWN, Array

from .source import VoltageRange

PACKED_BITS = 32
_WORDS = {word: nan if value == UNKNOWN else float(value) for word, value in LEVELS.items()}
_WORDS |= {"low": LOW, "false": LOW, "high": HIGH, "true": HIGH}


def number(cell: str) -> float | None:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if value - value == 0 and "_" not in cell else None


def level(cell: str) -> float | None:
    value = _WORDS.get(cell.lower())
    if value is not None:
        return value
    value = number(cell)
    return value if value in (0, 1) else None


class LogicDecoder:
    """A column of 0, 1 and X."""

    expected = "a logic level (0, 1 or X)"
    is_decimal = True

    def parse(self, cell: str) -> float | None:
        return level(cell)

    def fits(self, values: Array) -> bool:
        """Whether `parse` would have taken all these numbers."""
        return bool(((values == 0) | (values == 1)).all())

    def levels(self, values: Array, bit: int) -> Array:
        return np.nan_to_num(values, nan=UNKNOWN).astype(np.uint8)


class PackedDecoder(LogicDecoder):
    """A column that holds all the channels in one number."""

    expected = "a whole number of at most 32 bits"

    def __init__(self, radix: int) -> None:
        self._radix, self.is_decimal = radix, radix == 10

    def parse(self, cell: str) -> float | None:
        if cell.lower() == "x":
            return nan
        try:
            value = number(cell) if self.is_decimal else int(cell.replace(" ", ""), self._radix)
        except ValueError:
            return None
        return value if value is not None and value % 1 == 0 <= value < 1 << PACKED_BITS else None

    def fits(self, values: Array) -> bool:
        return bool(((values % 1 == 0) & (values >= 0) & (values < 1 << PACKED_BITS)).all())

    def levels(self, values: Array, bit: int) -> Array:
        return np.where(np.isnan(values), UNKNOWN, np.nan_to_num(values).astype(np.int64) >> bit & 1).astype(np.uint8)


class VoltageDecoder(LogicDecoder):
    """A column of volts, which keeps its level between the two thresholds."""

    expected = "a voltage"

    def __init__(self, low_v: float = 0, high_v: float = 0) -> None:
        self._low_v, self._high_v = low_v, high_v
        self._level: int | None = None

    def parse(self, cell: str) -> float | None:
        return number(cell)

    def fits(self, values: Array) -> bool:
        return bool(np.isfinite(values).all())

    def levels(self, values: Array, bit: int) -> Array:
        high = values >= self._high_v
        before = 2 * values[0] > self._low_v + self._high_v if self._level is None else self._level
        decided = np.maximum.accumulate(np.arange(1, len(values) + 1) * (high | (values <= self._low_v)))
        levels: Array = np.append(before, high).astype(np.uint8).take(decided)
        self._level = int(levels[-1])
        return levels


class VoltageHistogram:
    """Finds the two levels between which a voltage moves, from a histogram."""

    _STEP_V, _REACH = 0.01, 10_000

    def __init__(self) -> None:
        self._counts = np.zeros(2 * self._REACH + 1, np.int64)

    def add(self, volts: Array) -> None:
        steps = np.clip(np.round(volts / self._STEP_V), -self._REACH, self._REACH).astype(np.intp)
        self._counts += np.bincount(steps + self._REACH, minlength=len(self._counts))

    def levels_v(self) -> VoltageRange:
        """The outer quartile of each half, which passes over both the edges and the overshoot."""
        used = np.flatnonzero(self._counts)
        middle = (used[0] + used[-1]) // 2
        running = np.cumsum(self._counts)
        below, above = running[middle], running[-1] - running[middle]
        low, high = np.searchsorted(running, [max(1, below / 4), running[-1] - above / 4])
        return VoltageRange(float(low - self._REACH) * self._STEP_V, float(high - self._REACH) * self._STEP_V)
