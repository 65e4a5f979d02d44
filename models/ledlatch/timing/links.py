"""The wires between the chips of a chain, each judged as the next chip's serial input.

A link is a serial output, after its longest delay. It must keep the next chip's setup and hold
times. A bit still on its way when the next clock comes has a negative setup time.
"""

from dataclasses import dataclass
from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.model.words import set_bits
from ledlatch.pins import Event, is_forced
from ledlatch.units import format_ns

from .intervals import data_rule
from .output_delays import governing_delays


class LinkRules(NamedTuple):
    setup: str
    hold: str
    setup_ps: int
    hold_ps: int
    clock: Event  # the edge that takes a bit
    longest_ps: int  # of the serial delays

    @classmethod
    def of(cls, part: Part, corner: str) -> "LinkRules":
        setup, hold, limits, delays = (
            data_rule(part, "setup"),
            data_rule(part, "hold"),
            part.limits_ps(corner),
            part.delays_ps(corner),
        )
        longest_ps = max(delays[arc.name] for arc in part.delays if arc.target == "serial")
        return cls(setup, hold, limits[setup], limits[hold], Event(part.table.clock, "rise", True), longest_ps)


def serial_delay_ps(part: Part, corner: str, before: str, after: str) -> int:
    """The delay that this change of the pins gives the serial output; the clock's, if the cause is unknown."""
    arc = governing_delays(part, corner, before, after).get("serial")
    return arc[1] if arc else part.delays_ps(corner)[f"{part.table.clock}_to_serial"]


def chain_hold_ps(part: Part, corner: str) -> tuple[int | None, int]:
    """The least delay of the serial output, if the datasheet gives it, and the hold time that it has to cover."""
    least_ps = part.arc(f"{part.table.clock}_to_serial").least_ps
    column = part.corners.index(part.corner(corner))
    return least_ps[column] if least_ps else None, part.limits_ps(corner)[data_rule(part, "hold")]


def chain_caveats(part: Part, corner: str) -> list[str]:
    """What no controller can put right in a chain of this part."""
    (least_ps, hold_ps), arc, caveats = chain_hold_ps(part, corner), part.arc(f"{part.table.clock}_to_serial"), []
    if least_ps is not None and least_ps < hold_ps:
        caveats.append(
            f"On paper a chain of {part.name} can break {data_rule(part, 'hold')} at any clock rate: {part.serial} may "
            f"move {format_ns(least_ps)} after the clock, and the next chip needs {format_ns(hold_ps)}."
        )
    if arc.mark:
        caveats.append(f"The datasheet gives no maximum for {arc.name}, so timing between chips is not guaranteed.")
    return caveats


def explain_link(rule: str, chip: int, measured_ps: int, limit_ps: int) -> str:
    """`chip` takes the bit, and counts from 0."""
    side = "after the" if rule.startswith("hold") else "before the" if measured_ps > 0 else "too late for its"
    return (
        f"between chips {chip} and {chip + 1}, data changes {format_ns(abs(measured_ps))} {side} clock; "
        f"needs {format_ns(limit_ps)}"
    )


@dataclass(slots=True)
class _Change:
    """The masks are those of the shift register: a link is a chip's last stage."""

    sent_ps: int
    lands_ps: int
    links: int
    ones: int
    zeros: int


LinkViolation = tuple[str, int, int, int, int]  # rule, chip, time_ps, measured_ps, limit_ps


class LinkMonitor:
    def __init__(self, part: Part, corner: str, chips: int) -> None:
        self._part, self._corner, self._rules = part, corner, LinkRules.of(part, corner)
        self._all = sum(1 << part.bits * chip - 1 for chip in range(1, chips))
        self._sent = self._landed = (self._all, self._all)
        self._known = 0
        self._flying: list[_Change] = []
        self._recent: list[tuple[int, int]] = []  # when links last moved, and which
        self._clock_ps = -(1 << 62)
        self._forced = False
        self._meanings: dict[tuple[str, str], tuple[bool, bool, int]] = {}

    @property
    def overdue_ps(self) -> int | None:
        """When the next bit lands that has missed its clock. Call `land` then, if the pins are still."""
        return next((change.lands_ps for change in self._flying if change.sent_ps < self._clock_ps), None)

    def step(self, time_ps: int, before: str, after: str, shift: tuple[int, int]) -> list[LinkViolation]:
        """Take one instant; `shift` is the shift register after it."""
        found = self.land(time_ps - 1) if self._flying else []
        clocks, self._forced, delay_ps = self._meanings.get((before, after)) or self._learn(before, after)
        if clocks:
            self._clock_ps = time_ps
            if self._recent:
                found += self._check_setup(time_ps)
        sent = (shift[0] & self._all, shift[1] & self._all)
        if sent != self._sent:
            links = sent[0] ^ self._sent[0] | sent[1] ^ self._sent[1]
            for older in self._flying:
                if older.lands_ps >= time_ps + delay_ps:  # overtaken
                    older.links &= ~links
            self._flying.append(_Change(time_ps, time_ps + delay_ps, links, *sent))
            self._flying.sort(key=lambda change: change.lands_ps)
            self._sent = sent
        return found + self.land(time_ps) if self._flying else found

    def land(self, until_ps: int) -> list[LinkViolation]:
        found: list[LinkViolation] = []
        rules = self._rules
        while self._flying and self._flying[0].lands_ps <= until_ps:
            change, (ones, zeros) = self._flying.pop(0), self._landed
            flips = ((ones ^ change.ones) & change.links, (zeros ^ change.zeros) & change.links)
            self._landed = (ones ^ flips[0], zeros ^ flips[1])
            moved = (flips[0] | flips[1]) & self._known  # a first known value is not an edge
            self._known |= self._landed[0] ^ self._landed[1]
            if not moved:
                continue
            self._recent = [
                *(r for r in self._recent if r[0] + rules.setup_ps > change.lands_ps),
                (change.lands_ps, moved),
            ]
            since_ps = change.lands_ps - self._clock_ps
            if not self._forced and since_ps < rules.hold_ps:
                found += self._each(rules.hold, moved, change.lands_ps, since_ps, rules.hold_ps)
            elif not self._forced and change.sent_ps < self._clock_ps:
                found += self._each(rules.setup, moved, change.lands_ps, -since_ps, rules.setup_ps)
        return found

    def _check_setup(self, time_ps: int) -> list[LinkViolation]:
        found, rules, seen = [], self._rules, 0
        for moved_ps, links in reversed(self._recent):
            if time_ps - moved_ps < rules.setup_ps:
                found += self._each(rules.setup, links & ~seen, time_ps, time_ps - moved_ps, rules.setup_ps)
                seen |= links
        return found

    def _each(self, rule: str, links: int, time_ps: int, measured_ps: int, limit_ps: int) -> list[LinkViolation]:
        return [(rule, stage // self._part.bits + 1, time_ps, measured_ps, limit_ps) for stage in set_bits(links)]

    def _learn(self, before: str, after: str) -> tuple[bool, bool, int]:
        part = self._part
        meaning = self._meanings[before, after] = (
            self._rules.clock.happens(part, before, after),
            is_forced(part, after),
            serial_delay_ps(part, self._corner, before, after),
        )
        return meaning
