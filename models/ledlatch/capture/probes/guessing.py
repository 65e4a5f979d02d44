"""With nameless channels we guess from the activity. A guess is offered, never acted on."""

from collections.abc import Iterator, Mapping
from itertools import islice
from shlex import join

from ledlatch.capture.levels import quietly
from ledlatch.capture.readers.source import Source
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError

from .activity import role_assignments
from .channel_index import ChannelIndex, listing
from .instants import instants
from .mapping import PinConnection
from .recording import peek
from .voltages import Digitiser

MOST_CHANNELS = 32  # as many as one code holds


class GuessedPinsError(LedlatchError):
    """`flags` would settle the pins, going by what the channels do."""

    def __init__(self, cause: str, command: list[str], flags: list[str]) -> None:
        super().__init__(f"{cause}\n\n    {join([*command, *flags])}")
        self.cause, self.flags = cause, flags


def guess_pins(
    part: Part, source: Source, settled: Mapping[str, PinConnection], digitiser: Digitiser, chips: int
) -> GuessedPinsError | None:
    connections = list(islice(_candidates(source), MOST_CHANNELS))
    pins = (part.table.data, part.table.clock, part.table.latch)
    if len(connections) < len(pins):
        return None
    digitiser.set_thresholds([connection.signal for connection in connections if connection.signal], at_midpoint=True)
    (_, codes), _ = peek(instants(source, connections, quietly))
    levels = {connection: codes >> 2 * slot & 3 for slot, connection in enumerate(connections)}
    for multiple in (part.bits, 4):
        for fit in role_assignments(part, levels, multiple):
            chosen = dict(zip(pins, (fit.data, fit.clock, fit.latch), strict=True))
            if all(settled[pin].signal == connection.signal for pin, connection in chosen.items() if pin in settled):
                flags = [
                    word
                    for pin, connection in chosen.items()
                    if pin not in settled
                    for word in ("--pin", f"{pin}={connection.label}")
                ]
                needed = -(-fit.clocks // part.bits)
                taken = {connection.signal for connection in (*chosen.values(), *settled.values())}
                busy = [
                    connection.label
                    for connection in connections
                    if connection.signal not in taken and levels[connection].min() != levels[connection].max()
                ]
                cause = (
                    f"the channel names in {source.path} do not say which pin is which. Going by what they do, "
                    f"{fit.data.label} is the data, {fit.clock.label} the clock and {fit.latch.label} the latch, with "
                    f"{fit.clocks} clocks a frame.{f' Also active: {listing(busy)}.' * bool(busy)} If so, run:"
                )
                chain = ["--chain", str(needed)] * (needed != chips or needed == 1)
                return GuessedPinsError(cause, ["ledlatch", "check", part.name, str(source.path)], flags + chain)
    return None


def _candidates(source: Source) -> Iterator[PinConnection]:
    """Each signal once, under a name that `--pin` takes; single wires of the outermost scope first."""
    index, seen = ChannelIndex(source), set()
    ordered = sorted(enumerate(source.channels), key=lambda item: (len(item[1].bits or "1") > 1, len(item[1].scope)))
    for place, channel in ordered:
        if channel.key not in seen:
            seen.add(channel.key)
            for bit, number in enumerate(islice(channel.bits or [None], MOST_CHANNELS)):
                label = channel.path if number is None else f"{channel.path}[{number}]"
                yield PinConnection(
                    label if list(index.find(label)) == [(channel.key, bit)] else f"@{place}", (channel.key, bit)
                )
