"""Boards that share the data and the clock, and each have a latch or a select of their own.

Such a channel moves only between whole bytes. The clocks before its move were for its board, not for ours.
"""

from math import gcd

import numpy as np

from ledlatch.capture.levels import Array, Stream, level_in, moves_in, rises_in
from ledlatch.capture.majority import is_majority
from ledlatch.capture.probes.recording import Recording
from ledlatch.units import BYTE_BITS

#: A channel is dropped as soon as it has moved this often, and mostly not between whole bytes.
_MOVES_TO_JUDGE = 64


class _Moves:
    """When one channel moved, and how many clocks had come by then."""

    def __init__(self, unit: int) -> None:
        self._unit = unit
        self.times_ps = self.clocks_before = np.zeros(0, np.int64)

    def add(self, times_ps: Array, clocks_before: Array) -> None:
        self.times_ps = np.append(self.times_ps, times_ps)
        self.clocks_before = np.append(self.clocks_before, clocks_before)

    @property
    def come_within_bytes(self) -> bool:
        distances = np.diff(self.clocks_before)
        return is_majority(np.count_nonzero(distances % self._unit), of=np.count_nonzero(distances))

    def clocks_since(self, frames_ps: Array, frame_clocks: Array) -> Array | None:
        """For each frame, its clocks since the latest move; None if this channel also ends our own words.

        That is a select for each byte, and says nothing of where a word begins.
        """
        after_last_clock = np.searchsorted(self.clocks_before, frame_clocks)
        moves_before_frame = np.searchsorted(self.times_ps, frames_ps) - after_last_clock
        moves_before_next_clock = np.searchsorted(self.clocks_before, frame_clocks, "right") - after_last_clock
        ends_our_word = (moves_before_frame > 0) | (moves_before_next_clock > 1)
        if self.come_within_bytes or is_majority(np.count_nonzero(ends_our_word), of=len(frames_ps)):
            return None
        since: Array = frame_clocks - np.append(0, self.clocks_before).take(after_last_clock)
        return np.where(after_last_clock > 0, since, np.iinfo(np.int64).max)


def cut_at_other_latches(recording: Recording, long_frames: Array, bits: int) -> tuple[Array, list[str]]:
    """Each frame's length without the clocks that some other latch took; and the channels that are such latches."""
    lengths, unit = long_frames["length"], gcd(BYTE_BITS, bits)
    #: By label, the length that each latch leaves of each frame.
    left_by: dict[str, Array] = {}
    for labels, rows in recording.bystanders():
        moves, frame_clocks = _watch(rows, len(labels), long_frames["time_ps"], unit)
        for slot, channel in moves.items():
            since = channel.clocks_since(long_frames["time_ps"], frame_clocks)
            if since is None:
                continue
            cuts = (since < lengths) & ~long_frames["is_selected"]
            leaves_a_word = cuts & (since >= bits) & (since % unit == 0)
            if is_majority(np.count_nonzero(leaves_a_word), of=np.count_nonzero(cuts)):
                left_by[labels[slot - 1]] = np.where(cuts, since, lengths)
    shortest = np.minimum.reduce([lengths, *left_by.values()])
    return shortest, [label for label, left in left_by.items() if ((left == shortest) & (left < lengths)).any()]


def _watch(rows: Stream, channels: int, frames_ps: Array, unit: int) -> tuple[dict[int, _Moves], Array]:
    """The moves of each channel that may be a latch, by slot; and the clocks before each frame. Slot 0 is the clock."""
    moves = {slot: _Moves(unit) for slot in range(1, channels + 1)}
    frame_clocks = np.zeros(len(frames_ps), np.int64)
    clocks, last_code = 0, None
    for times, codes in filter(None, rows):
        codes = np.append(codes[0] if last_code is None else last_code, codes)
        last_code = codes[-1]
        rises_ps = times.take(rises_in(level_in(codes, 0)) - 1)
        later_frames = slice(np.searchsorted(frames_ps, times[0]), None)
        frame_clocks[later_frames] += np.searchsorted(rises_ps, frames_ps[later_frames])
        earlier_chunks = clocks
        clocks += len(rises_ps)
        for slot, channel in list(moves.items()):
            moves_ps = times.take(moves_in(level_in(codes, slot)) - 1)
            channel.add(moves_ps, earlier_chunks + np.searchsorted(rises_ps, moves_ps))
            is_busier_than_a_latch = len(channel.times_ps) > _MOVES_TO_JUDGE + clocks
            if is_busier_than_a_latch or (len(channel.times_ps) > _MOVES_TO_JUDGE and channel.come_within_bytes):
                del moves[slot]
        if not moves:
            break
    return moves, frame_clocks
