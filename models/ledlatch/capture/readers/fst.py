"""FST traces. `fst_blocks.py` reads what the file declares, and pywellen decodes the values in `fst_worker.py`."""

import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ledlatch.capture.levels import LEVELS, NO_DATA, UNKNOWN, Array, Chunk, Progress, all_at
from ledlatch.errors import missing_extra
from ledlatch.units import SECOND

from .capture_file import CaptureFile
from .fst_blocks import read_metadata
from .merge import merge
from .source import SignalId, Source, in_picoseconds

#: Of each signal, merged at a time, so that sorting never needs a second copy of the whole trace.
BATCH_ROWS = 1 << 17
_LEVEL_OF_CHARACTER = np.array([LEVELS.get(chr(byte), UNKNOWN) for byte in range(256)], np.uint8)


class FstReader(Source):
    def __init__(self, file: CaptureFile) -> None:
        super().__init__(file)
        if not (find_spec("pywellen") and find_spec("lz4")):
            raise missing_extra("pywellen or lz4, which read FST,", "fst")
        self._metadata = read_metadata(self)
        self.channels = self._metadata.channels

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        metadata = self._metadata
        tick_ps, histories = self._ask_worker(signals)
        switch_ticks = np.array([switch.tick for switch in metadata.dump_switches], np.int64)
        no_data = all_at(NO_DATA, len(signals))
        # Laid over the code, by how many switches have passed.
        gap_overlays = np.array([0, *(0 if switch.is_on else no_data for switch in metadata.dump_switches)], np.uint64)
        # There must be a row at each switch and at the end, so the first signal is given those.
        histories[0] = _with_rows_at(np.append(switch_ticks, max(0, metadata.end_tick)), histories[0])
        for ticks, codes in merge([_in_batches(history) for history in histories]):
            codes |= gap_overlays[np.searchsorted(switch_ticks, ticks, "right")].astype(codes.dtype)
            yield self.checked_times(in_picoseconds(ticks, metadata.zero_tick, tick_ps)), codes
            progress(int(ticks[-1]) / max(1, metadata.end_tick))

    def _ask_worker(self, signals: Sequence[SignalId]) -> tuple[Fraction, list[Chunk]]:
        """The length of a tick in picoseconds, and each signal's ticks and levels."""
        import subprocess  # the other formats should not pay for this import

        worker = [sys.executable, "-P", str(Path(__file__).with_name("fst_worker.py")), str(self.file.path)]
        wanted = [str(word) for signal in signals for word in (signal.key, signal.bit)]
        done = subprocess.run([*worker, *wanted], capture_output=True)
        if done.returncode:
            raise self.error("the FST is damaged: pywellen cannot read it")
        tick_s, _, answer = done.stdout.partition(b"\n")
        offset = 0

        def take(dtype: type, count: int) -> Array:
            nonlocal offset
            values: Array = np.frombuffer(answer, dtype, count, offset)
            offset += values.nbytes
            return values

        histories = []
        for _ in signals:
            count = int(take(np.int64, 1)[0])
            ticks = take(np.int64, count)
            characters = take(np.uint8, count)
            histories.append((ticks, _LEVEL_OF_CHARACTER[characters]))
        return Fraction(tick_s.decode()) * SECOND, histories


def _with_rows_at(more_ticks: Array, history: Chunk) -> Chunk:
    ticks, levels = history
    all_ticks = np.union1d(ticks, more_ticks)
    changes_so_far = np.searchsorted(ticks, all_ticks, "right")
    return all_ticks, np.append(np.uint8(UNKNOWN), levels)[changes_so_far]


def _in_batches(history: Chunk) -> Iterator[Chunk]:
    ticks, levels = history
    for start in range(0, len(ticks), BATCH_ROWS):
        yield ticks[start : start + BATCH_ROWS], levels[start : start + BATCH_ROWS]
