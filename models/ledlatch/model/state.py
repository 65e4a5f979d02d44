"""The registers of a chain, stepped by whole pin strings. Monitors use this; users get `Chip`."""

from functools import reduce
from typing import NamedTuple

from ledlatch.datasheet.part import Part, SerialOutput
from ledlatch.pins import idle_pins

from .modes import ModeState
from .transitions import Transition, transition

#: A register as two masks: the bits that may be 1, and the bits that may be 0. Unknown is both.
Register = tuple[int, int]
_SHOWING = frozenset({"stored"})


class Snapshot(NamedTuple):
    """All that can decide a later output. The current code cannot."""

    shift: Register
    store: Register
    late_stage: Register
    mode: ModeState | None


class ChainState:
    """The contents start unknown, and so do the pins unless `idle`."""

    def __init__(self, part: Part, chips: int = 1, *, idle: bool = False, stages: int | None = None) -> None:
        self.part = part
        self.bits = stages or part.chain_bits(chips)
        self._all = (1 << self.bits) - 1
        self._format = f"0{self.bits}b"
        levels = (part.stored_0_gives + part.stored_1_gives).translate(str.maketrans("LHZ", "01z"))
        self._levels = str.maketrans("01", levels)
        self.shift: Register = (self._all, self._all)
        self.store: Register = self.shift
        #: Only the last chip's is kept. Each other equals its chip's last stage by the time that it is read.
        self.late_stage: Register = (1, 1)
        #: For a part with modes: each chip's current code, and a mask of the outputs whose LEDs are open.
        self.code: Register = self._at_each_chip(part.table.modes.power_up_code) if part.table.modes else self.shift
        self.open_mask = 0
        undriven = "u" * len(part.pins)
        self.last = transition(part, undriven, idle_pins(part) if idle else undriven)

    @property
    def shifted(self) -> str:
        return self._text(self.shift)

    @property
    def stored(self) -> str:
        return self._text(self.store)

    @property
    def coded(self) -> str:
        return self._text(self.code)

    @property
    def serial(self) -> str:
        """The level that would feed one more chip."""
        return self.level_of(self.part.link)

    def level_of(self, output: SerialOutput) -> str:
        one, zero = self.late_stage if output.is_late else self._last_stage()
        return "x" if one and zero else "1" if one else "0"

    def _last_stage(self) -> Register:
        return self.shift[0] >> self.bits - 1, self.shift[1] >> self.bits - 1

    @property
    def outputs(self) -> str:
        modes = self.last.modes
        if "off" in modes and self.part.stored_0_gives != "Z":
            return ("z" if len(modes) == 1 else "x") * self.bits
        return self._text(self._shown()).translate(self._levels)

    def step(self, pins: str) -> Transition:
        return self.take(transition(self.part, self.last.pins, pins, self.last.mode))

    def take(self, step: Transition) -> Transition:
        self.last = step
        if not step.inert:
            if self.part.late_serial:
                results = {"hold": self.late_stage, "load": self._last_stage(), "zeros": (0, 1), "ones": (1, 0)}
                self.late_stage = reduce(_either, (results[action] for action in step.late))
            shift, store = self._apply(*step.outcomes[0])
            for outcome in step.outcomes[1:]:
                other_shift, other_store = self._apply(*outcome)
                shift, store = _either(shift, other_shift), _either(store, other_store)
            if self.part.table.modes:
                results = {"hold": self.code, "load": self.shift, "follow": shift}
                self.code = reduce(_either, (results[action] for action in step.code))
            self.shift, self.store = shift, store
        return step

    def _apply(self, shift_action: str, store_action: str) -> tuple[Register, Register]:
        old = self.shift
        if shift_action == "hold":
            shift = old
        elif shift_action in ("0", "1"):
            bit = shift_action == "1"
            shift = (old[0] << 1 & self._all | bit, old[1] << 1 & self._all | (not bit))
        elif shift_action == "status":
            shift = (self.store[0] & ~self.open_mask, self.store[1] | self.open_mask)
        else:
            shift = self._filled(shift_action == "ones")
        match store_action:
            case "hold":
                return shift, self.store
            case "load":
                return shift, old
            case "follow":
                return shift, shift
        return shift, self._filled(store_action == "ones")

    def _at_each_chip(self, value: int) -> Register:
        ones = sum(value << first for first in range(0, self.bits, self.part.bits)) & self._all
        return ones, ones ^ self._all

    def _filled(self, ones: bool) -> Register:
        return (self._all, 0) if ones else (0, self._all)

    def _shown(self) -> Register:
        if self.last.modes == _SHOWING:
            return self.store
        shown = (0, 0)
        for mode in self.last.modes:
            shown = _either(shown, self.store if mode == "stored" else self._filled(mode == "on"))
        return shown

    def lit_mask(self) -> int:
        ones, zeros = self._shown()
        return ones & ~zeros

    def _text(self, register: Register) -> str:
        ones, zeros = register
        text = format(ones, self._format)
        if ones & zeros:
            doubts = format(ones & zeros, self._format)
            return "".join("x" if doubt == "1" else bit for bit, doubt in zip(text, doubts, strict=True))
        return text

    def snapshot(self) -> Snapshot:
        return Snapshot(self.shift, self.store, self.late_stage, self.last.mode)

    def step_from(self, snapshot: Snapshot, before: str, after: str) -> None:
        """Go back to a snapshot, whose pins were `before`, and take one step."""
        self.shift, self.store, self.late_stage, mode = snapshot
        self.take(transition(self.part, before, after, mode))

    def restore(self, shifted: str, stored: str) -> None:
        self.shift, self.store = (
            (int(text.replace("x", "1"), 2), int(text.replace("x", "0"), 2) ^ self._all) for text in (shifted, stored)
        )
        self.late_stage = self._last_stage()


def _either(one: Register, other: Register) -> Register:
    return one[0] | other[0], one[1] | other[1]
