"""Saleae Logic 2 sessions (.sal): a zip with each channel's run lengths.

Saleae does not document the format, so any version but the two that we know is refused.
"""

import json
import re
import struct
from collections.abc import Iterator, Mapping, Sequence
from io import BufferedReader
from math import isfinite
from typing import IO, Any

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, quietly

from .capture_file import CaptureFile
from .merge import merge
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

BATCH_BYTES = 1 << 16
_EXPORT = "In Logic 2, use File > Export Raw Data, as CSV"
#: By version: a block's first and end sample, its first level if it is there, and the size of its runs.
_BLOCK = {1: struct.Struct("<QQ23xBQ"), 2: struct.Struct("<QQHQ")}
_INDEX_ENTRY_BYTES = 20


class SaleaeReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        members = {int(match[1]): name for name in sizes if (match := re.fullmatch(r"digital-(\d{1,4})\.bin", name))}
        if not members:
            raise self.error(f"this Saleae session has no digital channel. For analog ones: {_EXPORT}")
        names = self._names()
        for number, member in sorted(members.items()):
            aliases = (str(number), f"D{number}", f"Channel {number}")
            self.channels.append(Channel(names.get(number, aliases[-1]), member, aliases=aliases))
        with opened(file) as archive, archive.open(members[min(members)]) as member_file:
            self._rate_hz = self._header(member_file)[1]
        self.state_rate(f"{self._rate_hz:.3f}")

    def _names(self) -> dict[int, str]:
        try:
            rows: Any = json.loads(self.text("meta.json"))["data"].get("rowsSettings", [])
            digital = (row for row in rows if "channel" in row and row["channel"].get("type", "Digital") == "Digital")
            return {int(row["channel"]["deviceChannel"]): str(row["name"]) for row in digital}
        except (ValueError, KeyError, TypeError, AttributeError, RecursionError):
            raise self.error(f"its meta.json is damaged, or of a form that we do not know. {_EXPORT}") from None

    def _take(self, file: IO[bytes], count: int) -> bytes:
        data = file.read(min(count, 1 << 40))
        if len(data) < count:
            raise self.error("a channel in it is truncated or damaged")
        return data

    def _header(self, file: IO[bytes]) -> tuple[int, float, int]:
        """The version, the sample rate and the number of blocks."""
        mark, version = struct.unpack("<8si", self._take(file, 12))
        if mark != b"<SALEAE>" or version not in _BLOCK:
            raise self.error(f"this is version {version} of Saleae's .sal format, and we know 1 and 2. {_EXPORT}")
        (rate_hz,) = struct.unpack("<5xd16x", self._take(file, 29))
        for _ in range(2):
            self._take(file, 8 * (self._take(file, 1) == b"\1"))
        if not isfinite(rate_hz):
            raise self.error("its sample rate is damaged")
        return version, rate_hz, int.from_bytes(self._take(file, 8), "little")

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        channels = [self._channel(member, quietly if slot else progress) for slot, (member, _) in enumerate(signals)]
        for samples, codes in merge(channels):
            yield self.sample_times(samples), codes

    def _channel(self, member: str, progress: Progress) -> Iterator[Chunk]:
        """The samples at which its runs start, and their levels. Small blocks are decoded many at a time."""
        with opened(self.file) as archive, BufferedReader(archive.open(member), 1 << 16) as file:  # type: ignore[type-var]
            version, rate_hz, count = self._header(file)
            if rate_hz != self._rate_hz:
                raise self.error(f"its channels have different sample rates. {_EXPORT}")
            blocks: list[tuple[int, int, int, int]] = []
            runs, end, last = bytearray(), 0, None
            for number in range(count):
                before, (first, end, level, size) = end, _BLOCK[version].unpack(self._take(file, _BLOCK[version].size))
                if not before <= first < end < 1 << 62 or not 0 < size <= self.sizes[member]:
                    raise self.error("a channel in it is damaged: its blocks are out of order")
                data = self._take(file, size)
                if version == 1:
                    entries = int.from_bytes(self._take(file, 8), "little")
                    level = self._take(file, min(max(1, entries) * _INDEX_ENTRY_BYTES, self.sizes[member]))[16]
                blocks.append((first, end, level & 1, len(runs)))
                runs += data
                if len(runs) >= BATCH_BYTES or number == count - 1:
                    for last in self._decode(np.frombuffer(runs, np.uint8), *np.array(blocks).T):
                        yield last
                    blocks, runs = [], bytearray()
                    progress(number / count)
            if last:
                yield np.array([end - 1]), last[1][-1:]

    def _decode(self, data: Array, firsts: Array, ends: Array, levels: Array, offsets: Array) -> Iterator[Chunk]:
        """In pieces, since one block may hold a whole capture."""
        position = level = 0
        sample = int(firsts[0])
        while position < len(data):
            lengths, stops = _runs(data[position : position + 2 * BATCH_BYTES])
            if not len(lengths) or not 0 < lengths.min() <= lengths.max() < 1 << 56:
                raise self.error("a channel in it is damaged: it ends in the middle of a run")
            starts = position + np.append(0, stops[:-1])
            position += int(stops[-1])
            # The piece is cut into stretches: the rest of the block before, then one for each block that begins.
            new = np.flatnonzero((starts[0] <= offsets) & (offsets < position))
            cuts = np.append(0, np.searchsorted(starts, offsets[new]))
            counts, elapsed = np.diff(cuts, append=len(lengths)), np.append(0, np.cumsum(lengths))
            origins = np.append(sample, firsts[new]) - elapsed[cuts]
            reached = origins + elapsed[cuts + counts]
            if (reached[:-1] != np.append(firsts[0], ends)[new]).any() or (
                position == len(data) and reached[-1] != ends[-1]
            ):
                raise self.error("a channel in it is damaged: a block's runs do not add up to its length")
            parities = np.repeat((np.append(level, levels[new]) - cuts).astype(np.uint8), counts)
            parities[1::2] += 1
            sample, level = int(reached[-1]), ~int(parities[-1]) & 1
            yield elapsed[:-1] + np.repeat(origins, counts), parities & 1


def _runs(data: Array) -> tuple[Array, Array]:
    """The length of each whole run, and where its bytes stop.

    A run's first byte has 6 bits of value and says "more" in bit 6; later bytes have 7, and say it in bit 7.
    """
    if data.max() < 0x40:
        return data + np.int64(1), np.arange(1, len(data) + 1)
    # Top bits 00 end a run and 11 go on, whichever byte this is; 01 does the opposite of the byte before.
    top = data >> 6
    flips, sure = np.cumsum(top == 1), (top == 0) | (top == 3)
    latest = np.maximum.accumulate(np.arange(1, len(data) + 1) * sure)
    goes_on = (np.append(0, (top == 3) - flips).take(latest) + flips) & 1
    stops = np.flatnonzero(goes_on == 0) + 1
    starts = np.append(0, stops)[:-1]
    lengths = (data.take(starts) & 0x3F).astype(np.int64)
    for extra in range(1, min(9, int((stops - starts).max(initial=0)))):
        longer = np.flatnonzero(stops - starts > extra)
        lengths[longer] = lengths[longer] << 7 | data.take(starts[longer] + extra) & 0x7F
    return lengths + 1, stops
