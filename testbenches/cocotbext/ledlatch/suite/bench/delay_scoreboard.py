"""The scoreboard for designs whose outputs take time.

Several changes of one output can be on their way at once, so at a given moment there is no single right
level. Instead each output has a queue of the levels that the table has given it, each with the time in
which it may be shown. The output is right if, taken in order, those cover all that it really showed.
"""

from collections import deque
from dataclasses import dataclass
from typing import Any

from cocotbext.ledlatch.suite.config import SuiteConfig
from ledlatch import Part
from ledlatch.pins import is_forced
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.output_delays import ArcDelay, governing_delays
from ledlatch.units import FAR_FUTURE_PS, format_ns

from .bus import PinMonitor, Sample
from .scoreboard import GoldenScoreboard, differences


@dataclass(slots=True, kw_only=True)
class AllowedLevel:
    """An output may show `level` from `earliest_ps` to `latest_ps`, which is when a later level is due."""

    level: str  # "x" allows anything
    earliest_ps: int
    latest_ps: int = FAR_FUTURE_PS
    due_ps: int = 0
    #: The delay that leads to it, and when that began. There is none if it or the level before is unknown.
    arc: str = ""
    caused_ps: int = 0
    was_shown: bool = False
    must_be_shown: bool = False  # a clone may not swallow a pulse between two clock edges

    @property
    def cause(self) -> str:
        """The pin that set it off."""
        return self.arc.rpartition("_to_")[0]


class DelayScoreboard(GoldenScoreboard):
    """Each output must step through the table's values, in order and in time.

    In the timed form every change comes precisely its datasheet delay after its cause. In a
    stand-in it may come sooner, though never so soon after a clock that it breaks the next chip's hold
    time. A direct one is held to what its timing analysis claims, too. In a clone it may come at once.
    """

    def __init__(self, dut: Any, monitor: PinMonitor, part: Part, corner: str, chips: int, config: SuiteConfig) -> None:
        super().__init__(dut, monitor, part, corner, chips, config)
        self._delays_are_exact = config.form == "timed"
        self._is_clone = config.is_delayed_clone
        hold_ps = part.limits_ps(corner)[data_rule(part, "hold")]
        self._serial_hold_ps = hold_ps if config.form == "fpga" else config.least_serial_delay_ps
        self._pad_ps = config.pad_delay_ps
        self._routed_serial_ps = config.longest_serial_delay_ps
        self._routed_parallel_ps = config.longest_parallel_delay_ps
        self._is_direct = config.form == "direct"
        self._whose_delay = "the datasheet's delay" + " or the routed one" * self._is_direct
        self._longest_delay_ps = max(part.delays_ps(corner).values())
        self._queues = [deque([AllowedLevel(level="x", earliest_ps=0)]) for _ in self._all_unknown]
        self._unsettled: set[int] = set()  # the outputs with more than one level in their queue
        self._judged_until_ps = 0

    def observe(self, samples: list[Sample]) -> None:
        for time_ps, pins, actual in samples:
            self.judge_until(time_ps)
            old_actual = self._actual or actual
            self._actual = actual
            if pins != self._pins:
                self._take_pins(time_ps, pins)
            # After the pins, since a clone may answer in the same instant.
            for index in differences(old_actual, actual):
                allowed = self._require_cover(index, time_ps)
                if allowed.arc:
                    self._note_delay(allowed.arc, time_ps - allowed.caused_ps)

    def judge_until(self, time_ps: int) -> None:
        for index in tuple(self._unsettled):
            self._require_cover(index, time_ps)
        self._judged_until_ps = time_ps
        if self._expected != self._all_unknown:
            self.comparisons += 1
            self.outputs_seen.add(self._actual)

    def _take_pins(self, time_ps: int, pins: str) -> None:
        old_pins = self._pins or pins
        old_expected = self._expected
        self._step_model(time_ps, pins)
        governing = governing_delays(self.part, self.checker.corner, old_pins, pins)
        for index in differences(old_expected, self._expected):
            self._enqueue(index, self._next_level(index, old_expected[index], governing, time_ps))
        if not self._delays_are_exact and is_forced(self.part, pins):
            # The next chip is forced too, so it needs no hold time.
            for allowed in self._queues[0]:
                allowed.earliest_ps = min(allowed.earliest_ps, time_ps)

    def _next_level(self, index: int, old_level: str, governing: dict[str, ArcDelay], time_ps: int) -> AllowedLevel:
        level = self._expected[index]
        if "x" in (old_level, level):  # we cannot know whether the real output moves
            return AllowedLevel(level=level, earliest_ps=time_ps, due_ps=time_ps + self._longest_delay_ps)
        arc, delay_ps = self._delay_of(index, governing)
        routed_ps = self._routed_serial_ps if index < len(self._serials) else self._routed_parallel_ps
        has_only_the_routed_limit = self._is_direct and index == 0 and self.part.arc(arc).mark
        delay_ps = routed_ps if has_only_the_routed_limit else min(delay_ps, routed_ps)
        if self._delays_are_exact:
            least_delay_ps = delay_ps
        elif arc == f"{self.part.table.clock}_to_serial":
            least_delay_ps = self._serial_hold_ps
        else:
            least_delay_ps = 0
        return AllowedLevel(
            level=level,
            earliest_ps=time_ps + least_delay_ps,
            due_ps=time_ps + delay_ps - self._pad_ps,
            arc=arc,
            caused_ps=time_ps,
        )

    def _enqueue(self, index: int, new: AllowedLevel) -> None:
        queue = self._queues[index]
        if self._is_clone:
            previous, table = queue[-1], self.part.table
            both_by_one_clock = new.cause in (table.clock, table.latch) and previous.cause == new.cause
            previous.must_be_shown = both_by_one_clock and previous.due_ps < new.due_ps
        for older in queue:
            older.latest_ps = min(older.latest_ps, new.due_ps)
        queue.append(new)
        self._unsettled.add(index)

    def _require_cover(self, index: int, until_ps: int) -> AllowedLevel:
        """The queue must cover the output's level without a gap, from the last sample to `until_ps`.

        Levels that are over are dropped from it. Returns the one that covers `until_ps`.
        """
        queue, level = self._queues[index], self._actual[index]
        covered_ps = self._judged_until_ps
        first_missed = None
        while queue:
            allowed = queue[0]
            applies = allowed.level in ("x", level) and allowed.earliest_ps <= covered_ps
            if applies:
                # While anything is allowed, a later level may already be showing.
                for each in queue if allowed.level == "x" else (allowed,):
                    each.was_shown |= each.level == level
                if allowed.latest_ps >= until_ps:
                    if len(queue) == 1:
                        self._unsettled.discard(index)
                    return allowed
                covered_ps = max(covered_ps, allowed.latest_ps)
            if allowed.level != level:
                if allowed.must_be_shown and not allowed.was_shown:
                    lost = f"a pulse to {allowed.level} was lost; is {allowed.arc} an inertial delay?"
                    raise self._mismatch(allowed.due_ps, index, lost)
                first_missed = first_missed or allowed
            queue.popleft()
        if covered_ps == until_ps:
            raise self._mismatch(covered_ps, index, f"it changed to {level}, too soon or with no cause")
        fault = f"it stayed {level} past {self._whose_delay}"
        if first_missed and first_missed.arc:
            fault += f" ({first_missed.arc}, {format_ns(first_missed.due_ps - first_missed.caused_ps)})"
        raise self._mismatch(covered_ps, index, fault)
