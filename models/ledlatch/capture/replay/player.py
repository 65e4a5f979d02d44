"""The registers and the LEDs alone, for a second pass over a capture."""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LEVEL_MASK, Array, Stream, all_at

from .classified_chunk import ClassifiedChunk
from .engine import in_pieces
from .leds import LedTracker, OutputStates
from .mode_changes import pin_change_table
from .registers import Registers, RegisterUpdates
from .settings import ReplaySettings


class ReplayedChunk(NamedTuple):
    chunk: ClassifiedChunk
    codes: Array  # as given: the inputs, and then any recorded outputs
    updates: RegisterUpdates
    outputs: OutputStates


def play(settings: ReplaySettings, stream: Stream, watch_last_stages: bool = False) -> Iterator[ReplayedChunk | None]:
    """None is a gap."""
    pin_changes = pin_change_table(settings)
    registers = Registers(pin_changes, settings, watch_last_stages)
    leds = LedTracker(pin_changes, settings.bits)
    input_slots = all_at(LEVEL_MASK, len(settings.part.pins))
    for rows in in_pieces(stream, settings.bits):
        if rows is None:
            for stage in (pin_changes, registers, leds):
                stage.forget()
            yield None
            continue
        times, codes = rows
        inputs = (codes & input_slots).astype(np.uint16)
        chunk = ClassifiedChunk(pin_changes, times, pin_changes.classify(inputs))
        updates = registers.run(chunk)
        yield ReplayedChunk(chunk=chunk, codes=codes, updates=updates, outputs=leds.run(chunk, updates))
