"""From a source to a report, for a display."""

from collections.abc import Iterable, Mapping

from ledlatch.capture.diagnosis.hint import Evidence
from ledlatch.capture.diagnosis.verdict import diagnose
from ledlatch.capture.diagnosis.waivers import Waivers, sort_waivers
from ledlatch.capture.levels import Progress, Stream, quietly
from ledlatch.capture.probes.channel_index import ChannelIndex
from ledlatch.capture.probes.connection import PinConnection
from ledlatch.capture.probes.instants import instants
from ledlatch.capture.probes.recording import Recording, peek
from ledlatch.capture.probes.survey import Surveyor
from ledlatch.capture.probes.voltages import Digitiser
from ledlatch.capture.read_ahead import ProgressRelay
from ledlatch.capture.readers.source import Source
from ledlatch.capture.report.display_result import ReportOnDisplay
from ledlatch.capture.report.result import Report
from ledlatch.capture.request import Request
from ledlatch.display.description import Display
from ledlatch.display.light.finding import SCAN_HINTS
from ledlatch.display.signal_names import by_signal, invert_channel, invert_level

from .display_replay import DisplayReplay
from .plan import LanePart, plan_lanes
from .signals import SignalMapper, pin_connections


class DisplayRequest(Request):
    def __init__(
        self,
        display: Display,
        *,
        pins: Mapping[str, str] | None = None,
        ties: Mapping[str, int] | None = None,
        chips: int = 1,
        corner: str | None = None,
        waive: Iterable[str] | Waivers = (),
        same_sample: str | None = None,
        vcc_v: float | None = None,
        threshold_v: float | None = None,
        from_s: float | None = None,
        to_s: float | None = None,
    ) -> None:
        """`chips` counts displays."""
        super().__init__(same_sample, vcc_v, threshold_v, from_s, to_s)
        self.display = display = display.side_by_side(chips)
        self._plan = plan_lanes(display, corner, vcc_v)
        self._pins = by_signal(display, pins or {}, invert_channel)
        self._ties = by_signal(display, ties or {}, invert_level)
        self._waived = waive if isinstance(waive, Waivers) else sort_waivers(display.parts, waive, SCAN_HINTS)

    def check(self, source: Source, progress: Progress = quietly) -> Report:
        if self.display.note:
            source.notice(self.display.note)
        signals, recordings = self._connect(source)
        relay = ProgressRelay(progress)
        rows = self._survey(recordings, self.stretch.clip(instants(source, list(signals.values()), relay.note), source))
        settings = [
            self.settings(recording, len(each.settings.chips), each.corner.name, self._waived.rules, each.settings)
            for recording, each in zip(recordings, self._plan, strict=True)
        ]
        lanes = DisplayReplay(self.display, self._plan, settings)
        lanes.run(self.paced(lanes.classify(rows), source, relay))
        lanes.finish()
        evidence = [
            Evidence(recording, replay, self._waived.hints)
            for recording, replay in zip(recordings, lanes.replays, strict=True)
        ]
        shown = lanes.meter.report()
        return ReportOnDisplay(evidence, diagnose(evidence, shown=shown), signals, shown)

    def inputs(self, source: Source) -> dict[str, PinConnection]:
        return self._connect(source)[0]

    def _connect(self, source: Source) -> tuple[dict[str, PinConnection], list[Recording]]:
        digitisers = [
            Digitiser(each.part, source, self.vcc_v or each.corner.nominal_v, self.threshold_v, self.stretch)
            for each in self._plan
        ]
        first = self._plan[0]
        surveyor = Surveyor(first.part, ChannelIndex(source), digitisers[0], self.stretch)
        signals = SignalMapper(self.display, first, surveyor).connections(self._pins, self._ties)
        digitisers[0].read_at_midpoint(each.signal for each in signals.values() if each.signal)
        pairs = zip(self._plan, digitisers, strict=True)
        return signals, [self._recording(source, signals, each, digitiser) for each, digitiser in pairs]

    def _recording(
        self, source: Source, signals: Mapping[str, PinConnection], lane_part: LanePart, digitiser: Digitiser
    ) -> Recording:
        own = {wire.signal for wire in lane_part.wires.values()}
        connections = pin_connections(lane_part, signals)
        others = {signal: each for signal, each in signals.items() if signal not in own and each.signal}
        recording = Recording(lane_part.part, source, connections, others, digitiser, self.stretch)
        recording.flaws = digitiser.read_as_inputs(each.signal for each in connections.values() if each.signal)
        return recording

    def _survey(self, recordings: list[Recording], rows: Stream) -> Stream:
        (times, codes), rows = peek(rows)
        recordings[0].find_grid(times, codes)
        for recording, each in zip(recordings, self._plan, strict=True):
            recording.note_first_rows(times, each.rewiring(codes))
            recording.grid = recordings[0].grid
        return rows
