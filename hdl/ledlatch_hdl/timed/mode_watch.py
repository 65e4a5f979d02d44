"""The wrapper's own note of the modes, for the rules that hold only on some occasions.

The core's registers cannot serve, since they move only after the wrapper has judged the instant.
"""

from collections.abc import Iterator

from ledlatch.timing.intervals import TimingCheck
from ledlatch_hdl.circuit import Active, Circuit, ModeLogic

from .expressions import ALWAYS, all_of, is_at, level


class ModeWatch:
    def __init__(self, circuit: Circuit, logic: ModeLogic) -> None:
        self._circuit, self._logic = circuit, logic
        self._pulse = "1" + "0" * logic.pulse_clocks
        self._width = max(logic.pulse_clocks + 3, logic.status_clocks)

    @property
    def declarations(self) -> list[str]:
        return [
            f"reg [{self._width - 1}:0] noted = 0; // a 1 for each recent clock with the outputs off",
            "reg rose, special = 0, pulse_has_a_clock = 0;",
        ]

    def on_clock(self) -> Iterator[str]:
        """If the clock is unknown, so is `rose`, and `?:` then leaves unknown just the bits that depend on it."""
        circuit = self._circuit
        was_dark = _was(Active(circuit.enable.pin, 1 - circuit.enable.level))
        yield f"rose = {_was(Active(circuit.clock, 0))} & {level(circuit.clock)};"
        yield f"special = rose & {self._ends_with(self._pulse + '1', '==')} ? {_was(circuit.store)} : special;"
        yield f"noted = rose ? {{noted[{self._width - 2}:0], {was_dark}}} : noted;"
        yield f"if ({is_at(Active(circuit.clock, 1))} && {was_dark} === 1'b0) pulse_has_a_clock = 1;"

    def after_enable(self) -> str:
        return f"if (!({is_at(self._circuit.enable)})) pulse_has_a_clock = 0;"

    def holds(self, check: TimingCheck) -> str:
        """Whether this instant is the check's occasion."""
        is_a_switch = all_of("pulse_has_a_clock", self._ends_with(self._pulse))
        return {
            "switch_pulse": is_a_switch,
            "other_pulse": f"!({is_a_switch})",
            "status_pulse": all_of(
                "pulse_has_a_clock", "special === 1'b1", self._ends_with("0" * self._logic.status_clocks)
            ),
            "choice": self._ends_with(self._pulse + "1", clocks_ago=1),
            None: ALWAYS,
        }[check.occasion]

    @staticmethod
    def _ends_with(bits: str, comparison: str = "===", clocks_ago: int = 0) -> str:
        return f"(noted[{clocks_ago + len(bits) - 1}:{clocks_ago}] {comparison} {len(bits)}'b{bits})"


def _was(when: Active) -> str:
    """Whether the pin was at that level before this instant: 0, 1 or x."""
    return f"(pins[WAS][{when.pin.upper()}] == 1'b{when.level})"
