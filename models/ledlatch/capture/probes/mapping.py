"""Deciding which channel, or which fixed level, each pin gets."""

import re
from collections.abc import Collection, Iterable, Mapping
from typing import NamedTuple

from ledlatch.capture.readers.source import SignalId, Source, quoted
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.pin_names import Likeness, by_pin, could_name_a_pin, is_barred, likeness, plain

from .channel_index import ChannelIndex, Matches, listing, outermost


class PinConnection(NamedTuple):
    """Where a pin's level comes from: a channel, or else a fixed level."""

    label: str
    signal: SignalId | None = None
    level: int = 0  # the fixed level; with a tap, 1 inverts it
    assumed: bool = False


class UnmappedPinError(LedlatchError):
    """No name says which channel a pin is. `connections` has the pins that are settled."""

    connections: dict[str, PinConnection]


def map_pins(
    part: Part, source: Source, pins: Mapping[str, str], ties: Mapping[str, int], outputs: Collection[str]
) -> dict[str, PinConnection]:
    """A feed for each input, and then for each of `outputs`, which are among `pins`."""
    pins = by_pin(part, pins, (part.serial, f"{part.parallel}[0]", *outputs))
    ties, index = by_pin(part, ties), ChannelIndex(source)
    connections = {pin: asked_for(index, pin, name) for pin, name in pins.items()}
    for pin, level in ties.items():
        if pin in pins:
            raise LedlatchError(f"pin {pin} is both mapped to a channel and tied")
        if level not in (0, 1):
            raise LedlatchError(f"pin {pin} can be tied to 0 or 1, not {level!r}")
        connections[pin] = PinConnection(f"tied to {level:d}", level=int(level))
    _map_by_name(part, index, connections)
    table = part.table
    for pin in (table.data, table.clock, table.latch):
        if pin not in connections:
            error = UnmappedPinError(_missing(source, pin, pin))
            error.connections = connections
            raise error
    if not any(connection.signal for connection in connections.values()):
        raise LedlatchError("every pin is tied, so nothing would be read from the capture")
    return {
        pin: connections.get(pin) or PinConnection(f"assumed {table.idle[pin]}", None, int(table.idle[pin]), True)
        for pin in (*part.pins, *outputs)
    }


def asked_for(index: ChannelIndex, pin: str, name: str) -> PinConnection:
    found, inverted = index.find(name), False
    if not found and name[:1] in ("!", "~"):
        found, inverted = index.find(name[1:]), True
    if not found:
        raise LedlatchError(_missing(index.source, pin, name))
    if len(found) > 1:
        raise _ambiguous(index.source, pin, name, found)
    ((signal, (_, label)),) = found.items()
    return PinConnection("!" * inverted + label, signal, int(inverted))


def _map_by_name(part: Part, index: ChannelIndex, connections: dict[str, PinConnection]) -> None:
    """Give the remaining pins the channels named like them, the surest names first."""
    source, table, guessed = index.source, part.table, []
    needed = (table.data, table.clock, table.latch)
    alike = _lookalikes(part, index, [pin for pin in part.pins if pin not in connections])
    for (rank, pin), named in sorted(alike.items(), key=lambda item: (item[0][0], item[0][1] not in needed)):
        # A channel called EN that is already another pin says nothing about this chip's `en`.
        taken = {connection.signal for connection in connections.values()} if rank or pin not in needed else set()
        found = outermost({signal: entry for signal, entry in named.items() if signal not in taken})
        if pin in connections or not found:
            continue
        if len(found) > 1 and rank == Likeness.OWN:
            for fold in (str, str.casefold):  # the very name beats another letter case, and that beats `OE#`
                if same := {signal: entry for signal, entry in found.items() if fold(entry[0].name) == pin}:
                    found = outermost(same)
                    break
        if len(found) > 1 and rank == Likeness.OWN:
            raise _ambiguous(source, pin, pin, found)
        signal, (channel, label) = next(iter(found.items()))
        if len(found) == 1 and (
            rank == Likeness.OWN or pin in needed or _is_safe(part, source, pin, channel.name, rank)
        ):
            connections[pin] = PinConnection(label, signal)
            guessed += [pin] * (rank != Likeness.OWN)
        elif pin in needed:
            break  # a less sure name must not settle what surer ones leave open
    if guessed:
        found_as = ", ".join(f"{connections[pin].label} is {pin}" for pin in part.pins if pin in guessed)
        source.notice(f"Going by the channels' names, {found_as}. If not, give --pin.")
    taken = {connection.signal for connection in connections.values()}
    for pin in part.pins:
        unused = [
            label
            for (_, own), named in alike.items()
            if own == pin
            for signal, (_, label) in named.items()
            if signal not in taken
        ]
        if unused and pin not in connections and pin not in needed:
            source.notice(
                f"{listing(unused[:4])} might be {pin}, but was not used. Settle it with --pin {pin}={unused[0]} "
                f"(or =!{unused[0]} to invert it), or with --tie {pin}={table.idle[pin]}."
            )


def _lookalikes(part: Part, index: ChannelIndex, pins: list[str]) -> dict[tuple[Likeness, str], Matches]:
    alike: dict[tuple[Likeness, str], Matches] = {}
    is_candidate = could_name_a_pin(part)
    for name in index.by_name if pins else ():
        for pin in pins if is_candidate(plain(name)) else ():
            if (rank := likeness(part, pin, name)) is not None:
                for channel in index.by_name[name]:
                    if len(channel.bits or "1") == 1 and not channel.packed:
                        alike.setdefault((rank, pin), {}).setdefault((channel.key, 0), (channel, channel.label))
    return alike


def _is_safe(part: Part, source: Source, pin: str, name: str, rank: Likeness) -> bool:
    """Whether a lookalike of an enable or reset pin is that pin, the right way up."""
    table = part.table
    acts_low = table.direct.active == "0" if table.direct and pin == table.direct.pin else table.idle[pin] == "0"
    if (is_barred(name) or "blank" in name.lower()) and not acts_low:
        return False
    # An analyser has only the wires that someone chose to probe. A simulator has every `rst` of the design.
    return rank <= (Likeness.VAGUE if source.sampled else Likeness.USUAL)


def _missing(source: Source, pin: str, name: str) -> str:
    channels = listing(channel.label for channel in source.channels)
    return f"{source.path} has no channel {quoted(name)} for pin {pin}. " + (
        f"Its channels are {channels}. Try --pin {pin}=CHANNEL" if channels else "It has no logic channel at all"
    )


def _ambiguous(source: Source, pin: str, name: str, found: Matches) -> LedlatchError:
    labels = [label for _, label in found.values()]
    if len(set(labels)) < len(labels):
        labels = [f"@{source.channels.index(channel)} ({label})" for channel, label in found.values()]
    return LedlatchError(
        f"{quoted(name)} is ambiguous in {source.path}: it could be {listing(labels)}. "
        f"Try --pin {pin}={labels[0].split(' (')[0]}"
    )


def output_stages(part: Part, chips: int, names: Iterable[str]) -> dict[str, int | None]:
    """Those of `names` that are outputs, each with its stage in the chain, or None for the serial output."""
    stages: dict[str, int | None] = {}
    for name in names:
        if bit := re.fullmatch(rf"(?:{part.parallel}|q)\[(\d{{1,9}})\]", name):
            stages[name] = int(bit[1])
            if int(bit[1]) >= part.bits * chips:
                raise LedlatchError(f"there is no {name}: the chain's outputs count from 0 to {part.bits * chips - 1}")
        elif name == part.serial:
            stages[name] = None
    return stages
