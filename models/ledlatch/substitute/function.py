"""Whether two function tables agree, by running both through every state that they can reach."""

from collections import deque
from collections.abc import Callable, Iterable
from itertools import pairwise, product
from typing import NamedTuple

from ledlatch.datasheet.function_table import opposite
from ledlatch.model.state import ChainState, Register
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
    for moves in (_one_pin, _any_pins):
        if _search(swap, moves, STAGES):
            return _search(swap, moves, None)
    if swap.chips * swap.new.bits == old.bits or not swap.uses(old.serial):
        return None
    # Only the lengths differ, so the quickest way to see it is to take a 1 to the serial output.
    clocks = [{old.table.clock: level} for level in (1, 0) * old.bits][:-1]
    return Counterexample([{old.table.data: 1}, *clocks], old.serial, "1", "0")


def _one_pin(pins: str) -> Iterable[str]:
    return (pins[:index] + opposite(level) + pins[index + 1 :] for index, level in enumerate(pins))


def _any_pins(pins: str) -> Iterable[str]:
    return map("".join, product("01", repeat=len(pins)))


def _search(swap: Swap, moves: Moves, stages: int | None) -> Counterexample | None:
    """Breadth first, so the first difference found is the shortest."""
    old, new = ChainState(swap.old, stages=stages), ChainState(swap.new, swap.chips, stages=stages)
    for chip in (old, new):
        chip.restore("0" * chip.bits, "0" * chip.bits)
    idle = idle_pins(swap.old)
    unused = [index for index, pin in enumerate(swap.old.pins) if not swap.uses(pin)]
    wired = {pins: swap.levels(pins) for pins in _any_pins(idle) if all(pins[at] == idle[at] for at in unused)}
    reads_serial = swap.uses(swap.old.serial)
    queue: deque[tuple[tuple[str, ...], tuple[Register, ...]]] = deque(
        [((idle,), (old.shift, old.store, new.shift, new.store))]
    )
    seen: set[object] = set()
    while queue:
        path, registers = queue.popleft()
        before = path[-1]
        for after in filter(wired.__contains__, moves(before)) if seen else [idle]:
            old.shift, old.store, new.shift, new.store = registers
            old.take(transition(swap.old, before, after))
            new.take(transition(swap.new, wired[before], wired[after]))
            reached = (old.shift, old.store, new.shift, new.store)
            if (after, reached) not in seen:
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
    names = [*(f"{part.parallel}[{stage}]" for stage in range(old.bits)), part.serial]
    levels = (chip.outputs[::-1][: old.bits] + chip.serial for chip in (old, new))
    return next(
        Counterexample(steps, name, was, now) for name, was, now in zip(names, *levels, strict=True) if was != now
    )
