"""From a file to a report, a step at a time."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path

from ledlatch.budget.operating_point import choose_corner, require_range
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError, unknown
from ledlatch.parts import get_part
from ledlatch.timing.monitor import waivers
from ledlatch.units import TIME_UNITS_PS

from .diagnosis.verdict import diagnose
from .levels import Progress, quietly
from .probes.guessing import guess_pins
from .probes.mapping import UnmappedPinError, map_pins, output_stages
from .probes.recording import Recording
from .probes.voltages import Digitiser
from .readers.detect import open_source
from .readers.source import Source, sample_period_ps
from .replay.engine import Replay
from .replay.outputs import OutputComparison, compare_outputs
from .replay.settings import ReplaySettings
from .report.result import Report

OUTPUTS_A_PASS = 24  # with the inputs, as many as one code holds


def check_capture(
    part: str | Path | Part,
    path: str | Path,
    *,
    pins: Mapping[str, str] | None = None,
    ties: Mapping[str, int] | None = None,
    chips: int = 1,
    corner: str | None = None,
    sample_rate_hz: float | None = None,
    exact: bool = False,
    same_sample: str | None = None,
    waive: Iterable[str] = (),
    time_unit: str | None = None,
    vcc_v: float | None = None,
    threshold_v: float | None = None,
    progress: Progress = quietly,
) -> Report:
    """What `chips` chained chips would have latched, and which timing rules broke.

    `pins` maps pins, outputs too, to channels and `ties` fixes them. `exact` takes the file's times
    as a simulator's. `same_sample` is "old" or "new". `time_unit` is for a file that names none.
    `vcc_v` and `threshold_v` say how volts are read. Raises `LedlatchError` for bad input.
    """
    request = CheckRequest(part, pins, ties, chips, corner, waive, same_sample, vcc_v, threshold_v)
    return request.check(open_capture(path, sample_rate_hz, exact, time_unit), progress)


def open_capture(path: str | Path, sample_rate_hz: float | None, exact: bool, time_unit: str | None) -> Source:
    if time_unit not in (None, *TIME_UNITS_PS):
        raise unknown("time unit", time_unit, ("s", "ms", "us", "ns", "ps"))
    if exact and sample_rate_hz is not None:
        raise LedlatchError("an exact trace has no sample rate; give one or the other")
    source = open_source(Path(path))
    if sample_rate_hz is not None:
        source.sampled, source.period_ps = True, sample_period_ps(sample_rate_hz)
    source.time_unit_ps = None if time_unit is None else Fraction(TIME_UNITS_PS[time_unit])
    source.sampled &= not exact
    return source


class CheckRequest:
    """The board that a source is to be checked as."""

    def __init__(
        self,
        part: str | Path | Part,
        pins: Mapping[str, str] | None = None,
        ties: Mapping[str, int] | None = None,
        chips: int = 1,
        corner: str | None = None,
        waive: Iterable[str] = (),
        same_sample: str | None = None,
        vcc_v: float | None = None,
        threshold_v: float | None = None,
    ) -> None:
        self.part = part = get_part(part)
        self.pins, self.ties, self.chips = pins or {}, ties or {}, chips
        part.chain_bits(chips)
        require_range("VCC", vcc_v, 0, 50, " V")
        require_range("the threshold", threshold_v, -50, 50, " V")
        if same_sample not in (None, "old", "new"):
            raise unknown("same-sample reading", same_sample, ("old", "new"))
        self._corner, self._waived = choose_corner(part, corner, vcc_v), waivers(part, waive)
        self._same_sample, self._vcc_v, self._threshold_v = same_sample, vcc_v or self._corner.nominal_v, threshold_v
        self._stages = output_stages(part, chips, self.pins)

    def check(self, source: Source, progress: Progress = quietly) -> Report:
        recording = self._connect(source)
        rows = recording.survey(progress)
        replay = Replay(self._setup(recording))
        replay.run(rows)
        if source.rounded:
            replay.frames.table["certain"] = False
        diagnosis = diagnose(recording, replay, self._compare(recording, replay.settings))
        return Report(recording, replay, diagnosis)

    def _connect(self, source: Source) -> Recording:
        part, digitiser = self.part, Digitiser(self.part, source, self._vcc_v, self._threshold_v)
        try:
            connections = map_pins(part, source, self.pins, self.ties, self._stages)
        except UnmappedPinError as error:
            raise guess_pins(part, source, error.connections, digitiser, self.chips) or error from None
        recording = Recording(
            part, source, *({pin: connections[pin] for pin in side} for side in (part.pins, self._stages))
        )
        recording.read_volts(digitiser)
        return recording

    def _setup(self, recording: Recording) -> ReplaySettings:
        return ReplaySettings(
            self.part,
            self.chips,
            self._corner.name,
            self._waived,
            uncertainty_ps=recording.grid.uncertainty_ps if recording.grid else 0,
            reads_new_data=(self._same_sample or ("new" if recording.grid else "old")) == "new",
            clocks_tied=recording.tied,
            wires={pin: connection.signal for pin, connection in recording.connections.items()},
        )

    def _compare(self, recording: Recording, setup: ReplaySettings) -> list[OutputComparison]:
        names, comparisons = list(self._stages), []
        for start in range(0, len(names), OUTPUTS_A_PASS):
            stages = {name: self._stages[name] for name in names[start : start + OUTPUTS_A_PASS]}
            comparisons += compare_outputs(setup, recording.rows(outputs=list(stages)), stages)
        return comparisons
