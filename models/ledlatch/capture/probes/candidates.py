"""The channels that are worth watching, when their names alone cannot say what they are."""

from collections.abc import Iterable, Iterator
from itertools import islice

from ledlatch.capture.levels import MOST_SIGNALS
from ledlatch.capture.readers.source import Channel, SignalId, Source
from ledlatch.datasheet.part import Part
from ledlatch.pin_names import could_name_a_pin, likeness, plain

from .channel_index import ChannelIndex
from .connection import PinConnection


def every_signal(index: ChannelIndex, channels: Iterable[Channel] | None = None) -> Iterator[PinConnection]:
    """Each signal once, under a name that `--pin` takes; single wires of the outermost scope first."""
    keys_seen = set()
    channels = index.source.channels if channels is None else channels
    for channel in sorted(channels, key=lambda channel: (channel.is_bus, len(channel.scope))):
        if channel.key in keys_seen or channel.decoded:
            continue
        keys_seen.add(channel.key)
        labels = (f"{channel.path}[{number}]" for number in channel.bits) if channel.bits else iter([channel.path])
        for bit, label in enumerate(labels):
            signal = channel.signal(bit)
            is_unambiguous = list(index.find(label)) == [signal]
            yield PinConnection(label if is_unambiguous else f"@{index.source.channels.index(channel)}", signal)


def possible_latches(part: Part, source: Source, taken: set[SignalId | None]) -> list[PinConnection]:
    """Any wire that someone chose to probe. But a simulator has every counter of a design, so there the name counts."""
    channels = source.channels
    if source.origin == "trace":
        could_be_a_pin = could_name_a_pin(part)
        named = (channel for channel in channels if not channel.is_bus and could_be_a_pin(plain(channel.name)))
        channels = [channel for channel in named if likeness(part, part.table.latch, channel.name) is not None]
    spare = (each for each in every_signal(ChannelIndex(source), channels) if each.signal not in taken)
    return list(islice(spare, MOST_SIGNALS - 1))
