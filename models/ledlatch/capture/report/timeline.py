"""The data behind the page's timeline: an overview of everything, and as much detail as fits."""

import zlib
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from ledlatch.capture.diagnosis.marks import Mark
from ledlatch.capture.levels import Array, Stream
from ledlatch.capture.replay.player import ReplayedChunk, play
from ledlatch.capture.replay.settings import ReplaySettings

SHOWN_LEDS = 2048
TILE_ROWS = 4096
#: Detail from the start of the capture, and again around the marks: its size in the file, and in the browser.
DETAIL_BYTES, DETAIL_UNPACKED_BYTES = 1_000_000, 40_000_000


def pack(*arrays: Array) -> str:
    """Deflated and in base64. Wide numbers are split into planes of bytes, which deflate far better."""
    planes = (
        np.ascontiguousarray(array, array.dtype.newbyteorder("<"))
        .view(np.uint8)
        .reshape(-1, array.itemsize)
        .T.tobytes()
        for array in arrays
    )
    return b64encode(zlib.compress(b"".join(planes))).decode()


@dataclass
class _Allowance:
    packed: int = DETAIL_BYTES
    unpacked: int = DETAIL_UNPACKED_BYTES

    def __bool__(self) -> bool:
        return self.packed > 0 and self.unpacked > 0


@dataclass
class Timeline:
    settings: ReplaySettings
    start_ps: int
    end_ps: int
    traces: int  # pins in each code
    marks: Sequence[Mark]
    tiles: list[dict[str, Any]] = field(default_factory=list)
    is_complete: bool = True

    def __post_init__(self) -> None:
        self.leds = min(self.settings.bits, SHOWN_LEDS)
        self.columns = 900 if self.leds <= 512 else 450
        span_ps = self.end_ps - self.start_ps
        self._edges_ps = np.array(
            [self.start_ps + span_ps * column // self.columns for column in range(self.columns + 1)]
        )
        self._time_ps = np.zeros((2, self.columns, self.leds))  # lit, and unknown
        #: For each pin and column, a bit for each level that occurs.
        self.levels = np.zeros((self.traces, self.columns), np.uint8)
        self._windows = np.array([(m.start_ps - m.reach_ps, m.end_ps + m.reach_ps) for m in self.marks]).reshape(-1, 2)
        self._leading, self._marked = _Allowance(), _Allowance()
        self._last: tuple[Array, Array] | None = None

    def run(self, stream: Stream) -> None:
        for played in play(self.settings, stream):
            if played:
                self._take(played)
            else:
                self._last = None

    def shares(self) -> Array:
        """For each LED and column, the share of time that it was lit; and the same for unknown."""
        shares: Array = (self._time_ps / np.maximum(1, np.diff(self._edges_ps))[:, None]).transpose(0, 2, 1)
        return shares

    def _take(self, played: ReplayedChunk) -> None:
        times, codes, shown = played.chunk.times, played.codes, played.outputs
        if self._last:  # so that one tile reaches to the next
            times, codes = np.append(self._last[0], times), np.append(self._last[1], codes)
        self._last = times[-1:], codes[-1:]
        since_ps = np.append(times[0], played.chunk.times.take(shown.rows))
        states = np.array(shown.lit(np.arange(len(since_ps)), slice(-1, -self.leds - 1, -1)))
        self._add_to_overview(times, codes, since_ps, states)
        for start in range(0, max(1, len(times) - 1), TILE_ROWS):
            rows = slice(start, start + TILE_ROWS + 1)
            self._add_tile(times[rows], codes[rows], since_ps, states)

    def _add_to_overview(self, times: Array, codes: Array, since_ps: Array, states: Array) -> None:
        first, last = np.clip(np.searchsorted(self._edges_ps, times[[0, -1]], "right") - 1, 0, self.columns - 1)
        for column in range(first, last + 1):
            start_ps, end_ps = np.clip(self._edges_ps[column : column + 2], times[0], times[-1])
            present = np.unique(codes[_covering(times, start_ps, end_ps)])
            for trace in range(self.traces):
                self.levels[trace, column] |= np.bitwise_or.reduce(1 << (present >> 2 * trace & 3))
            rows = _covering(since_ps, start_ps, end_ps)
            lengths_ps = np.diff(np.maximum(since_ps[rows], start_ps), append=end_ps)
            self._time_ps[:, column] += lengths_ps.astype(np.float32) @ states[:, rows].astype(np.float32)

    def _add_tile(self, times: Array, codes: Array, since_ps: Array, states: Array) -> None:
        is_marked = ((self._windows[:, 0] <= times[-1]) & (self._windows[:, 1] >= times[0])).any()
        allowance = self._leading or (self._marked if is_marked else None)
        if not allowance:
            self.is_complete = False
            return
        rows = _covering(since_ps, times[0], times[-1] + 1)
        bits = np.packbits(states[:, rows], axis=2, bitorder="little")
        steps = [np.diff(np.maximum(each, times[0]), prepend=times[0]) for each in (times, since_ps[rows])]
        data = pack(steps[0], codes.astype(np.uint32), steps[1], bits)
        self.tiles.append(
            {"start": int(times[0]) - self.start_ps, "rows": len(times), "states": len(steps[1]), "data": data}
        )
        allowance.packed -= len(data)
        allowance.unpacked -= 12 * len(times) + bits.size


def _covering(times: Array, start_ps: int, end_ps: int) -> slice:
    """The rows that hold at some time from `start_ps` until `end_ps`."""
    first = max(0, int(np.searchsorted(times, start_ps, "right")) - 1)
    return slice(first, max(first + 1, int(np.searchsorted(times, end_ps))))
