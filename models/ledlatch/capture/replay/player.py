"""The registers alone, for a second pass over a capture."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array, Stream

from .classified_chunk import ClassifiedChunk
from .engine import in_pieces
from .pin_changes import PinChangeTable
from .registers import Registers, RegisterUpdates
from .settings import ReplaySettings
from .words import OutputStates


class ReplayedChunk(NamedTuple):
    rows: ClassifiedChunk
    codes: Array  # as given, with whatever follows the inputs
    written: RegisterUpdates
    shown: OutputStates


def play(setup: ReplaySettings, stream: Stream, watch_last_stages: bool = False) -> Iterator[ReplayedChunk | None]:
    """None is a gap."""
    pin_changes = PinChangeTable(setup.part, setup.reads_new_data)
    registers = Registers(pin_changes, setup.chips, bool(setup.uncertainty_ps), watch_last_stages)
    for chunk in in_pieces(stream, setup.bits):
        if chunk:
            inputs = (chunk[1] & 4 ** len(setup.part.pins) - 1).astype(np.uint16)
            rows = ClassifiedChunk(pin_changes, chunk[0], pin_changes.classify(inputs))
            yield ReplayedChunk(rows, chunk[1], registers.run(rows), registers.shown)
        else:
            pin_changes.forget()
            registers.forget()
            yield None
