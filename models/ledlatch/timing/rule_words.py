"""Each timing rule in words, to hold against the datasheet's drawing.

The words come from the checks that are really made, so they cannot say one thing while the checker does another.
"""

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.timing_figures import Rule
from ledlatch.pins import Event

from .intervals import TimingCheck, timing_checks

_MOVES = {"rise": "rises", "fall": "falls", "change": "changes"}
_OCCASIONS = {
    None: "",
    "switch_pulse": ", in a switch of modes",
    "choice": ", if that clock chooses the mode",
    "status_pulse": " to load the error status for the last time",
    "other_pulse": ", unless it switches modes",
}


def rules_in_words(part: Part) -> dict[str, str]:
    """By rule name. In each, "this long" stands for the rule's figure."""
    checks = timing_checks(part)
    by_rule = ((rule, [check for check in checks if check.rule == rule.name]) for rule in part.rules)
    return {rule.name: _words(part, rule, own) + _OCCASIONS[own[0].occasion] for rule, own in by_rule}


def _words(part: Part, rule: Rule, checks: list[TimingCheck]) -> str:
    start, end = checks[0].start, checks[0].end
    match rule.kind:
        case "width" if len(checks) > 1:
            return f"{rule.pin} stays high this long, and low this long"
        case "width":
            level, name = ("1", "high") if start.edge == "rise" else ("0", "low")
            return f"{rule.pin} stays {name} this long{_effect(part, rule.pin, level)}"
        case "period":
            return f"{rule.pin} rises this long after it last rose"
        case "setup" if start.edge == "change":
            return f"{rule.pin} is steady this long before {_moves(end)}"
        case "hold" if end.edge == "change":
            return f"{rule.pin} is steady this long after {_moves(start)}"
        case "hold":
            return f"{_moves(end)} this long after {_moves(start)}"
        case "recovery":
            return f"{_moves(start)}, and so lets go, this long before {_moves(end)}"
        case _:
            return f"{_moves(start)} this long before {_moves(end)}{', or with it' * rule.may_coincide}"


def _moves(event: Event) -> str:
    return f"{event.pin} {_MOVES[event.edge]}"


def _effect(part: Part, pin: str, level: str) -> str:
    """What a pulse does, where its level alone could mislead."""
    table = part.table
    if table.blanks(pin):
        return ", with the LEDs lit" if level == table.idle[pin] else ", with the LEDs dark"
    if pin == table.latch and table.transparent:
        return ", with the latch open" if level == table.latch_active else ", with the latch closed"
    return ""
