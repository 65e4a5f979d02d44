"""Scoreboards for designs whose outputs take time."""

from collections import deque
from dataclasses import dataclass
from typing import Any

from cocotbext.ledlatch.suite.config import SuiteConfig
from cocotbext.ledlatch.suite.coverage import output_names
from ledlatch import Part
from ledlatch.pins import is_forced
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.output_delays import ArcDelay, governing_delays
from ledlatch.units import format_ns, format_time
from ledlatch_hdl.fpga.sampling import PAD_DELAY_PS

from .bus import PinMonitor, Sample
from .scoreboard import GoldenScoreboard, OutputMismatch

NEVER = 1 << 62


def _arc_for(part: Part, corner: str, index: int, level: str, arcs: dict[str, ArcDelay]) -> tuple[str, int]:
    """A sample holds the serial output, and then the stages from the last."""
    arc, _ = arcs["serial" if index == 0 else "off" if level == "z" else "on"]
    return arc, part.stage_delay_ps(arc, -index, corner)


class SettlingScoreboard(GoldenScoreboard):
    """For traffic so slow that everything settles: it measures each delay, however long."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        self._arcs: dict[int, tuple[str, int]] = {}  # of the outputs that the latest step moves
        self._moved_ps: dict[int, int] = {}

    def observe(self, samples: list[Sample]) -> None:
        for time_ps, pins, actual in samples:
            old_pins, old_wanted, old_actual = self._pins or pins, self._wanted, self._actual or actual
            super().observe([(time_ps, pins, actual)])
            if pins != old_pins:
                arcs, wanted = governing_delays(self.part, self.checker.corner, old_pins, pins), self._wanted
                moved = (i for i in _differences(old_wanted, wanted) if "x" not in (old_wanted[i], wanted[i]))
                self._arcs = {
                    index: _arc_for(self.part, self.checker.corner, index, wanted[index], arcs) for index in moved
                }
            self._moved_ps |= dict.fromkeys(_differences(old_actual, actual), time_ps)

    def finish(self, time_ps: int) -> None:
        super().finish(time_ps)
        for index, (arc, limit_ps) in self._arcs.items():
            delay_ps = self._moved_ps.get(index, 0) - self._changed_ps
            self.delays_ps[arc] = max(self.delays_ps.get(arc, 0), delay_ps)
            if delay_ps > limit_ps:
                basis = self.part.arc(arc).mark or f"corner {self.checker.corner}"
                raise OutputMismatch(
                    f"{self.part.name} is too slow at {format_time(self._changed_ps)} on "
                    f"{output_names(self.part, self.model.bits)[index]}: {arc} takes {format_ns(delay_ps)}; the "
                    f"datasheet allows {format_ns(limit_ps)} ({basis})"
                )


@dataclass(slots=True)
class AllowedLevel:
    """An output may show `level` from `earliest_ps` to `latest_ps`."""

    level: str
    earliest_ps: int
    latest_ps: int = NEVER
    arc: str = ""
    caused_ps: int = 0
    due_ps: int = 0
    shown: bool = False
    #: A clone may not swallow a pulse between two clock edges.
    needed: bool = False


class DelayScoreboard(GoldenScoreboard):
    """For a design with delays: each output must step through the table's values, in order and in time.

    In the timed form every change comes precisely its datasheet delay after its cause. In the fpga
    form it may come sooner, though never so soon after a clock that it breaks the next chip's hold
    time. In a clone it may come at once.
    """

    def __init__(self, dut: Any, monitor: PinMonitor, part: Part, corner: str, chips: int, config: SuiteConfig) -> None:
        super().__init__(dut, monitor, part, corner, chips, config)
        self._corner, self._exact, is_fpga = corner, config.form == "timed", config.form == "fpga"
        self._hold_ps = part.limits_ps(corner)[data_rule(part, "hold")] * is_fpga
        self._pad_ps, self._is_clone = PAD_DELAY_PS * is_fpga, config.slow
        self._clocks = (f"{part.table.clock}_to_", f"{part.table.latch}_to_")
        self._longest_ps = max(part.delays_ps(corner).values())
        self._permits = [deque([AllowedLevel("x", 0)]) for _ in self._unknown]
        self._unsettled: set[int] = set()
        self._sampled_ps = 0

    def observe(self, samples: list[Sample]) -> None:
        for sample in samples:
            self._observe_one(*sample)

    def _observe_one(self, time_ps: int, pins: str, actual: str) -> None:
        self.finish(time_ps)
        before, self._actual = self._actual or actual, actual
        if pins != self._pins:
            old_pins, old_wanted = self._pins or pins, self._wanted
            self._step(time_ps, pins)
            arcs = governing_delays(self.part, self._corner, old_pins, pins)
            for index in _differences(old_wanted, self._wanted):
                self._permit(index, old_wanted[index], arcs, time_ps)
            if not self._exact and is_forced(self.part, pins):
                for permit in self._permits[0]:  # the next chip is forced too, so it needs no hold time
                    permit.earliest_ps = min(permit.earliest_ps, time_ps)
        if actual != before:  # after the pins, since a clone may answer in the same instant
            for index in _differences(before, actual):
                permit = self._require(index, time_ps)
                if permit.arc:
                    self.delays_ps[permit.arc] = max(self.delays_ps.get(permit.arc, 0), time_ps - permit.caused_ps)

    def finish(self, time_ps: int) -> None:
        for index in tuple(self._unsettled):
            self._require(index, time_ps)
        self._sampled_ps = time_ps
        if self._wanted != self._unknown:
            self.comparisons += 1
            self.outputs_seen.add(self._actual)

    def _permit(self, index: int, old: str, arcs: dict[str, ArcDelay], time_ps: int) -> None:
        level = self._wanted[index]
        if "x" in (old, level):  # we cannot know whether the real output moves
            permit, due_ps = AllowedLevel(level, time_ps), time_ps + self._longest_ps
        else:
            arc, delay_ps = _arc_for(self.part, self.checker.corner, index, level, arcs)
            clocked = arc == f"{self.part.table.clock}_to_serial"
            soonest_ps = delay_ps if self._exact else self._hold_ps if clocked else 0
            permit = AllowedLevel(level, time_ps + soonest_ps, NEVER, arc, time_ps)
            due_ps = time_ps + delay_ps - self._pad_ps
        permit.due_ps, last = due_ps, self._permits[index][-1]
        by_one_clock = (
            permit.arc.startswith(self._clocks) and last.arc.rpartition("_")[0] == permit.arc.rpartition("_")[0]
        )
        last.needed = self._is_clone and by_one_clock and last.due_ps < due_ps
        for older in self._permits[index]:
            older.latest_ps = min(older.latest_ps, due_ps)
        self._permits[index].append(permit)
        self._unsettled.add(index)

    def _require(self, index: int, until_ps: int) -> AllowedLevel:
        """Permits must cover the output's level without a gap from the last sample to `until_ps`."""
        permits, level, covered_ps = self._permits[index], self._actual[index], self._sampled_ps
        awaited = None
        while permits:
            permit = permits[0]
            if permit.level in ("x", level) and permit.earliest_ps <= covered_ps:
                for each in permits if permit.level == "x" else (permit,):  # unknown may hide what comes early
                    each.shown |= each.level == level
                if permit.latest_ps >= until_ps:
                    if len(permits) == 1:
                        self._unsettled.discard(index)
                    return permit
                covered_ps = max(covered_ps, permit.latest_ps)
            if permit.needed and not permit.shown and permit.level != level:
                raise self._mismatch(
                    permit.due_ps, index, f"a pulse to {permit.level} was lost; is {permit.arc} an inertial delay?"
                )
            permits.popleft()
            awaited = permit if permit.level != level and awaited is None else awaited
        if covered_ps == until_ps:
            raise self._mismatch(covered_ps, index, f"it changed to {level}, too soon or with no cause")
        delay = f" ({awaited.arc}, {format_ns(awaited.due_ps - awaited.caused_ps)})" if awaited and awaited.arc else ""
        raise self._mismatch(covered_ps, index, f"it stayed {level} past the datasheet's delay{delay}")


def _differences(one: str, other: str) -> list[int]:
    return [] if one == other else [i for i, (a, b) in enumerate(zip(one, other, strict=True)) if a != b]
