"""sigrok session files (.sr), versions 1 and 2: a zip of metadata and raw samples.

A sample is `unitsize` bytes, with a bit for each probe. Most samples repeat the one before, so those
that change a wanted probe are picked out first, and only they are turned into codes.
"""

import re
from collections.abc import Iterator, Mapping, Sequence
from functools import reduce

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, code_type, to_slot
from ledlatch.units import BYTE_BITS

from .capture_file import CaptureFile
from .source import Channel, SignalId
from .zipped import ZippedSession, opened

#: Read at a time: few enough for the cache. Samples of more than `_WIDEST_UNIT` bytes are read fewer at a time.
BLOCK_SAMPLES = 1 << 19
_WIDEST_UNIT = 8


class SigrokReader(ZippedSession):
    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file, sizes)
        if "version" in sizes and self.text("version").strip() not in ("1", "2"):
            raise self.error("only versions 1 and 2 of the sigrok session format are known. Export it as a VCD")
        device = self.settings("metadata", section="device")
        has_logic_samples = any(name.startswith("logic") for name in sizes)
        if "total analog" in device and not has_logic_samples:
            raise self.error(
                "this sigrok session has analog channels only. Export the waveforms as CSV on the oscilloscope "
                "itself, or capture the pins on logic channels"
            )
        unitsize = device.get("unitsize", "1")
        if not re.fullmatch(r"[1-9]\d?", unitsize):
            raise self.error("the unitsize in its metadata is not a number of bytes from 1 to 99")
        self._sample_bytes = int(unitsize)
        self.state_rate_if_any(device)
        for key, name in device.items():
            probe = re.fullmatch(r"probe(\d{1,3})", key)
            if probe and 1 <= int(probe[1]) <= BYTE_BITS * self._sample_bytes:
                self.channels.append(Channel(name=name, key=int(probe[1]) - 1))  # its bit in a sample

        # Version 1 has one member of samples, and version 2 numbers several.
        stem = device.get("capturefile", "logic-1")
        numbered = sum(bool(re.fullmatch(rf"{re.escape(stem)}-\d+", name)) for name in sizes)
        self._members = [f"{stem}-{number + 1}" for number in range(numbered)] or [stem]
        self.require(self._members)
        self._sample_count, spare_bytes = divmod(sum(sizes[name] for name in self._members), self._sample_bytes)
        if spare_bytes:
            raise self.error("it is truncated in mid-sample")
        if not self._sample_count:
            raise self.error("it holds no samples")

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        # For each byte of a sample that is in use: its wanted bits, and by its value, its share of the code.
        masks: dict[int, int] = {}
        code_shares: dict[int, Array] = {}
        every_value = np.arange(1 << BYTE_BITS).astype(code_type(len(signals)))
        for slot, signal in enumerate(signals):
            byte, bit = divmod(signal.key, BYTE_BITS)
            masks[byte] = masks.get(byte, 0) | (1 << bit)
            code_shares[byte] = code_shares.get(byte, 0) | to_slot((every_value >> bit) & 1, slot)

        samples_done = 0
        last_sample: dict[int, int] = {}  # by byte
        for block in self._sample_blocks():
            changes_by_byte = []
            for byte, mask in masks.items():
                column = block[:, byte] & mask
                changes_by_byte.append(np.append(column[0] != last_sample.get(byte), column[1:] != column[:-1]))
                last_sample[byte] = column[-1]
            is_kept = reduce(np.logical_or, changes_by_byte)
            is_kept[-1] |= samples_done + len(block) == self._sample_count  # the end of the capture
            rows = np.flatnonzero(is_kept)
            shares = (share.take(block[:, byte].take(rows)) for byte, share in code_shares.items())
            codes = reduce(np.bitwise_or, shares)
            rows += samples_done
            yield self.sample_times(rows), codes
            samples_done += len(block)
            progress(samples_done / self._sample_count)

    def _sample_blocks(self) -> Iterator[Array]:
        """Matrices with a row of bytes for each sample. A sample may straddle two members."""
        pending = b""
        with opened(self.file) as archive:
            for name in self._members:
                with archive.open(name) as member:
                    while data := member.read(BLOCK_SAMPLES * min(self._sample_bytes, _WIDEST_UNIT)):
                        pending += data
                        whole_bytes = len(pending) - len(pending) % self._sample_bytes
                        if whole_bytes:
                            yield np.frombuffer(pending, np.uint8, whole_bytes).reshape(-1, self._sample_bytes)
                            pending = pending[whole_bytes:]
