"""Everything a datasheet says about one chip."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cache, cached_property
from pathlib import Path
from typing import Literal, NamedTuple

from ledlatch.errors import LedlatchError, unknown

from .function_table import FunctionTable
from .pinout import Pinout
from .ratings import Corner, Ratings
from .timing_figures import Delay, Rule, Target
from .validation import mistakes

MAX_CHIPS = 4096


class SerialOutput(NamedTuple):
    pin: str
    target: Target  # of its delays
    is_late: bool  # it comes from the late stage, and so moves on the falling clock


@dataclass(frozen=True, eq=False, repr=False)
class Part:
    name: str
    summary: str
    datasheet: str
    bits: int
    inputs: Mapping[str, str]  # pin: what it does
    parallel: str
    serial: str
    stored_1_gives: Literal["H", "L"]
    stored_0_gives: Literal["L", "Z"]
    table: FunctionTable
    corners: tuple[Corner, ...]  # the default first
    rules: tuple[Rule, ...]
    delays: tuple[Delay, ...]
    ratings: Ratings
    suffixes: tuple[str, ...] = ()  # of the order codes
    readings: tuple[str, ...] = ()  # how unclear passages of the datasheet were settled
    pinouts: tuple[Pinout, ...] = ()
    aliases: tuple[str, ...] = ()  # its name without the maker's prefix
    #: Filled in when a user's file is loaded: that file, and its CIRCUIT.
    file: Path | None = None
    circuit: object = None
    #: The output of the table's late stage: `serial` itself, or a second serial output.
    late_serial: str = ""
    #: The serial output that the user has said feeds the next chip. See `chained_by`.
    chosen_link: str = ""

    def __post_init__(self) -> None:
        for mistake in mistakes(self):
            raise LedlatchError(mistake)

    def __repr__(self) -> str:
        return f"<Part {self.name}>"

    @property
    def pins(self) -> tuple[str, ...]:
        """The inputs, in the order in which a pin string holds their levels."""
        return tuple(self.inputs)

    @cached_property
    def serial_outputs(self) -> tuple[SerialOutput, ...]:
        first = SerialOutput(self.serial, "serial", is_late=self.late_serial == self.serial)
        if self.late_serial in ("", self.serial):
            return (first,)
        return first, SerialOutput(self.late_serial, "late_serial", is_late=True)

    @property
    def serial_pins(self) -> tuple[str, ...]:
        return tuple(output.pin for output in self.serial_outputs)

    def serial_output(self, pin: str) -> SerialOutput:
        return self.serial_outputs[self.serial_pins.index(pin)]

    def output_of(self, arc: Delay) -> SerialOutput | None:
        """The serial output that a delay leads to; None if it leads to the parallel outputs."""
        return next((output for output in self.serial_outputs if output.target == arc.target), None)

    @cached_property
    def link(self) -> SerialOutput:
        """The serial output that feeds the next chip of a chain."""
        return self.serial_output(self.chosen_link or self.serial)

    def chained_by(self, pin: str) -> "Part":
        """The same part, with that serial output as its link."""
        if pin not in self.serial_pins:
            raise unknown(f"{self.name} serial output", pin, self.serial_pins)
        return self if pin == self.chosen_link or len(self.serial_pins) == 1 else _with_link(self, pin)

    def corner(self, name: str | None = None) -> Corner:
        for corner in self.corners:
            if name is None or corner.name == name.lower():
                return corner
        raise unknown(f"{self.name} corner", name, (corner.name for corner in self.corners))

    def column(self, corner: str | None = None) -> int:
        """Where that corner's figure stands among a rule's or a delay's figures."""
        return self.corners.index(self.corner(corner))

    def limits_ps(self, corner: str | None = None) -> dict[str, int]:
        """Each timing rule's minimum, by rule name."""
        column = self.column(corner)
        return {rule.name: rule.limits_ps[column] for rule in self.rules}

    def delays_ps(self, corner: str | None = None) -> dict[str, int]:
        """Each output delay, to the slowest output, by names such as `cks_to_serial` and `oe_n_to_off`."""
        column = self.column(corner)
        return {arc.name: arc.delays_ps[column] for arc in self.delays}

    @property
    def marks(self) -> dict[str, str]:
        """By name, for each rule or delay whose figure the datasheet does not guarantee: what it is instead."""
        return {each.name: each.mark for figures in (self.rules, self.delays) for each in figures if each.mark}

    def arc(self, name: str) -> Delay:
        return next(arc for arc in self.delays if arc.name == name)

    @property
    def stagger_leads_ps(self) -> tuple[int, ...]:
        """How much sooner than the slowest each output moves; empty if no delay is staggered. All share one stagger."""
        return next((arc.lead_ps for arc in self.delays if arc.lead_ps), ())

    def stage_delay_ps(self, arc: str, stage: int, corner: str | None = None) -> int:
        """That delay to one stage of a chain, which is less than the slowest output's if it is staggered."""
        delay = self.arc(arc)
        lead_ps = delay.lead_ps[stage % self.bits] if delay.lead_ps else 0
        return delay.delays_ps[self.column(corner)] - lead_ps

    def package_pin(self, name: str) -> int | None:
        """In the first pin-out."""
        return self.pinouts[0].number(name) if self.pinouts else None

    @property
    def reference(self) -> str:
        """What `get_part` finds it by."""
        return f"{self.file or self.name}{f':{self.chosen_link}' * bool(self.chosen_link)}"

    def check_pins(self, names: Iterable[str]) -> None:
        for name in names:
            if name not in self.inputs:
                raise unknown(f"{self.name} input", name, self.inputs)

    def chain_bits(self, chips: int) -> int:
        if not 1 <= chips <= MAX_CHIPS:
            raise LedlatchError(f"a chain has 1 to {MAX_CHIPS} chips, not {chips}")
        return self.bits * chips


@cache  # parts are compared by identity
def _with_link(part: Part, pin: str) -> Part:
    return replace(part, chosen_link=pin)
