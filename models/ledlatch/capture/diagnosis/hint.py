"""What a hint is made of, and the evidence from which each is drawn."""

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
    """A finished replay and its recording, with the questions that several hints ask of them."""

    def __init__(self, recording: Recording, replay: Replay) -> None:
        self.recording, self.replay = recording, replay
        self.framing = replay.framing
        self.part, self.table = recording.part, recording.part.table
        #: Of the whole chain.
        self.bits = replay.settings.bits
        self.clocks = replay.having(clock_event(self.part))
        self.frames = replay.having(frame_event(self.part))

    @cached_property
    def tied(self) -> Occurrences:
        """The instants in which both clocks rose, if most frames are such; otherwise none."""
        together = self.replay.having(clock_event(self.part), frame_event(self.part))
        are_tied = not self.table.transparent and is_majority(together.count, of=self.frames.count)
        return together if are_tied else Occurrences()

    @cached_property
    def odd_frames(self) -> dict[int, Occurrences]:
        """The frames of the wrong length, by length, the commonest first."""
        if self.tied:  # every clock is a frame, so lengths mean nothing
            return {}
        by_length = dict(self.framing.odd_by_length)
        # Bytes, a pause and then our word usually mean a shared bus. But if most frames are like that,
        # and their length is that of a longer chain, it is likelier that the chain is longer.
        for length, bursts in self.framing.bursts_by_length.items():
            of_this_length = bursts | by_length.get(length, Occurrences())
            fits_a_longer_chain = length % self.part.bits == 0
            if fits_a_longer_chain and is_majority(of_this_length.count, of=self.framing.clocked_frames):
                by_length[length] = of_this_length
        return dict(sorted(by_length.items(), key=lambda item: -item[1].count))

    def levels(self, pin: str) -> set[str]:
        """Every level that the pin had."""
        place = self.part.pins.index(pin)
        return {change.after[place] for change in self.replay.pin_changes.all[1:]}

    def last_level(self, pin: str) -> str:
        return self.replay.last_pins[self.part.pins.index(pin)]

    def is_never_driven(self, pin: str) -> bool:
        return self.levels(pin) == {"u"}

    def is_recorded(self, pin: str) -> bool:
        """Whether it has a channel, and is not tied or assumed."""
        return self.recording.connections[pin].signal is not None

    @property
    def records_an_enable(self) -> bool:
        return any(map(self.is_recorded, self.table.enables))

    def inverting_flag(self, pin: str) -> str:
        """The flag that takes the pin's channel the other way up."""
        label = self.recording.connections[pin].label
        return pin_flag(pin, label[1:] if label.startswith("!") else f"!{label}")


def is_majority(count: int, of: int) -> bool:
    """Most hints need one. A fault in a controller's code shows in most frames, and a stray event does not."""
    return 2 * count > of


def pin_flag(pin: str, channel: str) -> str:
    return f"--pin {quote(f'{pin}={channel}')}"


def first_at(occurrences: Occurrences) -> str:
    return f"first at {format_time(occurrences.first_ps)}"
