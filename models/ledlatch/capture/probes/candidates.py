"""The channels that are worth watching, when their names alone cannot say what they are."""

from collections.abc import Iterable, Iterator
from itertools import islice
from typing import NamedTuple

from ledlatch.capture.levels import MOST_SIGNALS
from ledlatch.capture.readers.source import Channel, SignalId, Source
from ledlatch.datasheet.part import Part
from ledlatch.pin_names import Likeness, could_name_a_pin, likeness, plain

from .channel_index import ChannelIndex
from .connection import PinConnection


class Probe(NamedTuple):
    """One signal, under a label that `--pin` takes."""

    connection: PinConnection
    name: str  # as the file has it, without a scope
    clue: str  # the name by which a pin would find it; empty for a bit of a bus

    @classmethod
    def of(cls, connection: PinConnection, channel: Channel) -> "Probe":
        clue = "" if channel.is_bus or channel.packed else (*channel.aliases, channel.name)[0]
        return cls(connection=connection, name=channel.name, clue=clue)

    @property
    def signal(self) -> SignalId:
        assert self.connection.signal
        return self.connection.signal

    @property
    def label(self) -> str:
        return self.connection.label

    def likeness(self, part: Part, pin: str) -> Likeness | None:
        """How well its name fits the pin, if at all."""
        return likeness(part, pin, self.clue) if self.clue else None


def every_signal(index: ChannelIndex, channels: Iterable[Channel]) -> Iterator[Probe]:
    """Each signal once, in the order given."""
    keys_seen = set()
    for channel in channels:
        if channel.key in keys_seen or channel.decoded:
            continue
        keys_seen.add(channel.key)
        labels = (f"{channel.path}[{number}]" for number in channel.bits) if channel.bits else iter([channel.path])
        for bit, label in enumerate(labels):
            signal = channel.signal(bit)
            if list(index.find(label)) != [signal]:
                label = f"@{index.source.channels.index(channel)}"
            yield Probe.of(PinConnection(label, signal), channel)


def outermost_first(channels: Iterable[Channel]) -> list[Channel]:
    """Single wires before buses, and a testbench's before those of the modules in it."""
    return sorted(channels, key=lambda channel: (channel.is_bus, len(channel.scope)))


def possible_latches(part: Part, source: Source, taken: set[SignalId | None]) -> list[PinConnection]:
    """Any wire that someone chose to probe. But a simulator has every counter of a design, so there the name counts."""
    channels = source.channels
    if source.origin == "trace":
        could_be_a_pin = could_name_a_pin(part)
        named = (channel for channel in channels if not channel.is_bus and could_be_a_pin(plain(channel.name)))
        channels = [channel for channel in named if likeness(part, part.table.latch, channel.name) is not None]
    probes = every_signal(ChannelIndex(source), outermost_first(channels))
    spare = (probe.connection for probe in probes if probe.signal not in taken)
    return list(islice(spare, MOST_SIGNALS - 1))
