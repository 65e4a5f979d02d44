"""Compares what the monitor saw with the golden model, and times the pins."""

from typing import Any

from cocotb_bus.scoreboard import Scoreboard

from cocotbext.ledlatch.suite.config import SuiteConfig
from cocotbext.ledlatch.suite.coverage import output_names
from ledlatch import Part
from ledlatch.model.state import ChainState
from ledlatch.pins import describe_pins
from ledlatch.timing.monitor import TimingMonitor
from ledlatch.units import format_time

from .bus import PinMonitor, Sample


class OutputMismatch(AssertionError):
    pass


class GoldenScoreboard(Scoreboard):
    """For a design without delays: the outputs must be right before the inputs next change."""

    def __init__(self, dut: Any, monitor: PinMonitor, part: Part, corner: str, chips: int, config: SuiteConfig) -> None:
        super().__init__(dut)
        self.part = part
        self.model = ChainState(part, chips)
        self.checker = TimingMonitor(part, corner)
        self.pin_changes = self.comparisons = 0
        self.rows_seen: set[tuple[str, ...]] = set()
        self.outputs_seen: set[str] = set()
        self.delays_ps: dict[str, int] = {}
        self._pins = self._actual = ""
        self._wanted = self._unknown = "x" * (self.model.bits + 1)
        self._changed_ps = 0
        self._has_serial = part.serial not in config.left_out
        self._rows: tuple[str, ...] = ()
        self.add_interface(monitor, [], compare_fn=self.observe)

    def observe(self, samples: list[Sample]) -> None:
        for time_ps, pins, actual in samples:
            if pins != self._pins:
                self.finish(time_ps)
                self._step(time_ps, pins)
            self._actual = actual

    def finish(self, time_ps: int) -> None:
        """Judge the outputs as they have stood up to this time."""
        wanted, actual = self._wanted, self._actual
        if wanted == self._unknown:
            return
        if actual != wanted:
            for index, (expected, got) in enumerate(zip(wanted, actual, strict=True)):
                if expected not in ("x", got):
                    raise self._mismatch(self._changed_ps, index, f"expected {expected}, got {got}")
        self.comparisons += 1
        self.outputs_seen.add(actual)

    def _step(self, time_ps: int, pins: str) -> None:
        model = self.model
        self.checker.step(time_ps, pins)
        step = model.step(pins)
        self._rows = step.rows
        self.rows_seen.add(self._rows)
        self.pin_changes += bool(self._pins)
        self._pins, self._changed_ps = pins, time_ps
        if not step.inert:
            self._wanted = (model.serial if self._has_serial else "x") + model.outputs

    def _mismatch(self, time_ps: int, index: int, what: str) -> OutputMismatch:
        self.errors += 1
        part, wanted, actual = self.part, self._wanted, self._actual
        return OutputMismatch(
            f"{part.name} mismatch at {format_time(time_ps)} on {output_names(part, self.model.bits)[index]}: {what}\n"
            f"  pins      {describe_pins(part, self._pins)} (since {format_time(self._changed_ps)})\n"
            f"  table row {', '.join(self._rows)}\n"
            f"  expected  {part.parallel}={wanted[1:]} {part.serial}={wanted[0]}\n"
            f"  actual    {part.parallel}={actual[1:]} {part.serial}={actual[0]}"
        )
