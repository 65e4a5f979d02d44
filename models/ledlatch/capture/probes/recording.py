"""A file as a chip's pins saw it."""

from collections.abc import Mapping, Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from ledlatch.capture.levels import Array, Chunk, Progress, Stream, quietly
from ledlatch.capture.readers.source import Source
from ledlatch.datasheet.part import Part
from ledlatch.units import SECOND, format_hz, format_time

from .instants import instants
from .mapping import PinConnection
from .sample_grid import SampleGrid, infer_grid, shortest_gap_ps, stated_grid
from .voltages import Digitiser, ThresholdShortfall

#: The sample grid, and which pin does what, are judged from this many changes.
SURVEYED_ROWS = 50_000


def peek(stream: Stream) -> tuple[Chunk, Stream]:
    """The first rows, and the whole stream, so that none is read twice."""
    taken, count = [], 0
    for chunk in stream:
        taken.append(chunk)
        count += len(chunk[0]) if chunk else 0
        if count >= SURVEYED_ROWS:
            break
    columns = zip(*filter(None, taken), strict=True)
    times, codes = (np.concatenate([part[:SURVEYED_ROWS] for part in column])[:SURVEYED_ROWS] for column in columns)
    return (times, codes), chain(taken, stream)


class Recording:
    def __init__(
        self, part: Part, source: Source, connections: Mapping[str, PinConnection], outputs: Mapping[str, PinConnection]
    ) -> None:
        """`connections` has every input, and `outputs` those of the chip's outputs that were recorded."""
        self.part, self.source, self.connections, self.outputs = part, source, connections, outputs
        self.shortfalls: list[ThresholdShortfall] = []
        #: None for an exact trace.
        self.grid: SampleGrid | None = None
        self.tied = False
        #: Each pin's levels in the first rows.
        self.first_levels: dict[str, Array] = {}

    @property
    def sample_rate_hz(self) -> float | None:
        return float(SECOND / self.grid.period_ps) if self.grid else None

    def rows(self, progress: Progress = quietly, outputs: Sequence[str] = ()) -> Stream:
        """Read the file from its start. In each code, `outputs` follow the inputs."""
        connections = [*self.connections.values(), *(self.outputs[name] for name in outputs)]
        return instants(self.source, connections, progress)

    def read_volts(self, digitiser: Digitiser) -> None:
        digitiser.set_thresholds(
            (connection.signal for connection in self.outputs.values() if connection.signal), at_midpoint=True
        )
        self.shortfalls = digitiser.set_thresholds(
            connection.signal for connection in self.connections.values() if connection.signal
        )

    def survey(self, progress: Progress) -> Stream:
        """Find the grid, and whether the clocks are tied. Returns all the rows."""
        (times, codes), stream = peek(self.rows(progress))
        self.first_levels = levels = {pin: codes >> 2 * index & 3 for index, pin in enumerate(self.connections)}
        table = self.part.table
        self.tied = not table.transparent and bool((levels[table.clock] == levels[table.latch]).all())
        self.grid = self._find_grid(times) if self.source.sampled else None
        return stream

    def _find_grid(self, times: Array) -> SampleGrid | None:
        source = self.source
        if source.rounded:
            period_ps = source.period_ps or Fraction(source.resolution_ps or 1)
            return SampleGrid(period_ps, int(period_ps))
        if source.period_ps:
            self._test_rate(source.period_ps, times)
            return stated_grid(source.period_ps, times, source.resolution_ps)
        if grid := infer_grid(times, source.resolution_ps):
            source.notice(
                f"The file states no sample rate; {format_hz(float(SECOND / grid.period_ps))} is inferred "
                "from its time grid. If you know it, give --sample-rate."
            )
        return grid

    def _test_rate(self, period_ps: Fraction, times: Array) -> None:
        gap_ps = shortest_gap_ps(times)
        if gap_ps and gap_ps < min(period_ps * 3 / 4, period_ps - self.source.resolution_ps):
            raise self.source.error(
                f"its edges contradict a sample rate of {format_hz(float(SECOND / period_ps))}: some are "
                f"{format_time(gap_ps)} apart, which takes at least {format_hz(SECOND / gap_ps)}. "
                "Give the true rate with its unit, as in --sample-rate 24MHz"
            )
