"""What a hint is made of."""

from dataclasses import dataclass
from functools import cached_property
from shlex import quote

from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.engine import Replay
from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.pins import clock_event, frame_event
from ledlatch.units import format_time


@dataclass(frozen=True)
class Hint:
    """What was seen, when, and what to change. A hint that points to a `fault` rules out "clean"."""

    name: str
    text: str
    fault: bool = True


class Evidence:
    """The evidence that every hint looks at."""

    def __init__(self, recording: Recording, replay: Replay) -> None:
        self.recording, self.replay, self.framing = recording, replay, replay.framing
        self.part, self.table, self.bits = recording.part, recording.part.table, replay.settings.bits
        self.clocks, self.frames = replay.having(clock_event(self.part)), replay.having(frame_event(self.part))

    @cached_property
    def tied(self) -> Occurrences:
        """The instants in which both clocks rose, if most frames are such."""
        together = self.replay.having(clock_event(self.part), frame_event(self.part))
        return together if not self.table.transparent and 2 * together.count > self.frames.count else Occurrences()

    @cached_property
    def odd_frames(self) -> dict[int, Occurrences]:
        """By length, the commonest first. If most long frames would fit a longer chain, they are no shared bus."""
        odd = dict(self.framing.odd_by_length)
        for length, burst in self.framing.bursts_by_length.items():
            other = odd.get(length, Occurrences())
            if length % self.part.bits == 0 and 2 * (burst.count + other.count) > self.framing.clocked_frames:
                odd[length] = burst | other
        return {} if self.tied else dict(sorted(odd.items(), key=lambda item: -item[1].count))

    def levels(self, pin: str) -> set[str]:
        """Every level that the pin had."""
        place = self.part.pins.index(pin)
        return {kind.after[place] for kind in self.replay.pin_changes.all[1:]}

    def is_recorded(self, pin: str) -> bool:
        return self.recording.connections[pin].signal is not None

    def inverting(self, pin: str) -> str:
        """The flag that takes the pin's channel the other way up."""
        label = self.recording.connections[pin].label
        return f"--pin {quote(f'{pin}={label[1:]}' if label.startswith('!') else f'{pin}=!{label}')}"


def since(seen: Occurrences) -> str:
    return f"first at {format_time(seen.first_ps)}"
