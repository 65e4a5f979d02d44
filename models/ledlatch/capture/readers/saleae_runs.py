"""The run lengths of a .sal file, decoded without a Python loop.

A run's length, less one, takes one byte or more, high bits first. Its first byte has 6 bits of value and
says "more follows" in bit 6. Later bytes have 7, and say it in bit 7. So what a byte means seems to
depend on all the bytes before it. But its top two bits settle that:

    00  the run ends here, whichever byte this is
    11  it goes on, whichever byte this is
    01  the opposite of the byte before: a first byte goes on, and a later one ends
    10  the same as the byte before

Each byte therefore needs only the latest 00 or 11, and whether the count of 01s since then is odd.
"""

import numpy as np

from ledlatch.capture.levels import Array

_FIRST_VALUE_BITS, _LATER_VALUE_BITS = 6, 7
_FIRST_MASK, _LATER_MASK = (1 << _FIRST_VALUE_BITS) - 1, (1 << _LATER_VALUE_BITS) - 1
_ENDS, _FLIPS, _GOES_ON = 0b00, 0b01, 0b11
#: As many as fit in an int64. A longer run is damage, which the caller finds.
_MOST_RUN_BYTES = 9


def decode_runs(data: Array) -> tuple[Array, Array]:
    """The length of each whole run, and where its bytes stop. `data` must begin with a run's first byte."""
    if data.max() <= _FIRST_MASK:  # a busy channel: every run is one byte
        return data + np.int64(1), np.arange(1, len(data) + 1)
    stops = np.flatnonzero(~_goes_on(data)) + 1
    starts = np.append(0, stops)[:-1]
    sizes = stops - starts
    lengths = (data.take(starts) & _FIRST_MASK).astype(np.int64)
    for place in range(1, min(_MOST_RUN_BYTES, int(sizes.max(initial=0)))):
        longer = np.flatnonzero(sizes > place)
        lengths[longer] = (lengths[longer] << _LATER_VALUE_BITS) | (data.take(starts[longer] + place) & _LATER_MASK)
    return lengths + 1, stops


def _goes_on(data: Array) -> Array:
    """For each byte, whether the next belongs to the same run."""
    top_bits = data >> _FIRST_VALUE_BITS
    flips_so_far = np.cumsum(top_bits == _FLIPS)
    is_sure = (top_bits == _ENDS) | (top_bits == _GOES_ON)
    latest_sure = np.maximum.accumulate(np.arange(1, len(data) + 1) * is_sure)  # counted from 1; 0 is none yet
    without_flips = np.append(0, (top_bits == _GOES_ON) - flips_so_far).take(latest_sure)
    goes_on: Array = (without_flips + flips_so_far) & 1 == 1
    return goes_on
