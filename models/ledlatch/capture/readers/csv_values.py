"""What a CSV's cells say about a channel. A value is a float, and NaN is unknown."""

from math import inf, isfinite, nan

import numpy as np

from ledlatch.capture.levels import HIGH, LEVELS, LOW, UNKNOWN, Array

PACKED_BITS = 32
_WORDS = {word: nan if value == UNKNOWN else float(value) for word, value in LEVELS.items()}
_WORDS |= {"low": LOW, "false": LOW, "high": HIGH, "true": HIGH}
#: PicoScope's mark for a sample beyond the channel's range, and what becomes of it in a file that is not UTF-8.
_INFINITIES = ["∞", "inf", "infinity"]
_INFINITIES += ["∞".encode(saved).decode("cp1252", "replace").lower() for saved in ("utf-8", "gbk", "cp932", "cp949")]
_OVER_RANGE = {sign + word: -inf if sign == "-" else inf for sign in ("", "+", "-") for word in _INFINITIES}


def number(cell: str) -> float | None:
    try:
        value = float(cell.replace(",", ".").replace("−", "-"))
    except ValueError:
        return None
    return value if isfinite(value) and "_" not in cell else None  # Python would also read "inf" and "1_0"


def voltage(cell: str) -> float | None:
    """Infinite if it was beyond the range."""
    value = number(cell)
    return _OVER_RANGE.get(cell.lower().replace("−", "-")) if value is None else value


def level(cell: str) -> float | None:
    value = _WORDS.get(cell.lower())
    if value is not None:
        return value
    value = number(cell)
    return value if value in (0, 1) else None


class LogicDecoder:
    """A column of 0, 1 and X. A decoder reads one cell as a value, and turns a block of values into levels."""

    expected = "a logic level (0, 1 or X)"
    is_decimal = True  # so the bulk parser can read it

    def parse(self, cell: str) -> float | None:
        return level(cell)

    def accepts(self, values: Array) -> bool:
        """Whether `parse` would have taken all these numbers."""
        return bool(((values == 0) | (values == 1)).all())

    def levels(self, values: Array, bit: int) -> Array:
        return np.nan_to_num(values, nan=UNKNOWN).astype(np.uint8)


class PackedDecoder(LogicDecoder):
    """A column that holds all the channels in one number."""

    expected = "a whole number of at most 32 bits"
    lowest = 0

    def __init__(self, radix: int) -> None:
        self._radix = radix
        self.is_decimal = radix == 10

    def parse(self, cell: str) -> float | None:
        if cell.lower() == "x":
            return nan
        try:
            value = number(cell) if self.is_decimal else int(cell.replace(" ", ""), self._radix)
        except ValueError:
            return None
        is_in_range = value is not None and value % 1 == 0 and self.lowest <= value < 1 << PACKED_BITS
        return value if is_in_range else None

    def accepts(self, values: Array) -> bool:
        return bool(((values % 1 == 0) & (values >= self.lowest) & (values < 1 << PACKED_BITS)).all())

    def levels(self, values: Array, bit: int) -> Array:
        bits = (np.nan_to_num(values).astype(np.int64) >> bit) & 1
        return np.where(np.isnan(values), UNKNOWN, bits).astype(np.uint8)


class VoltageDecoder(LogicDecoder):
    """A column of volts, which keeps its level between the two thresholds."""

    expected = "a voltage"

    def __init__(self, low_v: float = 0, high_v: float = 0) -> None:
        self._low_v, self._high_v = low_v, high_v
        self._level: int | None = None

    def parse(self, cell: str) -> float | None:
        return voltage(cell)

    def accepts(self, values: Array) -> bool:
        return not np.isnan(values).any()

    def levels(self, values: Array, bit: int) -> Array:
        if self._level is None:  # a first value between the thresholds goes to the nearer one
            self._level = int(values[0] > (self._low_v + self._high_v) / 2)
        is_high = values >= self._high_v
        is_decided = is_high | (values <= self._low_v)
        latest_decided = np.maximum.accumulate(np.arange(1, len(values) + 1) * is_decided)  # from 1; 0 is none yet
        levels: Array = np.append(self._level, is_high).astype(np.uint8).take(latest_decided)
        self._level = int(levels[-1])
        return levels
