"""Which datasheet delay governs an output that changes."""

from functools import cache
from typing import NamedTuple

from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.timing_figures import Delay
from ledlatch.pins import Event, edge_to, serial_event


class ArcDelay(NamedTuple):
    arc: str  # its name, such as `srclk_to_serial`
    delay_ps: int


def cause_of(part: Part, pin: str) -> Event:
    """The edge of `pin` that can move an output: either edge of an enable, and any other pin leaving idle."""
    if pin in part.table.enables:
        return Event(pin, "change")
    return Event(pin, edge_to(opposite(part.table.idle[pin])))


def arc_cause(part: Part, arc: Delay) -> Event:
    """The edge that sets a delay off."""
    output = part.output_of(arc)
    return serial_event(part, output) if output and arc.pin == part.table.clock else cause_of(part, arc.pin)


@cache
def governing_delays(part: Part, corner: str, before: str, after: str) -> dict[str, ArcDelay]:
    """For each target, such as `serial` or `on`: the arc, and its delay, that this change of the pins sets off.

    When several pins act in one instant the longest delay governs, since each is a maximum.
    """
    table, delays_ps = part.table, part.delays_ps(corner)
    latch_open = table.transparent and after[part.pins.index(table.latch)] == table.latch_active
    governing: dict[str, ArcDelay] = {}
    for arc in part.delays:
        stopped_by_latch = arc.pin == table.clock and not arc.is_serial and not latch_open
        if stopped_by_latch or not arc_cause(part, arc).happens(part, before, after):
            continue
        if arc.target not in governing or delays_ps[arc.name] > governing[arc.target].delay_ps:
            governing[arc.target] = ArcDelay(arc=arc.name, delay_ps=delays_ps[arc.name])
    return governing
