"""Deciding which channel, or which fixed level, each pin gets.

What the user says comes first, then the channels' names (`name_matching.py`), which must agree with what the
channels do (`doubts.py`). If that does not settle the data, the clock and the latch, we ask (`guessing.py`).
But if the file has no channel to spare, as with a two-channel oscilloscope, one of the three may be missing.
An enable, reset or set pin that is still left is assumed to be in normal operation.
"""

import re
from collections.abc import Collection, Iterable, Mapping
from itertools import chain

from ledlatch.capture.levels import UNKNOWN
from ledlatch.capture.readers.source import Channel, Source, quoted
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError, listing
from ledlatch.pin_names import Likeness, by_pin, essential_pins, is_vague

from .activity import Activity
from .candidates import Probe, outermost_first
from .channel_index import ChannelIndex
from .connection import PinConnection
from .doubts import CrossExamination
from .guessing import GuessedPinsError, Guesser, Offer, pin_flags
from .name_matching import connect_by_name, find_lookalikes
from .survey import Surveyor

#: A design has a `clk` in every module, and those must leave room in a survey for the nameless wires.
_MOST_LOOKALIKES = 16


class PinMapper:
    def __init__(self, surveyor: Surveyor, chips: int, given: Mapping[str, PinConnection]) -> None:
        """What is `given` under a name that is no input's, such as a recorded output, only takes up its channel."""
        self._surveyor, self._chips, self._given = surveyor, chips, given
        self._others = [name for name in given if name not in surveyor.part.inputs]
        self._part, self._index, self._source = surveyor.part, surveyor.channels, surveyor.channels.source
        open_pins = [pin for pin in self._part.pins if pin not in self._given]
        spoken_for = {given[name].signal for name in self._others}
        self._lookalikes = find_lookalikes(self._part, self._index, open_pins, spoken_for)
        self._connections = dict(self._given)

    def connections(self) -> dict[str, PinConnection]:
        """One for each input, and then for each of the others."""
        part, connections = self._part, self._connections
        connect_by_name(part, self._index, self._lookalikes, connections)
        if missing := [pin for pin in essential_pins(part) if pin not in connections]:
            self._do_without(missing)
        elif self._names_need_checking():
            self._hold_names_against_activity()
        if not any(connection.signal for connection in connections.values()):
            raise LedlatchError("every pin is tied, so nothing would be read from the capture")
        for pin in part.pins:
            connections.setdefault(pin, PinConnection.assumed_at(int(part.table.idle[pin])))
        return {pin: connections[pin] for pin in (*part.pins, *self._others)}

    def _do_without(self, missing: list[str]) -> None:
        source, table, pin = self._source, self._part.table, missing[0]
        has_a_spare_channel = has_a_spare(source.channels, self._connections)
        if len(missing) == 1 and not has_a_spare_channel:
            stand_in = UNKNOWN if pin == table.data else int(table.idle[pin])
            self._connections[pin] = PinConnection.not_recorded(stand_in)
            return
        if has_a_spare_channel:
            activity = self._survey(others=outermost_first(source.channels))
            self._ask(activity, f"the channel names in {source.path} do not say which pin is which", must_offer={})
        or_tie = f", or --tie {pin}={table.idle[pin]} if it was not recorded" if pin == table.latch else ""
        raise LedlatchError(_no_such_channel(source, pin, name=pin) + or_tie)

    def _names_need_checking(self) -> bool:
        """A trace is slow to read twice and full of spare signals, so there only a likely slip is looked for."""
        connections, essential = self._connections, essential_pins(self._part)
        by_name = {pin: each for pin, each in connections.items() if pin not in self._given}
        if not by_name or not all(connections[pin].signal for pin in essential):
            return False
        clues = [
            (pin, rank, match.channel.name, signal == by_name[pin].signal)
            for (rank, pin), matches in self._lookalikes.items()
            for signal, match in matches.items()
            if pin in by_name
        ]
        if any(is_taken and len(name) == 1 and rank != Likeness.OWN for _, rank, name, is_taken in clues):
            return True
        essential_clues = [(rank, name, is_taken) for pin, rank, name, is_taken in clues if pin in essential]
        if not all(is_taken for _, _, is_taken in essential_clues):
            return True
        is_unsure = any(is_vague(name) or rank >= Likeness.VAGUE for rank, name, _ in essential_clues)
        is_worth_a_look = is_unsure or (bool(essential_clues) and self._source.origin == "capture")
        return is_worth_a_look and has_a_spare(self._neighbours(), connections)

    def _hold_names_against_activity(self) -> None:
        part, source, connections = self._part, self._source, self._connections
        activity = self._survey(others=self._neighbours())
        examination = CrossExamination(part, part.bits * self._chips, activity, connections, set(self._given))
        if doubt := examination.doubt():
            cause = f"in {source.path}, {doubt.clause}"
            self._ask(activity, cause, must_offer=doubt.rival)
            named = {pin: connections[pin].label for pin in essential_pins(part) if pin not in self._given}
            if not doubt.rival:
                raise self._error(Offer(f"{cause}. If the names are right all the same, run:", [pin_flags(named)]))
            both = [pin_flags({**named, **doubt.rival}), pin_flags(named)]
            raise self._error(Offer(f"{cause}. Run the one that you mean:", both))
        for pin in examination.side_pins_that_are_lanes:
            label = connections.pop(pin).label
            source.notice(
                f"{label} moves like a lane of data, so it is not taken for {pin}. If it is, give --pin {pin}={label}."
            )

    def _neighbours(self) -> list[Channel]:
        """In a trace, only the wires that lie beside those that we have taken."""
        channels = self._source.channels
        if self._source.origin == "capture":
            return outermost_first(channels)
        keys = {connection.signal.key for connection in self._connections.values() if connection.signal}
        scopes = {channel.scope for channel in channels if channel.key in keys}
        return outermost_first(channel for channel in channels if channel.scope in scopes and not channel.is_bus)

    def _survey(self, others: list[Channel]) -> Activity[Probe]:
        essential = essential_pins(self._part)
        named = (matches for (_, pin), matches in self._lookalikes.items() if pin in essential)
        lookalikes = outermost_first(match.channel for matches in named for match in matches.values())
        inputs = {pin: each for pin, each in self._connections.items() if pin not in self._others}
        recorded = {self._connections[name].signal for name in self._others}
        channels = chain(lookalikes[:_MOST_LOOKALIKES], others)
        return self._surveyor.survey(inputs, (each for each in channels if each.signal() not in recorded))

    def _ask(self, activity: Activity[Probe], cause: str, must_offer: Mapping[str, str]) -> None:
        """Raises, unless no reading fits, or none gives these pins these channels."""
        offer = Guesser(self._part, self._chips, activity, self._given).offer(cause)
        if offer and any(set(pin_flags(must_offer)) <= set(flags) for flags in offer.flags):
            raise self._error(offer)

    def _error(self, offer: Offer) -> GuessedPinsError:
        return GuessedPinsError(offer, command=["ledlatch", "check", self._part.name, str(self._source.path)])


def as_given(
    part: Part, index: ChannelIndex, pins: Mapping[str, str], ties: Mapping[str, int], outputs: Collection[str]
) -> dict[str, PinConnection]:
    pins = by_pin(part, pins, others=(part.serial, f"{part.parallel}[0]", *outputs))
    connections = {pin: connect_as_asked(index, pin, name) for pin, name in pins.items()}
    for pin, level in by_pin(part, ties).items():
        if pin in pins:
            raise LedlatchError(f"pin {pin} is both mapped to a channel and tied")
        connections[pin] = tie_as_asked(pin, level)
    return connections


def tie_as_asked(pin: str, level: int) -> PinConnection:
    if level not in (0, 1):
        raise LedlatchError(f"pin {pin} can be tied to 0 or 1, not {level!r}")
    return PinConnection.tied_to(int(level))


def has_a_spare(channels: Iterable[Channel], connections: Mapping[str, PinConnection]) -> bool:
    taken = {connection.signal for connection in connections.values()}
    return any(channel.is_bus or channel.signal() not in taken for channel in channels if not channel.decoded)


def connect_as_asked(index: ChannelIndex, pin: str, name: str) -> PinConnection:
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
    """Those of `names` that are outputs, each with its stage in the chain, or None for a serial output."""
    stages: dict[str, int | None] = {}
    last_stage = part.bits * chips - 1
    for name in names:
        if bit := re.fullmatch(rf"(?:{part.parallel}|q)\[(\d{{1,9}})\]", name):
            if int(bit[1]) > last_stage:
                raise LedlatchError(f"there is no {name}: the chain's outputs count from 0 to {last_stage}")
            stages[name] = int(bit[1])
        elif name in part.serial_pins:
            stages[name] = None
    return stages
