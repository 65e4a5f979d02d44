"""Finding the two levels between which a voltage moves, without keeping its samples."""

from math import inf

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.readers.source import VoltageRange

#: Finer than any threshold is given, and out to 100 V either way.
_BIN_V, _BINS_EACH_WAY = 0.01, 10_000
#: Two levels that are closer than this are one level and its noise.
_NOISE_V = 0.5


class VoltageHistogram:
    def __init__(self) -> None:
        self._counts = np.zeros(2 * _BINS_EACH_WAY + 1, np.int64)
        self._samples_over_range = self._samples_under_range = 0

    def add(self, volts: Array) -> None:
        self._samples_over_range += int(np.count_nonzero(volts == inf))
        self._samples_under_range += int(np.count_nonzero(volts == -inf))
        steps = np.clip(np.round(volts[np.isfinite(volts)] / _BIN_V), -_BINS_EACH_WAY, _BINS_EACH_WAY)
        self._counts += np.bincount(steps.astype(np.intp) + _BINS_EACH_WAY, minlength=len(self._counts))

    def levels_v(self) -> VoltageRange:
        """The outer quartile of each half, which passes over both the edges and the overshoot.

        A level is infinite if most of it was beyond the oscilloscope's range.
        """
        over, under = self._samples_over_range, self._samples_under_range
        used_bins = np.flatnonzero(self._counts)
        if not len(used_bins):
            return VoltageRange(low_v=-inf if under else inf, high_v=inf if over else -inf)
        samples_up_to = np.cumsum(self._counts)
        lower_half = samples_up_to[(used_bins[0] + used_bins[-1]) // 2]
        upper_half = samples_up_to[-1] - lower_half
        low_v = _volts_of(int(np.searchsorted(samples_up_to, max(1, lower_half / 4))))
        high_v = _volts_of(int(np.searchsorted(samples_up_to, samples_up_to[-1] - upper_half / 4)))
        if high_v - low_v < _NOISE_V:  # only one level is on the screen
            lower_half = upper_half = 0
        return VoltageRange(low_v=-inf if under > lower_half else low_v, high_v=inf if over > upper_half else high_v)


def _volts_of(bin_number: int) -> float:
    return (bin_number - _BINS_EACH_WAY) * _BIN_V
