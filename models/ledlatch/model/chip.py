"""The public face of the golden model."""

from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.parts import get_part
from ledlatch.pins import Level, with_levels

from .mode_view import ModeView, is_special
from .modes import switch_steps
from .state import ChainState
from .words import set_bits, word_bits


class Chip(ModeView):
    """One chip, or a chain of them that shares every pin but the serial input.

    Words and outputs are strings of `0`, `1`, `x` and `z` with the farthest stage first, which
    is the order in which the bits were sent. The contents start unknown. The pins start in
    normal operation, or with `idle=False` unknown.

    >>> chip = Chip("dn8665s")
    >>> chip.send(0b1000_0011)
    >>> chip.outputs, chip.lit
    ('0zzzzz00', [0, 1, 7])
    """

    def __init__(self, part: str | Path | Part, chips: int = 1, *, idle: bool = True) -> None:
        self.part = get_part(part)
        self.chips = chips
        self._state = ChainState(self.part, chips, idle=idle)
        self.bits = self._state.bits

    def set(self, **levels: Level) -> None:
        """Change pins, all in the same instant, to 0, 1, "x" or "z"."""
        self._state.step(with_levels(self.part, self._state.last.pins, levels))

    def shift(self, word: int | str) -> None:
        """Clock in a number that fills the chain, or a string of any number of bits."""
        table = self.part.table
        for bit in word_bits(word, self.bits):
            self.set(**{table.clock: "0", table.data: bit})
            self.set(**{table.clock: 1})
        self.set(**{table.clock: 0})

    def latch(self) -> None:
        """Pulse the latch pin."""
        table = self.part.table
        for level in (table.idle[table.latch], table.latch_active, table.idle[table.latch]):
            self.set(**{table.latch: level})

    def send(self, word: int | str) -> None:
        """Shift a word in and latch it."""
        self.shift(word)
        self.latch()

    def switch_mode(self, mode: str) -> None:
        """Give the clocks that take a part with modes to `normal` or `special`. They leave the outputs off."""
        table = self.part.table
        for levels in switch_steps(table, is_special(self.part, mode)):
            self.set(**{table.clock: "0", **levels})
            self.set(**{table.clock: 1})
        self.set(**{table.clock: 0})

    @property
    def shifted(self) -> str:
        """The contents of the shift register."""
        return self._state.shifted

    @property
    def stored(self) -> str:
        """The contents of the latch or output register."""
        return self._state.stored

    @property
    def serial(self) -> str:
        """The serial output of the last chip. Of two, it is the one that feeds the next chip."""
        return self._state.serial

    @property
    def serial_outputs(self) -> dict[str, str]:
        """Each serial output of the last chip, by its pin's name."""
        return {output.pin: self._state.level_of(output) for output in self.part.serial_outputs}

    @property
    def outputs(self) -> str:
        """The levels of the parallel outputs."""
        return self._state.outputs

    @property
    def lit(self) -> list[int]:
        """The outputs that are certainly showing a 1. Output 0 is the first stage of the first chip."""
        return set_bits(self._state.lit_mask())
