"""Where an oscilloscope's volts become levels."""

from collections.abc import Iterable, Iterator
from math import isinf
from typing import Any, NamedTuple

from ledlatch.capture.readers.source import SignalId, Source, VoltageBlock, VoltageRange
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError

from .stretch import Stretch
from .voltage_levels import VoltageHistogram

#: Of the swing, on each side of a single threshold. An 8-bit oscilloscope's noise is a few per cent.
HYSTERESIS = 0.05
#: Of VCC. No logic family swings less, so a channel that does is steady and shows only noise.
LEAST_SWING = 0.2
#: A threshold this far from a steady level is never crossed.
_OUT_OF_REACH_V = 100


class ThresholdShortfall(NamedTuple):
    """A level that stops short of the threshold that it must pass."""

    signal: SignalId
    is_high: bool
    level_v: float
    threshold_v: float


class Digitiser:
    """Chooses the thresholds at which a source turns each channel of volts into levels."""

    def __init__(self, part: Part, source: Source, vcc_v: float, threshold_v: float | None, stretch: Stretch) -> None:
        """`threshold_v` is the user's own, which replaces the part's two."""
        self._source, self._inputs = source, part.ratings.inputs
        self._vcc_v, self._threshold_v, self._stretch = vcc_v, threshold_v, stretch
        self._keys_of_volts = {channel.key for channel in source.channels if channel.volts}
        if threshold_v is not None and not self._keys_of_volts:
            source.notice("The file holds levels and not volts, so the threshold has no effect.")

    def set_thresholds(self, signals: Iterable[SignalId], at_midpoint: bool = False) -> list[ThresholdShortfall]:
        """Tell the reader where these channels turn low and high. One that falls short is read at its midpoint."""
        keys = list(dict.fromkeys(signal.key for signal in signals if signal.key in self._keys_of_volts))
        if not keys:
            return []
        histograms = {key: VoltageHistogram() for key in keys}
        for block in self._read_volts(keys):
            histograms[block.key].add(block.volts)
        shortfalls = []
        for key, histogram in histograms.items():
            swing = self._within_range(histogram.levels_v())
            shortfalls += self._set_channel(SignalId(key=key, bit=0), swing, at_midpoint)
        if not at_midpoint:
            self._source.notice(self._describe())
        return shortfalls

    def _read_volts(self, keys: list[Any]) -> Iterator[VoltageBlock]:
        for key, times_ps, volts in self._source.read_volts(keys):
            if (is_inside := self._stretch.holds(times_ps)).any():
                yield VoltageBlock(key=key, times_ps=times_ps[is_inside], volts=volts[is_inside])

    def _within_range(self, swing: VoltageRange) -> VoltageRange:
        if any(map(isinf, swing)):
            self._source.notice(
                f"A level is beyond the oscilloscope's range, so it is taken to be 0 V or {self._vcc_v:g} V, and is "
                "not checked against the part's thresholds."
            )
        return VoltageRange(*(min(max(level_v, 0), self._vcc_v) if isinf(level_v) else level_v for level_v in swing))

    def _set_channel(self, signal: SignalId, swing: VoltageRange, at_midpoint: bool) -> list[ThresholdShortfall]:
        swing_v = swing.high_v - swing.low_v
        wanted = self._wanted_thresholds(HYSTERESIS * swing_v)
        if swing_v >= LEAST_SWING * self._vcc_v:
            has_high_level = has_low_level = True
            own = VoltageRange.around(swing.middle_v, HYSTERESIS * swing_v)
        else:
            has_high_level = swing.middle_v > wanted.middle_v
            has_low_level = not has_high_level
            never_crossed_v = swing.low_v - _OUT_OF_REACH_V if has_high_level else swing.high_v + _OUT_OF_REACH_V
            own = VoltageRange.around(never_crossed_v, 0)
        shortfalls = []
        if has_high_level and swing.high_v < wanted.high_v:
            shortfalls.append(ThresholdShortfall(signal, is_high=True, level_v=swing.high_v, threshold_v=wanted.high_v))
        if has_low_level and swing.low_v > wanted.low_v:
            shortfalls.append(ThresholdShortfall(signal, is_high=False, level_v=swing.low_v, threshold_v=wanted.low_v))
        self._source.thresholds_v[signal.key] = own if shortfalls or at_midpoint else wanted
        return shortfalls

    def _wanted_thresholds(self, hysteresis_v: float) -> VoltageRange:
        if self._threshold_v is not None:
            return VoltageRange.around(self._threshold_v, hysteresis_v)
        if self._inputs is None:
            raise LedlatchError("the part's file gives no input levels, so volts need --threshold")
        return VoltageRange(low_v=self._inputs.low.at(self._vcc_v), high_v=self._inputs.high.at(self._vcc_v))

    def _describe(self) -> str:
        if self._threshold_v is not None:
            return f"Volts are read at a threshold of {self._threshold_v:g} V."
        low_v, high_v = self._wanted_thresholds(hysteresis_v=0)
        return (
            f"Volts are read as the part reads them at {self._vcc_v:g} V: low up to {low_v:.3g} V and high from "
            f"{high_v:.3g} V (see --vcc and --threshold)."
        )
