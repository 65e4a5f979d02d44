"""A name is only a clue. Here the channels that were taken by name are held against what they do.

A doubt never picks another channel. It makes us ask the user, who gets a command for each reading.
"""

from collections.abc import Iterator, Mapping
from functools import cached_property
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.readers.source import SignalId
from ledlatch.datasheet.part import Part
from ledlatch.pin_names import Likeness, are_numbered_alike, essential_pins, is_vague, names_an_output

from .activity import Activity, Cadence
from .candidates import Probe
from .connection import PinConnection

_VAGUE = (Likeness.VAGUE, Likeness.HOLDS_VAGUE)


class Doubt(NamedTuple):
    clause: str  # why a name cannot be trusted
    #: The pin in question, and the label of the channel that might be it instead. Empty if there is none.
    rival: Mapping[str, str]


class CrossExamination:
    """For a wiring in which the data, the clock and the latch all have a channel."""

    def __init__(
        self,
        part: Part,
        bits: int,
        activity: Activity[Probe],
        connections: Mapping[str, PinConnection],
        given: set[str],
    ) -> None:
        """`bits` are the chain's, and `given` are the pins that the user has settled."""
        self._part, self._bits, self._activity, self._given = part, bits, activity, given
        by_signal: dict[SignalId | None, Probe] = {probe.signal: probe for probe in activity.names}
        self._probes = {pin: by_signal[each.signal] for pin, each in connections.items() if each.signal in by_signal}
        self._data, self._clock, self._latch = (self._probes[pin] for pin in essential_pins(part))
        taken = {connection.signal for connection in connections.values()}
        self._spare = [probe for probe in activity.names if probe.signal not in taken]

    @cached_property
    def side_pins_that_are_lanes(self) -> list[str]:
        """`R` and `G` are a reset and an enable on a chip, but red and green on a panel."""
        return [
            pin
            for pin, probe in self._probes.items()
            if pin not in (*self._given, *essential_pins(self._part))
            and len(probe.clue) == 1
            and self._is_a_lane(probe)
        ]

    def doubt(self) -> Doubt | None:
        data, clock, latch = essential_pins(self._part)
        doubts = {clock: self._doubts_on_framing, latch: self._doubts_on_framing, data: self._doubts_on_data}
        return next((doubt for pin, find in doubts.items() if pin not in self._given for doubt in find(pin)), None)

    def _is_a_lane(self, probe: Probe) -> bool:
        return self._activity.is_a_lane(probe, self._clock, self._latch)

    def _likeness(self, pin: str, probe: Probe) -> Likeness | None:
        return probe.likeness(self._part, pin)

    def _is_vague(self, pin: str) -> bool:
        """A part's own `a` or `clk` is vague too, unless the other two pins have their own names as well."""
        probes = self._probes
        if all(self._likeness(each, probes[each]) == Likeness.OWN for each in essential_pins(self._part)):
            return False
        return self._likeness(pin, probes[pin]) in _VAGUE or is_vague(probes[pin].clue)

    def _is_named_as_well(self, pin: str, rival: Probe) -> bool:
        named = self._probes[pin]
        if rival.clue and are_numbered_alike(rival.clue, named.clue):
            return True
        own, theirs = self._likeness(pin, named), self._likeness(pin, rival)
        if theirs is None:
            return False
        may_be_another_devices = pin == self._part.table.latch and own == Likeness.HOLDS_USUAL  # such as lcd_load
        return self._is_vague(pin) or may_be_another_devices or (own != Likeness.OWN and theirs not in _VAGUE)

    def _doubts_on_data(self, pin: str) -> Iterator[Doubt]:
        activity, named = self._activity, self._data
        moves, fits = activity.move_count(named), activity.moves_like_data(named, self._clock, self._latch)
        is_a_mere_letter = len(named.clue) == 1 and self._likeness(pin, named) != Likeness.OWN
        side_lanes = [self._probes[side] for side in self.side_pins_that_are_lanes]
        rivals = (probe for probe in (*self._spare, *side_lanes) if not names_an_output(self._part, probe.clue))
        for rival in filter(self._is_a_lane, rivals):
            # A wire with a sure name that never moves is more likely a dead one than a misnamed one.
            if not fits and (moves or self._is_vague(pin)):
                yield Doubt(f"{named.label} is named like the data, but does not move like it", {pin: rival.label})
            carries_other_bits = not _are_one_stream(
                activity.bits(named, self._clock), activity.bits(rival, self._clock)
            )
            if fits and carries_other_bits and (is_a_mere_letter or self._is_named_as_well(pin, rival)):
                yield Doubt(f"{named.label} is named like the data, but {rival.label} fits as well", {pin: rival.label})
        if is_a_mere_letter and moves and not fits and self._named_pair_makes_frames:
            yield Doubt(f"{named.label} is named like the data, but moves as a row address does", rival={})

    def _doubts_on_framing(self, pin: str) -> Iterator[Doubt]:
        role = "clock" if pin == self._part.table.clock else "latch"
        for rival in self._spare:
            if objection := self._objection(pin, rival):
                yield Doubt(f"{self._probes[pin].label} is named like the {role}, but {objection}", {pin: rival.label})

    def _objection(self, pin: str, rival: Probe) -> str | None:
        """To taking the named clock or latch, when `rival` is there too."""
        activity, is_clock = self._activity, pin == self._part.table.clock
        with_rival = (rival, self._latch) if is_clock else (self._clock, rival)
        own, theirs = self._named_cadence, self._cadence(*with_rival)
        is_exact, rival_is_exact = (each is not None and each.clocks == self._bits for each in (own, theirs))
        is_a_lookalike = self._likeness(pin, rival) is not None
        # Beside a design's `clk`, the panel's clock has a claim even if a fault gives its frames a wrong length.
        may_be_a_faulty_clock = is_clock and is_a_lookalike and activity.could_be_clock_and_latch(*with_rival)
        if theirs is None and not may_be_a_faulty_clock:
            return None
        if not self._named_pair_makes_frames:
            may_be_misnamed = activity.move_count(self._probes[pin]) or self._is_vague(pin)
            return "does not behave like it" if may_be_misnamed and (rival_is_exact or is_a_lookalike) else None
        if self._give_the_same_words(own, theirs, rival, is_clock):
            return None
        # Another device's select often frames one word exactly, so that alone does not unseat a sure latch.
        if rival_is_exact and not is_exact and (self._is_vague(pin) or (is_clock and is_a_lookalike)):
            return f"{rival.label} fits better"
        if (rival_is_exact or not is_exact) and self._is_named_as_well(pin, rival):
            return f"{rival.label} fits as well"
        return None

    @cached_property
    def _named_cadence(self) -> Cadence | None:
        return self._cadence(self._clock, self._latch)

    @cached_property
    def _named_pair_makes_frames(self) -> bool:
        return self._activity.could_be_clock_and_latch(self._clock, self._latch)

    def _cadence(self, clock: Probe, latch: Probe) -> Cadence | None:
        return self._activity.cadence(clock, latch, multiple=self._part.bits)

    def _give_the_same_words(self, own: Cadence | None, theirs: Cadence | None, rival: Probe, is_clock: bool) -> bool:
        if is_clock:
            return np.array_equal(self._activity.bits(self._data, self._clock), self._activity.bits(self._data, rival))
        return own is not None and theirs is not None and own.follows(theirs) and theirs.follows(own)


def _are_one_stream(bits: Array, others: Array) -> bool:
    """A design has the same bits a clock sooner or later too, as in `mosi_next`."""
    return any(np.array_equal(*pair) for pair in ((bits, others), (bits[1:], others[:-1]), (bits[:-1], others[1:])))
