"""Where an oscilloscope's volts become levels."""

from collections.abc import Iterable, Iterator
from math import inf, isinf
from typing import Any, NamedTuple

from ledlatch.capture.readers.source import SignalId, Source, VoltageBlock, VoltageRange
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import interpolate
from ledlatch.errors import LedlatchError
from ledlatch.units import NS

from .edge_quality import EdgeQuality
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


class AnalogFlaws(NamedTuple):
    shortfalls: list[ThresholdShortfall]
    #: Of each channel that moves.
    edges: dict[SignalId, EdgeQuality]


class Digitiser:
    """Chooses the thresholds at which a source turns each channel of volts into levels."""

    def __init__(self, part: Part, source: Source, vcc_v: float, threshold_v: float | None, stretch: Stretch) -> None:
        """`threshold_v` is the user's own, which replaces the part's two."""
        self._source, self._inputs = source, part.ratings.inputs
        self._vcc_v, self._threshold_v, self._stretch = vcc_v, threshold_v, stretch
        self._keys_of_volts = {channel.key for channel in source.channels if channel.volts}
        self._measured_swings: dict[Any, VoltageRange] = {}
        if threshold_v is not None and not self._keys_of_volts:
            source.notice("The file holds levels and not volts, so the threshold has no effect.")

    def read_at_midpoint(self, signals: Iterable[SignalId]) -> None:
        """For channels that need not be the part's inputs, and so need not reach its thresholds."""
        for key, swing in self._swings(signals).items():
            self._source.thresholds_v[key] = self._own_thresholds(swing)

    def read_as_inputs(self, signals: Iterable[SignalId]) -> AnalogFlaws:
        """Tell the reader where these channels turn low and high. One that falls short is read at its midpoint."""
        swings, flaws = self._swings(signals), AnalogFlaws(shortfalls=[], edges={})
        if not swings:
            return flaws
        self._source.notice(self._describe())
        edges = {
            key: EdgeQuality(swing, self._wanted_for(swing), self._slowest_edge_ps())
            for key, swing in swings.items()
            if self._moves(swing)
        }
        for block in self._read_volts(list(edges)):
            edges[block.key].add(block.times_ps, block.volts)
        for key, swing in swings.items():
            signal = SignalId(key=key, bit=0)
            shortfalls = self._shortfalls(signal, swing)
            flaws.shortfalls.extend(shortfalls)
            if quality := edges.get(key):
                flaws.edges[signal] = quality
            falls_short = shortfalls or (quality and len(quality.short_peaks) + len(quality.short_dips))
            self._source.thresholds_v[key] = self._own_thresholds(swing) if falls_short else self._wanted_for(swing)
        return flaws

    def _swings(self, signals: Iterable[SignalId]) -> dict[Any, VoltageRange]:
        """By key, for those that are in volts. Each channel is measured only once."""
        keys = list(dict.fromkeys(signal.key for signal in signals if signal.key in self._keys_of_volts))
        histograms = {key: VoltageHistogram() for key in keys if key not in self._measured_swings}
        for block in self._read_volts(list(histograms)):
            histograms[block.key].add(block.volts)
        self._measured_swings |= {key: self._within_range(each.levels_v()) for key, each in histograms.items()}
        return {key: self._measured_swings[key] for key in keys}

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

    def _moves(self, swing: VoltageRange) -> bool:
        return swing.high_v - swing.low_v >= LEAST_SWING * self._vcc_v

    def _is_steadily_high(self, swing: VoltageRange) -> bool:
        return swing.middle_v > self._wanted_for(swing).middle_v

    def _own_thresholds(self, swing: VoltageRange) -> VoltageRange:
        if self._moves(swing):
            return VoltageRange.around(swing.middle_v, HYSTERESIS * (swing.high_v - swing.low_v))
        is_high = self._is_steadily_high(swing)
        return VoltageRange.around(swing.low_v - _OUT_OF_REACH_V if is_high else swing.high_v + _OUT_OF_REACH_V, 0)

    def _shortfalls(self, signal: SignalId, swing: VoltageRange) -> list[ThresholdShortfall]:
        wanted, moves, is_high = self._wanted_for(swing), self._moves(swing), self._is_steadily_high(swing)
        shortfalls = []
        if (moves or is_high) and swing.high_v < wanted.high_v:
            shortfalls.append(ThresholdShortfall(signal, is_high=True, level_v=swing.high_v, threshold_v=wanted.high_v))
        if (moves or not is_high) and swing.low_v > wanted.low_v:
            shortfalls.append(ThresholdShortfall(signal, is_high=False, level_v=swing.low_v, threshold_v=wanted.low_v))
        return shortfalls

    def _slowest_edge_ps(self) -> float:
        by_vcc = self._inputs.slowest_edge_ns if self._inputs else None
        return interpolate(by_vcc, self._vcc_v) * NS if by_vcc else inf

    def _wanted_for(self, swing: VoltageRange) -> VoltageRange:
        return self._wanted_thresholds(HYSTERESIS * (swing.high_v - swing.low_v))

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
