"""One stream of rows from channels that each have times of their own.

Each change of a channel is turned into the bits that it flips in the code. The flips of all the
channels are sorted by time, and their running XOR is the code of every row.
"""

from collections.abc import Iterator, Sequence

import numpy as np

from ledlatch.capture.levels import UNKNOWN, Chunk, code_type, to_slot


def merge(channels: Sequence[Iterator[Chunk]]) -> Iterator[Chunk]:
    """Each channel gives its times and levels. Only a chunk of each is held at once."""
    dtype = code_type(len(channels))
    waiting: list[Chunk] = [(np.zeros(0, np.int64), np.zeros(0, np.uint8))] * len(channels)
    latest_levels = [UNKNOWN] * len(channels)
    while True:
        for slot, channel in enumerate(channels):
            while not len(waiting[slot][0]) and (chunk := next(channel, None)):
                waiting[slot] = chunk
        last_times = [times[-1] for times, _ in waiting if len(times)]
        if not last_times:
            return
        complete_until = min(last_times)  # later than this, some channel's next chunk may hold a change
        code_before = sum(to_slot(level, slot) for slot, level in enumerate(latest_levels))
        all_times, all_flips = [], []
        for slot, (times, levels) in enumerate(waiting):
            count = int(np.searchsorted(times, complete_until, "right"))
            history = np.append(np.uint8(latest_levels[slot]), levels[:count]).astype(dtype)
            all_times.append(times[:count])
            all_flips.append(to_slot(history[1:] ^ history[:-1], slot))
            latest_levels[slot] = int(history[-1])
            waiting[slot] = times[count:], levels[count:]
        times, flips = np.concatenate(all_times), np.concatenate(all_flips)
        order = np.argsort(times, kind="stable")
        yield times.take(order), np.bitwise_xor.accumulate(flips.take(order)) ^ code_before
