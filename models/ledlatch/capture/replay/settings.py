"""What a replay must know before its first row."""

from collections.abc import Hashable, Mapping
from typing import NamedTuple

from ledlatch.capture.levels import Array
from ledlatch.datasheet.part import Part


class Handover(NamedTuple):
    """How things stand at the first row. By default nothing is known."""

    #: The shift register and the store.
    contents: tuple[Array, Array] | None = None
    #: Since the latest frame, or else since the record began.
    clocks: int = 0
    follows_a_frame: bool = False


class ReplaySettings(NamedTuple):
    part: Part
    chips: int
    corner: str
    waived: frozenset[str]
    #: The true length of an interval is less than this far from its measured length. 0 is exact.
    uncertainty_ps: int
    #: Whether data that changes with the clock is read at its new value.
    reads_new_data: bool
    #: Whether the shift clock and the latch clock carry the same signal.
    clocks_tied: bool
    #: Whether a latch enable stays open, and the outputs are blanked while bits are shifted.
    latch_left_open: bool
    #: Pins with equal values here are one wire.
    wires: Mapping[str, Hashable]
    handover: Handover = Handover()

    @property
    def bits(self) -> int:
        return self.part.chain_bits(self.chips)

    @property
    def latch_can_act(self) -> bool:
        """If not, it is tied or was not recorded, and there will be no frame."""
        return self.latch_left_open or self.wires[self.part.table.latch] is not None

    @property
    def is_sampled(self) -> bool:
        """If so, changes that share a time may have come in any order."""
        return self.uncertainty_ps > 0
