"""How the new part behaves differently, in words. `function.py` finds whether it does."""

from collections.abc import Iterator

from ledlatch.pin_names import roles

from .harm import Difference, Harm
from .swap import Swap

_OUTPUTS = {"HL": "drive high and low", "HZ": "only source", "LZ": "only sink"}
_STORES = {False: "an edge-loaded output register", True: "a transparent latch"}
_REACH = {False: "the shift register only", True: "both registers"}


def of_function(swap: Swap) -> Iterator[Difference]:
    return (Difference(Harm.FUNCTION, brief, sentence) for brief, sentence in _in_words(swap))


def _in_words(swap: Swap) -> Iterator[tuple[str, str]]:
    old, new = swap.old, swap.new
    was, now = (_OUTPUTS[part.stored_1_gives + part.stored_0_gives] for part in (old, new))
    if now != was:
        flipped = f", so a stored 1 gives {new.stored_1_gives}" * (new.stored_1_gives != old.stored_1_gives)
        yield f"outputs {now}{flipped}", f"Its outputs {now}{flipped}; the old ones {was}."
    was, now = (_STORES[part.table.transparent] for part in (old, new))
    if now != was:
        yield f"has {now}", f"It has {now}, not {was}."
    if (direct := old.table.direct) and swap.uses(direct.pin):
        job, theirs = "set" if direct.forces == "1" else "reset", new.table.direct
        if not theirs or theirs.forces != direct.forces:
            yield f"no {job}", f"It has no {job}, so {direct.pin} does nothing."
        elif theirs.forces_store != direct.forces_store:
            reach = f"{job} reaches {_REACH[theirs.forces_store]}"
            yield reach, f"Its {reach}, not {_REACH[direct.forces_store]}."
    for pin in filter(swap.uses, old.table.enables):
        if pin not in (wire.lstrip("!") for wire in swap.pins.values()):
            job = "second output enable" if old.table.blanks(pin) else "lamp test"
            yield f"no {job}", f"It has no {job}, so {pin} does nothing."
    if (spare := swap.chips * new.bits - old.bits) and swap.reads_serial:
        later = f"serial output comes {spare} clocks later"
        yield later, f"It has {spare} stages more, so the {later}."
    if new.link.is_late != old.link.is_late and swap.reads_serial:
        edge = f"serial output moves on the {'falling' if new.link.is_late else 'rising'} clock"
        yield edge, f"Its {edge}. The next chip takes the same bits, unless it is clocked otherwise."
    if bool(new.table.modes) != bool(old.table.modes) and swap.uses(enable := roles(old)["enable"]):
        if new.table.modes:
            yield "has a special mode", f"It has a special mode, to which a short pulse on {enable} can switch it."
        else:
            yield "no special mode", "It has no special mode, and so no current code and no error status."
