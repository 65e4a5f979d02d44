"""What is on a display's board: chains of chips, what selects a row, and where each LED sits.

Every LED lies between a *row* and a *column*, and is lit while both are active. A row is whatever is
scanned: a digit, a layer of a cube, or two rows of a panel. A display that is not scanned has one row,
which is always active.
"""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Literal, NamedTuple

import numpy as np

from ledlatch.datasheet.part import MAX_CHIPS, Part
from ledlatch.errors import LedlatchError
from ledlatch.parts import get_part
from ledlatch.pin_names import roles

from .arrays import Array

#: A red, a green and a blue count as three. This is 85 panels of 64 by 64.
MAX_LEDS = 1 << 20
#: In all lanes together, and in all displays side by side. The work for each latch grows with both.
MAX_OUTPUTS, MAX_ROWS = 1 << 17, 1 << 10
#: In `Display.cells`.
NO_LED = -1


class Wire(NamedTuple):
    """One of the controller's signals, as it reaches a chip: perhaps through an inverter."""

    signal: str
    inverted: bool = False


class ChipRun(NamedTuple):
    """Alike chips that follow each other in a lane."""

    part: Part
    chips: int

    @property
    def bits(self) -> int:
        return self.part.bits * self.chips


class Lane(NamedTuple):
    """A chain of chips, from the controller outwards. It is named after its data signal."""

    name: str
    runs: tuple[ChipRun, ...]
    #: By role: `data`, `clock` and `latch`, and `enable` and `reset` if the board has them.
    wires: Mapping[str, Wire]

    @property
    def bits(self) -> int:
        return sum(run.bits for run in self.runs)

    def wires_to(self, part: Part) -> dict[str, Wire]:
        """By that part's own pin names."""
        pins = roles(part)
        return {pins[role if role in pins else "set"]: wire for role, wire in self.wires.items()}


class Line(NamedTuple):
    """What drives a row, a column or a bit of an address: an output of a lane, or a signal of the controller."""

    name: str
    output: int | None  # counted from the first output of the lane's nearest chip
    active_high: bool

    def __str__(self) -> str:
        return self.name if self.output is None else f"{self.name}[{self.output}]"


@dataclass(frozen=True, eq=False, repr=False)
class Display:
    """A board, as its display file describes it. `get_display` makes one."""

    name: str
    summary: str
    #: Shown with every report.
    note: str
    kind: Literal["digits", "matrix"]
    colour: str
    #: These four describe one board, however many stand side by side.
    lanes: tuple[Lane, ...]
    selects: tuple[Line, ...]
    columns: tuple[Line, ...]
    #: Shaped as a picture. For each LED, its row's number times the number of columns, plus its column's.
    cells: Array
    #: If `selects` are the bits of an address, from bit 0: the value that selects each row.
    addresses: tuple[int, ...] | None
    #: By signal: other names that a capture may have for it, and its pin on an Arduino Uno.
    aliases: Mapping[str, tuple[str, ...]]
    uno_pins: Mapping[str, str]
    #: How many boards stand side by side, on the same lanes. The farthest is on the left.
    chain: int = 1

    def __repr__(self) -> str:
        return f"<Display {self.name}>"

    @property
    def rows(self) -> int:
        return len(self.addresses or self.selects) or 1

    @property
    def signals(self) -> list[str]:
        """All that the controller drives, the lanes' data first."""
        wires = [wire.signal for lane in self.lanes for wire in lane.wires.values()]
        return list(dict.fromkeys([*(lane.name for lane in self.lanes), *wires, *self.direct_signals]))

    @property
    def direct_signals(self) -> list[str]:
        """Those that drive rows or columns themselves, and no chip."""
        return [line.name for line in (*self.selects, *self.columns) if line.output is None]

    @property
    def parts(self) -> list[Part]:
        return list(dict.fromkeys(run.part for lane in self.lanes for run in lane.runs))

    @property
    def banks(self) -> int:
        """How many sets of rows there are. Boards whose rows are selected by the controller's pins share one."""
        return self.chain if any(line.output is not None for line in self.selects) else 1

    def side_by_side(self, count: int) -> "Display":
        """`count` times as many boards."""
        if count < 1:
            raise LedlatchError(f"a chain has at least 1 display, not {count}")
        longer = replace(self, chain=self.chain * count)
        if longer.chain > 1 and any(line.output is None for line in self.columns):
            raise LedlatchError(f"{self.name} has LEDs on the controller's own pins, so it cannot be chained")
        longer.check_size()
        return longer

    def check_size(self) -> None:
        sizes = {
            "LEDs": (self.chain * self.cells.size, MAX_LEDS),
            "outputs": (self.chain * sum(lane.bits for lane in self.lanes), MAX_OUTPUTS),
            "rows": (self.banks * self.rows, MAX_ROWS),
            "chips in a lane": (
                self.chain * max(sum(run.chips for run in each.runs) for each in self.lanes),
                MAX_CHIPS,
            ),
        }
        for what, (size, limit) in sizes.items():
            if size > limit:
                raise LedlatchError(f"{self.chain} × {self.name} has {size:,} {what}; the limit is {limit:,}")

    def with_part(self, other: str | Path | Part) -> "Display":
        """The same wiring with another chip, of which each lane gets as many as keep its length."""
        part, (old, *more) = get_part(other), self.parts
        if more:
            raise LedlatchError(f"{self.name} mixes parts, so --part is ambiguous. Change them in its file")
        lanes = []
        for lane in self.lanes:
            chips, spare_bits = divmod(lane.bits, part.bits)
            if spare_bits:
                raise LedlatchError(
                    f"lane {lane.name} of {self.name} has {lane.bits} outputs, which is no whole number of "
                    f"{part.name}s, with {part.bits} each"
                )
            if "reset" in lane.wires and part.table.direct is None:
                raise LedlatchError(f"{part.name} has no reset pin for signal {lane.wires['reset'].signal}")
            lanes.append(lane._replace(runs=(ChipRun(part, chips),)))
        note = "" if old.name in self.note.lower() else self.note
        if active_bit(part, active_high=True) != active_bit(old, active_high=True):
            note += (
                f" The outputs of {part.name} are the inverse of those of {old.name}, and the wiring is kept, so "
                "each bit has the opposite effect. If it should not, copy the display's file and change `active`."
            )
        changed = replace(self, lanes=tuple(lanes), note=note.strip())
        changed.check_size()
        return changed

    def whole_cells(self) -> Array:
        """As `cells`, for all the boards: indices into a flat table by bank, row and column."""
        rows, columns = np.divmod(self.cells, len(self.columns))
        if self.banks > 1:
            boards = [self.cells + board * self.rows * len(self.columns) for board in range(self.chain)]
        else:
            boards = [(rows * self.chain + board) * len(self.columns) + columns for board in range(self.chain)]
        boards = [np.where(self.cells == NO_LED, NO_LED, cells) for cells in boards]
        return np.concatenate(boards, axis=0 if self.kind == "digits" else 1)


def active_bit(part: Part, active_high: bool) -> int:
    """The stored bit that gives an output that level. An output that cannot drive it is pulled there by the board."""
    return int((part.stored_1_gives == "H") == active_high)
