"""Timing rules reduced to one shape: the least time from one event to another.

The Python checker, the timed Verilog, the capture replay, the stimulus and the proofs all work
from these checks, so the meaning of a rule is settled here and nowhere else.
"""

from collections.abc import Iterator
from typing import NamedTuple

from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.timing_figures import Rule
from ledlatch.model.modes import Occasion
from ledlatch.pins import Event, edge_to

from .output_delays import arc_cause


class TimingCheck(NamedTuple):
    """Each `end` must come at least `limit_ps` after the latest `start`.

    Most rules are one check. The width of a clock is two, one for each level, with the same `rule`.
    """

    rule: str
    start: Event
    end: Event
    limit_ps: int
    #: Whether a start in the instant of the end measures zero. If not, the start before it counts.
    coincident: bool = False
    #: On a part with modes: it is judged only on this occasion.
    occasion: Occasion | None = None
    #: Only the end of a pulse shows what it was for. So that event judges the interval to the pulse's last clock.
    judged_at: Event | None = None

    @property
    def is_width(self) -> bool:
        return self.rule.startswith("width")


def timing_checks(part: Part, corner: str | None = None) -> tuple[TimingCheck, ...]:
    limits_ps = part.limits_ps(corner)
    return tuple(check for rule in part.rules for check in _checks_of(part, rule, limits_ps[rule.name]))


def _checks_of(part: Part, rule: Rule, limit_ps: int) -> Iterator[TimingCheck]:
    def check(start: Event, end: Event, coincident: bool = False) -> TimingCheck:
        return TimingCheck(rule=rule.name, start=start, end=end, limit_ps=limit_ps, coincident=coincident)

    if rule.during:
        yield _mode_check(part, rule, limit_ps)
        return
    table, pin = part.table, rule.pin
    is_clock = pin == table.clock or (pin == table.latch and not table.transparent)
    # While reset or set is active the chip ignores its serial input, so that input's rules are suspended.
    is_data = pin == table.data
    clock_edge = Event(rule.clock, rule.clock_edge, unless_forced=is_data)
    match rule.kind:
        case "width":
            usual_levels = "10" if is_clock or is_data else table.active_level(pin)
            for level in {"high": "1", "low": "0", "both": "10", None: usual_levels}[rule.level]:
                yield check(start=Event(pin, edge_to(level)), end=Event(pin, edge_to(opposite(level))))
        case "period":
            yield check(start=Event(pin, "rise"), end=Event(pin, "rise"))
        case "setup":
            pin_moves = Event(pin, rule.pin_edge or ("rise" if is_clock else "change"))
            # A change in the instant of the edge breaks one rule, not two: hold, if there is one.
            setup_judges_ties = not (_has_matching_hold(part, rule, pin_moves) or rule.may_coincide)
            yield check(start=pin_moves, end=clock_edge, coincident=setup_judges_ties)
        case "hold":
            pin_moves = Event(pin, rule.pin_edge or "change", unless_forced=is_data)
            yield check(start=clock_edge, end=pin_moves, coincident=True)
        case "recovery":
            release = Event(pin, edge_to(table.idle[pin]))
            yield check(start=release, end=Event(rule.clock, "rise", unless_forced=True), coincident=True)


def _mode_check(part: Part, rule: Rule, limit_ps: int) -> TimingCheck:
    table, clock = part.table, Event(part.table.clock, "rise")
    is_latch = rule.pin == table.latch
    pulse_level = table.latch_active if is_latch else table.idle[rule.pin]
    begins, ends = (Event(rule.pin, edge_to(level)) for level in (pulse_level, opposite(pulse_level)))
    if rule.kind == "width":
        return TimingCheck(rule.name, begins, ends, limit_ps, occasion="other_pulse")
    occasion: Occasion = "choice" if is_latch else "switch_pulse" if rule.during == "switch" else "status_pulse"
    if rule.kind == "hold":
        return TimingCheck(rule.name, clock, begins if is_latch else ends, limit_ps, coincident=True, occasion=occasion)
    return TimingCheck(rule.name, begins, clock, limit_ps, occasion=occasion, judged_at=None if is_latch else ends)


def _has_matching_hold(part: Part, setup: Rule, pin_moves: Event) -> bool:
    """Whether a hold rule times the same two edges as this setup rule."""
    wanted = ("hold", setup.pin, setup.clock, None)
    holds = (rule for rule in part.rules if (rule.kind, rule.pin, rule.clock, rule.during) == wanted)
    return any(hold.clock_edge == setup.clock_edge and hold.pin_edge in (None, pin_moves.edge) for hold in holds)


def data_rule(part: Part, kind: str) -> str:
    """The name of the serial input's setup or hold rule."""
    return f"{kind}_{part.table.data}_{part.table.clock}"


def unknown_rules(part: Part) -> dict[str, str]:
    """The pins that must never be unknown, and the name under which each is reported."""
    return {pin: f"unknown_{pin}" for pin in (part.table.clock, part.table.latch)}


def shifting_edge(part: Part) -> Event:
    """A rising clock that takes a bit, which it does not while reset or set is active."""
    return Event(part.table.clock, "rise", unless_forced=True)


def chain_checks(part: Part, corner: str | None = None) -> tuple[TimingCheck, ...]:
    """What a chain adds: a chip's serial output must settle in time for the next chip's setup."""
    rule = data_rule(part, "setup")
    setup_ps = part.limits_ps(corner)[rule]
    delays_ps = part.delays_ps(corner)
    return tuple(
        TimingCheck(
            rule=rule,
            start=arc_cause(part, arc),
            end=shifting_edge(part),
            limit_ps=delays_ps[arc.name] + setup_ps,
        )
        for arc in part.delays
        if arc.target == part.link.target
    )
