"""Routes a direct stand-in again and again, with more padding or another placement, until its timing is kept."""

from collections.abc import Iterator
from dataclasses import dataclass
from math import ceil
from typing import NamedTuple

from amaranth.hdl import Module

from ledlatch import Part
from ledlatch_hdl.circuit import circuit_of
from ledlatch_hdl.fpga.boards import Board
from ledlatch_hdl.fpga.flow import Placed, connect_pads, place_and_route
from ledlatch_hdl.fpga.wiring import PinMap, Wire, plan_wiring

from .design import DirectStandIn, clock_pins
from .fabric import fabric_of
from .figures import Timing, judge_timing
from .netlist import FASTEST_CHIP, Netlist
from .padding import Cells, Line, Padding
from .routed import read_routed

#: Padding one line can call for more on another, and moves every cell.
MOST_PADDING_ROUNDS = 6
MOST_PLACEMENTS = 6
#: The size that a design should stay within: a flip-flop, a store and a gate for each output, and then the padding.
CELLS_AN_OUTPUT, CELLS_BESIDES, CELLS_FOR_MODES = 3, 12, 8
#: What another placement might gain on a delay, and on the difference between two paths.
DELAY_LUCK_PS, ORDER_LUCK_PS = 2_000, 500


@dataclass(frozen=True, kw_only=True)
class Request:
    """All that decides the routed design. The same request gives the same bitstream."""

    part: Part
    board: Board
    chips: int
    corner: str | None
    pad_delay_ps: int
    wires: list[Wire]


class Placement(NamedTuple):
    seed: int = 1
    huddled: bool = False  # the latches are pinned together


@dataclass(frozen=True)
class Routed:
    request: Request
    padding: Padding
    placement: Placement
    placed: Placed
    netlists: list[Netlist]  # in order of how slow the clock networks are, where that is unknown
    timing: Timing

    @property
    def shortfall_ps(self) -> int:
        """Of the figure that is missed by most; 0 if all are kept."""
        return max((-figure.slack_ps for figure in self.timing.missed), default=0)


def make_request(
    part: Part,
    board: Board,
    *,
    chips: int = 1,
    corner: str | None = None,
    pad_delay_ps: int | None = None,
    pin_map: PinMap | None = None,
) -> Request:
    part.corner(corner)
    return Request(
        part=part,
        board=board,
        chips=chips,
        corner=corner,
        pad_delay_ps=fabric_of(board).pad_delay_ps if pad_delay_ps is None else pad_delay_ps,
        wires=plan_wiring(part, chips, board, pin_map or {}, clock_pins(part)),
    )


def route(request: Request, padding: Padding, placement: Placement) -> Routed:
    """One run of the tools."""
    part, board = request.part, request.board
    platform, top = board.platform(), Module()
    top.submodules.chip = chip = DirectStandIn(part, request.chips, board, padding, placement.huddled)
    connect_pads(top, platform, board, chip, request.wires)
    placed = place_and_route(
        platform,
        board,
        top,
        "--ignore-loops --sdf top.sdf --write routed.json",  # the latches are loops
        seed=placement.seed,
        keep=("routed.json", "top.sdf"),
        # The chips have no power-up value. On an iCE40, a value of 1 would cost an inverter for each bit.
        before_synthesis="setattr -unset init",
    )
    netlists = read_routed(
        placed.texts["routed.json"], placed.texts["top.sdf"], part, request.wires, request.pad_delay_ps
    )
    outside_ps = max(0, request.pad_delay_ps - fabric_of(board).pad_delay_ps)
    return Routed(
        request, padding, placement, placed, netlists, judge_timing(netlists, part, request.corner, outside_ps)
    )


def close_timing(request: Request, is_brief: bool = False) -> Routed:
    """The first design that keeps every figure; or else the one that comes nearest.

    A brief search stays with the first placement.
    """
    die = request.board.die
    best = _search(request, seeds=1 if is_brief else MOST_PLACEMENTS, huddled=die.is_wide)
    can_still_huddle = die.hub and not die.is_wide and circuit_of(request.part).transparent
    if best.timing.missed and can_still_huddle and not is_brief:
        return min(best, _search(request, seeds=MOST_PLACEMENTS, huddled=True), key=_badness)
    return best


def _search(request: Request, seeds: int, huddled: bool) -> Routed:
    """The first attempt is quick and sparing with cells. The others pad finely, each from a placement of its own."""
    tried: list[Routed] = []
    for seed, finely in [(1, False), *((seed, True) for seed in range(1, seeds + 1))]:
        unpadded = tried[0] if tried and seed == 1 else route(request, {}, Placement(seed, huddled))
        tried += _with_ever_more_padding(unpadded, finely)
        if not tried[-1].timing.missed:
            return _trimmed(tried[-1])
        if _is_far_too_slow(unpadded) or (finely and not any(map(_is_nearly_kept, tried))):
            break
    return min(tried, key=_badness)


def _trimmed(kept: Routed) -> Routed:
    """Padding is reckoned on the safe side. If that has made the design too large, take out what can be spared."""
    request = kept.request
    besides = CELLS_BESIDES + CELLS_FOR_MODES * bool(circuit_of(request.part).modes)
    if kept.placed.logic_cells > CELLS_AN_OUTPUT * request.part.chain_bits(request.chips) + besides:
        for line, cells in sorted(kept.padding.items(), key=lambda item: item[1], reverse=True):
            trial = route(request, {**kept.padding, line: cells.shorter()}, kept.placement)
            if not trial.timing.missed and trial.placed.logic_cells < kept.placed.logic_cells:
                return _trimmed(trial)
    return kept


def _is_far_too_slow(routed: Routed) -> bool:
    return any(figure.remedy is None and -figure.slack_ps >= DELAY_LUCK_PS for figure in routed.timing.missed)


def _is_nearly_kept(routed: Routed) -> bool:
    return all(
        -figure.slack_ps < (ORDER_LUCK_PS if figure.remedy else DELAY_LUCK_PS) for figure in routed.timing.missed
    )


def _badness(routed: Routed) -> tuple[int, int, int]:
    """A wrong bit is worse than any late output, and it is the figures with a remedy that guard against one."""
    missed = routed.timing.missed
    return sum(figure.remedy is not None for figure in missed), len(missed), routed.shortfall_ps


def _with_ever_more_padding(routed: Routed, finely: bool) -> Iterator[Routed]:
    yield routed
    for _ in range(MOST_PADDING_ROUNDS):
        padding = _mended(routed, finely)
        if padding == routed.padding:
            return
        yield (routed := route(routed.request, padding, routed.placement))


def _mended(routed: Routed, finely: bool) -> Padding:
    wanted_ps: dict[Line, int] = {}
    for figure in routed.timing.missed:
        if (line := figure.remedy) is not None:
            # The serial output is too early on the fastest chip, where a cell adds less.
            by_ps = ceil(-figure.slack_ps / (FASTEST_CHIP if line is Line.SERIAL else 1))
            wanted_ps[line] = max(wanted_ps.get(line, 0), by_ps)
    if finely and len(wanted_ps) > 1:  # a later clock makes every output later, so it is the last resort
        wanted_ps.pop(Line.CLOCK, None)
    padding = dict(routed.padding)
    for line, by_ps in wanted_ps.items():
        padding[line] = padding.get(line, Cells()).longer(by_ps, routed.request.board, finely)
    return padding
