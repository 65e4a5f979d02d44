"""Where an oscilloscope's volts become levels."""

from collections.abc import Iterable
from typing import NamedTuple

from ledlatch.capture.readers.source import SignalId, Source
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError

HYSTERESIS = 0.05  # of the swing, on each side of a single threshold
LEAST_SWING = 0.2  # of VCC; a channel that moves less is steady


class ThresholdShortfall(NamedTuple):
    """A level that stops short of the threshold that it must pass."""

    signal: SignalId
    is_high: bool
    level_v: float
    threshold_v: float


class Digitiser:
    def __init__(self, part: Part, source: Source, vcc_v: float, threshold_v: float | None) -> None:
        self._source, self.vcc_v, self.threshold_v = source, vcc_v, threshold_v
        self._keys = {channel.key for channel in source.channels if channel.volts}
        self._inputs = part.ratings.inputs
        if threshold_v is not None and not self._keys:
            source.notice("The file holds levels and not volts, so the threshold has no effect.")

    def set_thresholds(self, signals: Iterable[SignalId], at_midpoint: bool = False) -> list[ThresholdShortfall]:
        """Tell the reader where these channels turn low and high. One that falls short is read at its midpoint."""
        keys = [key for key in dict.fromkeys(key for key, _ in signals) if key in self._keys]
        shortfalls = []
        for key, (low_v, high_v) in zip(keys, self._source.swings_v(keys) if keys else (), strict=True):
            margin_v, middle_v = HYSTERESIS * (high_v - low_v), (low_v + high_v) / 2
            lower_v, upper_v = self._limits_v(margin_v)
            has_low = has_high = True
            if high_v - low_v < LEAST_SWING * self.vcc_v:
                has_high = 2 * middle_v > lower_v + upper_v
                has_low, middle_v, margin_v = not has_high, low_v - 100 if has_high else high_v + 100, 0
            found = [ThresholdShortfall((key, 0), True, high_v, upper_v)] * (has_high and high_v < upper_v)
            found += [ThresholdShortfall((key, 0), False, low_v, lower_v)] * (has_low and low_v > lower_v)
            own = (middle_v - margin_v, middle_v + margin_v)
            self._source.thresholds_v[key] = own if found or at_midpoint else (lower_v, upper_v)
            shortfalls += found
        if keys and not at_midpoint:
            where = "low up to {:.3g} V and high from {:.3g} V".format(*self._limits_v(0))
            self._source.notice(
                f"Volts are read at a threshold of {self.threshold_v:g} V."
                if self.threshold_v is not None
                else f"Volts are read as the part reads them at {self.vcc_v:g} V: {where} (see --vcc and --threshold)."
            )
        return shortfalls

    def _limits_v(self, margin_v: float) -> tuple[float, float]:
        if self.threshold_v is not None:
            return self.threshold_v - margin_v, self.threshold_v + margin_v
        if self._inputs is None:
            raise LedlatchError("the part's file gives no input levels, so volts need --threshold")
        return self._inputs.low.at(self.vcc_v), self._inputs.high.at(self.vcc_v)
