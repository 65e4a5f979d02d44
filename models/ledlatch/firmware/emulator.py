"""The microcontroller's pins as a capture. Each read runs the firmware again, so nothing is stored."""

import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from pathlib import Path

import numpy as np

from ledlatch.capture.levels import Chunk, Progress
from ledlatch.capture.readers.capture_file import CaptureFile
from ledlatch.capture.readers.source import Channel, SignalId, Source, in_picoseconds
from ledlatch.units import SECOND

from .boards import Board
from .build import INSTALL, glue_program
from .findings import record_finding
from .image import load_image

CHUNK_BYTES = 8 << 15


class Emulator(Source):
    def __init__(
        self, path: Path, board: Board, pins: Sequence[str], duration_s: float, latch: tuple[str, int] | None
    ) -> None:
        """`latch` is the pin, and the level, that must wait for the SPI unit."""
        super().__init__(CaptureFile(path, path))
        self.channels = [Channel(board.label(pin), pin) for pin in dict.fromkeys(pins)]
        self._board, self._latch = board, dict([latch] if latch else [])
        self._image, self._program = load_image(path, board.mcu), glue_program()
        self._cycles = max(1, round(duration_s * board.clock_hz))

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        cycle_ps, pipe = Fraction(SECOND, self._board.clock_hz), subprocess.PIPE
        command = [str(self._program), *map(str, self._arguments([pin for pin, _ in signals]))]
        with subprocess.Popen(command, stdin=pipe, stdout=pipe, stderr=pipe, pipesize=4 * CHUNK_BYTES) as glue:
            assert glue.stdin and glue.stdout and glue.stderr
            try:
                with suppress(BrokenPipeError), glue.stdin:
                    glue.stdin.write(self._image)
                while data := glue.stdout.read(CHUNK_BYTES):
                    rows = np.frombuffer(data, np.int64, len(data) // 8)
                    yield self.checked_times(in_picoseconds(rows >> 16, 0, cycle_ps)), rows.astype(np.uint16)
                    progress(min(1, int(rows[-1] >> 16) / self._cycles))
                said = glue.stderr.read().decode(errors="replace")
                status = glue.wait()
            finally:
                glue.kill()
        if status:
            advice = INSTALL if status == 127 else "simavr may not support this chip, or what the firmware does"
            raise self.error(f"the emulator failed with status {status}. {advice}")
        for words in map(str.split, said.splitlines()):
            if len(words) == 3 and words[1].isdigit():
                record_finding(self, self._board, words[0], round(int(words[1]) * cycle_ps), int(words[2]))

    def _arguments(self, pins: list[str]) -> Iterator[object]:
        """As glue/main.c takes them."""
        mcu, family = self._board.mcu, self._board.mcu.family
        yield from (mcu.name, self._board.clock_hz, self._cycles, "pud", *family.pull_up_disable)
        if family.spi:
            yield from ("spi", *map(family.pin_number, family.spi))
        for timer in family.timers:
            if set(timer.outputs.values()) & set(pins):
                outputs = [word for ocr, pin in timer.outputs.items() for word in (ocr, family.pin_number(pin))]
                yield from ("timer", *timer[:5], int(timer.fine_dividers), *[*outputs, 0, 0, 0, 0][:6])
        for number, peripheral in enumerate(family.undrawn):
            if peripheral.pin in ("", *pins):
                yield from ("stranger", number, family.pin_number(peripheral.pin), peripheral.address, peripheral.mask)
        for pin in pins:
            yield from ("pin", family.pin_number(pin), self._latch.get(pin, -1))
