"""What a build of either style gives the user: its files, and how to put them on the board."""

from dataclasses import dataclass
from pathlib import Path
from shlex import join

from ledlatch import Part
from ledlatch.files import replacing, write_text

from .boards import Board
from .flow import Placed
from .wiring import Wire, wiring_notes, wiring_table


@dataclass(frozen=True)
class Build:
    part: str
    bitstream: Path | None  # None if timing was missed: such a bitstream must not reach a board
    wiring_file: Path
    log: Path
    wires: list[Wire]
    logic_cells: int
    program_command: str
    flash_command: str  # the same, where that already writes the flash
    notes: list[str]


def write_build(part: Part, board: Board, out_dir: Path, placed: Placed, wires: list[Wire], accepted: bool) -> Build:
    """A design that is not `accepted` leaves only its log."""
    stem = f"{part.name}-{board.name}"
    bitstream, wiring_file, log = (
        out_dir / f"{stem}{suffix}" for suffix in (board.family.bitstream_suffix, "-wiring.csv", ".log")
    )
    write_text(log, placed.log)
    if accepted:
        with replacing(bitstream, "wb") as file:
            file.write(placed.bitstream)
        write_text(wiring_file, wiring_table(wires))
    return Build(
        part=part.name,
        bitstream=bitstream if accepted else None,
        wiring_file=wiring_file,
        log=log,
        wires=wires,
        logic_cells=placed.logic_cells,
        program_command=join([*board.programmer, str(bitstream)]),
        flash_command=join([*(board.flasher or board.programmer), str(bitstream)]),
        notes=[*wiring_notes(board, wires), *filter(None, [board.jumpers])],
    )
