"""What the function table says about one change of the pins."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cache
from itertools import product
from typing import NamedTuple

from ledlatch.datasheet.modes import LOAD_STATUS, MODE_ROWS, TO_NORMAL, TO_SPECIAL, WRITE_CODE
from ledlatch.datasheet.part import Part
from ledlatch.pins import clock_event, frame_event, settle

from .modes import ModeState, Occasion, any_of, power_up_state

Levels = dict[str, str]  # by pin


@dataclass(frozen=True, slots=True)
class Transition:
    """What the table says about one change of the pins, for every value unknown pins could have."""

    pins: str
    #: (shift action, store action). Shifting is "0" or "1", and loading the error status is "status".
    outcomes: tuple[tuple[str, str], ...]
    modes: frozenset[str]  # actions on the outputs
    late: frozenset[str]  # actions on the late stage
    code: frozenset[str]  # actions on the current code, which are those of a store
    rows: tuple[str, ...]
    clocks: bool
    frames: bool
    inert: bool  # no register and no output can have changed
    #: For a part with modes: its state before and after, and the occasions on which timing rules depend.
    old_mode: ModeState | None
    mode: ModeState | None
    occasions: frozenset[Occasion]

    @property
    def serves_the_modes(self) -> bool:
        """Whether it comes in a switch of modes, or in special mode."""
        return self.old_mode is not None and self.old_mode.latch_writes != "store"


class _Reading(NamedTuple):
    """One thing that may have happened."""

    actions: dict[str, str]  # by column
    rows: list[str]
    mode: ModeState | None = None


@cache
def transition(part: Part, before: str, seen: str, mode: ModeState | None = None) -> Transition:
    """`mode` is the state before. Without it, a part with modes is as at power-up."""
    table, after = part.table, settle(before, seen)
    mode = mode or power_up_state(table)
    readings: list[_Reading] = []
    for was, now in _histories(part, before, after):
        reading = _by_the_rows(part, was, now)
        readings += _by_the_modes(part, reading, mode, before, was, now) if mode else [reading]

    def actions(column: str) -> frozenset[str]:
        return frozenset(reading.actions[column] for reading in readings)

    was, now = (dict(zip(part.pins, pins, strict=True)) for pins in (before, after))
    clocks, frames = (event(part).happens(part, before, after) for event in (clock_event, frame_event))
    new_mode, occasions = None, frozenset[Occasion]()
    if mode:
        enable = table.enables[0]
        was_lit, is_lit = (levels[enable] == table.idle[enable] for levels in (was, now))
        has_a_clock = mode.pulse_has_a_clock or (clocks and was_lit)
        new_mode = any_of(each.mode for each in readings if each.mode)._replace(
            pulse_has_a_clock=has_a_clock and is_lit
        )
        occasions = new_mode.occasions(clocked_pulse_ends=has_a_clock and not is_lit)
        frames &= any(state.latch_writes == "store" for state in mode.possibilities())
    rows = {row for reading in readings for row in reading.rows}
    registers_hold = all(actions(column) == {"hold"} for column in ("shift", "store", "late", "code"))
    return Transition(
        pins=after,
        outcomes=tuple({(reading.actions["shift"], reading.actions["store"]) for reading in readings}),
        modes=actions("outputs"),
        late=actions("late"),
        code=actions("code"),
        rows=tuple(name for name in (*(row.name for row in table.rows), *MODE_ROWS * bool(mode)) if name in rows),
        clocks=clocks,
        frames=frames,
        inert=registers_hold and all(was[pin] == now[pin] != "u" for pin in table.enables),
        old_mode=mode,
        mode=new_mode,
        occasions=occasions,
    )


def _histories(part: Part, before: str, after: str) -> Iterator[tuple[Levels, Levels]]:
    """Each pair of known levels, before and after, that the pins may really have had."""
    histories = []
    for pin, old, new in zip(part.pins, before, after, strict=True):
        # A first value is not an edge, but data that arrives with the clock was unknown just before it.
        if old == new or (old == "u" and pin != part.table.data):  # steady, even if at an unknown level
            histories.append([(level, level) for level in _possible(new)])
        else:
            histories.append(list(product(_possible(old), _possible(new))))
    for history in product(*histories):
        was, now = (dict(zip(part.pins, side, strict=True)) for side in zip(*history, strict=True))
        yield was, now


def _possible(level: str) -> str:
    return level if level in "01" else "01"


def _by_the_rows(part: Part, was: Levels, now: Levels) -> _Reading:
    actions = dict.fromkeys(("shift", "store", "late", "code"), "hold")
    rows = [row for row in part.table.rows if row.applies(was, now)]
    for row in rows:
        actions.update(row.actions)
    if actions["shift"] == "shift":
        actions["shift"] = was[part.table.data]
    return _Reading(actions, [row.name for row in rows])


def _by_the_modes(
    part: Part, normal: _Reading, mode: ModeState, before: str, was: Levels, now: Levels
) -> Iterator[_Reading]:
    """What the modes make of a reading of the rows."""
    table = part.table
    clock_rises = (was[table.clock], now[table.clock]) == ("0", "1")
    enable_levels, latch_levels = (_possible(before[part.pins.index(pin)]) for pin in (table.enables[0], table.latch))
    for old, enable_level, latch_level in product(mode.possibilities(), enable_levels, latch_levels):
        new = old.clocked(enable_level, latch_level == table.latch_active) if clock_rises else old
        actions, rows = normal.actions | {"store": "hold"}, list(normal.rows)
        if clock_rises and old.will_choose:
            rows.append(TO_SPECIAL if new.special == "1" else TO_NORMAL)
        if clock_rises and new.has_loaded_status:
            actions["shift"] = "status"
            rows.append(LOAD_STATUS)
        latch_is_open = normal.actions["store"] == "follow"
        if latch_is_open and new.latch_writes != "nothing":
            actions[new.latch_writes] = "follow"
            rows += [WRITE_CODE] * (new.latch_writes == "code")
        elif latch_is_open and old.latch_writes != "nothing":
            # One clock both shifts and closes the latch, and no datasheet says which comes first.
            yield from (_Reading(actions | {old.latch_writes: action}, rows, new) for action in ("load", "follow"))
        yield _Reading(actions, rows, new)
