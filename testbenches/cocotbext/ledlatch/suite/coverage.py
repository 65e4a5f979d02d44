"""The coverage goals. Each is a phrase such as `row shift`, and the bench reports what it saw in the same phrases."""

from collections.abc import Collection, Iterable, Iterator

from ledlatch import Part
from ledlatch.datasheet.function_table import Row
from ledlatch.datasheet.modes import MODE_ROWS
from ledlatch.datasheet.timing_figures import Rule

from .config import SuiteConfig

_LEVEL_OF_DRIVE = {"H": "1", "L": "0", "Z": "z"}


def corners_tested(part: Part, config: SuiteConfig) -> list[str]:
    """The core has no figures built in, so one build serves every corner."""
    return [corner.name for corner in part.corners] if config.outputs_are_instant else [config.corner]


def rows_tested(part: Part, left_out: Collection[str]) -> list[Row]:
    """A pin that a clone lacks stays at its idle level, so a row that needs it at the other cannot be reached."""

    def is_reachable(row: Row) -> bool:
        return all(level == part.table.idle[pin] for pin, level in row.levels.items() if pin in left_out)

    return list(filter(is_reachable, part.table.rows))


def rules_tested(part: Part, left_out: Collection[str]) -> list[Rule]:
    return [rule for rule in part.rules if rule.pin not in left_out and (has_modes(part, left_out) or not rule.during)]


def has_modes(part: Part, left_out: Collection[str]) -> bool:
    """Without its output enable, a chip can never leave normal mode."""
    return part.table.modes is not None and part.table.enables[0] not in left_out


def row_goal(row: str) -> str:
    return f"row {row}"


def rule_goal(rule: str, corner: str, broken: bool) -> str:
    return f"rule {rule} ({corner}) {'broken' if broken else 'at its limit'}"


def arc_goal(arc: str) -> str:
    return f"delay {arc}"


def output_names(part: Part, bits: int) -> list[str]:
    """The outputs in the order in which a sample holds them."""
    return [*part.serial_pins, *(f"{part.parallel}[{index}]" for index in reversed(range(bits)))]


def output_goals(part: Part, samples: Iterable[str]) -> set[str]:
    """The goals that these samples of the outputs meet."""
    levels_by_output = zip(output_names(part, part.bits), zip(*samples, strict=True), strict=True)
    return {f"output {name} = {level}" for name, levels in levels_by_output for level in set(levels) - {"x"}}


def goals(part: Part, config: SuiteConfig) -> set[str]:
    rows = rows_tested(part, config.left_out)
    return {
        *(row_goal(row.name) for row in rows),
        *(row_goal(row) for row in MODE_ROWS if has_modes(part, config.left_out)),
        *_each_output_at_each_level(part, config, rows),
        *_rule_goals(part, config),
        *_arc_goals(part, config),
    }


def _each_output_at_each_level(part: Part, config: SuiteConfig, rows: list[Row]) -> set[str]:
    levels = {_LEVEL_OF_DRIVE[part.stored_0_gives], _LEVEL_OF_DRIVE[part.stored_1_gives]}
    can_be_blanked = any(row.actions.get("outputs") == "off" for row in rows)
    if can_be_blanked:
        levels.add("z")
    serials = ["".join("x" if pin in config.left_out else level for pin in part.serial_pins) for level in "01"]
    return output_goals(part, [serial + level * part.bits for serial in serials for level in levels])


def _rule_goals(part: Part, config: SuiteConfig) -> Iterator[str]:
    for corner in corners_tested(part, config):
        for rule in rules_tested(part, config.left_out):
            yield rule_goal(rule.name, corner, broken=False)
            if is_broken_on_purpose(part, config, rule, corner):
                yield rule_goal(rule.name, corner, broken=True)


def is_broken_on_purpose(part: Part, config: SuiteConfig, rule: Rule, corner: str) -> bool:
    """A stand-in owes nothing for illegal timing, so it is not shown any. And nothing can break a limit of zero."""
    return not config.is_stand_in and part.limits_ps(corner)[rule.name] > 0


def _arc_goals(part: Part, config: SuiteConfig) -> Iterator[str]:
    if config.form == "core":
        return
    for arc in part.delays:
        serial = part.output_of(arc)
        output = serial.pin if serial else part.parallel
        if arc.pin not in config.left_out and output not in config.left_out:
            yield arc_goal(arc.name)
