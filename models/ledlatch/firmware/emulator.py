"""The microcontroller's pins as a capture. Each read runs the firmware again, so nothing is stored.

The glue is a process of its own. It takes the memories on its standard input, streams the pins'
changes on its standard output, and lists what else it saw on its standard error.
"""

import subprocess
from collections.abc import Iterator, Sequence
from contextlib import suppress
from copy import copy
from fractions import Fraction
from pathlib import Path
from typing import IO

import numpy as np

from ledlatch.capture.levels import SLOT_BITS, Chunk, Progress
from ledlatch.capture.readers.capture_file import CaptureFile
from ledlatch.capture.readers.source import Channel, Origin, SignalId, Source, in_picoseconds
from ledlatch.units import SECOND

from .boards import Board
from .build import INSTALL, glue_program
from .findings import record_finding
from .glue_arguments import LatchEdge, glue_arguments
from .image import load_image

#: A row is one 64-bit number: the cycle, above a code of this many bits. A wider code is a second number.
_ROW_BYTES, _CODE_BITS = 8, 16
#: As many rows as the glue writes at once.
_CHUNK_BYTES = _ROW_BYTES << 15
#: With room for a few chunks in the pipe, the glue runs on while we check the last one.
_PIPE_BYTES = 4 * _CHUNK_BYTES
#: The dynamic loader's exit status when a library is missing.
_CANNOT_LOAD = 127


class Emulator(Source):
    """Its channels are the port pins in `pins`, keyed by names such as PB3."""

    def __init__(
        self, path: Path, board: Board, pins: Sequence[str], duration_s: float, from_s: float, latch: LatchEdge | None
    ) -> None:
        super().__init__(CaptureFile(name=path, path=path))
        self.channels = [Channel(name=board.label(pin), key=pin) for pin in dict.fromkeys(pins)]
        self._board, self._latch = board, latch
        self._image = load_image(path, board.mcu)
        self._program = glue_program()
        self._cycles = max(1, round(duration_s * board.clock_hz))
        self._judged_from_cycle = round(max(0, from_s) * board.clock_hz)
        self._cycle_ps = Fraction(SECOND, board.clock_hz)
        #: Those that the firmware had made outputs by the end of its latest run.
        self._output_pins: list[str] = []

    @property
    def origin(self) -> Origin:
        return "firmware"

    def with_spare_channels(self) -> Source:
        """What is found on those pins is no fault of ours, so the copy keeps its findings to itself."""
        wider = copy(self)
        wider.channels = [Channel(name=self._board.label(pin), key=pin) for pin in self._output_pins]
        wider.notices, wider.faults = [], {}
        return wider

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        pins = [signal.key for signal in signals]
        arguments = glue_arguments(self._board, self._cycles, self._judged_from_cycle, pins, self._latch)
        pipe = subprocess.PIPE
        with subprocess.Popen(
            [self._program, *arguments], stdin=pipe, stdout=pipe, stderr=pipe, pipesize=_PIPE_BYTES
        ) as glue:
            assert glue.stdin and glue.stdout and glue.stderr
            try:
                with suppress(BrokenPipeError), glue.stdin:  # if it has died, its status says why
                    glue.stdin.write(self._image)
                yield from self._rows(glue.stdout, progress, is_wide=len(pins) * SLOT_BITS > _CODE_BITS)
                findings = glue.stderr.read().decode(errors="replace")
                status = glue.wait()
            finally:
                glue.kill()
        if status:
            advice = (
                INSTALL if status == _CANNOT_LOAD else "simavr may not support this chip, or what the firmware does"
            )
            raise self.error(f"the emulator failed with status {status}. {advice}")
        self._record(findings)

    def _rows(self, output: IO[bytes], progress: Progress, is_wide: bool) -> Iterator[Chunk]:
        while data := output.read(_CHUNK_BYTES):
            rows = np.frombuffer(data, np.int64, len(data) // _ROW_BYTES)
            if is_wide:
                cycles, codes = rows[:-1:2], rows[1::2].astype(np.uint64)
            else:
                cycles, codes = rows >> _CODE_BITS, rows.astype(np.uint16)
            yield self.checked_times(in_picoseconds(cycles, zero=0, tick_ps=self._cycle_ps)), codes
            progress(min(1, int(cycles[-1]) / self._cycles))

    def _record(self, findings: str) -> None:
        """Each is a line of a word, a cycle and a detail. simavr may print other lines between them."""
        family = self._board.mcu.family
        by_number = {str(family.pin_number(pin)): pin for pin in family.pins}
        self._output_pins = []
        for line in findings.splitlines():
            match line.split():
                case ["output", _, number]:
                    self._output_pins.append(by_number[number])
                case [what, cycle, detail] if cycle.isdigit():
                    record_finding(self, self._board, what, round(int(cycle) * self._cycle_ps), int(detail))
