"""The delay lines that keep pin changes in their order, and how each is made longer."""

from collections.abc import Mapping
from enum import Enum
from itertools import count
from math import ceil
from typing import NamedTuple

from ledlatch_hdl.fpga.boards import Board

from .fabric import fabric_of

_LUTS_IN_A_TILE = 8
#: In one line. With that many in each, the lines fill six tiles at each corner of the die.
MOST_FAR_CELLS = 16


class Line(Enum):
    """Where a delay line can go."""

    DATA = "data"
    CLOCK = "clock"
    STORE = "store"  # both edges of the latch pin
    OPENING = "opening"  # only the edge that opens a transparent latch
    FORCE = "force"
    SERIAL = "serial"


class Cells(NamedTuple):
    """A delay line is LUTs that pass their input on.

    The placer puts `near` ones side by side. `far` ones are pinned to opposite corners of the die in turn, so
    that each brings a long route with it, and a long delay takes few cells.
    """

    far: int = 0
    near: int = 0

    def longer(self, by_ps: int, board: Board, finely: bool) -> "Cells":
        """Far cells may overshoot by much, so `finely` puts them off for twice as long."""
        fabric, crossing_ps = fabric_of(board), board.die.crossing_ps
        hop_ps = fabric.lut_hop_ps
        near = self.near + ceil(by_ps / hop_ps)
        most_near = 1 if self.far else fabric.most_near_cells * (2 if finely else 1)
        if near <= most_near:
            return Cells(self.far, near)
        far = self.far + ceil((self.near * hop_ps + by_ps) / crossing_ps)
        return Cells(far=min(far, MOST_FAR_CELLS))

    def shorter(self) -> "Cells":
        return Cells(self.far, self.near - 1) if self.near else Cells(far=max(0, self.far - 1))


Padding = Mapping[Line, Cells]


def plan_sites(padding: Padding, board: Board) -> dict[Line, list[str]]:
    """Where each LUT of each line goes, from its input on. An empty site is the placer's to choose."""
    taken = (count(), count())

    def next_site(corner: int) -> str:
        column, row = board.die.corners[corner]
        rows_inward, number = divmod(next(taken[corner]), _LUTS_IN_A_TILE)
        return fabric_of(board).site(column, row - rows_inward if corner else row + rows_inward, number)

    sites = {}
    for line in Line:
        far, near = padding.get(line, Cells())
        # The data line's last LUT is packed with the first flip-flop. It must be free to move, and it adds no route.
        packed = line is Line.DATA and far + near > 0
        sites[line] = [next_site(index % 2) for index in range(far)] + [""] * (near + packed)
    return sites
