"""What the check of a chain and the check of a display have in common."""

from abc import ABC, abstractmethod
from collections.abc import Iterator, Mapping

from ledlatch.budget.operating_point import require_range
from ledlatch.errors import unknown

from .levels import Progress, quietly
from .probes.connection import PinConnection
from .probes.recording import Recording
from .probes.stretch import Stretch
from .read_ahead import Piece, ProgressRelay, read_ahead
from .readers.source import Source
from .replay.lead_in import replay_lead_in
from .replay.settings import LaneSettings, ReplaySettings
from .report.result import Report

#: Far above any logic supply, so a larger figure is a slip, such as millivolts.
_MOST_VOLTS = 50


class Request(ABC):
    """The board that a source is to be checked as. Bad settings are refused here, before any file is read."""

    def __init__(
        self,
        same_sample: str | None,
        vcc_v: float | None,
        threshold_v: float | None,
        from_s: float | None,
        to_s: float | None,
    ) -> None:
        require_range("VCC", vcc_v, 0, _MOST_VOLTS, " V")
        require_range("the threshold", threshold_v, -_MOST_VOLTS, _MOST_VOLTS, " V")
        if same_sample not in (None, "old", "new"):
            raise unknown("same-sample reading", same_sample, ("old", "new"))
        self._same_sample, self.vcc_v, self.threshold_v = same_sample, vcc_v, threshold_v
        self.stretch = Stretch.between(from_s, to_s)

    @abstractmethod
    def check(self, source: Source, progress: Progress = quietly) -> Report: ...

    @abstractmethod
    def inputs(self, source: Source) -> Mapping[str, PinConnection]:
        """Where each of the board's inputs gets its level from."""

    def settings(
        self, recording: Recording, chips: int, corner: str, waived: frozenset[str], lane: LaneSettings | None = None
    ) -> ReplaySettings:
        """Ask only once the recording has been surveyed."""
        # In one sample the data most likely came first. In a simulator's instant, the clock takes the old value.
        usual_reading = "new" if recording.grid else "old"
        settings = ReplaySettings(
            part=recording.part,
            chips=chips,
            corner=corner,
            waived=waived,
            uncertainty_ps=recording.grid.uncertainty_ps if recording.grid else 0,
            reads_new_data=(self._same_sample or usual_reading) == "new",
            clocks_tied=recording.clocks_tied,
            latch_left_open=recording.latch_left_open,
            wires={pin: connection.signal for pin, connection in recording.connections.items()},
            lane=lane,
        )
        if self.stretch.has_start:
            return settings._replace(handover=replay_lead_in(settings, recording.lead_in()))
        return settings

    @staticmethod
    def paced(pieces: Iterator[Piece], source: Source, relay: ProgressRelay) -> Iterator[Piece]:
        # An emulator already runs beside us, in a process of its own.
        return relay.along(pieces if source.origin == "firmware" else read_ahead(pieces))
