"""The members that `Chip` and `LedChain` both offer for a part with modes."""

from collections.abc import Iterable

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink
from ledlatch.errors import LedlatchError, unknown

from .state import ChainState
from .words import set_bits


class ModeView:
    """Each member raises `LedlatchError` for a part that has no modes."""

    _state: ChainState

    @property
    def mode(self) -> str:
        """`normal` or `special`; or `unknown`, if an unknown pin has decided it."""
        mode = self._state.last.mode
        if mode is None:
            raise no_modes(self._state.part)
        return mode.name

    @property
    def codes(self) -> list[int | None]:
        """Each chip's current code, from the first chip; None if it has unknown bits."""
        require_modes(self._state.part)
        return codes_by_chip(self._state.coded, self._state.part.bits)

    @property
    def gains(self) -> list[float | None]:
        """What each of those codes multiplies the LED current by."""
        return [gain_of(self._state.part, code) for code in self.codes]

    @property
    def open_leds(self) -> list[int]:
        """The outputs whose LEDs are broken or missing. Assign to it, and the error status has a 0 for each."""
        require_modes(self._state.part)
        return set_bits(self._state.open_mask)

    @open_leds.setter
    def open_leds(self, outputs: Iterable[int]) -> None:
        require_modes(self._state.part)
        mask = 0
        for output in outputs:
            if not (isinstance(output, int) and 0 <= output < self._state.bits):
                raise LedlatchError(f"the outputs count from 0 to {self._state.bits - 1}, so {output!r} is not one")
            mask |= 1 << output
        self._state.open_mask = mask


def no_modes(part: Part) -> LedlatchError:
    return LedlatchError(f"{part.name} has no modes, and so no current code and no error status")


def require_modes(part: Part) -> None:
    if not part.table.modes:
        raise no_modes(part)


def is_special(part: Part, mode: str) -> bool:
    """For a mode that a user has named."""
    require_modes(part)
    if mode not in ("normal", "special"):
        raise unknown("mode", mode, ("normal", "special"))
    return mode == "special"


def codes_by_chip(word: str, bits: int) -> list[int | None]:
    """`word` has the farthest stage first, and the result has the first chip first."""
    codes = (word[end - bits : end] for end in range(len(word), 0, -bits))
    return [None if "x" in code else int(code, 2) for code in codes]


def gain_of(part: Part, code: int | None) -> float | None:
    """None if the code is unknown, or the part's file does not say."""
    drive = part.ratings.drive
    effect = drive.code_effect if isinstance(drive, CurrentSink) else None
    return None if code is None or effect is None else effect(code).gain
