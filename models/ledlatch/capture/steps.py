"""From a file to a report, a step at a time."""

from collections.abc import Iterable, Mapping
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, cast

from ledlatch.budget.operating_point import choose_corner
from ledlatch.datasheet.part import Part
from ledlatch.display_names import is_a_part
from ledlatch.errors import LedlatchError, unknown
from ledlatch.parts import get_part
from ledlatch.units import TIME_UNITS_PS

from .diagnosis.hint import Evidence
from .diagnosis.verdict import diagnose
from .diagnosis.waivers import Waivers, sort_waivers
from .levels import MOST_SIGNALS, NARROW_SLOTS, Progress, quietly
from .probes.channel_index import ChannelIndex
from .probes.connection import PinConnection
from .probes.mapping import PinMapper, as_given, output_stages
from .probes.recording import Recording
from .probes.survey import Surveyor
from .probes.voltages import Digitiser
from .read_ahead import ProgressRelay
from .readers.detect import open_source
from .readers.source import Source, sample_period_ps
from .replay.engine import Classifier, Replay
from .replay.outputs import OutputComparison, compare_outputs
from .replay.settings import ReplaySettings
from .report.result import Report
from .request import Request

if TYPE_CHECKING:
    from ledlatch.display.description import Display

#: As many recorded outputs as fit in one code beside the inputs. More take another pass over the file.
_OUTPUTS_A_PASS = MOST_SIGNALS - NARROW_SLOTS


def check_capture(
    part: "str | Path | Part | Display",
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
    from_s: float | None = None,
    to_s: float | None = None,
    progress: Progress = quietly,
) -> Report:
    """What `chips` chained chips would have latched, and which timing rules broke.

    `part` may also be a display. Then `chips` counts displays, and the report's `display` has the pictures.
    `pins` maps pins, outputs too, to channels and `ties` fixes them. `exact` takes the file's times
    as a simulator's. `same_sample` is "old" or "new". `time_unit` is for a file that names none.
    `waive` names timing rules and hints. `vcc_v` and `threshold_v` say how volts are read.
    `from_s` and `to_s` pick the stretch to judge, in the file's own times. Raises `LedlatchError` for bad input.
    """
    request = make_request(
        part,
        pins=pins,
        ties=ties,
        chips=chips,
        corner=corner,
        waive=waive,
        same_sample=same_sample,
        vcc_v=vcc_v,
        threshold_v=threshold_v,
        from_s=from_s,
        to_s=to_s,
    )
    source = open_capture(path, sample_rate_hz=sample_rate_hz, exact=exact, time_unit=time_unit)
    return request.check(source, progress)


def open_capture(path: str | Path, *, sample_rate_hz: float | None, exact: bool, time_unit: str | None) -> Source:
    """The file's reader, with what the user says about its times in place of what the file says."""
    if time_unit not in (None, *TIME_UNITS_PS):
        raise unknown("time unit", time_unit, ("s", "ms", "us", "ns", "ps"))
    if exact and sample_rate_hz is not None:
        raise LedlatchError("an exact trace has no sample rate; give one or the other")
    source = open_source(Path(path))
    if exact:
        source.sampled = False
    if sample_rate_hz is not None:
        source.sampled = True
        source.period_ps = sample_period_ps(sample_rate_hz)
    if time_unit is not None:
        source.time_unit_ps = Fraction(TIME_UNITS_PS[time_unit])
    return source


def make_request(board: "str | Path | Part | Display", **settings: Any) -> Request:
    """For a chain of a part, or for a display. The settings are those of `CheckRequest`."""
    if is_a_part(board):
        return CheckRequest(board, **settings)
    from ledlatch.display.catalogue import get_display  # a chain's check must not wait for these

    from .lanes.request import DisplayRequest

    return DisplayRequest(get_display(cast("str | Path | Display", board)), **settings)


class CheckRequest(Request):
    """For a chain of one part."""

    def __init__(
        self,
        part: str | Path | Part,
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
        self.part = get_part(part)
        self.part.chain_bits(chips)  # refuses a chain that is too long
        super().__init__(same_sample, vcc_v, threshold_v, from_s, to_s)
        self.chips = chips
        self._pins, self._ties = pins or {}, ties or {}
        self._corner = choose_corner(self.part, corner, vcc_v)
        self._waived = waive if isinstance(waive, Waivers) else sort_waivers([self.part], waive)
        self._output_stages = output_stages(self.part, chips, self._pins)

    def check(self, source: Source, progress: Progress = quietly) -> Report:
        recording = self.connect(source)
        relay = ProgressRelay(progress)
        rows = recording.survey(relay.note)
        replay = Replay(self.settings(recording, self.chips, self._corner.name, self._waived.rules))
        replay.run(self.paced(Classifier(replay.settings).along(rows), source, relay))
        comparisons = self._compare_outputs(recording, replay.settings)
        return Report(recording, replay, diagnose([Evidence(recording, replay, self._waived.hints)], comparisons))

    def inputs(self, source: Source) -> Mapping[str, PinConnection]:
        return self.connect(source).connections

    def connect(self, source: Source) -> Recording:
        part = self.part
        digitiser = Digitiser(part, source, self.vcc_v or self._corner.nominal_v, self.threshold_v, self.stretch)
        surveyor = Surveyor(part, ChannelIndex(source), digitiser, self.stretch)
        given = as_given(part, surveyor.channels, self._pins, self._ties, self._output_stages)
        connections = PinMapper(surveyor, self.chips, given).connections()
        recording = Recording(
            part,
            source,
            connections={pin: connections[pin] for pin in part.pins},
            outputs={pin: connections[pin] for pin in self._output_stages},
            digitiser=digitiser,
            stretch=self.stretch,
        )
        recording.read_volts()
        return recording

    def _compare_outputs(self, recording: Recording, settings: ReplaySettings) -> list[OutputComparison]:
        names, comparisons = list(self._output_stages), []
        for start in range(0, len(names), _OUTPUTS_A_PASS):
            stages = {name: self._output_stages[name] for name in names[start : start + _OUTPUTS_A_PASS]}
            comparisons += compare_outputs(settings, recording.rows(outputs=list(stages)), stages)
        return comparisons
