"""Vivado's logic analyser records *windows*, one for each trigger, and exports them end to end.

Any time may have passed between two windows, so a gap is put there. So it is for samples that are marked as empty.
"""

from collections.abc import Callable, Iterator, Sequence

import numpy as np

from ledlatch.capture.levels import (
    HIGH,
    LEVEL_MASK,
    NO_DATA,
    UNKNOWN,
    Chunk,
    Progress,
    all_at,
    code_type,
    level_in,
    moves_in,
)

from .source import SignalId

Read = Callable[[Sequence[SignalId], Progress], Iterator[Chunk]]


def read_with_gaps(
    read: Read, signals: Sequence[SignalId], progress: Progress, window: SignalId | None, empty: SignalId | None
) -> Iterator[Chunk]:
    """The signal `window` changes as each window starts, and `empty` is high where there is no data."""
    with_marks = list(dict.fromkeys([*signals, *filter(None, (window, empty))]))
    no_data = all_at(NO_DATA, len(signals))
    last_window_level = UNKNOWN
    for times, marked_codes in read(with_marks, progress):
        codes = (marked_codes & all_at(LEVEL_MASK, len(signals))).astype(code_type(len(signals)))
        if empty:
            codes[level_in(marked_codes, with_marks.index(empty)) == HIGH] = no_data
        if window and len(times):
            levels = np.append(last_window_level, level_in(marked_codes, with_marks.index(window)))
            last_window_level = levels[-1]
            starts = moves_in(levels) - 1  # the level that was carried in has no row
            times, codes = np.insert(times, starts, times[starts] - 1), np.insert(codes, starts, no_data)
        yield times, codes
