"""How pulses compare with the sample period: the evidence for a glitch, or for sampling that is too slow."""

from collections import Counter

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.pins import Event

from .occurrences import Occurrences

#: A pulse of three samples cannot have been sampled as one. The half allows for rounding in the file's times.
_LONG_SAMPLES = 2.5


class PulseWidths:
    """The pulses that width rules measure, by their leading edge."""

    def __init__(self, sample_ps: int) -> None:
        self._sample_ps = sample_ps
        #: A pulse is *long* if it lasts more than this.
        self.long_ps = _LONG_SAMPLES * sample_ps
        self.counts: Counter[Event] = Counter()
        self._long_counts: Counter[Event] = Counter()
        #: When each pulse of a single sample ended. An edge that has none is absent.
        self.one_sample: dict[Event, Occurrences] = {}

    def add(self, edge: Event, ends_ps: Array, widths_ps: Array) -> None:
        self.counts[edge] += len(widths_ps)
        self._long_counts[edge] += int(np.count_nonzero(widths_ps > self.long_ps))
        is_one_sample = widths_ps <= self._sample_ps
        if is_one_sample.any():
            self.one_sample.setdefault(edge, Occurrences()).add(ends_ps[is_one_sample])

    def add_long(self, edge: Event, count: int) -> None:
        """For pulses that are known to be long without being measured."""
        self.counts[edge] += count
        self._long_counts[edge] += count

    def are_mostly_long(self, edge: Event) -> bool:
        return 2 * self._long_counts[edge] >= self.counts[edge]
