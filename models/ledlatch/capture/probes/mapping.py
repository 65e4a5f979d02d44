"""Deciding which channel, or which fixed level, each pin gets.

What the user says comes first, then the channels' names (`name_matching.py`). An enable, reset or set
pin that is still left is assumed to be in normal operation. Data, clock and latch never are. But if
the file has no channel to spare, as with a two-channel oscilloscope, one of the three may be missing.
"""

import re
from collections.abc import Collection, Iterable, Mapping

from ledlatch.capture.levels import UNKNOWN
from ledlatch.capture.readers.source import Source, quoted
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError, listing
from ledlatch.pin_names import by_pin, essential_pins

from .channel_index import ChannelIndex
from .connection import PinConnection
from .name_matching import connect_by_name


class UnmappedPinError(LedlatchError):
    """No name says which channel a pin is. `settled` has the pins that do have a connection."""

    def __init__(self, message: str, settled: Mapping[str, PinConnection]) -> None:
        super().__init__(message)
        self.settled = settled


def map_pins(
    part: Part, source: Source, pins: Mapping[str, str], ties: Mapping[str, int], outputs: Collection[str]
) -> dict[str, PinConnection]:
    """A connection for each input, and then for each of `outputs`, which are among `pins`."""
    pins = by_pin(part, pins, others=(part.serial, f"{part.parallel}[0]", *outputs))
    ties = by_pin(part, ties)
    index = ChannelIndex(source)
    connections = {pin: _connect_as_asked(index, pin, name) for pin, name in pins.items()}
    for pin, level in ties.items():
        if pin in pins:
            raise LedlatchError(f"pin {pin} is both mapped to a channel and tied")
        if level not in (0, 1):
            raise LedlatchError(f"pin {pin} can be tied to 0 or 1, not {level!r}")
        connections[pin] = PinConnection.tied_to(int(level))
    connect_by_name(part, index, connections)
    if missing := [pin for pin in essential_pins(part) if pin not in connections]:
        pin, table = missing[0], part.table
        if len(missing) > 1 or _has_a_spare_channel(source, connections):
            or_tie = f", or --tie {pin}={table.idle[pin]} if it was not recorded" if pin == table.latch else ""
            raise UnmappedPinError(_no_such_channel(source, pin, name=pin) + or_tie, settled=connections)
        connections[pin] = PinConnection.not_recorded(UNKNOWN if pin == table.data else int(table.idle[pin]))
    if not any(connection.signal for connection in connections.values()):
        raise LedlatchError("every pin is tied, so nothing would be read from the capture")
    for pin in part.pins:
        connections.setdefault(pin, PinConnection.assumed_at(int(part.table.idle[pin])))
    return {pin: connections[pin] for pin in (*part.pins, *outputs)}


def _has_a_spare_channel(source: Source, connections: Mapping[str, PinConnection]) -> bool:
    taken = {connection.signal for connection in connections.values()}
    return any(channel.is_bus or channel.signal() not in taken for channel in source.channels if not channel.decoded)


def _connect_as_asked(index: ChannelIndex, pin: str, name: str) -> PinConnection:
    matches = index.find(name)
    inverted = not matches and name.startswith(("!", "~"))  # a channel may itself be called !OE
    if inverted:
        matches = index.find(name[1:])
    if not matches:
        raise LedlatchError(_no_such_channel(index.source, pin, name))
    if len(matches) > 1:
        raise index.ambiguity(pin, name, matches)
    ((signal, match),) = matches.items()
    return PinConnection(label=f"!{match.label}" if inverted else match.label, signal=signal, inverted=inverted)


def _no_such_channel(source: Source, pin: str, name: str) -> str:
    missing = f"{source.path} has no channel {quoted(name)} for pin {pin}."
    if not source.channels:
        return f"{missing} It has no logic channel at all"
    channels = listing(channel.label for channel in source.channels)
    return f"{missing} Its channels are {channels}. Try --pin {pin}=CHANNEL"


def output_stages(part: Part, chips: int, names: Iterable[str]) -> dict[str, int | None]:
    """Those of `names` that are outputs, each with its stage in the chain, or None for the serial output."""
    stages: dict[str, int | None] = {}
    last_stage = part.bits * chips - 1
    for name in names:
        if bit := re.fullmatch(rf"(?:{part.parallel}|q)\[(\d{{1,9}})\]", name):
            if int(bit[1]) > last_stage:
                raise LedlatchError(f"there is no {name}: the chain's outputs count from 0 to {last_stage}")
            stages[name] = int(bit[1])
        elif name == part.serial:
            stages[name] = None
    return stages
