"""A chain or a display, attached to a board."""

from collections.abc import Iterable, Mapping, Sequence
from pathlib import Path
from typing import TYPE_CHECKING, NamedTuple

from ledlatch.capture.diagnosis.waivers import Waivers, sort_waivers
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.pin_names import by_pin
from ledlatch.timing.intervals import unknown_rules

from .boards import Board
from .findings import FIRMWARE_HINTS
from .settings import LatchEdge
from .wiring import BoardWire, latch_edge, wire_chain, wire_display

if TYPE_CHECKING:
    from ledlatch.display.description import Display


class Hookup(NamedTuple):
    """`wires` and `ties` are by the chip's pins, or by the display's signals."""

    target: "Part | Display"
    wires: Mapping[str, BoardWire]
    ties: Mapping[str, int]
    waived: Waivers
    latch: LatchEdge | None
    notices: Sequence[str] = ()


def attach_chain(
    part: Part, board: Board, pins: Mapping[str, str], ties: Mapping[str, int], waive: Iterable[str]
) -> Hookup:
    given, ties = by_pin(part, pins, others=part.serial_pins), by_pin(part, ties)
    wires = wire_chain(part, board, {pin: name for pin, name in given.items() if pin in part.inputs}, ties)
    notices = [
        f"{pin} is not fed back to the microcontroller, which reads 0 or its --input."
        for pin in part.serial_pins
        if pin in given
    ]
    return Hookup(part, wires, ties, _waivers([part], waive), latch_edge(part, wires), notices)


def attach_display(
    name: "str | Path | Display", board: Board, pins: Mapping[str, str], ties: Mapping[str, int], waive: Iterable[str]
) -> Hookup:
    from ledlatch.display.catalogue import get_display  # a chain's run must not wait for these
    from ledlatch.display.light.finding import SCAN_HINTS
    from ledlatch.display.signal_names import by_signal, invert_channel, invert_level

    display = get_display(name)
    pins, ties = by_signal(display, pins, invert_channel), by_signal(display, ties, invert_level)
    if not pins.keys() | ties.keys() <= set(display.signals):
        raise LedlatchError("a microcontroller has no bus for the address. Give each of its bits a pin")
    wires = wire_display(display, board, pins, ties)
    lane = display.lanes[0]
    part = lane.runs[0].part
    to_chip = {
        pin: BoardWire(wires[signal].port_pin, inverted=wires[signal].inverted != is_inverted)
        for pin, (signal, is_inverted) in lane.wires_to(part).items()
        if signal in wires
    }
    return Hookup(display, wires, ties, _waivers(display.parts, waive, SCAN_HINTS), latch_edge(part, to_chip))


def _waivers(parts: Sequence[Part], waive: Iterable[str], other_hints: Sequence[str] = ()) -> Waivers:
    waived = sort_waivers(parts, waive, other_hints=[*FIRMWARE_HINTS, *other_hints])
    # A pin that floats is no timing violation here. What it leaves unknown still rules out "clean".
    return waived._replace(rules=waived.rules.union(*(unknown_rules(part).values() for part in parts)))
