"""Where one pin of the chip gets its level from."""

from collections.abc import Mapping
from typing import NamedTuple

from ledlatch.capture.readers.source import SignalId


class PinConnection(NamedTuple):
    """A signal of the file, perhaps inverted; or, if `signal` is None, a fixed level."""

    label: str  # as the report shows it
    signal: SignalId | None = None
    inverted: bool = False
    guessed: bool = False  # the channel has a usual name for the pin, and not the pin's own
    fixed_level: int = 0
    assumed: bool = False  # nobody gave that level: it is the one for normal operation
    unrecorded: bool = False  # the file has no channel left for the data, the clock or the latch

    @classmethod
    def tied_to(cls, level: int) -> "PinConnection":
        return cls(label=f"tied to {level}", fixed_level=level)

    @classmethod
    def assumed_at(cls, level: int) -> "PinConnection":
        return cls(label=f"assumed {level}", fixed_level=level, assumed=True)

    @classmethod
    def not_recorded(cls, stand_in_level: int) -> "PinConnection":
        return cls(label="not recorded", fixed_level=stand_in_level, unrecorded=True)

    def inverse(self) -> "PinConnection":
        """The same, after an inverter."""
        if self.signal:
            return self._replace(
                label=self.label[1:] if self.inverted else f"!{self.label}", inverted=not self.inverted
            )
        return self if self.unrecorded else self.tied_to(1 - self.fixed_level)


def about_guesses(connections: Mapping[str, PinConnection]) -> str | None:
    """The note on those that were guessed, if any were."""
    guessed = [f"{connection.label} is {name}" for name, connection in connections.items() if connection.guessed]
    return f"Going by the channels' names, {', '.join(guessed)}; if not, give --pin." if guessed else None
