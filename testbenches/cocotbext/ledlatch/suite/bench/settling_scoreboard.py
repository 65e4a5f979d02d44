"""Measures a clone's delays, however long they are."""

from typing import Any

from ledlatch.timing.output_delays import ArcDelay, governing_delays
from ledlatch.units import format_ns, format_time

from .bus import Sample
from .scoreboard import GoldenScoreboard, OutputMismatch, differences


class SettlingScoreboard(GoldenScoreboard):
    """For traffic so slow that everything settles between steps. A clone that is only slow is told just that."""

    def __init__(self, *given: Any) -> None:
        super().__init__(*given)
        #: By output: the delay allowed to each that the latest step moves, and when each last moved.
        self._allowed: dict[int, ArcDelay] = {}
        self._moved_ps: dict[int, int] = {}

    def observe(self, samples: list[Sample]) -> None:
        for time_ps, pins, actual in samples:
            old_pins = self._pins or pins
            old_expected = self._expected
            old_actual = self._actual or actual
            super().observe([(time_ps, pins, actual)])
            if pins != old_pins:
                governing = governing_delays(self.part, self.checker.corner, old_pins, pins)
                changed = differences(old_expected, self._expected)
                surely_moved = [index for index in changed if "x" not in (old_expected[index], self._expected[index])]
                self._allowed = {index: self._delay_of(index, governing) for index in surely_moved}
            for index in differences(old_actual, actual):
                self._moved_ps[index] = time_ps

    def judge_until(self, time_ps: int) -> None:
        super().judge_until(time_ps)
        for index, (arc, limit_ps) in self._allowed.items():
            delay_ps = self._moved_ps.get(index, 0) - self._pins_changed_ps
            self._note_delay(arc, delay_ps)
            if delay_ps > limit_ps:
                basis = self.part.arc(arc).mark or f"corner {self.checker.corner}"
                raise OutputMismatch(
                    f"{self.part.name} is too slow at {format_time(self._pins_changed_ps)} on "
                    f"{self._output_name(index)}: {arc} takes {format_ns(delay_ps)}; the datasheet allows "
                    f"{format_ns(limit_ps)} ({basis})"
                )
