"""Where the names do not settle the pins, we guess from the activity. A guess is offered, never acted on."""

from collections.abc import Iterable, Mapping
from math import ceil
from shlex import join
from typing import NamedTuple

import numpy as np

from ledlatch.capture.readers.source import SignalId
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError, listing
from ledlatch.pin_names import essential_pins, names_an_output
from ledlatch.units import BYTE_BITS, counted

from .activity import Activity, Cadence
from .candidates import Probe
from .connection import PinConnection
from .readings import Reading, find_readings

#: If no words fit the part, the user may have named the wrong one. Nearly any part's are whole nibbles.
_ANY_WORD_MULTIPLE = 4
#: A HUB75 panel has six lanes. More commands than this would not be read.
_MOST_OFFERS = 8


class Offer(NamedTuple):
    """What to tell the user, and the flags of each command that would settle the pins."""

    text: str
    flags: list[list[str]]


class GuessedPinsError(LedlatchError):
    def __init__(self, offer: Offer, command: list[str]) -> None:
        commands = "\n".join(f"    {join([*command, *flags])}" for flags in offer.flags)
        super().__init__(f"{offer.text}\n\n{commands}")
        self.offer = offer


def pin_flags(labels: Mapping[str, str]) -> list[str]:
    return [word for pin, label in labels.items() for word in ("--pin", f"{pin}={label}")]


class Guesser:
    def __init__(self, part: Part, chips: int, activity: Activity[Probe], given: Mapping[str, PinConnection]) -> None:
        """`given` has the pins that the user has settled."""
        self._part, self._chips, self._activity, self._given = part, chips, activity, given
        self._pins = essential_pins(part)
        by_signal: dict[SignalId | None, Probe] = {probe.signal: probe for probe in activity.names}
        self._fixed = [by_signal.get(given[pin].signal) if pin in given else None for pin in self._pins]
        self._spoken_for = {by_signal.get(each.signal) for pin, each in given.items() if pin not in self._pins}

    def offer(self, cause: str) -> Offer | None:
        """None if nothing fits. `cause` is a clause that says why the names will not do."""
        if len(self._activity.names) == 2:
            return self._offer_for_two_channels(cause)
        if any(pin in self._given and self._given[pin].signal is None for pin in self._pins):
            return None
        readings = self._readings(self._part.bits) or self._readings(_ANY_WORD_MULTIPLE)
        if not readings:
            return None
        offered = self._worth_offering(readings)
        shown = offered[:_MOST_OFFERS]
        flags = [
            self._pin_flags(zip(self._pins, each.channels, strict=True)) + self._chain_flag(each, offered)
            for each in shown
        ]
        return Offer(text=f"{cause}. {self._explain(offered, len(shown))}", flags=flags)

    def _readings(self, multiple: int) -> list[Reading[Probe]]:
        readings = find_readings(self._activity, multiple, self._fixed, self._merit)
        return [each for each in readings if not self._spoken_for.intersection(each.channels).difference(self._fixed)]

    def _is_named_like(self, pin: str, probe: Probe) -> bool:
        return probe.likeness(self._part, pin) is not None

    def _merit(self, clock: Probe, latch: Probe, cadence: Cadence) -> int:
        """Each fitting name counts two, and frames as long as the user has said the chain is count one."""
        table = self._part.table
        has_the_stated_length = self._chips > 1 and cadence.clocks == self._chips * self._part.bits
        names = self._is_named_like(table.clock, clock) + self._is_named_like(table.latch, latch)
        return 2 * names + has_the_stated_length

    def _worth_offering(self, readings: list[Reading[Probe]]) -> list[Reading[Probe]]:
        """The best, and those that have as good a claim: with another lane, another latch or another named clock."""
        by_pair: dict[tuple[Probe, Probe], list[Reading[Probe]]] = {}
        for reading in readings:
            by_pair.setdefault((reading.clock, reading.latch), []).append(reading)
        chosen = [readings[0]]
        for first, *_ in by_pair.values():
            if self._is_another_framing(first, chosen):
                chosen.append(first)
        offered = [each for first in chosen for each in self._with_each_lane(by_pair[first.clock, first.latch])]
        # Among equals, the file's own order is the easiest to read.
        places = {probe: place for place, probe in enumerate(self._activity.names)}
        return sorted(offered, key=lambda each: (each.clock != readings[0].clock, places[each.latch]))

    def _is_another_framing(self, reading: Reading[Probe], chosen: list[Reading[Probe]]) -> bool:
        table, best = self._part.table, chosen[0]
        if reading.clock != best.clock:
            return reading.latch == best.latch and self._is_named_like(table.clock, reading.clock)
        if reading.latch == best.latch:
            return False
        if self._is_named_like(table.latch, best.latch):
            return self._is_named_like(table.latch, reading.latch)
        cadence = reading.cadence
        is_as_regular = cadence.clocks == best.cadence.clocks and cadence.frames > 1 and reading.latch != best.data
        comes_between_bytes = (cadence.ends[-1] - best.cadence.ends[-1]) % BYTE_BITS == 0
        return is_as_regular and comes_between_bytes and not any(cadence.follows(each.cadence) for each in chosen)

    def _with_each_lane(self, readings: list[Reading[Probe]]) -> list[Reading[Probe]]:
        """Of readings that differ only in their data: all in which that is a lane, or else the best."""
        activity = self._activity
        lanes = [each for each in readings if activity.is_a_lane(*each.channels)]
        lanes = [each for each in lanes if not names_an_output(self._part, each.data.clue)] or lanes
        lanes = [each for each in lanes if each.data.clue] or lanes  # the bits of a design's counters are lanes too
        lanes = [each for each in lanes if not any(self._echoes(each, other) for other in lanes)] or lanes
        # One letter is too slight a clue to put other lanes aside.
        named = [each for each in lanes if len(each.data.clue) > 1 and self._is_named_like(self._pins[0], each.data)]
        return sorted(named or lanes, key=lambda each: activity.names.index(each.data)) or readings[:1]

    def _echoes(self, reading: Reading[Probe], other: Reading[Probe]) -> bool:
        """Whether its data is the other's, a frame late: the chain's serial output."""
        echo, sent = (self._activity.bits(each.data, each.clock) for each in (reading, other))
        delay = reading.cadence.clocks
        merely_repeats = np.array_equal(echo[delay:], echo[:-delay])
        return len(sent) >= 2 * delay and not merely_repeats and np.array_equal(echo[delay:], sent[:-delay])

    def _pin_flags(self, probes: Iterable[tuple[str, Probe]]) -> list[str]:
        return pin_flags({pin: probe.label for pin, probe in probes if pin not in self._given})

    def _word_clocks(self, reading: Reading[Probe], offered: list[Reading[Probe]]) -> int:
        """Where boards share the bus, a word is what comes after the latch of the board before."""
        ends = reading.cadence.ends
        others = [each.cadence.ends for each in offered if each.clock == reading.clock]
        all_ends = np.unique(np.concatenate([[0], *others]))
        since_any_latch = ends - all_ends.take(np.searchsorted(all_ends, ends) - 1)
        usual = int(np.bincount(since_any_latch).argmax())
        return min(usual, reading.cadence.clocks) if usual % self._part.bits == 0 else reading.cadence.clocks

    def _chain_flag(self, reading: Reading[Probe], offered: list[Reading[Probe]]) -> list[str]:
        chips = ceil(self._word_clocks(reading, offered) / self._part.bits)
        user_knows_better = 1 < self._chips <= chips  # the rest may be padding
        return [] if user_knows_better else ["--chain", str(chips)]

    def _explain(self, offered: list[Reading[Probe]], shown: int) -> str:
        data, clock, latch = (
            " or ".join(dict.fromkeys(probe.label for probe in probes))
            for probes in zip(*(each.channels for each in offered), strict=True)
        )
        lengths = " or ".join(dict.fromkeys(str(self._word_clocks(each, offered)) for each in offered))
        text = (
            f"Going by what they do, {data} is the data, {clock} the clock and {latch} the latch, with {lengths} "
            "clocks a frame."
        )
        used = self._spoken_for.union(*(each.channels for each in offered))
        if active := [
            probe.label for probe in self._activity.names if probe not in used and self._activity.move_count(probe)
        ]:
            text += f" Also active: {listing(active)}."
        if len(offered) == 1:
            return f"{text} If so, run:"
        left_out = f" ({counted(len(offered) - shown, 'more reading')} left out)" if shown < len(offered) else ""
        return f"{text} Run the one that you mean{left_out}:"

    def _offer_for_two_channels(self, cause: str) -> Offer | None:
        """The busier is the clock. The other is the latch if it cuts that into words, or else the data."""
        activity, (data, clock, latch) = self._activity, self._pins
        other, busier = sorted(activity.names, key=activity.move_count)
        cadence = activity.cadence(busier, other, self._part.bits)
        is_latch = cadence is not None and (cadence.frames > 1 or activity.move_count(other) <= 2)
        probes = {latch if is_latch else data: other, clock: busier}
        contradicts_the_user = any(
            self._given[pin].signal != probe.signal for pin, probe in probes.items() if pin in self._given
        )
        flags = self._pin_flags(probes.items())
        if contradicts_the_user or not flags or not activity.move_count(other):
            return None
        role = "latch" if is_latch else "data"
        text = f"{cause}. Going by what they do, {other.label} is the {role} and {busier.label} the clock. If so, run:"
        return Offer(text=text, flags=[flags])
