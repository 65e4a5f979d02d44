"""DSView session files (.dsl): a zip with each probe's samples in blocks, a bit for each."""

import re
from collections.abc import Iterator, Mapping, Sequence
from zipfile import ZipFile

import numpy as np

from ledlatch.capture.levels import Chunk, Progress, code_type

from .capture_file import CaptureFile
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

BLOCK_BYTES = 1 << 15
_EXPORT = "In DSView, use File > Export, as CSV or VCD"


class DsViewReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        version, header = self.settings("header", "version").get("version"), self.settings("header", "header")
        if version not in ("2", "3"):
            raise self.error(f"this is version {version} of DSView's format, and we know 2 and 3. {_EXPORT}")
        if header.get("device mode", "0") != "0":
            raise self.error(f"this DSView session is not a logic analyser's. {_EXPORT}")
        counts = [header.get(key, "") for key in ("total samples", "total blocks")]
        if not all(re.fullmatch(r"[1-9]\d{0,17}", count) for count in counts) or int(counts[1]) > len(sizes):
            raise self.error("it is truncated, or its header gives no number of samples and of blocks")
        self._samples, self._blocks = map(int, counts)
        self.state_rate_if_any(header)
        for key, name in header.items():
            if (probe := re.fullmatch(r"probe(\d{1,3})", key)) and f"L-{probe[1]}/0" in sizes:
                self.channels.append(Channel(name, probe[1]))

    def _bytes(self, archive: ZipFile, probe: str) -> Iterator[bytes]:
        members = [f"L-{probe}/{block}" for block in range(self._blocks)]
        self.require(members)
        if 8 * sum(map(self.sizes.__getitem__, members)) < self._samples:
            raise self.error(f"it is truncated: probe {probe} has fewer samples than the header says")
        pending = b""
        for name in members:
            with archive.open(name) as member:
                while data := member.read(BLOCK_BYTES - len(pending)):
                    pending += data
                    if len(pending) == BLOCK_BYTES:
                        yield pending
                        pending = b""
        yield pending

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        kind, last = code_type(len(signals)), -1
        with opened(self.file) as archive:
            streams = [self._bytes(archive, probe) for probe, _ in signals]
            for start, *blocks in zip(range(0, self._samples, 8 * BLOCK_BYTES), *streams, strict=False):
                count = min(8 * BLOCK_BYTES, self._samples - start)
                if all(block[0] in (0, 255) and block.count(block[0]) == len(block) for block in blocks):
                    rows = np.array([0, count - 1])
                    codes = np.full(2, sum((block[0] & 1) << 2 * slot for slot, block in enumerate(blocks)), kind)
                else:
                    codes = np.zeros(count, kind)
                    for slot, block in enumerate(blocks):
                        codes |= (
                            np.unpackbits(np.frombuffer(block, np.uint8), count=count, bitorder="little").astype(kind)
                            << 2 * slot
                        )
                    keep = np.append(int(codes[0]) != last, codes[1:] != codes[:-1])
                    keep[-1] |= start + count == self._samples
                    rows = np.flatnonzero(keep)
                    codes = codes.take(rows)
                last = int(codes[-1]) if len(codes) else last
                yield self.sample_times(rows + start), codes
                progress((start + count) / self._samples)
