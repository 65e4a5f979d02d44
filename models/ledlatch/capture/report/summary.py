"""The facts that every form of the report presents."""

from functools import cached_property
from typing import TYPE_CHECKING

from ledlatch.capture.diagnosis.findings import Finding, ViolationGroup
from ledlatch.capture.diagnosis.verdict import Diagnosis
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.engine import Replay
from ledlatch.pins import clock_event

from .mode_report import report_modes

if TYPE_CHECKING:
    from ledlatch.display.report import DisplayReport


class Summary:
    """Plain attributes, copied from a replay and its diagnosis. They are public, as members of `Report`."""

    def __init__(self, recording: Recording, replay: Replay, diagnosis: Diagnosis) -> None:
        self._findings = diagnosis.findings
        self.part = replay.settings.part
        self.chips = replay.settings.chips
        self.corner = replay.settings.corner
        #: What was checked, in words.
        self.board = f"{self.chips} × {self.part.name}" + f":{self.part.chosen_link}" * bool(self.part.chosen_link)
        self.path = recording.source.path
        self.start_ps, self.end_ps = replay.start_ps, replay.end_ps
        #: None for an exact trace.
        self.sample_rate_hz = recording.sample_rate_hz
        connections = {**recording.connections, **recording.outputs}
        #: Where each pin's level came from.
        self.pins = {pin: connection.label for pin, connection in connections.items()}
        #: Those that are neither mapped nor tied, and so are taken to be in normal operation.
        self.assumed_pins = [pin for pin, connection in connections.items() if connection.assumed]

        #: What a display showed; None for a chain.
        self.display: DisplayReport | None = None
        self.frames = replay.frames
        if recording.source.rounded:
            self.frames.table["certain"] = False
        #: For a display, `frames` may hold only the first of them.
        self.frame_count = replay.collector.occurrences.count
        #: For a part with modes: its switches and current codes. None for any other.
        self.modes = report_modes(replay.modes, replay.settings) if replay.modes else None
        #: The least time that each rule allows.
        self.limits_ps = self.part.limits_ps(self.corner)
        self.clocks = replay.having(clock_event(self.part)).count
        #: None for a rule that the capture never exercised.
        self.worst_slack_ps = {rule: replay.timing.worst_slack_ps.get(rule) for rule in self.part.limits_ps()}
        #: How long each LED was certainly lit. Index 0 is the first output of the first chip.
        self.on_time_ps: list[int] = replay.leds.lit_ps[::-1].tolist()
        #: By rule, how many intervals pass as measured but by less than one sample.
        self.marginal_counts = {rule: count for rule, count in replay.timing.marginal.items() if count}

        #: `violated`, `inconclusive` or `clean`.
        self.verdict = diagnosis.verdict
        #: Why it is not clean.
        self.reasons = diagnosis.reasons
        #: Whether the command exits 1: something is certainly wrong, or nothing was checked.
        self.failed = diagnosis.failed
        #: One for each recorded output.
        self.outputs = diagnosis.outputs
        #: The first 10,000 of each output, in order of time.
        self.mismatches = diagnosis.mismatches
        self.hints = diagnosis.hints
        self.notices = diagnosis.notices
        #: What firmware printed through its USART; None for a capture.
        self.serial_output = recording.source.serial_output
        self.certain_count = diagnosis.findings.certain_count
        self.inconclusive_count = diagnosis.findings.inconclusive_count

    @cached_property
    def violations(self) -> list[Finding]:
        """In order of time. Of each rule, at most the first 100,000 certain and 100,000 inconclusive."""
        return list(self._findings)

    @cached_property
    def violation_groups(self) -> list[ViolationGroup]:
        """The `count`, `first` and `worst` of each rule's violations, the certain ones first."""
        return self._findings.groups()
