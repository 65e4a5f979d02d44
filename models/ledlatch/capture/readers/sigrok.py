"""sigrok session files (.sr), versions 1 and 2: a zip of metadata and raw samples."""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, code_type

from .capture_file import CaptureFile
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

BLOCK_SAMPLES = 1 << 19


class SigrokReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        if "version" in sizes and self.text("version").strip() not in ("1", "2"):
            raise self.error("only versions 1 and 2 of the sigrok session format are known. Export it as a VCD")
        device = self.settings("metadata", "device")
        if "total analog" in device and not any(name.startswith("logic") for name in sizes):
            raise self.error(
                "this sigrok session has analog channels only. Export the waveforms as CSV on the oscilloscope "
                "itself, or capture the pins on logic channels"
            )
        if not re.fullmatch(r"[1-9]\d?", device.get("unitsize", "1")):
            raise self.error("the unitsize in its metadata is not a number of bytes from 1 to 99")
        self._unit = int(device.get("unitsize", "1"))
        self.state_rate_if_any(device)
        for key, name in device.items():
            if (probe := re.fullmatch(r"probe(\d{1,3})", key)) and 0 < int(probe[1]) <= 8 * self._unit:
                self.channels.append(Channel(name, int(probe[1]) - 1))

        stem = device.get("capturefile", "logic-1")
        count = sum(bool(re.fullmatch(rf"{re.escape(stem)}-\d+", name)) for name in sizes)
        self._members = [f"{stem}-{number + 1}" for number in range(count)] or [stem]
        self.require(self._members)
        self._bytes = sum(sizes[name] for name in self._members)
        if not self._bytes or self._bytes % self._unit:
            raise self.error("it is truncated in mid-sample" if self._bytes else "it holds no samples")

    def _samples(self) -> Iterator[Array]:
        """Blocks of samples, one row of bytes a sample. A sample may straddle two members."""
        pending = b""
        with opened(self.file) as archive:
            for name in self._members:
                with archive.open(name) as member:
                    while data := member.read(BLOCK_SAMPLES * min(self._unit, 8)):
                        pending += data
                        if whole := len(pending) // self._unit * self._unit:
                            yield np.frombuffer(pending, np.uint8, whole).reshape(-1, self._unit)
                            pending = pending[whole:]

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        values = np.arange(256).astype(code_type(len(signals)))
        decoders: dict[int, Array] = {}  # for each byte in use, its share of the code
        masks: dict[int, int] = {}
        for slot, (probe, _) in enumerate(signals):
            byte, bit = divmod(probe, 8)
            decoders[byte] = decoders.get(byte, 0) | (values >> bit & 1) << 2 * slot
            masks[byte] = masks.get(byte, 0) | 1 << bit
        done = 0
        last: dict[int, int] = {}  # the previous sample's bytes
        for block in self._samples():
            moved = []
            for byte, mask in masks.items():
                column = block[:, byte] & mask
                moved.append(np.append(column[0] != last.get(byte), column[1:] != column[:-1]))
                last[byte] = column[-1]
            keep = reduce(np.logical_or, moved)
            keep[-1] |= (done + len(block)) * self._unit == self._bytes
            rows = np.flatnonzero(keep)
            codes = reduce(np.bitwise_or, (part.take(block[:, byte].take(rows)) for byte, part in decoders.items()))
            rows += done
            yield self.sample_times(rows), codes
            done += len(block)
            progress(done * self._unit / self._bytes)
