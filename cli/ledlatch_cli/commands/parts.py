from argparse import Namespace
from dataclasses import asdict
from typing import Any

from ledlatch import LedlatchError, Part, all_parts, get_part
from ledlatch.render.part_tables import part_sheets
from ledlatch.timing.rule_words import rules_in_words
from ledlatch.units import NS
from ledlatch_cli.output import print_json, say, table


def run(arguments: Namespace) -> bool:
    if arguments.part is None or arguments.part.lower() == "all":
        if arguments.corner:
            raise LedlatchError("corners differ from part to part, so --corner needs a part")
        if arguments.json:
            print_json({"parts": [_facts(part, None) for part in all_parts()]})
        else:
            rows = [(p.name, p.summary, ", ".join(corner.name for corner in p.corners)) for p in all_parts()]
            table(("part", "what it is", "corners"), rows)
        return True
    part = get_part(arguments.part)
    facts = _facts(part, arguments.corner)
    if arguments.json:
        print_json(facts)
        return True
    say(f"{part.name}: {part.summary}\nDatasheet: {part.datasheet}")
    for sheet in part_sheets(part, facts["corners"]):
        say(f"\n{sheet.title}")
        table(sheet.heading, sheet.rows)
        if sheet.note:
            say(sheet.note)
    if not part.pinouts:
        say("\nNo package pin numbers are known.")
    say("\nHow we read the datasheet")
    for number, reading in enumerate(part.readings, 1):
        say(f"{number}. {reading.replace('`', '')}")
    return True


def _facts(part: Part, corner: str | None) -> dict[str, Any]:
    def by_corner(figures: Any) -> dict[str, dict[str, float]]:
        return {name: {key: ps / NS for key, ps in figures(name).items()} for name in corners}

    corners = [part.corner(corner).name] if corner else [each.name for each in part.corners]
    heading = ("row", *part.table.pins, *part.table.columns)
    return {
        "name": part.name,
        "summary": part.summary,
        "datasheet": part.datasheet,
        "bits": part.bits,
        "inputs": list(part.pins),
        "parallel_output": part.parallel,
        "serial_output": part.serial,
        "late_serial_output": part.late_serial or None,
        "corners": corners,
        "function_table": [dict(zip(heading, cells, strict=True)) for cells in part.table.cells],
        "modes": asdict(part.table.modes) if part.table.modes else None,
        "limits_ns": by_corner(part.limits_ps),
        "rules_in_words": rules_in_words(part),
        "delays_ns": by_corner(part.delays_ps),
        "conditions": {
            name: {"limits": str(part.corner(name).rules_hold), "delays": str(part.corner(name).delays_hold)}
            for name in corners
        },
        "marks": part.marks,
        "pinouts": [
            {"packages": pinout.packages, "pins": dict(enumerate(pinout.names, 1)), "source": pinout.source}
            for pinout in part.pinouts
        ],
        "readings": list(part.readings),
    }
