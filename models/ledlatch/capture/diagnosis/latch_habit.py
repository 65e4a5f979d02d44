"""Where the controller puts its latch pulse: after the word, in the middle of it, or upside down."""

from functools import cached_property

from ledlatch.capture.majority import is_majority
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.engine import Replay
from ledlatch.capture.replay.occurrences import Occurrences, together
from ledlatch.capture.replay.pin_changes import PinChange
from ledlatch.units import BYTE_BITS


class LatchHabit:
    def __init__(self, recording: Recording, replay: Replay, is_tied: bool, shares_the_bus: bool) -> None:
        self._recording, self._replay, self._framing = recording, replay, replay.framing
        self._table, self._bits = recording.part.table, replay.settings.bits
        self._is_tied, self._shares_the_bus = is_tied, shares_the_bus
        #: The frames whose latch is in mid-word, if most are; and how many of their clocks follow the word's start.
        self.mid_word, self._clocks_after_pause = self._find_mid_word()

    def _find_mid_word(self) -> tuple[Occurrences, int]:
        """A controller rests between words. An interrupt may pause it anywhere, and its driver between any bytes."""
        placement = self._framing.placement
        by_place = placement.paused_within
        if self._is_tied or not by_place:
            return Occurrences(), 0
        place = max(by_place, key=lambda each: by_place[each].count)
        is_another_devices = self._shares_the_bus and place >= self._bits
        is_innocent = is_another_devices or (place % BYTE_BITS == 0 and not self._both_ends_are_cut_at(place))
        frames = together(by_place.get(near, Occurrences()) for near in (place - 1, place, place + 1))
        if is_innocent or not is_majority(frames.count, of=placement.judged_frames):
            return Occurrences(), 0
        return frames, place

    def _both_ends_are_cut_at(self, clocks_after_pause: int) -> bool:
        """Whether the traffic starts and stops at that pause, as it does if the pause is between words."""
        clocks = self._replay.frames.table["clocks"]
        starts_there = clocks[(clocks > 0).argmax()] == clocks_after_pause
        return bool(starts_there) and self._replay.collector.clocks_since_frame == clocks[-1] - clocks_after_pause

    @property
    def clock_rests_high(self) -> bool:
        """Whether a frame's first clock is only the clock's return to rest, so that a word gets one too few."""
        is_after_first_clock = self._clocks_after_pause == self._replay.frames.table["clocks"][-2:].max() - 1
        return bool(is_after_first_clock) and self._recording.rests_high(self._table.clock)

    @property
    def is_inverted(self) -> bool:
        if self._is_tied or not self._replay.collector.occurrences:
            return False
        return self._enable_rests_open() if self._table.transparent else self._clock_rises_before_the_word()

    def _enable_rests_open(self) -> bool:
        framing, table = self._framing, self._table
        starts_open = str(self._recording.first_levels[table.latch][0]) == table.latch_active
        always_shifts_while_open = framing.selected_frames == framing.clocked_frames
        return starts_open and self._ends_after_opening() and always_shifts_while_open and bool(self.visible_shifts)

    def _clock_rises_before_the_word(self) -> bool:
        framing, replay = self._framing, self._replay
        if is_majority(framing.placement.late.count, of=framing.placement.judged_frames):
            return True
        # Without pauses between the words, the end of the capture tells: the last word is left unlatched.
        always_falls_after_the_word = framing.unselected_frames == framing.clocked_frames
        a_word_is_waiting = self._ends_after_opening() and replay.collector.clocks_since_frame >= self._bits
        waits_longer_than_ever = replay.end_ps - (framing.opened_ps or 0) >= framing.longest_open_ps
        return always_falls_after_the_word and a_word_is_waiting and waits_longer_than_ever

    def _ends_after_opening(self) -> bool:
        """Whether the latch pin's last move was the edge that does not latch, and no clock followed it."""
        table = self._table
        open_level = table.latch_active if table.transparent else "0"
        last_level = self._replay.last_pins[self._recording.part.pins.index(table.latch)]
        return last_level == open_level and self._framing.opened_after_last_clock

    @cached_property
    def visible_shifts(self) -> Occurrences:
        """The clocks whose shift goes straight through an open latch to outputs that are on."""

        def is_visible_shift(change: PinChange) -> bool:
            outcomes = change.transition.outcomes
            shifts_into_the_store = any(shift in ("0", "1") and store == "follow" for shift, store in outcomes)
            return shifts_into_the_store and "stored" in change.transition.modes

        return self._replay.when(is_visible_shift)
