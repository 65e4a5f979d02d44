"""Which header pin each chip pin gets, and the table that says so."""

import re
from dataclasses import dataclass
from pathlib import Path

from ledlatch import LedlatchError, Part
from ledlatch.errors import unknown
from ledlatch.files import read_text

from .boards import BOARDS, Board, chip_pins

MAX_MAP_BYTES = 1 << 20
HEADING = ("chip pin", "header pin", "FPGA ball")


@dataclass(frozen=True)
class Wire:
    chip_pin: str
    header_pin: str
    ball: str


def plan_wiring(part: Part, chips: int, board: Board, chosen: dict[str, str]) -> list[Wire]:
    """`chosen` gives chip pins a header pin or a ball. The others take free header pins in order."""
    needed, header = chip_pins(part, chips), board.header_pins()
    if len(needed) > len(header):
        fitting = [other.name for other in BOARDS if len(other.header_pins()) >= len(needed)]
        advice = f"Boards that fit: {', '.join(fitting)}" if fitting else "No board has that many"
        raise LedlatchError(f"{part.name} needs {len(needed)} pins and {board.name} has {len(header)}. {advice}")
    by_name = {ball.upper(): pin for pin, ball in header.items()} | {pin: pin for pin in header}
    places: dict[str, str] = {}
    for chip_pin, place in chosen.items():
        if chip_pin not in needed:
            raise unknown(f"{part.name} pin", chip_pin, needed)
        if place.upper() not in by_name:
            raise unknown(f"free pin of {board.name}", place, header)
        header_pin = by_name[place.upper()]
        if rival := next((pin for pin in places if places[pin] == header_pin), None):
            raise LedlatchError(f"{rival} and {chip_pin} are both mapped to {header_pin}")
        places[chip_pin] = header_pin
    free = (pin for pin in header if pin not in places.values())
    return [Wire(pin, place := places.get(pin) or next(free), header[place]) for pin in needed]


def read_pin_map(path: Path) -> dict[str, str]:
    """Lines of `chip pin, header pin or ball`. A wiring table that we wrote reads back."""
    chosen: dict[str, str] = {}
    for number, line in enumerate(read_text(path, MAX_MAP_BYTES).splitlines(), 1):
        cells = re.findall(r"""[^\s,;="']+""", line.partition("#")[0].strip("\x1a"))
        words = " ".join(cells).lower().replace("_", " ")
        if words.startswith(HEADING[0]):
            chosen.clear()  # whatever stood above the heading was a title
        elif len(cells) in (2, 3):
            if cells[0].lower() in chosen:
                raise LedlatchError(f"{path} line {number}: {cells[0]} is mapped twice")
            chosen[cells[0].lower()] = cells[1]
        elif cells and chosen:
            raise LedlatchError(f"{path} line {number}: expected a chip pin and a header pin, as in `cks,J1.3`")
    if not chosen:
        raise LedlatchError(f"{path} maps no pin. Write a chip pin and a header pin on each line, as in `cks,J1.3`")
    return chosen


def wiring_table(wires: list[Wire]) -> str:
    rows = [HEADING, *((wire.chip_pin, wire.header_pin, wire.ball) for wire in wires)]
    return "".join(",".join(row) + "\n" for row in rows)
