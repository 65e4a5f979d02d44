"""A file as a chip's pins saw it."""

from collections.abc import Iterable, Iterator, Mapping, Sequence
from fractions import Fraction
from itertools import chain

import numpy as np

from ledlatch.capture.levels import HIGH, MOST_SIGNALS, Array, Chunk, Progress, Stream, level_in, quietly, rises_in
from ledlatch.capture.majority import is_majority
from ledlatch.capture.readers.source import SignalId, Source
from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.part import Part
from ledlatch.units import SECOND, format_hz, format_time

from .candidates import possible_latches
from .connection import PinConnection
from .instants import instants
from .sample_grid import SampleGrid, infer_grid, shortest_gap_ps, stated_grid
from .stretch import Stretch
from .voltages import AnalogFlaws, Digitiser

#: The sample grid, and which pin does what, are judged from this many changes. That is thousands of
#: words, and still nothing beside the whole of a long capture.
SURVEYED_ROWS = 50_000
#: Of a sample period. Some exports cut their times short, so edges a little under a period apart prove nothing.
_LEAST_PLAUSIBLE_GAP = Fraction(3, 4)


def peek(stream: Stream) -> tuple[Chunk, Stream]:
    """The first rows, and the whole stream, so that none is read twice."""
    taken: list[Chunk | None] = []
    first_times, first_codes = [], []
    room = SURVEYED_ROWS
    for chunk in stream:
        taken.append(chunk)
        if chunk is not None:
            times, codes = chunk
            first_times.append(times[:room])
            first_codes.append(codes[:room])
            room -= len(times)
        if room <= 0:
            break
    return (np.concatenate(first_times), np.concatenate(first_codes)), chain(taken, stream)


class Recording:
    """A source with its pins mapped. `read_volts` and then `survey` fill in what the file does not state."""

    def __init__(
        self,
        part: Part,
        source: Source,
        connections: Mapping[str, PinConnection],
        outputs: Mapping[str, PinConnection],
        digitiser: Digitiser,
        stretch: Stretch,
    ) -> None:
        """`connections` has every input, and `outputs` those of the chip's outputs that were recorded.

        In a display, `outputs` has all the signals that do not go to this chip.
        """
        self.part, self.source, self._digitiser = part, source, digitiser
        self.connections, self.outputs, self.stretch = connections, outputs, stretch
        self.flaws = AnalogFlaws(shortfalls=[], edges={})
        #: None for an exact trace.
        self.grid: SampleGrid | None = None
        self.clocks_tied = False
        #: The first rows: their times, and each pin's levels.
        self.first_times_ps: Array = np.zeros(0, np.int64)
        self.first_levels: dict[str, Array] = {}

    @property
    def sample_rate_hz(self) -> float | None:
        return float(SECOND / self.grid.period_ps) if self.grid else None

    @property
    def latch_left_open(self) -> bool:
        """Whether, in the first rows, a latch enable opens for good and most clocks come with the outputs blanked."""
        table, levels = self.part.table, self.first_levels
        is_open = levels[table.latch] == int(table.latch_active)
        if not table.transparent or not is_open[is_open.argmax() :].all():
            return False
        rises = rises_in(levels[table.clock])
        is_blanked = np.any([levels[pin] == int(opposite(table.idle[pin])) for pin in table.enables], axis=0)
        return is_majority(np.count_nonzero((is_blanked & is_open).take(rises)), of=len(rises))

    def rests_high(self, pin: str) -> bool:
        """Whether it is high for most of the time of the first rows."""
        lengths_ps = np.diff(self.first_times_ps)
        return is_majority(lengths_ps[self.first_levels[pin][:-1] == HIGH].sum(), of=lengths_ps.sum())

    def rows(self, progress: Progress = quietly, outputs: Sequence[str] = ()) -> Stream:
        """Read the stretch from its start. In each code, `outputs` follow the inputs."""
        connections = [*self.connections.values(), *(self.outputs[name] for name in outputs)]
        return self.stretch.clip(instants(self.source, connections, progress), self.source)

    def lead_in(self) -> Stream:
        """The rows before the stretch."""
        return self.stretch.lead_in(instants(self.source, list(self.connections.values()), quietly))

    def bystanders(self) -> Iterator[tuple[list[str], Stream]]:
        """Spare channels that may be other boards' latches, in batches: labels, and rows with the clock first."""
        source = self.source.with_spare_channels()
        taken = {connection.signal for connection in (*self.connections.values(), *self.outputs.values())}
        spares = possible_latches(self.part, source, taken)
        for start in range(0, len(spares), MOST_SIGNALS - 1):
            batch = spares[start : start + MOST_SIGNALS - 1]
            self._digitiser.read_at_midpoint(_signals(batch))
            rows = instants(source, [self.connections[self.part.table.clock], *batch], quietly)
            yield [spare.label for spare in batch], self.stretch.clip(rows, source)

    def read_volts(self) -> None:
        # The part's thresholds are those of its inputs, and say nothing about what its outputs swing between.
        self._digitiser.read_at_midpoint(_signals(self.outputs.values()))
        self.flaws = self._digitiser.read_as_inputs(_signals(self.connections.values()))

    def survey(self, progress: Progress) -> Stream:
        """Find the grid, and whether the clocks are tied. Returns all the rows."""
        (times, codes), stream = peek(self.rows(progress))
        self.note_first_rows(times, codes)
        self.find_grid(times, codes)
        return stream

    def note_first_rows(self, times: Array, codes: Array) -> None:
        table = self.part.table
        self.first_times_ps = times
        self.first_levels = {pin: level_in(codes, slot) for slot, pin in enumerate(self.connections)}
        clocks_are_alike = np.array_equal(self.first_levels[table.clock], self.first_levels[table.latch])
        self.clocks_tied = clocks_are_alike and not table.transparent

    def find_grid(self, times: Array, codes: Array) -> None:
        self.grid = self._find_grid(self._sample_times(times, codes)) if self.source.sampled else None

    def _sample_times(self, times: Array, codes: Array) -> Array:
        """A row that only marks a gap, or an end of the stretch, need not lie on the grid."""
        is_sample = np.append(times[0] != self.stretch.from_ps, codes[1:] != codes[:-1])
        is_sample[-1] |= times[-1] != self.stretch.to_ps
        samples_ps: Array = times[is_sample] if is_sample.any() else times[:1]
        return samples_ps

    def _find_grid(self, times: Array) -> SampleGrid | None:
        source = self.source
        if source.rounded:  # the times no longer lie on any grid
            period_ps = source.period_ps or Fraction(source.resolution_ps or 1)
            return SampleGrid(period_ps=period_ps, uncertainty_ps=int(period_ps))
        if source.period_ps:
            self._refuse_if_contradicted(source.period_ps, times)
            return stated_grid(source.period_ps, times, source.resolution_ps)
        if grid := infer_grid(times, source.resolution_ps):
            source.notice(
                f"The file states no sample rate; {format_hz(float(SECOND / grid.period_ps))} is inferred "
                "from its time grid. If you know it, give --sample-rate."
            )
        return grid

    def _refuse_if_contradicted(self, period_ps: Fraction, times: Array) -> None:
        gap_ps = shortest_gap_ps(times)
        least_ps = min(period_ps * _LEAST_PLAUSIBLE_GAP, period_ps - self.source.resolution_ps)
        if gap_ps and gap_ps < least_ps:
            raise self.source.error(
                f"its edges contradict a sample rate of {format_hz(float(SECOND / period_ps))}: some are "
                f"{format_time(gap_ps)} apart, which takes at least {format_hz(SECOND / gap_ps)}. "
                "Give the true rate with its unit, as in --sample-rate 24MHz"
            )


def _signals(connections: Iterable[PinConnection]) -> list[SignalId]:
    return [connection.signal for connection in connections if connection.signal]
