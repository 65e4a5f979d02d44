from argparse import Namespace
from collections.abc import Iterator
from itertools import groupby
from operator import itemgetter
from typing import Any

from ledlatch import Part, get_part
from ledlatch.budget.operating_point import choose_corner
from ledlatch.substitute.board import Board
from ledlatch.substitute.harm import Harm
from ledlatch.substitute.ranking import Candidate, substitutes
from ledlatch.units import format_hz
from ledlatch_cli.output import print_json, say, table
from ledlatch_cli.wrapping import wrap

NOTE = "This compares datasheets only. We know nothing of stock or prices, and no swap has been tried."
_IN_FULL = 3
#: Unless all is asked for, the table loses its last rows to keep the text this short, in a terminal this wide.
_MOST_LINES, _USUAL_COLUMNS = 59, 100
_TABLE_HEADING_LINES = 2


def run(arguments: Namespace) -> bool:
    part = get_part(arguments.part)
    board = Board(
        vcc_v=arguments.vcc,
        led_supply_v=arguments.led_supply,
        led_vf_v=arguments.led_vf,
        current_ma=arguments.current,
        rc_ohms=arguments.rc,
        logic_v=arguments.logic,
        clock_hz=arguments.clock,
        unused=tuple(pin for pins in arguments.unused for pin in pins.lower().replace(",", " ").split()),
    )
    candidates = substitutes(part, arguments.corner, board)
    corner = choose_corner(part, arguments.corner, board.vcc_v)
    if arguments.json:
        print_json(
            {"part": part.name, "corner": corner.name, "candidates": list(map(_facts, candidates)), "note": NOTE}
        )
        return True
    more = "" if arguments.all else " For all of them in full, add --all."
    title = f"In place of {part.name} (corner {corner.name}, {board.vcc_at(corner):g} V), best first.{more}"
    in_full = candidates if arguments.all else candidates[:_IN_FULL]
    below = [*_remarks(part, board, candidates), *(line for each in in_full for line in _in_full(each)), f"\n{NOTE}"]
    shown = len(candidates) if arguments.all else _rows_that_fit(candidates, [title, *below])
    say(title)
    rows = [(c.part, c.chips, "yes" if c.same_function else "no", str(c.harm), c.worst) for c in candidates[:shown]]
    table(("part", "chips", "same function", "harm", "worst difference"), rows)
    for text in (*_by_name_alone(candidates[shown:]), *below):
        say(text)
    return True


def _rows_that_fit(candidates: list[Candidate], other_texts: list[str]) -> int:
    def lines_with(rows: int) -> int:
        texts = "\n".join([*other_texts, *_by_name_alone(candidates[rows:])])
        return len(wrap(texts, _USUAL_COLUMNS).splitlines()) + _TABLE_HEADING_LINES + rows

    return next((rows for rows in range(len(candidates), _IN_FULL, -1) if lines_with(rows) <= _MOST_LINES), _IN_FULL)


def _by_name_alone(candidates: list[Candidate]) -> Iterator[str]:
    by_harm = groupby(candidates, lambda candidate: candidate.harm)
    if lists := [f"{', '.join(each.part for each in alike)} ({harm})" for harm, alike in by_harm]:
        yield f"Then: {'; '.join(lists)}."


def _facts(candidate: Candidate) -> dict[str, Any]:
    return candidate._asdict() | {
        "counterexample": candidate.counterexample and candidate.counterexample._asdict(),
        "harm": candidate.harm.name.lower(),
        "harms": [harm.name.lower() for harm in candidate.harms],
    }


def _remarks(part: Part, board: Board, candidates: list[Candidate]) -> Iterator[str]:
    none_is_safe = candidates[0].harm >= Harm.DESTROYED
    if board.led_supply_v is None and any(candidate.harm == Harm.DESTROYED for candidate in candidates):
        verdict = "None is safe with" if none_is_safe else "This assumes"
        yield f"{verdict} the highest LED supply that {part.name} allows. Give --led-supply if yours is less."
    elif none_is_safe:
        yield "None of these suits this board."
    if board.clock_hz:
        yield f"The {format_hz(board.clock_hz)} clock is taken to be square, with the data changing as it falls."


def _in_full(candidate: Candidate) -> Iterator[str]:
    chips = f"{candidate.chips} × {candidate.part}{' in a chain' * (candidate.chips > 1)}"
    yield f"\n{chips} (corner {candidate.corner}): {_wiring(candidate)}"
    for harm, pairs in groupby(zip(candidate.harms, candidate.differences, strict=True), key=itemgetter(0)):
        yield f"  {str(harm).capitalize()}: {' '.join(difference for _, difference in pairs)}"


def _wiring(candidate: Candidate) -> str:
    def source(wire: str) -> str:
        if wire in ("0", "1"):
            return f"tied {'high' if wire == '1' else 'low'}"
        return f"from {wire[1:]} through an inverter" if wire.startswith("!") else f"from {wire}"

    return ", ".join(f"{pin} {source(wire)}" for pin, wire in candidate.pins.items())
