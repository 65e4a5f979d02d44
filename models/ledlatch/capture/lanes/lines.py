"""Reading the lines that drive a display's rows, or its columns, off the chips' outputs and the controller's pins."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import HIGH, LEVEL_MASK, UNKNOWN, Array, level_in, to_slot
from ledlatch.capture.replay.leds import OFF, ON, STORED, OutputStates
from ledlatch.display.arrays import has_a_flag, number_alike_rows
from ledlatch.display.description import Display, Line, active_bit

from .plan import LanePart


class LineStates(NamedTuple):
    """For each of some rows of a chunk. The first four are packed flags, one for each line."""

    asked: Array  # the store, or the pin, certainly says that it is to be active
    unknown: Array  # it is not known what that says
    on: Array  # it certainly is active
    maybe: Array
    is_enabled: Array  # not all of these lines are blanked


class LineReader:
    """Its lines are those given, for each of `boards` boards from the left."""

    def __init__(self, display: Display, plan: Sequence[LanePart], lines: Sequence[Line], boards: int) -> None:
        pins = [line.name for line in lines if line.output is None]
        self._slots = [display.signals.index(name) for name in pins]
        self._pin_mask = np.uint64(sum(to_slot(LEVEL_MASK, slot) for slot in self._slots))
        lanes = {lane.name: lane for lane in display.lanes}
        parts = {lane.name: [run.part for run in lane.runs for _ in range(run.bits)] for lane in display.lanes}
        numbers = {(each.lane.name, each.part): number for number, each in enumerate(plan)}
        #: For each line, the replay that it comes from, or -1 for a pin.
        sources = [-1 if each.output is None else numbers[each.name, parts[each.name][each.output]] for each in lines]
        self._replays = sorted(set(sources) - {-1})

        # Levels are read as one matrix: the pins, and then each replay's whole store, its farthest stage first.
        ends = len(pins) + np.cumsum([display.chain * plan[number].lane.bits for number in self._replays])
        last_places = dict(zip(self._replays, (ends - 1).tolist(), strict=True))
        self.width = int(ends[-1]) if self._replays else len(pins)
        places, steps, active, is_on_when_blanked = [], [], [], []
        for line, source in zip(lines, sources, strict=True):
            if line.output is None:
                place, step, bit, floats_active = pins.index(line.name), 0, int(line.active_high), False
            else:
                part, step = plan[source].part, lanes[line.name].bits
                place = last_places[source] - line.output - (display.chain - 1) * step
                bit = active_bit(part, line.active_high)
                floats_active = bit == 0 and part.stored_0_gives == "Z"  # blanking is the same as a 0 then
            places.append(place)
            steps.append(step)
            active.append(bit)
            is_on_when_blanked.append(floats_active)
        self._places = (np.array(places) + np.arange(boards)[:, None] * np.array(steps)).ravel()
        self._active_levels = np.tile(np.array(active, np.uint8), boards)
        self._on_when_blanked = np.packbits(is_on_when_blanked * boards)
        self._on_in_a_lamp_test = np.packbits(self._active_levels == HIGH)
        self._masks = np.packbits(np.tile(sources, boards) == np.array([-1, *self._replays])[:, None], axis=1)
        self.forget()

    def forget(self) -> None:
        self._last_pins: Array | None = None

    def find_changes(self, codes: Array, outputs: Sequence[OutputStates]) -> tuple[Array, Array]:
        """For each row of the chunk: whether the lines were written in it, and whether they may have changed at all."""
        is_written = np.zeros(len(codes), bool)
        if self._slots:
            pins = codes & self._pin_mask.astype(codes.dtype)
            np.not_equal(pins[1:], pins[:-1], out=is_written[1:])
            is_written[0], self._last_pins = pins[0] != self._last_pins, pins[-1]
        for number in self._replays:
            is_written[outputs[number].store_rows] = True
        may_change = is_written.copy()
        for number in self._replays:
            may_change[outputs[number].rows] = True
        return is_written, may_change

    def read(self, rows: Array, is_written: Array, codes: Array, outputs: Sequence[OutputStates]) -> LineStates:
        """`is_written` is for each of `rows`, which must leave out no change between the first and the last."""
        states = [np.searchsorted(outputs[number].rows, rows, "right") for number in self._replays]
        # The store changes far less often than the enables do, so it is read only when it has.
        is_fresh = np.append(True, is_written[1:])
        pins = [level_in(codes[rows[is_fresh]], slot).astype(np.uint8)[:, None] for slot in self._slots]
        stores = [
            outputs[number].words.take(each[is_fresh]) for number, each in zip(self._replays, states, strict=True)
        ]
        levels = np.hstack([*pins, *stores]).take(self._places, axis=1) & LEVEL_MASK
        latest = np.cumsum(is_fresh) - 1
        asked = np.packbits(levels == self._active_levels, axis=1)[latest]
        unknown = np.packbits(levels >= UNKNOWN, axis=1)[latest]

        modes = [outputs[number].modes.take(each) for number, each in zip(self._replays, states, strict=True)]
        by_source = np.stack([np.full(len(rows), STORED), *modes], axis=1).astype(np.uint8)
        sorts = number_alike_rows(by_source)
        examples = np.zeros((sorts.max() + 1, len(self._masks)), np.uint8)
        examples[sorts] = by_source
        follows, blanked, tested = (self._lines_in_mode(examples, mode) for mode in (STORED, OFF, ON))
        forced_on = blanked & self._on_when_blanked | tested & self._on_in_a_lamp_test
        forced_off = blanked & ~self._on_when_blanked | tested & ~self._on_in_a_lamp_test
        may_be_on = (asked | unknown) & follows[sorts] | forced_on[sorts]
        may_be_off = ~asked & follows[sorts] | forced_off[sorts]
        is_enabled = has_a_flag(follows | tested)[sorts]
        return LineStates(
            asked, unknown, on=may_be_on & ~may_be_off, maybe=may_be_on & may_be_off, is_enabled=is_enabled
        )

    def _lines_in_mode(self, modes: Array, mode: int) -> Array:
        """`modes` has a column for each source of lines. While an enable is unknown, its lines are in several."""
        lines: Array = np.bitwise_or.reduce(((modes & mode) != 0)[:, :, None] * self._masks, axis=1)
        return lines
