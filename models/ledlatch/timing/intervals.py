"""Timing rules reduced to one shape: the least time from one event to another.

The Python checker, the timed Verilog, the capture replay, the stimulus and the proofs all work
from these checks, so the meaning of a rule is settled here and nowhere else.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.timing_figures import Rule
from ledlatch.pins import Event, edge_to


class TimingCheck(NamedTuple):
    """Each `end` must come at least `limit_ps` after the latest `start`."""

    rule: str
    start: Event
    end: Event
    limit_ps: int
    #: Whether a start in the instant of the end measures zero. If not, the start before it counts.
    coincident: bool = False


def timing_checks(part: Part, corner: str | None = None) -> tuple[TimingCheck, ...]:
    limits = part.limits_ps(corner)
    return tuple(
        TimingCheck(rule.name, start, end, limits[rule.name], coincident)
        for rule in part.rules
        for start, end, coincident in _intervals(part, rule)
    )


def _intervals(part: Part, rule: Rule) -> Iterator[tuple[Event, Event, bool]]:
    table, pin = part.table, rule.pin
    is_clock = pin == table.clock or (pin == table.latch and not table.transparent)
    is_data = pin == table.data
    match rule.kind:
        case "width":
            usual = "10" if is_clock else opposite(table.idle[pin])
            for level in {"high": "1", "low": "0", "both": "10", None: usual}[rule.level]:
                yield Event(pin, edge_to(level)), Event(pin, edge_to(opposite(level))), False
        case "period":
            yield Event(pin, "rise"), Event(pin, "rise"), False
        case "setup":
            start = Event(pin, rule.pin_edge or ("rise" if is_clock else "change"))
            holds = (r for r in part.rules if (r.kind, r.pin, r.clock) == ("hold", pin, rule.clock))
            has_hold = any(r.clock_edge == rule.clock_edge and r.pin_edge in (None, start.edge) for r in holds)
            yield start, Event(rule.clock, rule.clock_edge, is_data), not (has_hold or rule.may_coincide)
        case "hold":
            yield Event(rule.clock, rule.clock_edge, is_data), Event(pin, rule.pin_edge or "change", is_data), True
        case "recovery":
            yield Event(pin, edge_to(table.idle[pin])), Event(rule.clock, "rise", True), True


def data_rule(part: Part, kind: str) -> str:
    """The name of the serial input's setup or hold rule."""
    return f"{kind}_{part.table.data}_{part.table.clock}"


def unknown_rules(part: Part) -> dict[str, str]:
    """The pins that must never be unknown, and the name under which each is reported."""
    return {pin: f"unknown_{pin}" for pin in (part.table.clock, part.table.latch)}


def chain_checks(part: Part, corner: str | None = None) -> tuple[TimingCheck, ...]:
    """What a chain adds: a chip's serial output must settle in time for the next chip's setup."""
    rule = data_rule(part, "setup")
    setup_ps, delays = part.limits_ps(corner)[rule], part.delays_ps(corner)
    return tuple(
        TimingCheck(
            rule,
            Event(arc.pin, edge_to(opposite(part.table.idle[arc.pin]))),
            Event(part.table.clock, "rise", True),
            delays[arc.name] + setup_ps,
        )
        for arc in part.delays
        if arc.target == "serial"
    )
