"""What a replay must know before its first row."""

from collections.abc import Hashable, Mapping
from itertools import pairwise
from math import gcd
from typing import NamedTuple

from ledlatch.capture.levels import Array
from ledlatch.datasheet.part import Part
from ledlatch.model.modes import ModeState


class Handover(NamedTuple):
    """How things stand at the first row. By default nothing is known."""

    #: The shift register and the store.
    contents: tuple[Array, Array] | None = None
    #: Since the latest frame, or else since the record began.
    clocks: int = 0
    follows_a_frame: bool = False
    #: For a part with modes: their state, and the word of current codes. Each is None if it is as at power-up.
    mode: ModeState | None = None
    code: str | None = None


class ChainedChip(NamedTuple):
    part: Part
    corner: str


class LaneSettings(NamedTuple):
    """For a chain that is one lane of a display.

    A lane of mixed parts is replayed once for each part, as if all its stages were that part's. All
    shift alike, so each replay is right about the stages that really are.
    """

    name: str
    #: From the controller outwards.
    chips: tuple[ChainedChip, ...]
    #: Of one board. `--chain` counts those.
    board_bits: int
    #: The pins that not all the lanes share. A violation on one of those is reported with the lane's name.
    own_pins: frozenset[str]
    #: The rules that another replay checks on the very same wires, or whose pin does not come from the controller.
    skipped_rules: frozenset[str]
    #: Whether an earlier replay has the same clock, latch and length, and so shows where the latch pulses fall.
    shares_its_framing: bool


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
    lane: LaneSettings | None = None

    @property
    def chain(self) -> tuple[ChainedChip, ...]:
        return self.lane.chips if self.lane else (ChainedChip(self.part, self.corner),) * self.chips

    @property
    def has_alike_neighbours(self) -> bool:
        """Whether one chip of this part feeds another."""
        return any(one.part is other.part is self.part for one, other in pairwise(self.chain))

    @property
    def chip_step(self) -> int:
        """Every chip ends at a multiple of this many stages."""
        return gcd(*{chip.part.bits for chip in self.lane.chips}) if self.lane else self.part.bits

    @property
    def bits(self) -> int:
        return sum(chip.part.bits for chip in self.lane.chips) if self.lane else self.part.chain_bits(self.chips)

    @property
    def chain_unit_bits(self) -> int:
        """What one more of `--chain` adds."""
        return self.lane.board_bits if self.lane else self.part.bits

    @property
    def latch_can_act(self) -> bool:
        """If not, it is tied or was not recorded, and there will be no frame."""
        return self.latch_left_open or self.wires[self.part.table.latch] is not None

    @property
    def is_sampled(self) -> bool:
        """If so, changes that share a time may have come in any order."""
        return self.uncertainty_ps > 0
