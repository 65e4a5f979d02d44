"""Finding a file's channels by what a user types."""

import re
from collections import defaultdict
from collections.abc import Iterable, Mapping
from functools import cached_property

from ledlatch.capture.readers.source import Channel, SignalId, Source

LISTED_CHANNELS = 40
Matches = dict[SignalId, tuple[Channel, str]]  # the distinct signals, each with its label


class ChannelIndex:
    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    def by_name(self) -> Mapping[str, list[Channel]]:
        """By the names as written, the outermost channel first."""
        index = defaultdict(list)
        for channel in sorted(self.source.channels, key=lambda channel: len(channel.scope)):
            for name in {channel.name, *channel.aliases} if channel.aliases else (channel.name,):
                index[name].append(channel)
        return dict(index)

    def find(self, name: str) -> Matches:
        """The signals that `name` could mean. A whole path wins, and so does the exact letter case."""
        readings: list[tuple[str, int | None]] = [(name.strip(), None)]
        if indexed := re.fullmatch(r"(.+?)\s*\[(-?\d{1,9})\]", name.strip()):
            readings.append((indexed[1], int(indexed[2])))
        endings = [stem.casefold() for stem, _ in readings]
        near = [
            (own, channel)
            for own, channels in self.by_name.items()
            if endings[0].endswith(folded := own.casefold()) or endings[-1].endswith(folded)
            for channel in channels
        ]
        buses = []
        for fold, whole in ((str, True), (str, False), (str.casefold, True), (str.casefold, False)):
            found: Matches = {}
            for own, channel in near:
                for stem, index in readings:
                    path, wanted = fold(".".join((*channel.scope, own))), fold(stem)
                    if path != wanted and (whole or not channel.scope or not path.endswith(f".{wanted}")):
                        continue
                    if index is None and len(channel.bits or "1") > 1:
                        buses.append(channel)
                    elif index is None:
                        found.setdefault((channel.key, 0), (channel, channel.label))
                    elif channel.bits and index in channel.bits:
                        found.setdefault(
                            (channel.key, channel.bits.index(index)), (channel, f"{channel.path}[{index}]")
                        )
            if found:
                return found
        if buses:
            example = f"{buses[0].path}[{(buses[0].bits or [0])[0]}]"
            raise self.source.error(f"{buses[0].label} is a bus. Name one bit, as in {example}")
        if position := re.fullmatch(r"@(\d{1,9})", name):  # the way to reach channels that share a name
            return {(c.key, 0): (c, c.label) for c in self.source.channels[int(position[1]) :][:1]}
        return {}


def outermost(found: Matches) -> Matches:
    """A testbench's wire and the ports that it feeds: only the one whose scope holds the others, if any does."""
    if len(found) < 2:
        return found
    signal = min(found, key=lambda signal: len(found[signal][0].scope))
    outer = found[signal][0].scope
    inner = (channel.scope for other, (channel, _) in found.items() if other != signal)
    return {signal: found[signal]} if all(scope[: len(outer)] == outer != scope for scope in inner) else found


def listing(labels: Iterable[str]) -> str:
    shown = list(labels)
    more = f" and {len(shown) - LISTED_CHANNELS} more" if len(shown) > LISTED_CHANNELS else ""
    return ", ".join(shown[:LISTED_CHANNELS]) + more
