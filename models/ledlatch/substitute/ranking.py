"""The other parts as replacements, the least harmful first."""

from typing import NamedTuple

from ledlatch.budget.operating_point import choose_corner
from ledlatch.datasheet.part import Part
from ledlatch.parts import all_parts

from .board import Board
from .function import Counterexample, shortest_difference
from .harm import Difference, Harm, in_sentences
from .of_current import of_current
from .of_function import of_function
from .of_timing import of_timing, slowdown, too_fast
from .of_voltages import of_voltages, overvoltage
from .swap import Swap


class Candidate(NamedTuple):
    part: str
    chips: int
    corner: str
    pins: dict[str, str]
    same_function: bool
    differences: list[str]  # the worst first
    counterexample: Counterexample | None
    harms: list[Harm]  # of each difference
    worst: str  # the first difference, in brief
    rc_ohms: float | None  # sets the board's current, on a part that regulates and can give it

    @property
    def harm(self) -> Harm:
        return max(self.harms, default=Harm.NONE)


class _Rank(NamedTuple):
    """Compared in this order; less is better."""

    cannot_run: bool
    is_destroyed: bool
    overvoltage: float
    behaves_differently: bool
    reverses_the_leds: bool
    changes_of_function: int
    changes_the_board: bool
    changes_the_firmware: bool
    slowdown: float
    chips_and_inverters: int
    differences: int
    name: str


def substitutes(old: Part, corner: str | None = None, board: Board | None = None) -> list[Candidate]:
    board = board or Board()
    old_corner = choose_corner(old, corner, board.vcc_v)
    board = board.resolved(old, old_corner)
    vcc_v = board.vcc_at(old_corner)
    others = (_linked_like(old, new) for new in all_parts() if old.file or new.name != old.name)
    swaps = (Swap(old, new, old_corner, choose_corner(new, None, vcc_v), board) for new in others)
    return [candidate for _, candidate in sorted(map(_judge, swaps), key=lambda judged: judged[0])]


def _linked_like(old: Part, new: Part) -> Part:
    """Of two serial outputs, it uses the one that moves on the same edge as the old part's."""
    return new.chained_by(new.late_serial) if old.link.is_late and new.late_serial else new


def _judge(swap: Swap) -> tuple[_Rank, Candidate]:
    counterexample, function = shortest_difference(swap), list(of_function(swap))
    shown = f"Shortest difference, from zeros: {counterexample}."
    differences = [*function, *[Difference(Harm.FUNCTION, "another function", shown)] * bool(counterexample)]
    fast_clocks = list(too_fast(swap))
    differences += [*of_current(swap), *of_voltages(swap), *of_timing(swap, fast_clocks)]
    told = in_sentences(differences)
    harms = [difference.harm for difference in told]
    rank = _Rank(
        cannot_run=Harm.CANNOT_RUN in harms,
        is_destroyed=Harm.DESTROYED in harms,
        overvoltage=overvoltage(swap),
        behaves_differently=bool(counterexample),
        reverses_the_leds=swap.new.stored_1_gives != swap.old.stored_1_gives,
        changes_of_function=len(function),
        changes_the_board=Harm.BOARD in harms,
        changes_the_firmware=Harm.FIRMWARE in harms,
        slowdown=slowdown(fast_clocks),
        chips_and_inverters=swap.chips + any(wire.startswith("!") for wire in swap.pins.values()),
        differences=len(differences),
        name=swap.new.name,
    )
    return rank, Candidate(
        part=swap.new.reference,
        chips=swap.chips,
        corner=swap.new_corner.name,
        pins=swap.pins,
        same_function=not counterexample,
        differences=[difference.sentence for difference in told],
        counterexample=counterexample,
        harms=harms,
        worst=told[0].brief if told else "",
        rc_ohms=swap.budget.rc_ohms if swap.board.current_ma and swap.budget.current_can_be_had else None,
    )
