"""Finding a file's channels by what a user types."""

import re
from collections import defaultdict
from collections.abc import Callable, Mapping
from functools import cached_property
from itertools import product
from typing import NamedTuple

from ledlatch.capture.readers.source import Channel, SignalId, Source, quoted
from ledlatch.errors import LedlatchError, listing

#: First the letter case as typed, then any.
_CASE_FOLDS: tuple[Callable[[str], str], ...] = (str, str.casefold)


class Match(NamedTuple):
    channel: Channel
    label: str  # of the one bit that matched


#: A signal may have several names in a file, and is still one match.
Matches = dict[SignalId, Match]


class _Reading(NamedTuple):
    """One way to read what was typed: `port[3]` is a channel of that very name, or bit 3 of `port`."""

    path: str
    bit: int | None


class ChannelIndex:
    def __init__(self, source: Source) -> None:
        self.source = source

    @cached_property
    def by_name(self) -> Mapping[str, list[Channel]]:
        """By the names as written, the outermost channel first."""
        index = defaultdict(list)
        for channel in sorted(self.source.channels, key=lambda channel: len(channel.scope)):
            index[channel.name].append(channel)
            if channel.aliases:
                for alias in {*channel.aliases} - {channel.name}:
                    index[alias].append(channel)
        return dict(index)

    def find(self, typed: str) -> Matches:
        """The signals that `typed` could mean. The exact letter case wins, and then a whole path over its tail."""
        readings = [_Reading(path=typed.strip(), bit=None)]
        if indexed := re.fullmatch(r"(.+?)\s*\[(-?\d{1,9})\]", typed.strip()):
            readings.append(_Reading(path=indexed[1], bit=int(indexed[2])))
        candidates = self._whose_names_end(readings)
        whole_buses = []
        for fold, may_be_tail in product(_CASE_FOLDS, (False, True)):
            matches: Matches = {}
            for (name, channel), reading in product(candidates, readings):
                if not _is_path_of(reading.path, channel.scope, name, fold, may_be_tail):
                    continue
                if reading.bit is None and channel.is_bus:
                    whole_buses.append(channel)
                elif reading.bit is None:
                    matches.setdefault(channel.signal(), Match(channel=channel, label=channel.label))
                elif channel.bits and reading.bit in channel.bits:
                    signal = channel.signal(bit=channel.bits.index(reading.bit))
                    matches.setdefault(signal, Match(channel=channel, label=f"{channel.path}[{reading.bit}]"))
            if matches:
                return matches
        if whole_buses:
            bus = whole_buses[0]
            assert bus.bits
            raise self.source.error(f"{bus.label} is a bus. Name one bit, as in {bus.path}[{bus.bits[0]}]")
        return self._by_position(typed)

    def _whose_names_end(self, readings: list[_Reading]) -> list[tuple[str, Channel]]:
        """A quick first sieve, since a trace may have 100,000 channels."""
        first, last = readings[0].path.casefold(), readings[-1].path.casefold()
        names = (name for name in self.by_name if first.endswith(folded := name.casefold()) or last.endswith(folded))
        return [(name, channel) for name in names for channel in self.by_name[name]]

    def _by_position(self, typed: str) -> Matches:
        """`@2` is the third channel. That is the way to reach channels that share a name."""
        position = re.fullmatch(r"@(\d{1,9})", typed)
        if not position or int(position[1]) >= len(self.source.channels):
            return {}
        channel = self.source.channels[int(position[1])]
        return {channel.signal(): Match(channel=channel, label=channel.label)}

    def ambiguity(self, pin: str, typed: str, matches: Matches) -> LedlatchError:
        labels = [match.label for match in matches.values()]
        labels_repeat = len(set(labels)) < len(labels)
        if labels_repeat:
            labels = [f"@{self.source.channels.index(match.channel)} ({match.label})" for match in matches.values()]
        example = labels[0].split(" (")[0]
        return LedlatchError(
            f"{quoted(typed)} is ambiguous in {self.source.path}: it could be {listing(labels)}. "
            f"Try --pin {pin}={example}"
        )


def _is_path_of(typed: str, scope: tuple[str, ...], name: str, fold: Callable[[str], str], may_be_tail: bool) -> bool:
    path, wanted = fold(".".join((*scope, name))), fold(typed)
    if path == wanted:
        return True
    return may_be_tail and bool(scope) and path.endswith(f".{wanted}")


def outermost(matches: Matches) -> Matches:
    """A testbench's wire and the ports that it feeds: only the one whose scope holds the others, if any does."""
    if len(matches) < 2:
        return matches
    shallowest = min(matches, key=lambda signal: len(matches[signal].channel.scope))
    outer = matches[shallowest].channel.scope
    other_scopes = (match.channel.scope for signal, match in matches.items() if signal != shallowest)
    holds_the_others = all(scope != outer and scope[: len(outer)] == outer for scope in other_scopes)
    return {shallowest: matches[shallowest]} if holds_the_others else matches
