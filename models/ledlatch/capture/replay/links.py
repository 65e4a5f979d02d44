"""The wires between chained chips, vectorised. `ledlatch.timing.links` says how they are judged.

A *send* is an instant at which the chips' last stages may have changed. It *lands* at the next chips
one serial delay later. Sends and clocks from the end of a chunk are kept for as long as they can still
matter, and are judged again with the next chunk, so only violations in the new time are recorded.
"""

from itertools import pairwise

import numpy as np

from ledlatch.capture.levels import LEVEL_MASK, UNKNOWN, Array
from ledlatch.pins import is_forced, serial_event
from ledlatch.timing.intervals import TimingCheck
from ledlatch.timing.links import LinkRules, serial_delay_ps
from ledlatch.units import FAR_FUTURE_PS, LONG_AGO_PS

from .classified_chunk import ClassifiedChunk
from .pin_changes import PinChange, PinChangeTable
from .registers import RegisterUpdates
from .settings import ChainedChip, ReplaySettings
from .timing import IntervalChecker, ViolationBatch

#: The very last may still be on its way when the chunk ends, and the one before gives the level that it changes.
_LAST_SENDS = 2


class LinkChecker:
    """Hands the violations that it finds to `timing`, which keeps them with the others."""

    def __init__(
        self, pin_changes: PinChangeTable, settings: ReplaySettings, timing: IntervalChecker, taker: ChainedChip
    ) -> None:
        """For the links from a chip of the replayed part to one like `taker`."""
        self._pin_changes, self._settings, self._timing = pin_changes, settings, timing
        sender, chain = LinkRules.of(settings.part, settings.corner), settings.chain
        rules = LinkRules.of(*taker, is_from_alike=taker.part is settings.part)
        self._rules = rules._replace(clock=sender.clock, longest_ps=sender.longest_ps)
        senders = [n for n, (one, other) in enumerate(pairwise(chain)) if one.part is settings.part and other == taker]
        self._takers = [number + 1 for number in senders]
        self._columns = np.cumsum([chip.part.bits for chip in chain]).take(senders) // settings.chip_step - 1
        self._link_count = len(senders)
        self.forget()

    def forget(self) -> None:
        self._sent_ps = np.zeros(0, np.int64)
        self._lands_ps = np.zeros(0, np.int64)
        #: A column for each link: its level before the first send, then after each.
        self._levels = np.full((1, self._link_count), UNKNOWN, np.uint8)
        self._was_ever_known = np.zeros(self._link_count, bool)
        #: The first entry of each of these stands for all earlier time.
        self._clocks_ps = np.array([LONG_AGO_PS])
        self._force_changes_ps = np.array([LONG_AGO_PS])
        self._is_forced = np.array([False])  # after each of those
        self._judged_until_ps = LONG_AGO_PS

    def first_row_that_matters(self, chunk: ClassifiedChunk) -> int:
        """Nearly always the clock is slow enough for any bit. Then only its last two sends need to be known."""
        clocks, rules = chunk.having(self._rules.clock), self._rules
        sends = chunk.having(serial_event(self._settings.part, self._settings.part.link))
        only_clocks_send = not chunk.count_where(
            self._pin_changes.column("may send otherwise", self._may_send_otherwise)
        )
        if not (only_clocks_send and len(sends) > _LAST_SENDS and self._was_ever_known.all()):
            return 0
        earlier_send_ps = self._sent_ps.max(initial=LONG_AGO_PS)
        if sends is clocks:
            since_send_ps = min(clocks.shortest_gap_ps, int(clocks.times_ps[0] - earlier_send_ps))
        else:
            since_send_ps = int((clocks.times_ps - sends.latest_before_ps(clocks.rows, earlier_send_ps)).min())
        return int(sends.rows[-_LAST_SENDS]) if since_send_ps > rules.longest_ps + rules.setup_ps + 1 else 0

    def _may_send_otherwise(self, change: PinChange) -> bool:
        is_all_known = set(change.before + change.after) <= {"0", "1"}
        return not is_all_known or any(is_forced(self._settings.part, pins) for pins in (change.before, change.after))

    def run(self, chunk: ClassifiedChunk, updates: RegisterUpdates, first_row: int) -> None:
        """`updates` has the sends from `first_row` on."""
        send_rows, levels = updates.sends(chunk, self._settings.part.link.is_late)
        self._append(chunk, send_rows, levels.take(self._columns, axis=1), first_row)
        end_ps = int(chunk.times[-1])
        if self._some_send_is_late():
            for link in range(self._link_count):
                self._judge(link, end_ps)
        self._judged_until_ps = end_ps
        self._drop_before(end_ps - self._rules.longest_ps - self._rules.setup_ps - 1)

    def _append(self, chunk: ClassifiedChunk, send_rows: Array, levels: Array, first_row: int) -> None:
        part, corner = self._settings.part, self._settings.corner

        def delay_ps(change: PinChange) -> int:
            return serial_delay_ps(part, corner, change.before, change.after)

        def changes_force(change: PinChange) -> bool:
            return is_forced(part, change.before) != is_forced(part, change.after)

        sent_ps = chunk.times.take(send_rows)
        delays_ps = chunk.at(send_rows, self._pin_changes.column("serial delay", delay_ps, np.int64))
        self._sent_ps = np.append(self._sent_ps, sent_ps)
        self._lands_ps = np.append(self._lands_ps, sent_ps + delays_ps)
        self._levels = np.concatenate([self._levels, levels & LEVEL_MASK])
        clocks = chunk.having(self._rules.clock)
        self._clocks_ps = np.append(self._clocks_ps, clocks.times_ps[np.searchsorted(clocks.rows, first_row) :])
        force_changes = chunk.where(self._pin_changes.column("changes force", changes_force))
        self._force_changes_ps = np.append(self._force_changes_ps, force_changes.times_ps)
        self._is_forced = np.append(self._is_forced, chunk.at(force_changes.rows, self._pin_changes.forced()))

    def _some_send_is_late(self) -> bool:
        """If every send lands in time for the next clock, no link can break a rule, whatever bits it carries."""
        next_clocks = np.searchsorted(self._clocks_ps, self._sent_ps, "right")
        next_clock_ps = np.append(self._clocks_ps, FAR_FUTURE_PS).take(next_clocks)
        return bool((next_clock_ps - self._lands_ps < self._rules.setup_ps).any())

    def _sends_that_move(self, link: int) -> Array:
        """The sends that change the level at the far end of this link."""
        levels = self._levels[:, link]
        sends = np.flatnonzero(levels[1:] != levels[:-1])
        lands_ps = self._lands_ps.take(sends)
        earliest_from_here_ps = np.minimum.accumulate(lands_ps[::-1])[::-1]
        is_overtaken = np.append(earliest_from_here_ps, FAR_FUTURE_PS)[1:] <= lands_ps
        sends = sends[~is_overtaken]
        landed = np.append(levels[0], levels.take(sends + 1))
        # A first known value is not an edge.
        has_been_known = np.logical_or.accumulate(landed != UNKNOWN) | self._was_ever_known[link]
        moving: Array = sends[(landed[1:] != landed[:-1]) & has_been_known[:-1]]
        return moving

    def _judge(self, link: int, end_ps: int) -> None:
        rules = self._rules
        sends = self._sends_that_move(link)
        lands_ps = self._lands_ps.take(sends)

        def record(rule: str, is_broken: Array, times_ps: Array, measured_ps: Array, late_by_ps: Array) -> None:
            """`late_by_ps` is how much sooner the bit had to land. If that is a sample or more, it is certain."""
            limit_ps = rules.hold_ps if rule == rules.hold else rules.setup_ps
            check = TimingCheck(rule=rule, start=rules.clock, end=rules.clock, limit_ps=limit_ps)
            is_new = is_broken & (self._judged_until_ps < times_ps) & (times_ps <= end_ps)
            is_certain = late_by_ps >= self._settings.uncertainty_ps
            for certain, chosen in ((True, is_new & is_certain), (False, is_new & ~is_certain)):
                batch = ViolationBatch(
                    check=check,
                    certain=certain,
                    times_ps=times_ps[chosen],
                    measured_ps=measured_ps[chosen],
                    order_margin_ps=limit_ps,
                    chip=self._takers[link],
                )
                self._timing.keep(batch)

        # Each clock, against the latest move before it.
        clocks_ps = self._clocks_ps[1:]
        setup_ps = clocks_ps - np.append(LONG_AGO_PS, lands_ps).take(np.searchsorted(lands_ps, clocks_ps))
        record(rules.setup, setup_ps < rules.setup_ps, clocks_ps, setup_ps, late_by_ps=rules.setup_ps - setup_ps)

        # Each move, against the latest clock before it.
        latest_clock_ps = self._clocks_ps.take(np.searchsorted(self._clocks_ps, lands_ps, "right") - 1)
        since_clock_ps = lands_ps - latest_clock_ps
        is_unforced = ~self._is_forced.take(np.searchsorted(self._force_changes_ps, lands_ps, "right") - 1)
        breaks_hold = since_clock_ps < rules.hold_ps
        missed_its_clock = (self._sent_ps.take(sends) < latest_clock_ps) & ~breaks_hold
        late_by_ps = rules.setup_ps + since_clock_ps
        record(rules.hold, is_unforced & breaks_hold, lands_ps, since_clock_ps, late_by_ps)
        record(rules.setup, is_unforced & missed_its_clock, lands_ps, -since_clock_ps, late_by_ps)

    def _drop_before(self, time_ps: int) -> None:
        old_sends = int(np.searchsorted(self._sent_ps, time_ps))
        if not self._was_ever_known.all():
            self._was_ever_known |= (self._levels[: old_sends + 1] != UNKNOWN).any(axis=0)
        self._sent_ps = self._sent_ps[old_sends:]
        self._lands_ps = self._lands_ps[old_sends:]
        self._levels = self._levels[old_sends:]
        self._clocks_ps = np.append(LONG_AGO_PS, self._clocks_ps[self._clocks_ps >= time_ps])
        still_in_force = max(0, int(np.searchsorted(self._force_changes_ps, time_ps)) - 1)
        self._force_changes_ps = self._force_changes_ps[still_in_force:]
        self._is_forced = self._is_forced[still_in_force:]


def link_checkers(pin_changes: PinChangeTable, settings: ReplaySettings, timing: IntervalChecker) -> list[LinkChecker]:
    """One for each part that the replayed one feeds."""
    takers = dict.fromkeys(other for one, other in pairwise(settings.chain) if one.part is settings.part)
    return [LinkChecker(pin_changes, settings, timing, taker) for taker in takers]
