"""Compares what the monitor saw with the golden model, and times the pins."""

from typing import Any

from cocotb_bus.scoreboard import Scoreboard

from cocotbext.ledlatch.suite.config import SuiteConfig
from cocotbext.ledlatch.suite.coverage import output_names
from ledlatch import Part
from ledlatch.model.state import ChainState
from ledlatch.pins import describe_pins
from ledlatch.timing.monitor import TimingMonitor
from ledlatch.timing.output_delays import ArcDelay
from ledlatch.units import format_time

from .bus import PinMonitor, Sample


class OutputMismatch(AssertionError):
    """The design's outputs are wrong, or late."""


class GoldenScoreboard(Scoreboard):
    """For a design without delays: the outputs must be right before the inputs next change.

    An `x` among the expected outputs is one that the model does not know, and matches anything.
    Outputs go by their index in a sample: the serial outputs, and then the stages from the last.
    """

    def __init__(self, dut: Any, monitor: PinMonitor, part: Part, corner: str, chips: int, config: SuiteConfig) -> None:
        super().__init__(dut)
        self.part = part
        self.model = ChainState(part, chips)
        self.checker = TimingMonitor(part, corner)
        self._serials, self._left_out = part.serial_outputs, config.left_out
        self._all_unknown = "x" * (len(self._serials) + self.model.bits)

        # What has been covered.
        self.pin_changes = 0
        self.comparisons = 0  # in which the model knew something
        self.rows_seen: set[tuple[str, ...]] = set()
        self.outputs_seen: set[str] = set()
        self.delays_ps: dict[str, int] = {}

        # How things stand. The pins and the actual outputs are empty before the first sample.
        self._pins = ""
        self._pins_changed_ps = 0
        self._rows: tuple[str, ...] = ()  # of the function table, that the latest change used
        self._expected = self._all_unknown
        self._actual = ""
        self.add_interface(monitor, [], compare_fn=self.observe)

    def observe(self, samples: list[Sample]) -> None:
        for time_ps, pins, actual in samples:
            if pins != self._pins:
                self.judge_until(time_ps)
                self._step_model(time_ps, pins)
            self._actual = actual

    def judge_until(self, time_ps: int) -> None:
        """Judge the outputs as they have stood up to this time."""
        if self._expected == self._all_unknown:
            return
        if self._actual != self._expected:
            for index, (expected, actual) in enumerate(zip(self._expected, self._actual, strict=True)):
                if expected not in ("x", actual):
                    raise self._mismatch(self._pins_changed_ps, index, f"expected {expected}, got {actual}")
        self.comparisons += 1
        self.outputs_seen.add(self._actual)

    def _step_model(self, time_ps: int, pins: str) -> None:
        model = self.model
        self.checker.step(time_ps, pins)
        transition = model.step(pins)
        self._rows = transition.rows
        self.rows_seen.add(self._rows)
        if self._pins:
            self.pin_changes += 1
        self._pins = pins
        self._pins_changed_ps = time_ps
        if not transition.inert:
            serials = ["x" if output.pin in self._left_out else model.level_of(output) for output in self._serials]
            self._expected = "".join(serials) + model.outputs

    def _delay_of(self, index: int, governing: dict[str, ArcDelay]) -> ArcDelay:
        """The datasheet's delay for that output to reach its expected level."""
        if index < len(self._serials):
            return governing[self._serials[index].target]
        arc = governing["off" if self._expected[index] == "z" else "on"].arc
        stage = len(self._all_unknown) - 1 - index
        return ArcDelay(arc=arc, delay_ps=self.part.stage_delay_ps(arc, stage, self.checker.corner))

    def _note_delay(self, arc: str, delay_ps: int) -> None:
        self.delays_ps[arc] = max(self.delays_ps.get(arc, 0), delay_ps)

    def _output_name(self, index: int) -> str:
        return output_names(self.part, self.model.bits)[index]

    def _mismatch(self, time_ps: int, index: int, what: str) -> OutputMismatch:
        self.errors += 1
        part = self.part
        return OutputMismatch(
            f"{part.name} mismatch at {format_time(time_ps)} on {self._output_name(index)}: {what}\n"
            f"  pins      {describe_pins(part, self._pins)} (since {format_time(self._pins_changed_ps)})\n"
            f"  table row {', '.join(self._rows)}\n"
            f"  expected  {self._describe(self._expected)}\n"
            f"  actual    {self._describe(self._actual)}"
        )

    def _describe(self, outputs: str) -> str:
        serials = (f"{pin}={level}" for pin, level in zip(self.part.serial_pins, outputs, strict=False))
        return " ".join([f"{self.part.parallel}={outputs[len(self._serials) :]}", *serials])


def differences(one: str, other: str) -> list[int]:
    """The indices of the outputs that differ."""
    if one == other:
        return []
    return [index for index, (first, second) in enumerate(zip(one, other, strict=True)) if first != second]
