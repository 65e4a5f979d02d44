"""Which header pin each chip pin gets, and the table that says so."""

import re
from collections.abc import Mapping, Sequence
from dataclasses import astuple, dataclass
from pathlib import Path

from ledlatch import LedlatchError, Part
from ledlatch.errors import unknown
from ledlatch.files import read_text

from .boards import BOARDS, Board, chip_pins

MAX_MAP_BYTES = 1 << 20
HEADING = ("chip pin", "header pin", "FPGA ball", "package pin")


@dataclass(frozen=True)
class Wire:
    chip_pin: str
    header_pin: str
    ball: str
    package_pin: str = ""  # of the chip that is replaced


#: For each chip pin, a header pin or a ball, or both.
PinMap = Mapping[str, tuple[str, ...]]


def plan_wiring(part: Part, chips: int, board: Board, chosen: PinMap, clocks: Sequence[str] = ()) -> list[Wire]:
    """The pins that are not `chosen` take free header pins in order.

    Chip pins that are `clocks` get the board's clock pins, and the rest then gather round the first of them.
    """
    needed, header = chip_pins(part, chips), board.header_pins()
    if len(needed) > len(header):
        fitting = [other.name for other in BOARDS if len(other.header_pins()) >= len(needed)]
        advice = f"Boards that fit: {', '.join(fitting)}" if fitting else "No board has that many"
        raise LedlatchError(f"{part.name} needs {len(needed)} pins and {board.name} has {len(header)}. {advice}")
    places: dict[str, str] = {}
    for chip_pin, names in chosen.items():
        if chip_pin not in needed:
            raise unknown(f"{part.name} pin", chip_pin, needed)
        header_pin, *others = (_header_pin(board, header, name) for name in names)
        if others not in ([], [header_pin]):
            raise LedlatchError(
                f"{chip_pin}: header pin and ball disagree. {header_pin} is ball {header[header_pin]}, and ball "
                f"{header[others[0]]} is {others[0]}. Correct one, or leave it empty"
            )
        if rival := next((pin for pin in places if places[pin] == header_pin), None):
            raise LedlatchError(f"{rival} and {chip_pin} are both mapped to {header_pin}")
        places[chip_pin] = header_pin
    places |= _clock_places(board, [pin for pin in clocks if pin not in places], list(places.values()))
    free = [pin for pin in sorted(header, key=lambda pin: pin in board.doubtful) if pin not in places.values()]
    # The other inputs come first, so that they get the pins beside the clock, in the middle of the outputs.
    for group in (part.pins, needed):
        unplaced = [pin for pin in group if pin not in places]
        if clocks and clocks[0] in places:
            given = _nearest(board, list(header), free, places[clocks[0]], len(unplaced))
        else:
            given = free[: len(unplaced)]
        places |= dict(zip(unplaced, given, strict=True))
        free = [pin for pin in free if pin not in given]
    return [Wire(pin, places[pin], header[places[pin]], _package_pin(part, chips, pin)) for pin in needed]


def _connector(header_pin: str) -> str:
    return header_pin.partition(".")[0]


def _clock_places(board: Board, clocks: list[str], taken: list[str]) -> dict[str, str]:
    """The first clock goes to the connector that has the most wires already."""
    connectors = [_connector(pin) for pin in taken]
    free = [pin for pin in board.clock_pins if pin not in taken]
    return dict(zip(clocks, sorted(free, key=lambda pin: -connectors.count(_connector(pin))), strict=False))


def _nearest(board: Board, header: list[str], free: list[str], centre: str, count: int) -> list[str]:
    """`count` of the free pins, in the header's order. Neighbours on a connector are near each other on the die."""

    def remoteness(pin: str) -> tuple[bool, bool, bool, int]:
        apart = abs(header.index(pin) - header.index(centre))
        return pin in board.doubtful, pin.startswith(board.remote_pins), _connector(pin) != _connector(centre), apart

    return sorted(sorted(free, key=remoteness)[:count], key=header.index)


def _package_pin(part: Part, chips: int, pin: str) -> str:
    """In a chain, the first chip takes the data, the last gives the serial output, and all share the rest."""
    chip = chips - 1 if pin in part.serial_pins else 0
    if stage := re.fullmatch(r"\w+\[(\d+)\]", pin):
        chip, bit = divmod(int(stage[1]), part.bits)
        pin = f"{part.parallel}[{bit}]"
    number = part.package_pin(pin)
    return "" if number is None else f"{number} of chip {chip + 1}" if chips > 1 else str(number)


def _header_pin(board: Board, header: Mapping[str, str], name: str) -> str:
    for pin, ball in header.items():
        connector, _, number = pin.partition(".")
        if name.upper() in (pin, ball.upper(), f"{board.labels.get(connector, connector)}.{number}"):
            return pin
    raise unknown(f"free pin of {board.name}", name, header)


def wiring_notes(board: Board, wires: list[Wire]) -> list[str]:
    used = [wire.header_pin for wire in wires]
    notes = [f"{pin} {board.doubtful[pin]}." for pin in used if pin in board.doubtful]
    labels = {name: label for name, label in board.labels.items() if any(pin.startswith(f"{name}.") for pin in used)}
    return notes + [f"{name} is labelled {label} on the board." for name, label in labels.items()]


def read_pin_map(path: Path) -> PinMap:
    """Lines of `chip pin, header pin or ball`, or a table with those headings, such as one we wrote."""
    lines = [line.partition("#")[0].strip("\x1a") for line in read_text(path, MAX_MAP_BYTES).splitlines()]
    rows = [[cell.strip(" \xa0\"'") for cell in re.split(r"[,;=\t|]", line)] for line in lines]
    titles = [[re.sub(r"[\s_-]+", " ", cell).lower() for cell in row] for row in rows]
    start = next((number for number, row in enumerate(titles, 1) if HEADING[0] in row), 0)
    heading = titles[start - 1] if start else []
    columns = [heading.index(name.lower()) for name in HEADING[:3] if name.lower() in heading] or [0, 1, 2]
    chosen: dict[str, tuple[str, ...]] = {}
    for number, row in enumerate(rows[start:], start + 1):
        cells = row if heading else " ".join(row).split()
        if any(cells):
            chip_pin, *rest = (cells[column] if column < len(cells) else "" for column in columns)
            places = tuple(filter(None, rest))
            if not (chip_pin and places) or len(cells) > max(len(heading), 3):
                raise LedlatchError(f"{path} line {number}: expected a chip pin and a header pin, as in `cks,J1.3`")
            if chosen.setdefault(chip_pin.lower(), places)[0] != places[0]:
                raise LedlatchError(f"{path} line {number}: {chip_pin} is mapped twice")
    if not chosen:
        raise LedlatchError(f"{path} maps no pin. Write a chip pin and a header pin on each line, as in `cks,J1.3`")
    return chosen


def wiring_table(wires: list[Wire]) -> str:
    rows = [HEADING, *map(astuple, wires)]
    return "".join(",".join(row) + "\n" for row in rows)
