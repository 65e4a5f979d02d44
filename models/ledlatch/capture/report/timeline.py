"""The data behind the page's timeline: an overview of everything, and as much detail as fits.

The overview cuts the capture into a fixed number of columns, so its size does not grow. The detail is
*tiles* of single rows: from the start until one allowance is spent, and then only around the marks.
"""

import zlib
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from ledlatch.capture.diagnosis.marks import Mark
from ledlatch.capture.levels import Array, Chunk, Stream, level_in
from ledlatch.capture.replay.player import ReplayedChunk, play
from ledlatch.capture.replay.settings import ReplaySettings

#: More rows than this make the overview too large for the page, and too fine for a screen.
SHOWN_LEDS = 2048
#: About a column for each pixel of the page's width; for many LEDs, half of that keeps the picture small.
_COLUMNS, _MANY_LEDS = 900, 512
#: Small enough that a mark costs little, and large enough to deflate well.
TILE_ROWS = 4096
#: Each allowance: its size in the file, and in the browser.
DETAIL_BYTES, DETAIL_UNPACKED_BYTES = 1_000_000, 40_000_000
_UNPACKED_ROW_BYTES = 12  # a time and a code


def pack(*arrays: Array) -> str:
    """Deflated and in base64, for the viewer."""
    return b64encode(zlib.compress(b"".join(map(_byte_planes, arrays)))).decode()


def _byte_planes(array: Array) -> bytes:
    """Every number's lowest byte, then every number's next byte, and so on. That deflates far better."""
    little_endian = np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
    return little_endian.view(np.uint8).reshape(-1, array.itemsize).T.tobytes()


@dataclass
class _Allowance:
    packed_bytes: int = DETAIL_BYTES
    unpacked_bytes: int = DETAIL_UNPACKED_BYTES

    @property
    def is_spent(self) -> bool:
        return self.packed_bytes <= 0 or self.unpacked_bytes <= 0


class _LedStates(NamedTuple):
    """What the LEDs show in one chunk."""

    since_ps: Array  # when each state begins
    lit_and_unknown: Array  # two matrices of flags, by state and LED


class Timeline:
    def __init__(
        self, settings: ReplaySettings, start_ps: int, end_ps: int, traces: int, marks: Sequence[Mark]
    ) -> None:
        """`traces` is the number of pins in each code."""
        self._settings, self._start_ps = settings, start_ps
        self.leds = min(settings.bits, SHOWN_LEDS)
        self._columns = columns = _COLUMNS if self.leds <= _MANY_LEDS else _COLUMNS // 2
        span_ps = end_ps - start_ps
        self._edges_ps = np.array([start_ps + span_ps * column // columns for column in range(columns + 1)])
        self._lit_and_unknown_ps = np.zeros((2, columns, self.leds))
        #: For each pin and column, a flag for each level that occurs.
        self.levels = np.zeros((traces, columns), np.uint8)
        self.tiles: list[dict[str, Any]] = []
        #: Whether the tiles hold every row.
        self.is_complete = True
        self._marked_from_ps = np.array([mark.start_ps - mark.reach_ps for mark in marks])
        self._marked_until_ps = np.array([mark.end_ps + mark.reach_ps for mark in marks])
        self._from_the_start, self._around_marks = _Allowance(), _Allowance()
        self._last_row: Chunk | None = None

    def run(self, stream: Stream) -> None:
        for replayed in play(self._settings, stream):
            if replayed is None:
                self._last_row = None
            else:
                self._take(replayed)

    def shares(self) -> Array:
        """For each LED and column, the share of time that it was lit; and the same for unknown."""
        widths_ps = np.maximum(1, np.diff(self._edges_ps))
        shares: Array = (self._lit_and_unknown_ps / widths_ps[:, None]).transpose(0, 2, 1)
        return shares

    def _take(self, replayed: ReplayedChunk) -> None:
        times, codes = replayed.chunk.times, replayed.codes
        if self._last_row is not None:  # so that one tile reaches to the next
            last_time, last_code = self._last_row
            times, codes = np.append(last_time, times), np.append(last_code, codes)
        self._last_row = times[-1:], codes[-1:]
        since_ps = np.append(times[0], replayed.chunk.times.take(replayed.outputs.rows))
        nearest_first = slice(-1, -self.leds - 1, -1)
        flags = replayed.outputs.lit(np.arange(len(since_ps)), nearest_first)
        states = _LedStates(since_ps=since_ps, lit_and_unknown=np.array(flags))
        self._add_to_overview(times, codes, states)
        for start in range(0, max(1, len(times) - 1), TILE_ROWS):
            rows = slice(start, start + TILE_ROWS + 1)
            self._add_tile(times[rows], codes[rows], states)

    def _add_to_overview(self, times: Array, codes: Array, states: _LedStates) -> None:
        columns_at_ends = np.searchsorted(self._edges_ps, times[[0, -1]], "right") - 1
        first_column, last_column = np.clip(columns_at_ends, 0, self._columns - 1)
        for column in range(first_column, last_column + 1):
            start_ps, end_ps = np.clip(self._edges_ps[column : column + 2], times[0], times[-1])
            present = np.unique(codes[_covering(times, start_ps, end_ps)])
            for slot in range(len(self.levels)):
                self.levels[slot, column] |= np.bitwise_or.reduce(1 << level_in(present, slot))
            covering = _covering(states.since_ps, start_ps, end_ps)
            lengths_ps = np.diff(np.maximum(states.since_ps[covering], start_ps), append=end_ps)
            flags = states.lit_and_unknown[:, covering]
            self._lit_and_unknown_ps[:, column] += lengths_ps.astype(np.float32) @ flags.astype(np.float32)

    def _allowance_for(self, start_ps: int, end_ps: int) -> _Allowance | None:
        if not self._from_the_start.is_spent:
            return self._from_the_start
        is_marked = ((self._marked_from_ps <= end_ps) & (self._marked_until_ps >= start_ps)).any()
        return self._around_marks if is_marked and not self._around_marks.is_spent else None

    def _add_tile(self, times: Array, codes: Array, states: _LedStates) -> None:
        start_ps, end_ps = int(times[0]), int(times[-1])
        allowance = self._allowance_for(start_ps, end_ps)
        if allowance is None:
            self.is_complete = False
            return
        covering = _covering(states.since_ps, start_ps, end_ps + 1)
        flags = np.packbits(states.lit_and_unknown[:, covering], axis=2, bitorder="little")
        row_steps_ps = np.diff(times, prepend=start_ps)
        state_steps_ps = np.diff(np.maximum(states.since_ps[covering], start_ps), prepend=start_ps)
        data = pack(row_steps_ps, codes.astype(np.uint32), state_steps_ps, flags)
        self.tiles.append(
            {"start": start_ps - self._start_ps, "rows": len(times), "states": len(state_steps_ps), "data": data}
        )
        allowance.packed_bytes -= len(data)
        allowance.unpacked_bytes -= _UNPACKED_ROW_BYTES * len(times) + flags.size


def _covering(times: Array, start_ps: int, end_ps: int) -> slice:
    """The rows that hold at some time from `start_ps` until `end_ps`."""
    first = max(0, int(np.searchsorted(times, start_ps, "right")) - 1)
    stop = max(first + 1, int(np.searchsorted(times, end_ps)))
    return slice(first, stop)
