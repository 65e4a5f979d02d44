"""FST traces. pywellen decodes the values."""

import sys
from collections.abc import Iterator, Sequence
from fractions import Fraction
from importlib.util import find_spec
from pathlib import Path

import numpy as np

from ledlatch.capture.levels import LEVELS, NO_DATA, UNKNOWN, Chunk, Progress, all_at
from ledlatch.errors import missing_extra
from ledlatch.units import SECOND

from .capture_file import CaptureFile
from .fst_blocks import read_blocks
from .merge import merge
from .source import SignalId, Source, in_picoseconds

BATCH_ROWS = 1 << 17


class FstReader(Source):
    def __init__(self, file: CaptureFile) -> None:
        super().__init__(file)
        if not (find_spec("pywellen") and find_spec("lz4")):
            raise missing_extra("pywellen or lz4, which read FST,", "fst")
        self._blocks = read_blocks(self)
        self.channels = self._blocks.channels

    def _ask_worker(self, signals: Sequence[SignalId]) -> tuple[Fraction, bytes]:
        import subprocess  # the other formats should not pay for this import

        worker = [sys.executable, "-P", str(Path(__file__).with_name("fst_worker.py")), str(self.file.path)]
        done = subprocess.run([*worker, *(str(word) for signal in signals for word in signal)], capture_output=True)
        if done.returncode:
            raise self.error("the FST is damaged: pywellen cannot read it")
        tick_s, _, changes = done.stdout.partition(b"\n")
        return Fraction(tick_s.decode()) * SECOND, changes

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        (tick_ps, changes), blocks = self._ask_worker(signals), self._blocks
        decode = np.array([LEVELS.get(chr(byte), UNKNOWN) for byte in range(256)], np.uint8)
        switches = np.array([tick for tick, _ in blocks.dumping], np.int64)
        overlays = np.array([0, *(0 if on else all_at(NO_DATA, len(signals)) for _, on in blocks.dumping)], np.uint64)
        channels: list[Iterator[Chunk]] = []
        offset = 0
        for _ in signals:
            count = int(np.frombuffer(changes, np.int64, 1, offset)[0])
            ticks = np.frombuffer(changes, np.int64, count, offset + 8)
            levels = np.append(
                np.uint8(UNKNOWN), decode[np.frombuffer(changes, np.uint8, count, offset + 8 + 8 * count)]
            )
            offset += 8 + 9 * count
            if not channels:  # one channel also has a row at each switch, and at the end
                rows = np.union1d(ticks, [*switches, max(0, blocks.end_tick)])
                channels.append(_batches((rows, levels[np.searchsorted(ticks, rows, "right")])))
            else:
                channels.append(_batches((ticks, levels[1:])))
        for ticks, codes in merge(channels):
            codes |= overlays[np.searchsorted(switches, ticks, "right")].astype(codes.dtype)
            yield (
                self.checked_times(in_picoseconds(ticks, blocks.zero_tick, tick_ps)),
                codes,
            )
            progress(int(ticks[-1]) / max(1, blocks.end_tick))


def _batches(whole: Chunk) -> Iterator[Chunk]:
    for start in range(0, len(whole[0]), BATCH_ROWS):
        yield whole[0][start : start + BATCH_ROWS], whole[1][start : start + BATCH_ROWS]
