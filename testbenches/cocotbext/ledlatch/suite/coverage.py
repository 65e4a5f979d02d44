"""The coverage goals, and the names under which the monitor's findings meet them."""

from collections.abc import Iterable

from ledlatch import Part

from .config import Config


def corners_tested(part: Part, config: Config) -> list[str]:
    """The core has no figures built in, so one build serves every corner."""
    return [corner.name for corner in part.corners] if config.form == "core" else [config.corner]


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


def goals(part: Part, config: Config) -> set[str]:
    levels = {"z", "0", "1" if part.stored_1_gives == "H" else "0"}
    wanted = output_goals(part, [serial + level * part.bits for serial in "01" for level in levels])
    wanted |= {row_goal(row.name) for row in part.table.rows}
    # An emulator owes nothing for illegal timing, so it is not shown any.
    verdicts = (False,) if config.form == "fpga" else (False, True)
    for corner in corners_tested(part, config):
        wanted |= {rule_goal(rule.name, corner, broken) for rule in part.rules for broken in verdicts}
    if config.form != "core":
        wanted |= {arc_goal(arc.name) for arc in part.delays}
    return wanted
