"""With nameless channels we guess from the activity. A guess is offered, never acted on."""

from collections.abc import Mapping
from itertools import islice
from math import ceil
from shlex import join

from ledlatch.capture.levels import MOST_SIGNALS, Array, level_in, quietly
from ledlatch.capture.readers.source import Source
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError, listing
from ledlatch.pin_names import essential_pins

from .activity import RoleAssignment, role_assignments
from .candidates import every_signal
from .channel_index import ChannelIndex
from .connection import PinConnection
from .instants import instants
from .recording import peek
from .stretch import Stretch
from .voltages import Digitiser

#: If no words fit the part, the user may have named the wrong one. Nearly any part's are whole nibbles.
_ANY_WORD_MULTIPLE = 4


class GuessedPinsError(LedlatchError):
    """`flags` would settle the pins, going by what the channels do."""

    def __init__(self, cause: str, command: list[str], flags: list[str]) -> None:
        super().__init__(f"{cause}\n\n    {join([*command, *flags])}")
        self.cause, self.flags = cause, flags


def guess_pins(
    part: Part, source: Source, settled: Mapping[str, PinConnection], digitiser: Digitiser, chips: int, stretch: Stretch
) -> GuessedPinsError | None:
    """The error that offers the best guess which agrees with the `settled` pins; None if nothing fits."""
    candidates = list(islice(every_signal(ChannelIndex(source)), MOST_SIGNALS))
    if len(candidates) < len(essential_pins(part)):
        return None
    digitiser.read_at_midpoint([each.signal for each in candidates if each.signal])
    (_, codes), _ = peek(stretch.clip(instants(source, candidates, quietly), source))
    levels = {candidate: level_in(codes, slot) for slot, candidate in enumerate(candidates)}
    for multiple in (part.bits, _ANY_WORD_MULTIPLE):
        for guess in role_assignments(part, levels, multiple):
            chosen = dict(zip(essential_pins(part), (guess.data, guess.clock, guess.latch), strict=True))
            if any(settled[pin].signal != each.signal for pin, each in chosen.items() if pin in settled):
                continue
            new_pins = [f"{pin}={each.label}" for pin, each in chosen.items() if pin not in settled]
            pin_flags = [word for new_pin in new_pins for word in ("--pin", new_pin)]
            also_active = _active_besides([*chosen.values(), *settled.values()], levels)
            return GuessedPinsError(
                cause=_explain(source, guess, also_active),
                command=["ledlatch", "check", part.name, str(source.path)],
                flags=pin_flags + _chain_flag(part, guess.clocks, chips),
            )
    return None


def _chain_flag(part: Part, clocks: int, chips_given: int) -> list[str]:
    chips = ceil(clocks / part.bits)
    user_already_said_so = chips == chips_given and chips > 1
    return [] if user_already_said_so else ["--chain", str(chips)]


def _active_besides(used: list[PinConnection], levels: Mapping[PinConnection, Array]) -> list[str]:
    taken = {connection.signal for connection in used}
    return [each.label for each, column in levels.items() if each.signal not in taken and column.min() != column.max()]


def _explain(source: Source, guess: RoleAssignment[PinConnection], also_active: list[str]) -> str:
    others = f" Also active: {listing(also_active)}." if also_active else ""
    return (
        f"the channel names in {source.path} do not say which pin is which. Going by what they do, "
        f"{guess.data.label} is the data, {guess.clock.label} the clock and {guess.latch.label} the latch, with "
        f"{guess.clocks} clocks a frame.{others} If so, run:"
    )
