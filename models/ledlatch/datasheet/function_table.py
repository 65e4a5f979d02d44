"""Function tables: the text form a part's file uses, and what it says about each pin.

A row gives a condition on the control pins, then what happens to the shift register, the
store (latch or output register) and the outputs.

    conditions   L, H   a level         ^, v   a rising, a falling edge        X   does not matter
    shift        zeros, ones            shift PIN: move up one stage, taking PIN
    store        zeros, ones, hold      load: take the shift register as it was before this instant
                                        follow: equal the shift register now
    outputs      stored, on, off
    late         zeros, ones            load: take the shift register's last stage
    any column   .      this row says nothing about it

The column `late` is only for a part with a *late stage*: one more flip-flop after the shift register, which
drives a serial output and moves on the falling clock.

A register keeps its contents when no row speaks. A row with an edge applies only if its levels
held before the edge as well, so a clock in the instant a reset is released is still ignored.

If the part has a special mode, the rows are those of its normal mode, and `modes` gives the rest. See modes.py.
"""

from collections.abc import Mapping
from dataclasses import dataclass
from itertools import combinations, product
from typing import NamedTuple

from ledlatch.errors import LedlatchError

from .modes import Modes

COLUMNS = ("shift", "store", "outputs", "late")
FORCED = {"zeros": "0", "ones": "1"}
_ACTIONS = {
    "shift": {"zeros", "ones", "shift"},
    "store": {"zeros", "ones", "load", "follow", "hold"},
    "outputs": {"stored", "on", "off"},
    "late": {"zeros", "ones", "load"},
}
_LEVEL = {"L": "0", "H": "1", "^": "1", "v": "0"}


def opposite(level: str) -> str:
    return "1" if level == "0" else "0"


@dataclass(frozen=True, eq=False)
class Row:
    name: str
    levels: Mapping[str, str]  # pin: "0" or "1", an edge's pin included
    edge: str | None  # the pin that must move to its level
    actions: Mapping[str, str]  # column: action

    def applies(self, before: Mapping[str, str], after: Mapping[str, str]) -> bool:
        if any(after[pin] != level for pin, level in self.levels.items()):
            return False
        return self.edge is None or all(
            before[pin] == (opposite(level) if pin == self.edge else level) for pin, level in self.levels.items()
        )


class Direct(NamedTuple):
    """A reset or set pin."""

    pin: str
    active: str
    forces: str  # the bit it writes
    forces_store: bool


class FunctionTable:
    """A parsed table, with the job of each pin read off its rows."""

    def __init__(self, text: str, modes: Modes | None = None) -> None:
        header, *lines = (line.split("|") for line in text.strip().splitlines() if line.strip())
        self.pins = tuple(header[0].split()[1:])
        self.has_late_stage = header[-1].strip() == "late"
        self.columns = COLUMNS if self.has_late_stage else COLUMNS[:-1]
        self.cells: list[list[str]] = []
        self.data = ""
        self.rows = tuple(self._parse(line) for line in lines)
        self._check_unambiguous()

        shift = self._row("shift", "shift")
        latch = self._row("store", "load", "follow")
        shown = self._row("outputs", "stored")
        if not (shift and shift.edge and self.data and latch and shown):
            raise LedlatchError("a function table needs a shift row, a load or follow row and a stored row")
        if not self._row("outputs", "off"):
            raise LedlatchError("a function table needs a row in which the outputs are off")
        self.clock = shift.edge
        self.direct: Direct | None = None
        if forced := self._row("shift", *FORCED):
            if len(forced.levels) != 1:
                raise LedlatchError(f'function table row "{forced.name}" must depend on one pin alone')
            ((pin, active),) = forced.levels.items()
            self.direct = Direct(pin, active, FORCED[forced.actions["shift"]], "store" in forced.actions)
        strobes = [pin for pin in latch.levels if not (self.direct and pin == self.direct.pin)]
        if len(strobes) != 1:
            raise LedlatchError(f'function table row "{latch.name}" must depend on one latch pin')
        self.latch = strobes[0]
        self.transparent = latch.edge is None
        self.latch_active = latch.levels[self.latch]
        self.enables = tuple(shown.levels)
        #: Normal operation between words: clock low, latch closed, no reset, outputs on.
        self.idle = {self.data: "0", **shift.levels, self.clock: "0", **shown.levels}
        self.idle[self.latch] = opposite(self.latch_active)
        self._check_late_stage(shift, forced)
        self.modes = modes
        self._check_modes()

    def blanks(self, pin: str) -> bool:
        """Whether `pin` is an output enable: one that turns the outputs off when it alone leaves its idle level."""
        pins = self.idle | {pin: opposite(self.idle[pin])}
        return any(row.actions.get("outputs") == "off" and row.applies(pins, pins) for row in self.rows)

    def active_level(self, pin: str) -> str:
        """The level at which a control pin does what its name says.

        An output enable idles at that level, since the LEDs are normally lit. A pin named for blanking is the same pin
        seen the other way round.
        """
        enables = self.blanks(pin) and "blank" not in pin
        return self.idle[pin] if enables else opposite(self.idle[pin])

    def _parse(self, line: list[str]) -> Row:
        name, *conditions = line[0].split()
        cells = [cell.strip() for cell in line[1:]]
        if len(conditions) != len(self.pins) or len(cells) != len(self.columns) or set(conditions) - set("LHX^v"):
            raise LedlatchError(f'function table row "{name}" does not fit the heading')
        if not (name.isidentifier() and name.isascii()) or any(name == cells[0] for cells in self.cells):
            raise LedlatchError(f'function table row "{name}" needs a plain name of its own')
        self.cells.append([name, *conditions, *cells])
        actions = {}
        for column, cell in zip(self.columns, cells, strict=True):
            action, _, source = cell.partition(" ")
            self.data = source or self.data
            if action in _ACTIONS[column]:
                actions[column] = action
            elif action != ".":
                raise LedlatchError(f'function table row "{name}": "{cell}" is not an action of {column}')
        when = dict(zip(self.pins, conditions, strict=True))
        levels = {pin: _LEVEL[mark] for pin, mark in when.items() if mark != "X"}
        if "v" in conditions and actions != {"late": "load"}:
            raise LedlatchError(f'function table row "{name}": a falling edge can only load the late stage')
        return Row(name, levels, next((pin for pin, mark in when.items() if mark in "^v"), None), actions)

    def _row(self, column: str, *actions: str) -> Row | None:
        return next((row for row in self.rows if row.actions.get(column) in actions), None)

    def _check_late_stage(self, shift: Row, forced: Row | None) -> None:
        """It must equal the last stage by each rising clock, so that a chain is still one long shift register."""
        if not self.has_late_stage:
            return
        load = self._row("late", "load")
        if not load or load.edge != self.clock or load.levels != {**shift.levels, self.clock: "0"}:
            raise LedlatchError(f"the late stage needs a load row like the shift row, with v for {self.clock}")
        for row in self.rows:
            if row is not load and row.actions.get("late") != (row.actions["shift"] if row is forced else None):
                raise LedlatchError(
                    f'function table row "{row.name}" must fill the late stage as it does the shift register'
                )

    def _check_modes(self) -> None:
        if self.modes is None:
            return
        if not isinstance(self.modes, Modes):
            raise LedlatchError(f"modes: expected Modes, not {type(self.modes).__name__}")
        if self.direct or not self.transparent or len(self.enables) != 1:
            raise LedlatchError("modes need a transparent latch and one output enable, and no reset or set")
        for mistake in self.modes.mistakes(lit_level=self.idle[self.enables[0]]):
            raise LedlatchError(mistake)

    def _check_unambiguous(self) -> None:
        for one, other in combinations(self.rows, 2):
            compatible = all(other.levels.get(pin, level) == level for pin, level in one.levels.items())
            if compatible and one.actions.keys() & other.actions.keys():
                raise LedlatchError(f'function table rows "{one.name}" and "{other.name}" overlap')
        for levels in product("01", repeat=len(self.pins)):
            pins = dict(zip(self.pins, levels, strict=True))
            if not any("outputs" in row.actions and row.applies(pins, pins) for row in self.rows):
                raise LedlatchError(f"no function table row gives the outputs for {pins}")
