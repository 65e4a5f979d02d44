"""What an oscilloscope shows and an analyser cannot: single pulses that fall short, and edges that are slow."""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.readers.source import VoltageRange

#: A rise time is measured from a tenth of the swing to nine tenths.
_EDGE_MARGIN = 0.1
#: Of the swing. A pulse that was meant gets this far; less is ringing or crosstalk.
_LEAST_PULSE = 0.4
#: And it gets this far past the threshold that it left, so that it is not the noise on an edge.
_NOISE = 0.15
#: Of each sort and channel. They are only examples, since one is a fault already.
_MOST_KEPT = 1000

_BELOW, _WITHIN, _ABOVE = -1, 0, 1
_RUN = np.dtype([("side", "i1"), ("start_ps", "i8"), ("end_ps", "i8"), ("lowest_v", "f8"), ("highest_v", "f8")])


class _Band:
    """Cuts a signal into *runs* of samples that are all below a band of voltage, within it or above it."""

    def __init__(self, band: VoltageRange) -> None:
        self._band = band
        self._latest = np.zeros(0, _RUN)  # the last run may go on, and the one before says where it came from
        #: How often the signal went from one side to the other.
        self.crossings = 0
        self._last_side = _WITHIN

    def visits(self, times_ps: Array, volts: Array) -> tuple[Array, Array, Array]:
        """The runs within the band that have ended by now, and the sides before and after each."""
        sides = (volts >= self._band.high_v).astype(np.int8) - (volts <= self._band.low_v)
        starts = np.flatnonzero(np.append(True, sides[1:] != sides[:-1]))
        runs = np.zeros(len(starts), _RUN)
        runs["side"], runs["start_ps"] = sides[starts], times_ps[starts]
        runs["end_ps"] = times_ps[np.append(starts[1:], len(volts)) - 1]
        runs["lowest_v"], runs["highest_v"] = np.minimum.reduceat(volts, starts), np.maximum.reduceat(volts, starts)
        outside = np.append(self._last_side, runs["side"][runs["side"] != _WITHIN])
        self.crossings += int(np.count_nonzero(outside[1:] * outside[:-1] < 0))
        self._last_side = outside[-1]
        runs = self._joined(runs)
        self._latest = runs[-2:].copy()
        inner = np.flatnonzero(runs["side"][1:-1] == _WITHIN) + 1
        return runs[inner], runs["side"][inner - 1], runs["side"][inner + 1]

    def _joined(self, runs: Array) -> Array:
        if len(self._latest) and self._latest[-1]["side"] == runs[0]["side"]:
            unfinished, first = self._latest[-1], runs[0]
            first["start_ps"] = unfinished["start_ps"]
            first["lowest_v"] = min(first["lowest_v"], unfinished["lowest_v"])
            first["highest_v"] = max(first["highest_v"], unfinished["highest_v"])
            return np.concatenate([self._latest[:-1], runs])
        return np.concatenate([self._latest, runs])


class EdgeQuality:
    """Of one channel. Its lists are arrays of runs, with a `start_ps`, an `end_ps`, a `lowest_v` and a `highest_v`."""

    def __init__(self, swing: VoltageRange, thresholds: VoltageRange, slowest_edge_ps: float) -> None:
        swing_v = swing.high_v - swing.low_v
        self.thresholds, self.slowest_edge_ps = thresholds, slowest_edge_ps
        self._undecided = _Band(thresholds)
        self._on_the_way = _Band(VoltageRange.around(swing.middle_v, (0.5 - _EDGE_MARGIN) * swing_v))
        noise_v = min(_NOISE * swing_v, (thresholds.high_v - thresholds.low_v) / 2)
        self._least_peak_v = max(swing.low_v + _LEAST_PULSE * swing_v, thresholds.low_v + noise_v)
        self._least_dip_v = min(swing.high_v - _LEAST_PULSE * swing_v, thresholds.high_v - noise_v)
        #: Pulses that left one level and came back, without getting to the other threshold.
        self.short_peaks = self.short_dips = np.zeros(0, _RUN)
        #: Each holds only the samples between the two margins, so the true edge is slower still.
        self.slow_edges = np.zeros(0, _RUN)
        self.slow_edge_count = 0

    @property
    def edge_count(self) -> int:
        return self._on_the_way.crossings

    def add(self, times_ps: Array, volts: Array) -> None:
        runs, before, after = self._undecided.visits(times_ps, volts)
        is_peak = (before == _BELOW) & (after == _BELOW) & (runs["highest_v"] >= self._least_peak_v)
        is_dip = (before == _ABOVE) & (after == _ABOVE) & (runs["lowest_v"] <= self._least_dip_v)
        self.short_peaks = np.append(self.short_peaks, runs[is_peak])[:_MOST_KEPT]
        self.short_dips = np.append(self.short_dips, runs[is_dip])[:_MOST_KEPT]
        runs, before, after = self._on_the_way.visits(times_ps, volts)
        is_slow = (before != after) & (runs["end_ps"] - runs["start_ps"] > self.slowest_edge_ps)
        self.slow_edges = np.append(self.slow_edges, runs[is_slow])[:_MOST_KEPT]
        self.slow_edge_count += int(np.count_nonzero(is_slow))
