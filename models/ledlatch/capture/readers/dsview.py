"""DSView session files (.dsl): a zip with each probe's samples in blocks, a bit for each, the lowest first."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import takewhile
from zipfile import ZipFile

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, code_type, to_slot
from ledlatch.units import BYTE_BITS

from .capture_file import CaptureFile
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

#: Of each probe, read at a time. That is as many samples as the replay likes rows.
BLOCK_BYTES = 1 << 15
_EXPORT = "In DSView, use File > Export, as CSV or VCD"
_LOGIC_ANALYSER_MODE = "0"


class DsViewReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        version = self.settings("header", section="version").get("version")
        header = self.settings("header", section="header")
        if version not in ("2", "3"):
            raise self.error(f"this is version {version} of DSView's format, and we know 2 and 3. {_EXPORT}")
        if header.get("device mode", _LOGIC_ANALYSER_MODE) != _LOGIC_ANALYSER_MODE:
            raise self.error(f"this DSView session is not a logic analyser's. {_EXPORT}")
        samples, blocks = header.get("total samples", ""), header.get("total blocks", "")
        are_counts = all(re.fullmatch(r"[1-9]\d{0,17}", count) for count in (samples, blocks))
        if not are_counts:
            raise self.error("it is truncated, or its header gives no number of samples and of blocks")
        self.state_rate_if_any(header)
        for key, name in header.items():
            probe = re.fullmatch(r"probe(\d{1,3})", key)
            if probe and _member(probe[1], block=0) in sizes:
                self.channels.append(Channel(name=name, key=probe[1]))
        self._sample_count, self._block_count = int(samples), min(int(blocks), len(sizes))
        self._allow_for_cursors()

    def _allow_for_cursors(self) -> None:
        """A save between cursors trims every probe alike, and leaves the whole capture's length in the header."""
        block_sizes = {self._block_sizes(channel.key) for channel in self.channels}
        if len(block_sizes) != 1:  # then it is damaged, and reading will say where
            return
        (sizes,) = block_sizes
        if 0 < BYTE_BITS * sum(sizes) < self._sample_count:
            self._sample_count, self._block_count = BYTE_BITS * sum(sizes), len(sizes)
            self.notice(
                "The file holds fewer samples than its header says, as when DSView saves between cursors. "
                "Times count from the first sample that was saved."
            )

    def _block_sizes(self, probe: str) -> tuple[int, ...]:
        members = (_member(probe, block) for block in range(self._block_count))
        return tuple(self.sizes[member] for member in takewhile(self.sizes.__contains__, members))

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        block_samples = BYTE_BITS * BLOCK_BYTES
        last_code = None
        with opened(self.file) as archive:
            probes = [self._blocks_of(archive, signal.key) for signal in signals]
            for start, *blocks in zip(range(0, self._sample_count, block_samples), *probes, strict=False):
                count = min(block_samples, self._sample_count - start)
                if all(map(_is_steady, blocks)):  # most of a fast capture is, and need not be unpacked
                    rows = np.array([0, count - 1])
                    codes = _unpack(blocks, count=1).repeat(2)
                else:
                    codes = _unpack(blocks, count)
                    is_kept = np.append(int(codes[0]) != last_code, codes[1:] != codes[:-1])
                    is_kept[-1] |= start + count == self._sample_count  # the end of the capture
                    rows = np.flatnonzero(is_kept)
                    codes = codes.take(rows)
                if len(codes):
                    last_code = int(codes[-1])
                yield self.sample_times(rows + start), codes
                progress((start + count) / self._sample_count)

    def _blocks_of(self, archive: ZipFile, probe: str) -> Iterator[bytes]:
        """The probe's samples, `BLOCK_BYTES` at a time, however the file has cut them."""
        members = [_member(probe, block) for block in range(self._block_count)]
        self.require(members)
        if BYTE_BITS * sum(self.sizes[member] for member in members) < self._sample_count:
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


def _member(probe: str, block: int) -> str:
    return f"L-{probe}/{block}"


def _is_steady(block: bytes) -> bool:
    return block[0] in (0x00, 0xFF) and block.count(block[0]) == len(block)


def _unpack(blocks: list[bytes], count: int) -> Array:
    """The codes of the first `count` samples, from a block of each probe."""
    codes = np.zeros(count, code_type(len(blocks)))
    for slot, block in enumerate(blocks):
        levels = np.unpackbits(np.frombuffer(block, np.uint8), count=count, bitorder="little")
        codes |= to_slot(levels.astype(codes.dtype), slot)
    return codes
