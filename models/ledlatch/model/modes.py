"""What a chip with modes remembers, and what follows from it. `ledlatch.datasheet.modes` has the rules."""

from collections.abc import Iterable, Iterator
from itertools import product
from typing import Literal, NamedTuple

from ledlatch.datasheet.function_table import FunctionTable
from ledlatch.datasheet.modes import Modes

#: When a timing rule applies: as a pulse on the enable ends that is a switch's, any but a switch's, or one that has
#: loaded the status; or from the clock that chooses the mode until the next.
Occasion = Literal["switch_pulse", "other_pulse", "status_pulse", "choice"]
MODE_NAMES = {"0": "normal", "1": "special", "x": "unknown"}


class ModeState(NamedTuple):
    """Levels are `0`, `1` or `x`. A question about a state is answered yes only if that is certain."""

    modes: Modes
    noted: str  # the enable's level at the latest clocks, the oldest first
    special: str
    #: Whether a clock has come since the enable turned the outputs on. Only the timing rules ask.
    pulse_has_a_clock: bool = False

    @property
    def name(self) -> str:
        return MODE_NAMES[self.special]

    @property
    def will_choose(self) -> bool:
        """Whether the next clock chooses the mode."""
        return self.noted.endswith(self.modes.switch_levels)

    @property
    def has_just_chosen(self) -> bool:
        return self.noted[:-1].endswith(self.modes.switch_levels)

    @property
    def has_loaded_status(self) -> bool:
        """At the latest clock."""
        return self.special == "1" and self.noted.endswith(self.modes.status_levels)

    @property
    def latch_writes(self) -> Literal["store", "code", "nothing"]:
        """An unknown level is taken to leave the chip in normal mode."""
        if self.will_choose or self.has_just_chosen:
            return "nothing"
        return "code" if self.special == "1" else "store"

    def clocked(self, enable_level: str, latch_is_active: bool) -> "ModeState":
        special = str(int(latch_is_active)) if self.will_choose else self.special
        return self._replace(noted=self.noted[1:] + enable_level, special=special)

    def possibilities(self) -> Iterator["ModeState"]:
        """The state with each value that its unknown levels could have."""
        for *noted, special in product(*("01" if level == "x" else level for level in self.noted + self.special)):
            yield self._replace(noted="".join(noted), special=special)

    def occasions(self, clocked_pulse_ends: bool) -> frozenset[Occasion]:
        """Those of an instant that leads to this state."""
        is_a_switch = clocked_pulse_ends and self.noted.endswith(self.modes.switch_levels[:-1])
        facts: dict[Occasion, bool] = {
            "switch_pulse": is_a_switch,
            "other_pulse": not is_a_switch,
            "status_pulse": clocked_pulse_ends and self.has_loaded_status,
            "choice": self.has_just_chosen,
        }
        return frozenset(occasion for occasion, holds in facts.items() if holds)


def power_up_state(table: FunctionTable) -> ModeState | None:
    """Normal mode, with no switch begun. None for a part without modes."""
    if not (modes := table.modes):
        return None
    remembered = max(len(modes.switch) + 1, len(modes.status))
    return ModeState(modes, noted=table.idle[table.enables[0]] * remembered, special="0")


def any_of(states: Iterable[ModeState]) -> ModeState:
    """One state that is unknown wherever these differ."""
    first, *_ = states = list(states)
    columns = zip(*(state.noted + state.special for state in states), strict=True)
    *noted, special = (column[0] if len(set(column)) == 1 else "x" for column in columns)
    return first._replace(noted="".join(noted), special=special)


def switch_steps(table: FunctionTable, to_special: bool) -> list[dict[str, str]]:
    """The levels of the enable and the latch pin for each clock of a switch."""
    assert table.modes
    levels, closed = table.modes.switch_levels, table.idle[table.latch]
    steps = [{table.enables[0]: level, table.latch: closed} for level in levels + 2 * levels[-1]]
    if to_special:
        steps[len(levels)][table.latch] = table.latch_active
    return steps
