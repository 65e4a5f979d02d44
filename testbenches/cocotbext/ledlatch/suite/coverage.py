"""The coverage goals, and the names under which the monitor's findings meet them."""

from collections.abc import Collection, Iterable

from ledlatch import Part
from ledlatch.datasheet.function_table import Row
from ledlatch.datasheet.timing_figures import Rule

from .config import SuiteConfig


def corners_tested(part: Part, config: SuiteConfig) -> list[str]:
    """The core has no figures built in, so one build serves every corner."""
    return [corner.name for corner in part.corners] if config.form == "core" and not config.slow else [config.corner]


def rows_tested(part: Part, left_out: Collection[str]) -> list[Row]:
    """A pin that a clone lacks stays at its idle level."""
    return [
        row
        for row in part.table.rows
        if all(row.levels.get(pin, idle) == idle for pin, idle in part.table.idle.items() if pin in left_out)
    ]


def rules_tested(part: Part, left_out: Collection[str]) -> list[Rule]:
    return [rule for rule in part.rules if rule.pin not in left_out]


def row_goal(row: str) -> str:
    return f"row {row}"


def rule_goal(rule: str, corner: str, broken: bool) -> str:
    return f"rule {rule} ({corner}) {'broken' if broken else 'at its limit'}"


def arc_goal(arc: str) -> str:
    return f"delay {arc}"


def output_names(part: Part, bits: int) -> list[str]:
    """The outputs in the order in which a sample holds them."""
    return [part.serial, *(f"{part.parallel}[{index}]" for index in reversed(range(bits)))]


def output_goals(part: Part, samples: Iterable[str]) -> set[str]:
    columns = zip(output_names(part, part.bits), zip(*samples, strict=True), strict=True)
    return {f"output {name} = {level}" for name, levels in columns for level in set(levels) - {"x"}}


def goals(part: Part, config: SuiteConfig) -> set[str]:
    rows = rows_tested(part, config.left_out)
    floats = "Z" * any(row.actions.get("outputs") == "off" for row in rows)
    levels = {{"H": "1", "L": "0", "Z": "z"}[level] for level in part.stored_0_gives + part.stored_1_gives + floats}
    serials = "x" if part.serial in config.left_out else "01"
    wanted = output_goals(part, [serial + level * part.bits for serial in serials for level in levels])
    wanted |= {row_goal(row.name) for row in rows}
    # An emulator owes nothing for illegal timing, so it is not shown any.
    verdicts = (False,) if config.form == "fpga" else (False, True)
    for corner in corners_tested(part, config):
        limits = part.limits_ps(corner)
        wanted |= {
            rule_goal(rule.name, corner, broken)
            for rule in rules_tested(part, config.left_out)
            for broken in verdicts
            if limits[rule.name] or not broken  # nothing can break a limit of zero
        }
    if config.form != "core":
        wanted |= {
            arc_goal(arc.name)
            for arc in part.delays
            if not {arc.pin, part.serial if arc.target == "serial" else ""} & {*config.left_out}
        }
    return wanted
