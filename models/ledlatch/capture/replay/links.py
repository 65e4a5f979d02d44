"""The wires between chained chips, vectorised. `ledlatch.timing.links` says how they are judged."""

import numpy as np

from ledlatch.capture.levels import UNKNOWN, Array
from ledlatch.pins import is_forced
from ledlatch.timing.intervals import TimingCheck
from ledlatch.timing.links import LinkRules, serial_delay_ps

from .classified_chunk import ClassifiedChunk
from .pin_changes import PinChangeTable
from .settings import ReplaySettings
from .timing import IntervalChecker, ViolationBatch

_LONG_AGO_PS = -(1 << 62)


class LinkChecker:
    """Each chunk is judged together with the end of the one before, as far back as can still matter."""

    def __init__(self, pin_changes: PinChangeTable, setup: ReplaySettings, intervals: IntervalChecker) -> None:
        self._pin_changes, self._setup, self._intervals = pin_changes, setup, intervals
        self._rules = LinkRules.of(setup.part, setup.corner)
        self.forget()

    def forget(self) -> None:
        self._sent_ps = self._lands_ps = np.zeros(0, np.int64)
        #: A column for each link: its level before the first change, then after each.
        self._levels = np.full((1, self._setup.chips - 1), UNKNOWN, np.uint8)
        self._known = np.zeros(self._setup.chips - 1, bool)
        self._clocks_ps = np.array([_LONG_AGO_PS])
        self._forced_ps, self._forced = np.array([_LONG_AGO_PS]), np.array([False])
        self._done_ps = _LONG_AGO_PS

    def run(self, rows: ClassifiedChunk, causes: Array, levels: Array) -> None:
        """`levels` has the links after each of the rows in `causes`."""
        part, corner, rules, column = self._setup.part, self._setup.corner, self._rules, self._pin_changes.column
        delays_ps = column("serial delay", lambda k: serial_delay_ps(part, corner, k.before, k.after), np.int64)
        sent_ps = rows.times.take(causes)
        self._sent_ps = np.append(self._sent_ps, sent_ps)
        self._lands_ps = np.append(self._lands_ps, sent_ps + delays_ps.take(rows.kind.take(causes)))
        self._levels = np.concatenate([self._levels, levels & 3])
        self._clocks_ps = np.append(self._clocks_ps, rows.having(rules.clock).times_ps)
        flips = rows.where(column("force moves", lambda k: is_forced(part, k.before) != is_forced(part, k.after)))
        self._forced_ps = np.append(self._forced_ps, flips.times_ps)
        self._forced = np.append(self._forced, self._pin_changes.forced().take(rows.kind.take(flips.rows)))

        end_ps, following = int(rows.times[-1]), np.searchsorted(self._clocks_ps, self._sent_ps, "right")
        if (np.append(self._clocks_ps, 1 << 62).take(following) - self._lands_ps < rules.setup_ps).any():
            for link in range(len(self._known)):
                self._judge(link, end_ps)
        self._done_ps = end_ps
        self._drop_before(end_ps - rules.longest_ps - rules.setup_ps - 1)

    def _judge(self, link: int, end_ps: int) -> None:
        rules, levels = self._rules, self._levels[:, link]
        changes = np.flatnonzero(levels[1:] != levels[:-1])
        lands_ps = self._lands_ps.take(changes)
        overtaken = np.append(np.minimum.accumulate(lands_ps[::-1])[::-1][1:], 1 << 62)[: len(changes)] <= lands_ps
        changes = changes[~overtaken]
        landed = np.append(levels[0], levels.take(changes + 1))
        known = np.logical_or.accumulate(landed != UNKNOWN) | self._known[link]  # a first known value is not an edge
        changes = changes[(landed[1:] != landed[:-1]) & known[:-1]]
        lands_ps, clocks_ps = self._lands_ps.take(changes), self._clocks_ps[1:]

        setup_ps = clocks_ps - np.append(_LONG_AGO_PS, lands_ps).take(np.searchsorted(lands_ps, clocks_ps))
        since_ps = lands_ps - self._clocks_ps.take(np.searchsorted(self._clocks_ps, lands_ps, "right") - 1)
        free = ~self._forced.take(np.searchsorted(self._forced_ps, lands_ps, "right") - 1)
        missed = (self._sent_ps.take(changes) < lands_ps - since_ps) & (since_ps >= rules.hold_ps)
        for rule, limit_ps, broken, times_ps, measured_ps, short_ps in (
            (rules.setup, rules.setup_ps, setup_ps < rules.setup_ps, clocks_ps, setup_ps, -setup_ps),
            (rules.hold, rules.hold_ps, free & (since_ps < rules.hold_ps), lands_ps, since_ps, since_ps),
            (rules.setup, rules.setup_ps, free & missed, lands_ps, -since_ps, since_ps),
        ):
            broken = broken & (self._done_ps < times_ps) & (times_ps <= end_ps)
            certain = self._setup.uncertainty_ps <= rules.setup_ps + short_ps
            check = TimingCheck(rule, rules.clock, rules.clock, limit_ps)
            for verdict, chosen in ((True, broken & certain), (False, broken & ~certain)):
                self._intervals.keep(
                    ViolationBatch(check, verdict, times_ps[chosen], measured_ps[chosen], limit_ps, link + 1)
                )

    def _drop_before(self, time_ps: int) -> None:
        old = int(np.searchsorted(self._sent_ps, time_ps))
        if not self._known.all():
            self._known |= (self._levels[: old + 1] != UNKNOWN).any(axis=0)
        self._sent_ps, self._lands_ps, self._levels = self._sent_ps[old:], self._lands_ps[old:], self._levels[old:]
        self._clocks_ps = np.append(_LONG_AGO_PS, self._clocks_ps[self._clocks_ps >= time_ps])
        old = max(0, int(np.searchsorted(self._forced_ps, time_ps)) - 1)
        self._forced_ps, self._forced = self._forced_ps[old:], self._forced[old:]
