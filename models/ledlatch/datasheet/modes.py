"""A second mode beside the one that a function table gives, as on the TLC5916.

The chip notes the level of its output enable at each rising clock.

    switch        Once it has noted the levels in `switch`, the latch pin latches nothing for two clocks.
                  The first of those chooses the mode: special if the latch pin is active, and otherwise normal.
    normal mode   The function table holds. The chip starts in it.
    special mode  The latch pin writes the current code, and the store keeps its contents. A clock that completes
                  the levels in `status` does not shift. It loads a 1 for each output that is on and carries current.
"""

import re
from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

#: What modes add to a table's rows, for the suite's coverage and its messages.
TO_SPECIAL, TO_NORMAL, WRITE_CODE, LOAD_STATUS = MODE_ROWS = ("to_special", "to_normal", "write_code", "load_status")
_MOST_CLOCKS = 6
_AS_BITS = str.maketrans("LH", "01")


@dataclass(frozen=True, kw_only=True)
class Modes:
    #: Each of these two is the output enable's levels at clocks in a row, such as "HLH".
    switch: str
    status: str
    power_up_code: int

    @cached_property
    def switch_levels(self) -> str:
        return self.switch.translate(_AS_BITS)

    @property
    def switch_clocks(self) -> int:
        """How many clocks a switch's pulse spans."""
        return len(self.switch) - 2

    @cached_property
    def status_levels(self) -> str:
        return self.status.translate(_AS_BITS)

    def mistakes(self, lit_level: str) -> Iterator[str]:
        """`lit_level` is the enable's level that turns the outputs on."""
        on, off = ("L", "H") if lit_level == "0" else ("H", "L")
        if not (isinstance(self.switch, str) and re.fullmatch(f"{off}{on}+{off}", self.switch)):
            yield f'modes: switch must be one pulse that turns the outputs on, such as "{off}{on}{off}"'
        if not (isinstance(self.status, str) and re.fullmatch(f"{on}{{{self.switch.count(on) + 1},}}", self.status)):
            yield f'modes: status must be a longer pulse than that of switch, such as "{on * 3}"'
        if max(len(self.switch), len(self.status)) > _MOST_CLOCKS:
            yield f"modes: switch and status may each take up to {_MOST_CLOCKS} clocks"
