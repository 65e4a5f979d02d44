"""FST traces, through pywellen."""

from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from fractions import Fraction
from pathlib import Path

import numpy as np

from ..errors import LedlatchError, missing_extra
from .source import LEVELS, MAX_BYTES, UNKNOWN, Channel, Chunk, Progress, Source, Tap

HEADER = b"\0" + (329).to_bytes(8, "big")
GZIP_WRAPPER = b"\xfe\0\0\0"


class Fst(Source):
    def __init__(self, path: Path) -> None:
        super().__init__(path)
        try:
            import pywellen
        except ImportError:
            raise missing_extra("pywellen, which reads FST,", "fst") from None
        self._end_tick = self._check_blocks()
        with self._errors():
            self._waveform = pywellen.Waveform(str(path))
            self._variables = {}
            for variable in self._waveform.all_vars():
                if variable.is_bit_vector and variable.bitwidth:
                    key, width = str(variable.signal_ref), variable.bitwidth
                    scope = variable.full_name.removesuffix(variable.name).split(".")[:-1]
                    self.channels.append(Channel(variable.name, key, tuple(scope), range(width) if width > 1 else None))
                    self._variables[key] = variable

    def _check_blocks(self) -> int:
        """Walk the blocks, since pywellen panics on a short file. Returns the header's end time, if plain."""
        size, position = self.path.stat().st_size, 0
        with self.path.open("rb") as file:
            head = file.read(25)
            if head.startswith(GZIP_WRAPPER) and (unpacked := int.from_bytes(head[9:17], "big")) > MAX_BYTES:
                raise self.error(f"it unpacks to {unpacked:,} bytes; the limit is {MAX_BYTES:,}")
            while position < size:
                file.seek(position + 1)
                length = int.from_bytes(file.read(8), "big")
                position += 1 + length
                if length < 8 or position > size:
                    raise self.error("the FST is truncated, or its simulation has not finished")
        return int.from_bytes(head[17:25], "big") if head.startswith(HEADER) else 0

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (KeyboardInterrupt, LedlatchError):
            raise
        except BaseException as error:  # a Rust panic is not an Exception
            raise self.error(f"the FST is truncated or damaged ({error})") from None

    def read(self, taps: Sequence[Tap], progress: Progress) -> Iterator[Chunk]:
        with self._errors():
            timescale = self._waveform.timescale
            tick_ps = timescale.factor * Fraction(10) ** (timescale.unit.to_exponent() + 12)
            columns = []
            for key, bit in taps:
                signal = self._variables[key].signal
                ticks = np.fromiter((tick for tick, _ in signal), np.int64, len(signal))
                levels = np.fromiter((_level(value, bit) for _, value in signal), np.uint16, len(signal))
                columns.append((ticks, np.append(np.uint16(UNKNOWN), levels)))
                if self._variables[key].bitwidth > 1 and not self.notices:
                    self.notices.append("In an FST the bits of a bus count from 0 at its right, however declared.")
        rows = np.unique(np.concatenate([[self._end_tick], *(ticks for ticks, _ in columns)]))
        for start in range(0, len(rows), 1 << 18):
            batch = rows[start : start + (1 << 18)]
            codes = np.zeros(len(batch), np.uint16)
            for slot, (ticks, levels) in enumerate(columns):
                codes |= levels[np.searchsorted(ticks, batch, "right")] << 2 * slot
            scale, divisor = tick_ps.numerator, tick_ps.denominator
            yield self.chunk([(tick * scale * 2 + divisor) // (2 * divisor) for tick in batch.tolist()], codes.tolist())
            progress((start + len(batch)) / len(rows))


def _level(value: int | str, bit: int) -> int:
    return value >> bit & 1 if isinstance(value, int) else LEVELS.get(value[-1 - bit].lower(), UNKNOWN)
