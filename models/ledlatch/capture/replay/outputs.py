"""What a real chip's outputs did, against what the model says they must."""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from itertools import chain

import numpy as np

from ledlatch.capture.levels import HIGH, LOW, UNKNOWN, Array, Stream
from ledlatch.timing.output_delays import governing_delays

from .pin_changes import PinChange
from .player import ReplayedChunk, play
from .settings import ReplaySettings

KEPT_PER_PIN = 10_000
_LONG_AGO_PS = -(1 << 62)


@dataclass(frozen=True, slots=True)
class Mismatch:
    """An output showed `actual` when the model had known for long enough that it must be `expected`."""

    pin: str
    time_ps: int
    expected: str
    actual: str
    kind: str  # stuck, late or wrong


class OutputComparison:
    """One output. Time is cut where the model's value changes, and each stretch is judged once it has ended."""

    def __init__(self, setup: ReplaySettings, pin: str, stage: int | None) -> None:
        """`stage` is None for the serial output."""
        self._setup, self.pin, self._stage = setup, pin, stage
        self._arcs = [arc for arc in setup.part.delays if (arc.target == "serial") == (stage is None)]
        delays_ps = [setup.part.stage_delay_ps(arc.name, stage or 0, setup.corner) for arc in self._arcs]
        unbounded = [bool(arc.mark) for arc in self._arcs]
        self._unbounded = np.array([*unbounded, any(unbounded)])
        self._delays_ps = np.array([*delays_ps, max(delays_ps)])  # the last is for a change of unknown cause
        self.limits_ps = {arc.name: ps for arc, ps in zip(self._arcs, delays_ps, strict=True) if not arc.mark}
        #: In how many stretches the model knew the level, and the output had time to take it.
        self.compared = 0
        self.counts: Counter[str] = Counter()
        self.found: list[Mismatch] = []
        #: By arc: the shortest and the longest delay measured.
        self.delays_ps: dict[str, tuple[int, int]] = {}
        self.last_move_ps: int | None = None
        self._restart()

    def _restart(self) -> None:
        #: Rows of time, level and arc; and of time and level. Each starts with what holds already.
        self._wanted = np.array([[_LONG_AGO_PS, UNKNOWN, -1]])
        self._actual = np.array([[_LONG_AGO_PS, UNKNOWN]])
        self._due_ps = self._end_ps = _LONG_AGO_PS

    def take(self, played: ReplayedChunk, levels: Array) -> None:
        times = played.rows.times
        self._wanted = _extended(self._wanted, self._model(played))
        moves = np.flatnonzero(np.append(True, levels[1:] != levels[:-1]))
        self._actual = _extended(
            self._actual, np.stack([times[moves], np.minimum(levels[moves], UNKNOWN).astype(np.int64)], axis=1)
        )
        if len(self._actual) > 1 and self._actual[-2, 0] != _LONG_AGO_PS:
            self.last_move_ps = int(self._actual[-1, 0])
        self._end_ps = int(times[-1])
        self._judge(self._wanted[:-1], self._wanted[1:, 0])
        self._wanted = self._wanted[-1:]
        kept = np.searchsorted(self._actual[:, 0], self._wanted[0, 0] - self._setup.uncertainty_ps) - 1
        self._actual = self._actual[max(0, int(kept)) if self._wanted[0, 1] != UNKNOWN else -1 :]

    def finish(self) -> None:
        """At the end of the record, or at a gap in it."""
        self._judge(self._wanted, np.array([self._end_ps + self._setup.uncertainty_ps + 1]))
        self._restart()

    def _model(self, played: ReplayedChunk) -> Array:
        part, shown = self._setup.part, played.shown
        if self._stage is None:
            rows, levels = played.written.shifts, np.minimum(played.written.last_stages[:, -1], UNKNOWN)
        else:
            rows, place = shown.rows, self._setup.bits - 1 - self._stage
            lit, maybe = shown.lit(np.arange(len(rows)) + 1, slice(place, place + 1), trust_doubtful=False)
            one, zero = (
                {"H": HIGH, "L": LOW, "Z": UNKNOWN}[gives] for gives in (part.stored_1_gives, part.stored_0_gives)
            )
            levels = np.where(maybe[:, 0] | shown.blanked[1:], UNKNOWN, np.where(lit[:, 0], one, zero))
        arcs = played.rows.pin_changes.column(("arc", self._stage is None), self._arc_of, np.int64)
        return np.stack([played.rows.times.take(rows), levels, arcs.take(played.rows.kind.take(rows))], axis=1)

    def _arc_of(self, kind: PinChange) -> int:
        arcs = governing_delays(self._setup.part, self._setup.corner, kind.before, kind.after)
        name, _ = arcs.get("serial" if self._stage is None else "on", ("", 0))
        return next((number for number, arc in enumerate(self._arcs) if arc.name == name), -1)

    def _judge(self, stretches: Array, ends_ps: Array) -> None:
        if not len(stretches):
            return
        slack_ps, (starts_ps, wanted, arcs), (moves_ps, levels) = (
            self._setup.uncertainty_ps,
            stretches.T,
            self._actual.T,
        )
        due_ps = np.maximum.accumulate(np.maximum(starts_ps + self._delays_ps.take(arcs) + slack_ps, self._due_ps))
        # With no maximum in the datasheet, an output cannot be late: only the level that it ends at counts.
        due_ps = np.maximum(due_ps, np.where(self._unbounded.take(arcs), ends_ps - slack_ps - 1, due_ps))
        # Only where the change before has had its time can a move be put down to this one.
        undisturbed = np.append(self._due_ps, due_ps[:-1]) <= starts_ps
        self._due_ps = int(due_ps[-1])
        judged = (wanted != UNKNOWN) & (due_ps < ends_ps - slack_ps)
        before, first, last = (
            np.maximum(0, np.searchsorted(moves_ps, times_ps, "right") - 1)
            for times_ps in (starts_ps - 1, due_ps, ends_ps - slack_ps - 1)
        )
        arrives = judged & undisturbed & (last == before + 1) & (levels.take(last) == wanted)
        for arc in set(arcs[arrives].tolist()) - {-1}:
            measured_ps = (moves_ps.take(last) - starts_ps)[arrives & (arcs == arc)]
            known_ps = np.append(measured_ps, self.delays_ps.get(self._arcs[arc].name, measured_ps[:1]))
            self.delays_ps[self._arcs[arc].name] = (int(known_ps.min()), int(known_ps.max()))
        self.compared += int(judged.sum())
        overdue = judged & (levels.take(first) != wanted)
        late, wrong = overdue & (last == first + 1) & (levels.take(last) == wanted), overdue | (judged & (last > first))
        self.counts.update(late=int(late.sum()), wrong=int((wrong & ~late).sum()))
        for row in np.flatnonzero(wrong)[: KEPT_PER_PIN - len(self.found)].tolist():
            shown = first[row] + (not overdue[row])
            time_ps = int(max(due_ps[row], moves_ps[shown]))
            self.found.append(
                Mismatch(self.pin, time_ps, "01"[wanted[row]], "01x"[levels[shown]], "late" if late[row] else "wrong")
            )


def _extended(rows: Array, more: Array) -> Array:
    """Only the rows that change the level, which is in column 1."""
    rows = np.concatenate([rows, more])
    changes: Array = rows[np.append(True, rows[1:, 1] != rows[:-1, 1])]
    return changes


def compare_outputs(setup: ReplaySettings, stream: Stream, stages: Mapping[str, int | None]) -> list[OutputComparison]:
    """In each code of `stream`, these outputs follow the inputs."""
    comparisons = [OutputComparison(setup, pin, stage) for pin, stage in stages.items()]
    for played in chain(play(setup, stream, watch_last_stages=None in stages.values()), [None]):
        for slot, comparison in enumerate(comparisons, len(setup.part.pins)):
            if played:
                comparison.take(played, played.codes >> 2 * slot & 3)
            else:
                comparison.finish()
    return comparisons
