"""Saleae Logic 2 sessions (.sal): a zip with a file for each channel.

That file has a header and then *blocks*. A block covers a range of samples, and holds its first level
and the length of each *run* of equal samples. `saleae_runs.py` decodes those lengths.

Saleae does not document the format, so any version but the two that we know is refused.
"""

import json
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from io import BufferedReader
from math import isfinite
from typing import IO, Any, NamedTuple

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, quietly

from .capture_file import CaptureFile
from .merge import merge
from .saleae_runs import decode_runs
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

#: Blocks are often tiny, so their runs are gathered up to this size and decoded together.
BATCH_BYTES = 1 << 16
_EXPORT = "In Logic 2, use File > Export Raw Data, as CSV"
_SIGNATURE = struct.Struct("<8si")  # <SALEAE>, and the version
_SAMPLE_RATE = struct.Struct("<5xd16x")
_OPTIONAL_FIELDS = 2  # each a flag byte, and a count if that is 1
_COUNT_BYTES = 8
#: By version: a block's first and end sample, its first level, and the size of its runs.
_BLOCK_HEADERS = {1: struct.Struct("<QQ23xBQ"), 2: struct.Struct("<QQHQ")}
#: Version 1 follows the runs with an index, and has the first level in the first entry of that.
_INDEX_ENTRY_BYTES, _LEVEL_IN_INDEX_ENTRY = 20, 16
#: Past these, a damaged file's figures would overflow our sums or Python's `read`.
_MOST_SAMPLES, _LONGEST_RUN, _LONGEST_READ = 1 << 62, 1 << 56, 1 << 40


class _Header(NamedTuple):
    version: int
    rate_hz: float
    block_count: int


class _Block(NamedTuple):
    first_sample: int
    end_sample: int
    first_level: int
    runs: bytes


class SaleaeReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        members = {int(match[1]): name for name in sizes if (match := re.fullmatch(r"digital-(\d{1,4})\.bin", name))}
        if not members:
            raise self.error(f"this Saleae session has no digital channel. For analog ones: {_EXPORT}")
        names = self._channel_names()
        for number, member in sorted(members.items()):
            default_name = f"Channel {number}"
            aliases = (str(number), f"D{number}", default_name)
            self.channels.append(Channel(name=names.get(number, default_name), key=member, aliases=aliases))
        with opened(file) as archive, archive.open(members[min(members)]) as first_member:
            self._rate_hz = self._read_header(first_member).rate_hz
        self.state_rate(f"{self._rate_hz:.3f}")

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        channels = [self._channel(each.key, quietly if slot else progress) for slot, each in enumerate(signals)]
        for samples, codes in merge(channels):
            yield self.sample_times(samples), codes

    def _channel_names(self) -> dict[int, str]:
        try:
            rows: Any = json.loads(self.text("meta.json"))["data"].get("rowsSettings", [])
            digital = (row for row in rows if "channel" in row and row["channel"].get("type", "Digital") == "Digital")
            return {int(row["channel"]["deviceChannel"]): str(row["name"]) for row in digital}
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise self.error(f"its meta.json is damaged, or of a form that we do not know. {_EXPORT}") from None

    def _read_bytes(self, file: IO[bytes], count: int) -> bytes:
        data = file.read(min(count, _LONGEST_READ))
        if len(data) < count:
            raise self.error("a channel in it is truncated or damaged")
        return data

    def _read_fields(self, file: IO[bytes], layout: struct.Struct) -> tuple[Any, ...]:
        return layout.unpack(self._read_bytes(file, layout.size))

    def _read_count(self, file: IO[bytes]) -> int:
        return int.from_bytes(self._read_bytes(file, _COUNT_BYTES), "little")

    def _read_header(self, file: IO[bytes]) -> _Header:
        signature, version = self._read_fields(file, _SIGNATURE)
        if signature != b"<SALEAE>" or version not in _BLOCK_HEADERS:
            raise self.error(f"this is version {version} of Saleae's .sal format, and we know 1 and 2. {_EXPORT}")
        (rate_hz,) = self._read_fields(file, _SAMPLE_RATE)
        for _ in range(_OPTIONAL_FIELDS):
            if self._read_bytes(file, 1) == b"\1":
                self._read_count(file)
        if not isfinite(rate_hz):
            raise self.error("its sample rate is damaged")
        return _Header(version=version, rate_hz=rate_hz, block_count=self._read_count(file))

    def _read_block(self, file: IO[bytes], version: int, earliest_sample: int, member_bytes: int) -> _Block:
        first_sample, end_sample, level, size = self._read_fields(file, _BLOCK_HEADERS[version])
        is_in_order = earliest_sample <= first_sample < end_sample < _MOST_SAMPLES
        if not (is_in_order and 0 < size <= member_bytes):
            raise self.error("a channel in it is damaged: its blocks are out of order")
        runs = self._read_bytes(file, size)
        if version == 1:
            index_bytes = max(1, self._read_count(file)) * _INDEX_ENTRY_BYTES
            level = self._read_bytes(file, min(index_bytes, member_bytes))[_LEVEL_IN_INDEX_ENTRY]
        return _Block(first_sample=first_sample, end_sample=end_sample, first_level=level & 1, runs=runs)

    def _channel(self, member: str, progress: Progress) -> Iterator[Chunk]:
        """The samples at which its runs start, and their levels; then its last sample."""
        with opened(self.file) as archive, BufferedReader(archive.open(member), 1 << 16) as file:  # type: ignore[type-var]
            header = self._read_header(file)
            if header.rate_hz != self._rate_hz:
                raise self.error(f"its channels have different sample rates. {_EXPORT}")
            batch: list[_Block] = []
            batch_bytes = end_sample = 0
            for number in range(header.block_count):
                block = self._read_block(file, header.version, end_sample, self.sizes[member])
                batch.append(block)
                batch_bytes += len(block.runs)
                end_sample = block.end_sample
                if batch_bytes >= BATCH_BYTES or number == header.block_count - 1:
                    for samples, levels in self._decode(batch):
                        yield samples, levels
                    batch, batch_bytes = [], 0
                    progress(number / header.block_count)
            if header.block_count:
                yield np.array([end_sample - 1]), levels[-1:]

    def _decode(self, blocks: list[_Block]) -> Iterator[Chunk]:
        """In pieces, since one block may hold a whole capture."""
        first_samples, end_samples, first_levels, runs = zip(*blocks, strict=True)
        firsts, ends, block_levels = np.array(first_samples), np.array(end_samples), np.array(first_levels)
        data = np.frombuffer(b"".join(runs), np.uint8)
        block_offsets = np.cumsum([0, *map(len, runs[:-1])])
        due_before_block = np.append(firsts[0], ends)  # the sample that the runs before each block must reach
        offset, next_sample, next_level = 0, int(firsts[0]), 0
        while offset < len(data):
            lengths, stops = decode_runs(data[offset : offset + 2 * BATCH_BYTES])
            if not len(lengths) or lengths.min() <= 0 or lengths.max() >= _LONGEST_RUN:
                raise self.error("a channel in it is damaged: it ends in the middle of a run")
            run_offsets = offset + np.append(0, stops[:-1])
            offset += int(stops[-1])

            # The piece is cut into stretches: the rest of the block before, then one for each block that begins.
            new_blocks = np.flatnonzero((run_offsets[0] <= block_offsets) & (block_offsets < offset))
            first_runs = np.append(0, np.searchsorted(run_offsets, block_offsets[new_blocks]))
            run_counts = np.diff(first_runs, append=len(lengths))
            elapsed = np.append(0, np.cumsum(lengths))  # samples in this piece before each run
            origins = np.append(next_sample, firsts[new_blocks]) - elapsed[first_runs]
            reached = origins + elapsed[first_runs + run_counts]
            blocks_add_up = (reached[:-1] == due_before_block[new_blocks]).all()
            last_block_adds_up = offset < len(data) or reached[-1] == ends[-1]
            if not (blocks_add_up and last_block_adds_up):
                raise self.error("a channel in it is damaged: a block's runs do not add up to its length")

            levels = _alternating(np.append(next_level, block_levels[new_blocks]), first_runs, run_counts)
            next_sample = int(reached[-1])
            next_level = 1 - int(levels[-1])
            yield elapsed[:-1] + np.repeat(origins, run_counts), levels


def _alternating(first_levels: Array, first_runs: Array, run_counts: Array) -> Array:
    """A level for each run. It flips from run to run, and starts afresh at the first run of each stretch."""
    parities = np.repeat((first_levels - first_runs).astype(np.uint8), run_counts)
    parities[1::2] += 1
    return parities & 1
