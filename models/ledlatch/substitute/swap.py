"""One part wired in place of another."""

from dataclasses import dataclass
from functools import cached_property

from ledlatch.budget.compute import budget_of
from ledlatch.budget.operating_point import Design, only_sources, supply_range
from ledlatch.budget.result import Budget
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner
from ledlatch.pin_names import roles
from ledlatch.pins import Edge, Event

from .board import Board

_INVERSE: dict[Edge, Edge] = {"rise": "fall", "fall": "rise", "change": "change"}


@dataclass(frozen=True)
class Swap:
    old: Part
    new: Part
    old_corner: Corner
    new_corner: Corner
    board: Board

    @property
    def vcc_v(self) -> float:
        return self.board.vcc_at(self.old_corner)

    def uses(self, old_pin: str) -> bool:
        return old_pin not in self.board.unused

    @property
    def reads_serial(self) -> bool:
        return self.uses(self.old.link.pin)

    @cached_property
    def design(self) -> Design:
        """The new part's busiest chip, with every LED lit."""
        lit = min(self.old.bits, self.new.bits)
        return self.board.design(self.new, self.new_corner, self.vcc_v, lit, only_sources(self.old))

    @cached_property
    def budget(self) -> Budget:
        return budget_of(self.new, self.design, self.chips, supply_range(self.new, self.new_corner))

    @property
    def chips(self) -> int:
        return -(-self.old.bits // self.new.bits)

    @cached_property
    def pins(self) -> dict[str, str]:
        """For each new input, the old pin with its job, with ! if their idle levels differ; or else its idle level."""
        old_jobs, new_idle, old_idle = _jobs(self.old), self.new.table.idle, self.old.table.idle
        pins = {pin: new_idle[pin] for pin in self.new.pins}
        for job, pin in _jobs(self.new).items():
            if (source := old_jobs.get(job)) and self.uses(source):
                pins[pin] = "!" * (new_idle[pin] != old_idle[source]) + source
        return pins

    def levels(self, old_pins: str) -> str:
        """The new part's pin string."""
        level = {"0": "0", "1": "1"} | dict(zip(self.old.pins, old_pins, strict=True))
        return "".join("10"[int(level[wire[1:]])] if wire[0] == "!" else level[wire] for wire in self.pins.values())

    def on_the_board(self, event: Event) -> Event | None:
        """A new pin's edge as the old pin's; None if it is tied."""
        wire = self.pins[event.pin]
        return (
            None
            if wire in ("0", "1")
            else Event(wire.lstrip("!"), _INVERSE[event.edge] if wire[0] == "!" else event.edge)
        )


def _jobs(part: Part) -> dict[str, str]:
    jobs = roles(part)
    others = (pin for pin in part.table.enables if pin != jobs["enable"])
    return jobs | dict(zip(["lamp test"], others, strict=False))
