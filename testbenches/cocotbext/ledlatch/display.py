"""A display, attached to the signals of a user's design."""

import logging
from collections.abc import Iterable, Mapping
from itertools import islice
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import ReadOnly, current_gpi_trigger

from ledlatch import Part, Violation
from ledlatch.capture import Hint
from ledlatch.capture.diagnosis.findings import Findings
from ledlatch.capture.diagnosis.scan_hints import with_scan_hints
from ledlatch.capture.diagnosis.waivers import sort_waivers
from ledlatch.capture.lanes.display_replay import DisplayReplay
from ledlatch.capture.lanes.plan import LanePart, plan_lanes
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.display import Display, DisplayReport, Picture, get_display
from ledlatch.display.light.finding import SCAN_HINTS
from ledlatch.timing.monitor import KEPT_VIOLATIONS
from ledlatch.units import format_time

from .chain import TimingError
from .display_hookup import connect_display
from .ending import at_the_end
from .hookup import now_ps
from .recorder import Recorder


class ScanError(AssertionError):
    """The scan has a fault, such as ghosting. `hints` has each."""

    def __init__(self, hints: list[Hint]) -> None:
        super().__init__(" ".join(f"{hint.name}: {hint.text}" for hint in hints))
        self.hints = hints


class LedDisplay:
    """Watches signals as `chips` displays side by side would, from now to the end of the test.

    `pins` maps the display's signals as `LedChain`'s does its pins, and may give `address` a whole vector. A signal
    that is left out is the design's of that name. `part` takes the place of the display's own chips.

    The pins are checked in batches, and whenever a result is asked for. A timing violation then raises
    `TimingError`. A fault of the scan raises `ScanError` when the test ends, or at `detach`. Neither does if
    `fail_on_violation` is false. `waive` names rules and hints.
    """

    def __init__(
        self,
        dut: Any,
        display: str | Path | Display,
        *,
        chips: int = 1,
        part: str | Path | Part | None = None,
        pins: Mapping[str, Any] | None = None,
        corner: str | None = None,
        waive: Iterable[str] = (),
        fail_on_violation: bool = True,
    ) -> None:
        self.display = display = get_display(display, part=part).side_by_side(chips)
        self.fail_on_violation = fail_on_violation
        self.log = logging.getLogger(f"cocotb.ledlatch.{display.name}")
        self._waived = sort_waivers(display.parts, waive, SCAN_HINTS)
        plan = plan_lanes(display, corner, vcc_v=None)
        sources = connect_display(dut, display, pins or {})
        tied = {signal for signal, source in zip(display.signals, sources, strict=True) if isinstance(source, str)}
        self._lanes = DisplayReplay(display, plan, [self._settings(each, tied) for each in plan])
        self._violation_count = 0
        self._report: DisplayReport | None = None
        self._report_ps: int | None = None
        self._detached = False
        self._recorder = Recorder(sources, on_full=self._catch_up)
        cocotb.start_soon(at_the_end(self._last_look))

    def _settings(self, lane_part: LanePart, tied: set[str]) -> ReplaySettings:
        driven = {pin: wire for pin, wire in lane_part.wires.items() if wire.signal not in tied}
        return ReplaySettings(
            part=lane_part.part,
            chips=len(lane_part.settings.chips),
            corner=lane_part.corner.name,
            waived=self._waived.rules,
            uncertainty_ps=0,
            reads_new_data=False,
            # These two only say how frames are counted, and a `LedDisplay` offers none.
            clocks_tied=False,
            latch_left_open=False,
            wires={pin: driven.get(pin) for pin in lane_part.part.pins},
            lane=lane_part.settings,
        )

    @property
    def report(self) -> DisplayReport:
        """What has been shown so far, as `check` would give it if the record ended now."""
        if self._report is None or (not self._detached and self._report_ps != now_ps()):
            self._catch_up()
            self._report, self._report_ps = self._lanes.meter.report_so_far(now_ps()), now_ps()
        return self._report

    @property
    def pictures(self) -> list[Picture]:
        return self.report.pictures

    @property
    def texts(self) -> list[str]:
        return self.report.texts

    @property
    def refresh_hz(self) -> float | None:
        return self.report.refresh_hz

    @property
    def hints(self) -> list[Hint]:
        """The faults of the scan so far."""
        return with_scan_hints([], self.report, self._waived.hints)

    @property
    def violations(self) -> list[Violation]:
        """The first 10,000, in order of time."""
        if not self._detached:
            self._catch_up()
        return self._first_violations(KEPT_VIOLATIONS)

    def detach(self) -> None:
        """Stop watching before the test ends, and judge the scan."""
        if self._detached:
            return
        self._detached = True
        self._recorder.stop()
        self._replay(ends_now=True)
        self._lanes.finish()
        self._report = self._lanes.meter.report()
        self._judge_timing()
        for doubt in self._report.doubts:
            self.log.warning("%s: %s", self.display.name, doubt)
        if faults := [hint for hint in self.hints if hint.fault]:
            self._complain(ScanError(faults))

    async def _last_look(self) -> None:
        """The test's last instant has not settled when it returns."""
        if not self._detached and not isinstance(current_gpi_trigger(), ReadOnly):
            await ReadOnly()
        self.detach()

    def _catch_up(self) -> None:
        self._replay(ends_now=False)
        self._judge_timing()

    def _replay(self, ends_now: bool) -> None:
        if rows := self._recorder.take(ends_now):
            self._lanes.run(self._lanes.classify(iter([rows])))

    def _judge_timing(self) -> None:
        count = sum(replay.timing.counts.total() for replay in self._lanes.replays)
        are_the_first, self._violation_count = count and not self._violation_count, count
        if are_the_first:
            self._complain(TimingError(self._first_violations(1)[0]))

    def _first_violations(self, count: int) -> list[Violation]:
        findings = Findings([replay.timing for replay in self._lanes.replays], None, times_are_doubted=False)
        return [
            Violation(
                rule=each.rule,
                time_ps=each.time_ps,
                measured_ps=each.measured_ps,
                limit_ps=each.limit_ps,
                message=f"{self.display.name} {each.rule} at {format_time(each.time_ps)}: {each.cause}",
            )
            for each in islice(findings, count)
        ]

    def _complain(self, error: AssertionError) -> None:
        if self.fail_on_violation:
            raise error
        self.log.warning("%s", error)
