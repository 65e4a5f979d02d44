"""Deciding which channel, or which fixed level, each of a display's signals gets.

What the user says comes first, then the names of the display's own connector. The first lane's pins that are
left, and those whose names could mean anything, are then found as a chain's are, by `PinMapper`.
"""

from collections import defaultdict
from collections.abc import Mapping

from ledlatch.capture.levels import UNKNOWN
from ledlatch.capture.majority import is_majority
from ledlatch.capture.probes.channel_index import Match, Matches, outermost
from ledlatch.capture.probes.connection import PinConnection, about_guesses
from ledlatch.capture.probes.guessing import GuessedPinsError, Offer
from ledlatch.capture.probes.mapping import PinMapper, connect_as_asked, has_a_spare, tie_as_asked
from ledlatch.capture.probes.survey import Surveyor
from ledlatch.capture.readers.source import Channel
from ledlatch.display.description import Display
from ledlatch.display.signal_names import ADDRESS, ADDRESS_BUSES, address_signals, spelling, spellings, split_prefix
from ledlatch.errors import LedlatchError, listing
from ledlatch.pin_names import is_vague

from .plan import LanePart


class SignalMapper:
    def __init__(self, display: Display, first: LanePart, surveyor: Surveyor) -> None:
        self._display, self._first, self._surveyor = display, first, surveyor
        self._index, self._source = surveyor.channels, surveyor.channels.source
        self._connections: dict[str, PinConnection] = {}

    def connections(self, pins: Mapping[str, str], ties: Mapping[str, int]) -> dict[str, PinConnection]:
        """By signal, in the display's order. `pins` and `ties` are by signal too."""
        connections = self._connections
        for signal, name in self._with_address_bits(pins).items():
            connections[signal] = connect_as_asked(self._index, signal, name)
        for signal, level in ties.items():
            if signal in connections:
                raise LedlatchError(f"signal {signal} is both mapped to a channel and tied")
            if signal == ADDRESS and signal not in self._display.signals:
                raise LedlatchError(
                    f"tie the bits of the address one by one: {listing(address_signals(self._display))}"
                )
            connections[signal] = tie_as_asked(signal, level)
        prefix, by_spelling = self._channels_by_spelling()
        self._connect_by_name(by_spelling)
        self._connect_address_bus(prefix)
        self._do_without_missing_lanes()
        self._refuse_if_missing(but={wire.signal for wire in self._first.wires.values()})
        self._connect_first_lane()
        self._refuse_if_missing(but=set())
        self._note_guesses()
        return {signal: connections[signal] for signal in self._display.signals}

    def _with_address_bits(self, pins: Mapping[str, str]) -> dict[str, str]:
        if ADDRESS not in pins or ADDRESS in self._display.signals:
            return dict(pins)
        bits = {signal: f"{pins[ADDRESS]}[{bit}]" for bit, signal in enumerate(address_signals(self._display))}
        return bits | {signal: name for signal, name in pins.items() if signal != ADDRESS}

    def _connect_address_bus(self, prefix: str) -> None:
        """Only one that lies beside the other signals, and has their prefix: a design has addresses of its own."""
        signals, connections = address_signals(self._display), self._connections
        if not signals or connections.keys() & set(signals):
            return
        keys = {connection.signal.key for connection in connections.values() if connection.signal}
        scopes = {channel.scope for channel in self._source.channels if channel.key in keys}
        names = {start + name for start in ("", prefix) for name in ADDRESS_BUSES}
        named = (each for each in self._source.channels if each.name.lower() in names and each.scope in scopes)
        matches = outermost(_matches([each for each in named if len(each.bits or ()) == len(signals)]))
        if len(matches) == 1:
            ((bus, _),) = matches.values()
            for signal, bit in zip(signals, sorted(bus.bits or ()), strict=True):
                connections[signal] = connect_as_asked(self._index, signal, f"{bus.path}[{bit}]")._replace(guessed=True)

    def _channels_by_spelling(self) -> tuple[str, dict[str, list[Channel]]]:
        """If most of the connector's names come with one prefix, as in `hub75_r1`: that, and only those names."""
        wanted = {name for _, name in spellings(self._display)}
        by_prefix: dict[str, dict[str, list[Channel]]] = defaultdict(lambda: defaultdict(list))
        by_prefix[""] = defaultdict(list)
        for name, channels in self._index.by_name.items():
            wires = [channel for channel in channels if channel.is_a_named_wire]
            for prefix, rest in {("", spelling(name)), split_prefix(name)}:
                if wires and rest in wanted:
                    by_prefix[prefix][rest] += wires
        commonest = max(by_prefix, key=lambda each: len(by_prefix[each]))
        prefix = commonest if is_majority(len(by_prefix[commonest]), of=len(self._display.signals)) else ""
        return prefix, by_prefix[prefix]

    def _connect_by_name(self, by_spelling: Mapping[str, list[Channel]]) -> None:
        connections = self._connections
        of_first_lane = {self._first.lane.wires[role].signal for role in ("data", "clock", "latch")}
        for signal, name in spellings(self._display):
            taken = {connection.signal for connection in connections.values()}
            matches = outermost(_matches([each for each in by_spelling.get(name, []) if each.signal() not in taken]))
            if signal in connections or not matches:
                continue
            (channel, label), *others = matches.values()
            if signal in of_first_lane and is_vague(channel.name):
                continue  # a design has a `clk` of its own
            if others:
                raise self._index.ambiguity(signal, channel.name, matches)
            connections[signal] = PinConnection(label, channel.signal(), guessed=name != spelling(signal))

    def _do_without_missing_lanes(self) -> None:
        """An analyser may have too few channels for all the lanes. Then those that it lacks are unknown."""
        connections, lanes = self._connections, [lane.name for lane in self._display.lanes]
        missing = [name for name in lanes if name not in connections]
        still_to_find = {wire.signal for wire in self._first.wires.values()} - connections.keys() - set(lanes)
        spares = [channel for channel in self._source.channels if has_a_spare([channel], connections)]
        if len(missing) < len(lanes) and len(spares) <= len(still_to_find):
            connections |= dict.fromkeys(missing, PinConnection.not_recorded(UNKNOWN))

    def _refuse_if_missing(self, but: set[str]) -> None:
        source = self._source
        if missing := [each for each in self._display.signals if each not in self._connections and each not in but]:
            raise LedlatchError(
                f"{source.path} has no channel for {listing(missing)} of {self._display.name}. Its channels are "
                f"{listing(channel.label for channel in source.channels)}. Try --pin {missing[0]}=CHANNEL, or "
                f"--tie {missing[0]}=0 or 1 if that never moves"
            )

    def _connect_first_lane(self) -> None:
        part, wires, connections = self._first.part, self._first.wires, self._connections
        signals = {wire.signal for wire in wires.values()}
        given = {f"signal {signal}": each for signal, each in connections.items() if signal not in signals}
        given |= pin_connections(self._first, connections)
        chips = self._display.chain * self._first.lane.bits // part.bits
        try:
            found = PinMapper(self._surveyor, chips, given).connections()
        except GuessedPinsError as error:
            offer = Offer(error.offer.text, [self._flags_for_display(flags) for flags in error.offer.flags])
            raise GuessedPinsError(offer, ["ledlatch", "check", self._display.name, str(self._source.path)]) from None
        for pin, wire in wires.items():
            if not found[pin].assumed:
                is_named_so = found[pin].signal is None or spelling(found[pin].label.split(".")[-1]) == wire.signal
                connections.setdefault(wire.signal, found[pin]._replace(guessed=not is_named_so))

    def _flags_for_display(self, flags: list[str]) -> list[str]:
        """The display's signals in place of the chip's pins. Its file says how long the chain is."""
        settings = [
            value.partition("=") for flag, value in zip(flags[::2], flags[1::2], strict=True) if flag == "--pin"
        ]
        return [word for pin, _, label in settings for word in ("--pin", f"{self._first.wires[pin].signal}={label}")]

    def _note_guesses(self) -> None:
        connections = self._connections
        if guesses := about_guesses(connections):
            self._source.notice(guesses)
        if address := address_signals(self._display):
            next_bit = chr(ord(address[-1][-1]) + 1)
            taken = {connection.signal for connection in connections.values()}
            for channel in self._index.by_name.get(next_bit.upper(), []):
                if channel.signal() not in taken:
                    self._source.notice(
                        f"{channel.label} is not used. If it is a bit of the address, the panel has more rows."
                    )


def _matches(channels: list[Channel]) -> Matches:
    matches: Matches = {}
    for channel in channels:
        matches.setdefault(channel.signal(), Match(channel=channel, label=channel.label))
    return matches


def pin_connections(lane_part: LanePart, by_signal: Mapping[str, PinConnection]) -> dict[str, PinConnection]:
    """For each of the part's pins whose signal is among those, or that has none and is tied."""
    connections = {}
    for pin in lane_part.part.pins:
        wire = lane_part.wires.get(pin)
        if wire is None:
            connections[pin] = PinConnection.tied_to(int(lane_part.part.table.idle[pin]))
        elif connection := by_signal.get(wire.signal):
            connections[pin] = (connection.inverse() if wire.inverted else connection)._replace(guessed=False)
    return connections
