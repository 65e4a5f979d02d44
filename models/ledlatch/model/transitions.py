"""What the function table says about one change of the pins."""

from dataclasses import dataclass
from functools import cache
from itertools import product

from ledlatch.datasheet.part import Part
from ledlatch.pins import clock_event, frame_event, settle


@dataclass(frozen=True, slots=True)
class Transition:
    """What the table says about one change of the pins, for every value unknown pins could have."""

    pins: str
    outcomes: tuple[tuple[str, str], ...]  # (shift action, store action); shifting is "0" or "1"
    modes: frozenset[str]  # actions on the outputs
    late: frozenset[str]  # actions on the late stage
    rows: tuple[str, ...]
    clocks: bool
    frames: bool
    inert: bool  # no register and no output can have changed


@cache
def transition(part: Part, before: str, seen: str) -> Transition:
    after = settle(before, seen)
    histories = []
    for pin, old, new in zip(part.pins, before, after, strict=True):
        levels = new if new in "01" else "01"
        # A first value is not an edge, but data that arrives with the clock was unknown just before it.
        if old == new or (old == "u" and pin != part.table.data):  # steady, even if at an unknown level
            histories.append([(level, level) for level in levels])
        else:
            histories.append(list(product(old if old in "01" else "01", levels)))
    outcomes, modes, late, rows = set(), set(), set(), set()
    for history in product(*histories):
        was, now = (dict(zip(part.pins, side, strict=True)) for side in zip(*history, strict=True))
        actions = {"shift": "hold", "store": "hold", "late": "hold"}
        for row in part.table.rows:
            if row.applies(was, now):
                actions.update(row.actions)
                rows.add(row.name)
        shift = was[part.table.data] if actions["shift"] == "shift" else actions["shift"]
        outcomes.add((shift, actions["store"]))
        modes.add(actions["outputs"])
        late.add(actions["late"])
    was, now = (dict(zip(part.pins, pins, strict=True)) for pins in (before, after))
    registers_hold = outcomes == {("hold", "hold")} and late == {"hold"}
    return Transition(
        pins=after,
        outcomes=tuple(outcomes),
        modes=frozenset(modes),
        late=frozenset(late),
        rows=tuple(row.name for row in part.table.rows if row.name in rows),
        clocks=clock_event(part).happens(part, before, after),
        frames=frame_event(part).happens(part, before, after),
        inert=registers_hold and all(was[pin] == now[pin] != "u" for pin in part.table.enables),
    )
