"""Giving pins the channels that are named like them, such as MOSI for the data."""

from ledlatch.capture.readers.source import SignalId, Source
from ledlatch.datasheet.part import Part
from ledlatch.errors import listing
from ledlatch.pin_names import Likeness, could_name_a_pin, essential_pins, is_barred, likeness, plain

from .channel_index import ChannelIndex, Match, Matches, outermost
from .connection import PinConnection

#: The channels that are named like a pin, by how like it they are and by that pin.
Lookalikes = dict[tuple[Likeness, str], Matches]
#: A design has a reset in every module, and a few examples are enough to make the point.
_LISTED_LOOKALIKES = 4


def connect_by_name(
    part: Part, index: ChannelIndex, lookalikes: Lookalikes, connections: dict[str, PinConnection]
) -> None:
    """Adds to `connections`, the surest names first, and notes each lookalike that is left over."""
    source, essential = index.source, essential_pins(part)
    for rank, pin in sorted(lookalikes, key=lambda key: (key[0], key[1] not in essential)):
        if pin in connections:
            continue
        is_own_name = rank == Likeness.OWN
        # A channel called EN that is already another pin says nothing about this chip's `en`. But one that
        # has a clock's very name is that clock, even if the user has given it to the other clock too.
        taken = set() if is_own_name and pin in essential else _taken(connections)
        matches = outermost({signal: match for signal, match in lookalikes[rank, pin].items() if signal not in taken})
        if is_own_name and len(matches) > 1:
            matches = _closest_spelling(index, pin, matches)
        if len(matches) > 1 and pin in essential:
            break  # a less sure name must not settle what surer ones leave open
        if len(matches) != 1:
            continue
        ((signal, match),) = matches.items()
        if is_own_name or pin in essential or _is_safe_guess(part, source, pin, match.channel.name, rank):
            connections[pin] = PinConnection(label=match.label, signal=signal, guessed=not is_own_name)
    _note_unused(part, source, lookalikes, connections)


def _taken(connections: dict[str, PinConnection]) -> set[SignalId | None]:
    return {connection.signal for connection in connections.values()}


def find_lookalikes(part: Part, index: ChannelIndex, pins: list[str], spoken_for: set[SignalId | None]) -> Lookalikes:
    lookalikes: Lookalikes = {}
    if not pins:
        return lookalikes
    is_candidate = could_name_a_pin(part)
    for name, channels in index.by_name.items():
        if not is_candidate(plain(name)):
            continue
        wires = [channel for channel in channels if channel.is_a_named_wire and channel.signal() not in spoken_for]
        for pin in pins:
            if (rank := likeness(part, pin, name)) is None:
                continue
            for wire in wires:
                matches = lookalikes.setdefault((rank, pin), {})
                matches.setdefault(wire.signal(), Match(channel=wire, label=wire.label))
    return lookalikes


def _closest_spelling(index: ChannelIndex, pin: str, matches: Matches) -> Matches:
    """One match, or an error. The very name beats another letter case, and that beats `OE#` for `oe_n`."""
    exact = {signal: match for signal, match in matches.items() if match.channel.name == pin}
    any_case = {signal: match for signal, match in matches.items() if match.channel.name.casefold() == pin}
    closest = outermost(exact or any_case or matches)
    if len(closest) > 1:
        raise index.ambiguity(pin, pin, closest)
    return closest


def _is_safe_guess(part: Part, source: Source, pin: str, name: str, rank: Likeness) -> bool:
    """Whether a lookalike of an enable or reset pin is that pin, the right way up."""
    direct = part.table.direct
    active_level = direct.active if direct and pin == direct.pin else part.table.idle[pin]
    name_says_active_low = is_barred(name) or "blank" in name.lower()  # a low BLANK enables
    if name_says_active_low and active_level != "0":
        return False
    # An analyser has only the wires that someone chose to probe. A simulator has every `rst` of the design.
    least_likeness = Likeness.VAGUE if source.sampled else Likeness.USUAL
    return rank <= least_likeness


def _note_unused(part: Part, source: Source, lookalikes: Lookalikes, connections: dict[str, PinConnection]) -> None:
    taken = _taken(connections)
    for pin in part.pins:
        if pin in connections or pin in essential_pins(part):
            continue
        own_matches = (matches for (_, like), matches in lookalikes.items() if like == pin)
        unused = [match.label for matches in own_matches for signal, match in matches.items() if signal not in taken]
        if unused:
            source.notice(
                f"{listing(unused[:_LISTED_LOOKALIKES])} might be {pin}, but was not used. Settle it with "
                f"--pin {pin}={unused[0]} (or =!{unused[0]} to invert it), or with --tie {pin}={part.table.idle[pin]}."
            )
