"""Whether two function tables agree, by running both through every state that they can reach."""

from collections import deque
from collections.abc import Callable, Iterable
from itertools import pairwise, product
from typing import NamedTuple

from ledlatch.datasheet.function_table import opposite
from ledlatch.model.state import ChainState, Snapshot
from ledlatch.model.transitions import transition
from ledlatch.pins import idle_pins

from .swap import Swap

#: A table treats every stage after the first alike, so a first, a middle and a last stand for all.
STAGES = 3
Moves = Callable[[str], Iterable[str]]


class Counterexample(NamedTuple):
    """From idle pins and registers full of zeros: the old part's pins that change at each step, and the result."""

    steps: list[dict[str, int]]
    output: str
    old: str
    new: str

    def __str__(self) -> str:
        steps = ", ".join(" with ".join(f"{pin}={level}" for pin, level in step.items()) for step in self.steps)
        return f"{f'after {steps}' if steps else 'at once'}, {self.output} is {self.new}, not {self.old}"


def shortest_difference(swap: Swap) -> Counterexample | None:
    """None if no sequence of pins, changing alone or together, tells the two apart."""
    old = swap.old
    if not _act_alike(swap):
        for moves in (_one_pin, _any_pins):
            if _search(swap, moves, STAGES):
                return _search(swap, moves, None)
    # Each of these counts the clock's edges until a 1 reaches the serial output.
    old_edges, new_edges = (
        2 * bits - (not part.link.is_late) for part, bits in ((old, old.bits), (swap.new, swap.chips * swap.new.bits))
    )
    if old_edges == new_edges or not swap.reads_serial:
        return None
    clocks = [{old.table.clock: level} for level in (1, 0) * old.bits][: min(old_edges, new_edges)]
    levels = ("1", "0") if old_edges < new_edges else ("0", "1")
    return Counterexample([{old.table.data: 1}, *clocks], old.link.pin, *levels)


def _act_alike(swap: Swap) -> bool:
    """Whether every change of the pins does the very same to both. Most equal parts do, which spares the search."""
    old, new, wired = swap.old, swap.new, _wirings(swap)
    drive_alike = (old.stored_1_gives, old.stored_0_gives) == (new.stored_1_gives, new.stored_0_gives)
    if not drive_alike or old.table.modes or new.table.modes:
        return False
    for before, after in product(wired, repeat=2):
        one, other = transition(old, before, after), transition(new, wired[before], wired[after])
        if (one.outcomes, one.modes) != (other.outcomes, other.modes):
            return False
    return True


def _wirings(swap: Swap) -> dict[str, str]:
    """The new part's pins, for each of the old part's that the board can have."""
    idle = idle_pins(swap.old)
    unused = [index for index, pin in enumerate(swap.old.pins) if not swap.uses(pin)]
    return {pins: swap.levels(pins) for pins in _any_pins(idle) if all(pins[at] == idle[at] for at in unused)}


def _one_pin(pins: str) -> Iterable[str]:
    return (pins[:index] + opposite(level) + pins[index + 1 :] for index, level in enumerate(pins))


def _any_pins(pins: str) -> Iterable[str]:
    return map("".join, product("01", repeat=len(pins)))


def _search(swap: Swap, moves: Moves, stages: int | None) -> Counterexample | None:
    """Breadth first, so the first difference found is the shortest."""
    old, new = ChainState(swap.old, stages=stages), ChainState(swap.new, swap.chips, stages=stages)
    for chip in (old, new):
        chip.restore("0" * chip.bits, "0" * chip.bits)
    idle, wired = idle_pins(swap.old), _wirings(swap)
    # To search for half a clock's difference at the far end would take every state of the registers.
    reads_serial = swap.reads_serial and swap.old.link.is_late == swap.new.link.is_late
    queue: deque[tuple[tuple[str, ...], tuple[Snapshot, Snapshot]]] = deque(
        [((idle,), (old.snapshot(), new.snapshot()))]
    )
    seen: set[object] = set()
    while queue:
        path, (old_snapshot, new_snapshot) = queue.popleft()
        before = path[-1]
        for after in filter(wired.__contains__, moves(before)) if seen else [idle]:
            old.step_from(old_snapshot, before, after)
            new.step_from(new_snapshot, wired[before], wired[after])
            reached = (old.snapshot(), new.snapshot())
            is_left_open = "x" in old.stored + new.stored  # by a race, which proves no difference
            if (after, reached) not in seen and not is_left_open:
                seen.add((after, reached))
                if (reads_serial and old.serial != new.serial) or not new.outputs.endswith(old.outputs):
                    return _describe(old, new, (*path, after)[1:])
                queue.append(((*path, after), reached))
    return None


def _describe(old: ChainState, new: ChainState, path: tuple[str, ...]) -> Counterexample:
    part = old.part
    steps = [
        {pin: int(now) for pin, was, now in zip(part.pins, before, after, strict=True) if was != now}
        for before, after in pairwise(path)
    ]
    names = [*(f"{part.parallel}[{stage}]" for stage in range(old.bits)), part.link.pin]
    levels = (chip.outputs[::-1][: old.bits] + chip.serial for chip in (old, new))
    return next(
        Counterexample(steps, name, was, now) for name, was, now in zip(names, *levels, strict=True) if was != now
    )
