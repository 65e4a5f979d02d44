"""Which of the user's pins must move for the timing to be kept. Advice is given only after a build has borne it out."""

from collections.abc import Collection, Iterator
from dataclasses import replace
from typing import NamedTuple

from ledlatch_hdl.fpga.wiring import plan_wiring

from .closure import Routed, close_timing
from .design import clock_pins


class Move(NamedTuple):
    chip_pin: str
    old_header_pin: str
    new_header_pin: str


def moves_that_help(failed: Routed, waived: Collection[str]) -> list[Move]:
    """Empty if the pins are not to blame."""
    request, tried = failed.request, [failed.request.wires]
    for freed in _ever_more_pins(failed, waived):
        kept = {wire.chip_pin: (wire.header_pin,) for wire in request.wires if wire.chip_pin not in freed}
        wires = plan_wiring(request.part, request.chips, request.board, kept, clock_pins(request.part))
        if wires in tried:
            continue
        tried.append(wires)
        # Moving a few pins is worth only a short search. A rebuild begins with the same steps, so it ends the same.
        trial = close_timing(replace(request, wires=wires), is_brief=bool(kept))
        if not trial.timing.missed_unless(waived):
            pairs = zip(request.wires, wires, strict=True)
            return [Move(old.chip_pin, old.header_pin, new.header_pin) for old, new in pairs if old != new]
    return []


def _ever_more_pins(failed: Routed, waived: Collection[str]) -> Iterator[set[str]]:
    part = failed.request.part
    blamed = {pin for figure in failed.timing.missed_unless(waived) for pin in figure.pins}
    yield blamed.intersection(part.pins)
    yield blamed.union(part.pins)
    yield {wire.chip_pin for wire in failed.request.wires}
