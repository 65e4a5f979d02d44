"""Judges the wires between chained chips an instant at a time. `links.py` has the rules.

All links are judged at once. A set of links is a mask over the chain's shift register, with a bit at
the last stage of each chip but the last, so a long chain costs little more than a short one.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.model.state import Register
from ledlatch.model.transitions import transition
from ledlatch.model.words import set_bits
from ledlatch.pins import is_forced
from ledlatch.units import LONG_AGO_PS

from .links import LinkRules, LinkViolation, may_move_late_stage, serial_delay_ps, surely_moves_late_stage


@dataclass(slots=True)
class _ChangeInFlight:
    """Links whose chips have new last stages, which the serial delay has not yet brought to the next chip."""

    sent_ps: int
    lands_ps: int
    links: int
    levels: Register


class _PinEffect(NamedTuple):
    """What one change of the pins means for the links."""

    takes_a_bit: bool
    is_forced: bool
    serial_delay_ps: int
    may_send: bool
    is_sure: bool  # that the links get the last stages


class LinkMonitor:
    def __init__(self, part: Part, corner: str, chips: int) -> None:
        self._part, self._corner = part, corner
        self._rules = LinkRules.of(part, corner)
        self._all_links = sum(1 << (part.bits * chip - 1) for chip in range(1, chips))
        unknown = (self._all_links, self._all_links)
        self._sent: Register = unknown  # the links' levels before the serial delay
        self._landed: Register = unknown  # and after it
        self._ever_known = 0
        self._in_flight: list[_ChangeInFlight] = []  # the first to land is first
        #: The moves that could still break a setup time: when each landed, and its links.
        self._recent_moves: list[tuple[int, int]] = []
        self._clock_ps = LONG_AGO_PS
        self._is_forced = False
        self._effects: dict[tuple[str, str], _PinEffect] = {}

    @property
    def overdue_ps(self) -> int | None:
        """When the next bit lands that has missed its clock. Call `land` then, if the pins are still."""
        return next((change.lands_ps for change in self._in_flight if change.sent_ps < self._clock_ps), None)

    def step(self, time_ps: int, before: str, after: str, shift: Register) -> list[LinkViolation]:
        """Take one instant; `shift` is the shift register after it."""
        found = self.land(time_ps - 1) if self._in_flight else []
        effect = self._effects.get((before, after)) or self._work_out_effect(before, after)
        self._is_forced = effect.is_forced
        if effect.takes_a_bit:
            self._clock_ps = time_ps
            if self._recent_moves:
                found += self._check_setup(time_ps)
        levels = (shift[0] & self._all_links, shift[1] & self._all_links)
        if not effect.is_sure:
            levels = (self._all_links, self._all_links)
        if effect.may_send and levels != self._sent:
            self._send(levels, sent_ps=time_ps, lands_ps=time_ps + effect.serial_delay_ps)
        if self._in_flight:
            found += self.land(time_ps)
        return found

    def land(self, until_ps: int) -> list[LinkViolation]:
        """Deliver the changes that are due by `until_ps`, and judge each against the latest clock."""
        found: list[LinkViolation] = []
        rules = self._rules
        while self._in_flight and self._in_flight[0].lands_ps <= until_ps:
            change = self._in_flight.pop(0)
            moved = self._deliver(change)
            if not moved:
                continue
            too_old_ps = change.lands_ps - rules.setup_ps
            self._recent_moves = [(ps, links) for ps, links in self._recent_moves if ps > too_old_ps]
            self._recent_moves.append((change.lands_ps, moved))
            if self._is_forced:
                continue
            since_clock_ps = change.lands_ps - self._clock_ps
            missed_its_clock = change.sent_ps < self._clock_ps
            if since_clock_ps < rules.hold_ps:
                found += self._violations(rules.hold, moved, change.lands_ps, since_clock_ps, rules.hold_ps)
            elif missed_its_clock:
                found += self._violations(rules.setup, moved, change.lands_ps, -since_clock_ps, rules.setup_ps)
        return found

    def _send(self, levels: Register, sent_ps: int, lands_ps: int) -> None:
        links = (levels[0] ^ self._sent[0]) | (levels[1] ^ self._sent[1])
        for older in self._in_flight:
            is_overtaken = older.lands_ps >= lands_ps
            if is_overtaken:
                older.links &= ~links
        self._in_flight.append(_ChangeInFlight(sent_ps=sent_ps, lands_ps=lands_ps, links=links, levels=levels))
        self._in_flight.sort(key=lambda change: change.lands_ps)
        self._sent = levels

    def _deliver(self, change: _ChangeInFlight) -> int:
        """Returns the links that moved. A link's first known value is not a move."""
        ones, zeros = self._landed
        flipped_ones = (ones ^ change.levels[0]) & change.links
        flipped_zeros = (zeros ^ change.levels[1]) & change.links
        self._landed = (ones ^ flipped_ones, zeros ^ flipped_zeros)
        moved = (flipped_ones | flipped_zeros) & self._ever_known
        self._ever_known |= self._landed[0] ^ self._landed[1]
        return moved

    def _check_setup(self, clock_ps: int) -> list[LinkViolation]:
        """Each link is judged by its latest move alone."""
        found, rules = [], self._rules
        judged = 0
        for moved_ps, links in reversed(self._recent_moves):
            setup_ps = clock_ps - moved_ps
            if setup_ps < rules.setup_ps:
                found += self._violations(rules.setup, links & ~judged, clock_ps, setup_ps, rules.setup_ps)
                judged |= links
        return found

    def _violations(self, rule: str, links: int, time_ps: int, measured_ps: int, limit_ps: int) -> list[LinkViolation]:
        chips = (stage // self._part.bits + 1 for stage in set_bits(links))
        return [
            LinkViolation(rule=rule, chip=chip, time_ps=time_ps, measured_ps=measured_ps, limit_ps=limit_ps)
            for chip in chips
        ]

    def _work_out_effect(self, before: str, after: str) -> _PinEffect:
        step, is_late = transition(self._part, before, after), self._part.link.is_late
        effect = self._effects[before, after] = _PinEffect(
            takes_a_bit=self._rules.clock.happens(self._part, before, after),
            is_forced=is_forced(self._part, after),
            serial_delay_ps=serial_delay_ps(self._part, self._corner, before, after),
            may_send=not is_late or may_move_late_stage(step),
            is_sure=not is_late or surely_moves_late_stage(step),
        )
        return effect
