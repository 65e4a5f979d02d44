"""What a real chip's outputs did, against what the model says they must.

Time is cut into *stretches*, each from one change of the model's level to the next. The recorded output
has the datasheet's delay, and one sample more, to follow a change. From that *due* time to the end of
the stretch it must show the model's level.
"""

from collections import Counter
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import HIGH, LOW, PIN_LEVELS, UNKNOWN, Array, Stream, level_in
from ledlatch.timing.output_delays import governing_delays
from ledlatch.units import LONG_AGO_PS

from .pin_changes import PinChange
from .player import ReplayedChunk, play
from .settings import ReplaySettings

#: A dead output disagrees on every frame. Past this many, mismatches are only counted.
KEPT_PER_PIN = 10_000
#: In place of an arc's index, for a change whose cause is unknown. It picks the last entry of an array by arc.
_NO_ARC = -1
#: A floating output may read either level.
_LEVEL_OF_DRIVE = {"H": HIGH, "L": LOW, "Z": UNKNOWN}


@dataclass(frozen=True, slots=True)
class Mismatch:
    """An output showed `actual` when the model had known for long enough that it must be `expected`."""

    pin: str
    time_ps: int
    expected: str
    actual: str
    kind: str  # stuck, late or wrong


class _Waveform(NamedTuple):
    """Levels, each holding from its time until the next. Only the model's waveform has a use for `arcs`."""

    times_ps: Array
    levels: Array
    arcs: Array

    @classmethod
    def unknown(cls) -> "_Waveform":
        return cls(times_ps=np.array([LONG_AGO_PS]), levels=np.array([UNKNOWN]), arcs=np.array([_NO_ARC]))

    def select(self, which: slice | Array) -> "_Waveform":
        return _Waveform(times_ps=self.times_ps[which], levels=self.levels[which], arcs=self.arcs[which])

    def followed_by(self, later: "_Waveform") -> "_Waveform":
        """Entries that repeat the level before are dropped."""
        joined = _Waveform(*map(np.concatenate, zip(self, later, strict=True)))
        return joined.select(_changes(joined.levels))

    def index_at(self, times_ps: Array) -> Array:
        """Which entry holds at each of these times."""
        indices: Array = np.maximum(0, np.searchsorted(self.times_ps, times_ps, "right") - 1)
        return indices


class OutputComparison:
    """One recorded output against the model. Each stretch is judged once it has ended."""

    def __init__(self, settings: ReplaySettings, pin: str, stage: int | None) -> None:
        """`stage` is None for a serial output."""
        self._settings, self.pin, self._stage = settings, pin, stage
        part = settings.part
        self._serial = part.serial_output(pin) if stage is None else None
        arcs = [arc for arc in part.delays if part.output_of(arc) == self._serial]
        delays_ps = [part.stage_delay_ps(arc.name, stage or 0, settings.corner) for arc in arcs]
        lacks_maximum = [bool(arc.mark) for arc in arcs]
        self._arc_names = [arc.name for arc in arcs]
        # A change of unknown cause gets the most lenient of them.
        self._allowed_ps = np.array([*delays_ps, max(delays_ps)])
        self._lacks_maximum = np.array([*lacks_maximum, any(lacks_maximum)])
        #: By arc, for those that have a maximum in the datasheet.
        self.limits_ps = {arc.name: delay_ps for arc, delay_ps in zip(arcs, delays_ps, strict=True) if not arc.mark}
        #: In how many stretches the model knew the level, and the output had time to take it.
        self.compared = 0
        #: Of the mismatches, under "late" and "wrong".
        self.counts: Counter[str] = Counter()
        self.mismatches: list[Mismatch] = []
        #: By arc: the shortest and the longest delay measured.
        self.delays_ps: dict[str, tuple[int, int]] = {}
        self.last_move_ps: int | None = None
        self._restart()

    def _restart(self) -> None:
        self._expected = self._recorded = _Waveform.unknown()
        self._latest_due_ps = self._end_ps = LONG_AGO_PS

    def take(self, replayed: ReplayedChunk, levels: Array) -> None:
        """`levels` has the recorded output in each of the chunk's rows."""
        times = replayed.chunk.times
        moves = np.flatnonzero(_changes(levels))
        recorded = _Waveform(
            times_ps=times[moves],
            levels=np.minimum(levels[moves], UNKNOWN).astype(np.int64),
            arcs=np.full(len(moves), _NO_ARC),
        )
        self._recorded = self._recorded.followed_by(recorded)
        self._expected = self._expected.followed_by(self._model_waveform(replayed))
        recorded_ps = self._recorded.times_ps
        has_moved = len(recorded_ps) > 1 and recorded_ps[-2] != LONG_AGO_PS  # a first level is no move
        if has_moved:
            self.last_move_ps = int(recorded_ps[-1])
        self._end_ps = int(times[-1])
        self._judge(self._expected.select(slice(-1)), ends_ps=self._expected.times_ps[1:])
        self._keep_only_the_open_stretch()

    def finish(self) -> None:
        """At the end of the record, or at a gap in it."""
        self._judge(self._expected, ends_ps=np.array([self._end_ps + self._settings.uncertainty_ps + 1]))
        self._restart()

    def _keep_only_the_open_stretch(self) -> None:
        self._expected = self._expected.select(slice(-1, None))
        first_needed = -1
        will_be_judged = self._expected.levels[0] != UNKNOWN
        if will_be_judged:
            since_ps = self._expected.times_ps[0] - self._settings.uncertainty_ps
            first_needed = max(0, int(np.searchsorted(self._recorded.times_ps, since_ps)) - 1)
        self._recorded = self._recorded.select(slice(first_needed, None))

    def _model_waveform(self, replayed: ReplayedChunk) -> _Waveform:
        chunk, outputs, part = replayed.chunk, replayed.outputs, self._settings.part
        if self._stage is None:
            rows, levels_by_chip = replayed.updates.sends(chunk, is_late=self.pin == part.late_serial)
            levels = np.minimum(levels_by_chip[:, -1], UNKNOWN)
        else:
            rows = outputs.rows
            place = self._settings.bits - 1 - self._stage
            new_states = np.arange(len(rows)) + 1
            lit, perhaps_lit = outputs.lit(new_states, slice(place, place + 1), trust_doubtful=False)
            driven = np.where(lit[:, 0], _LEVEL_OF_DRIVE[part.stored_1_gives], _LEVEL_OF_DRIVE[part.stored_0_gives])
            levels = np.where(perhaps_lit[:, 0] | outputs.may_be_off[1:], UNKNOWN, driven)
        arcs = chunk.pin_changes.column(("arc", self._serial), self._arc_of, np.int64)
        return _Waveform(times_ps=chunk.times.take(rows), levels=levels, arcs=chunk.at(rows, arcs))

    def _arc_of(self, change: PinChange) -> int:
        by_target = governing_delays(self._settings.part, self._settings.corner, change.before, change.after)
        governing = by_target.get(self._serial.target if self._serial else "on")
        return self._arc_names.index(governing.arc) if governing else _NO_ARC

    def _judge(self, stretches: _Waveform, ends_ps: Array) -> None:
        starts_ps, expected, arcs = stretches
        if not len(starts_ps):
            return
        recorded, uncertainty_ps = self._recorded, self._settings.uncertainty_ps
        # In a stretch's last sample the output may already be answering the next change.
        last_ps = ends_ps - uncertainty_ps - 1
        # No change is due before an earlier one is.
        due_ps = starts_ps + self._allowed_ps.take(arcs) + uncertainty_ps
        due_ps = np.maximum.accumulate(np.maximum(due_ps, self._latest_due_ps))
        # With no maximum in the datasheet, an output cannot be late: only the level that it ends at counts.
        due_ps = np.where(self._lacks_maximum.take(arcs), np.maximum(due_ps, last_ps), due_ps)
        earlier_change_is_over = np.append(self._latest_due_ps, due_ps[:-1]) <= starts_ps
        self._latest_due_ps = int(due_ps[-1])
        is_judged = (expected != UNKNOWN) & (due_ps <= last_ps)
        self.compared += int(is_judged.sum())

        at_start = recorded.index_at(starts_ps - 1)
        at_due = recorded.index_at(due_ps)
        at_end = recorded.index_at(last_ps)
        ends_right = recorded.levels.take(at_end) == expected

        # A delay is measured only where one move, which no other change can have caused, reaches the level.
        is_measurable = is_judged & earlier_change_is_over & (at_end == at_start + 1) & ends_right
        self._note_delays(arcs[is_measurable], (recorded.times_ps.take(at_end) - starts_ps)[is_measurable])

        is_overdue = is_judged & (recorded.levels.take(at_due) != expected)
        is_late = is_overdue & (at_end == at_due + 1) & ends_right
        moves_after_due = is_judged & (at_end > at_due)
        is_mismatch = is_overdue | moves_after_due
        self.counts.update(late=int(is_late.sum()), wrong=int((is_mismatch & ~is_late).sum()))
        room = KEPT_PER_PIN - len(self.mismatches)
        for stretch in np.flatnonzero(is_mismatch)[:room].tolist():
            wrong_entry = at_due[stretch] if is_overdue[stretch] else at_due[stretch] + 1
            mismatch = Mismatch(
                pin=self.pin,
                time_ps=int(max(due_ps[stretch], recorded.times_ps[wrong_entry])),
                expected=PIN_LEVELS[expected[stretch]],
                actual=PIN_LEVELS[recorded.levels[wrong_entry]],
                kind="late" if is_late[stretch] else "wrong",
            )
            self.mismatches.append(mismatch)

    def _note_delays(self, arcs: Array, delays_ps: Array) -> None:
        for arc in set(arcs.tolist()) - {_NO_ARC}:
            name, own_ps = self._arc_names[arc], delays_ps[arcs == arc]
            extremes_ps = [int(own_ps.min()), int(own_ps.max()), *self.delays_ps.get(name, ())]
            self.delays_ps[name] = (min(extremes_ps), max(extremes_ps))


def _changes(levels: Array) -> Array:
    """Whether each level is the first, or differs from the one before."""
    return np.append(True, levels[1:] != levels[:-1])


def compare_outputs(
    settings: ReplaySettings, stream: Stream, stages: Mapping[str, int | None]
) -> list[OutputComparison]:
    """In each code of `stream`, these outputs follow the inputs."""
    comparisons = [OutputComparison(settings, pin, stage) for pin, stage in stages.items()]
    has_serial = None in stages.values()
    for replayed in play(settings, stream, watch_last_stages=has_serial):
        for slot, comparison in enumerate(comparisons, start=len(settings.part.pins)):
            if replayed is None:
                comparison.finish()
            else:
                comparison.take(replayed, level_in(replayed.codes, slot))
    for comparison in comparisons:
        comparison.finish()
    return comparisons
