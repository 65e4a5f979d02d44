"""The value changes of a VCD. Word by word, this reads any dialect and can name the line of a fault.

Each block is first offered to the much faster `vcd_bulk.py`, which gives the same rows or declines.
"""

import re
from collections.abc import Sequence
from fractions import Fraction
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LEVEL_MASK, LEVELS, NO_DATA, UNKNOWN, Array, all_at, code_type, to_slot

from .source import SignalId, Source, quoted
from .vcd_bulk import BulkParser

Ticks = Sequence[int | Fraction] | Array
#: The sections that hold changes. Any other, such as $comment, is skipped up to its $end.
_VALUE_SECTIONS = {"$dumpvars", "$dumpall", "$dumpon", "$dumpoff"}
#: The bulk parser counts in int64.
_MOST_BULK_TICKS = 1 << 62
#: No real time is this long, and converting a huge number would take Python for ever.
_TOO_MANY_DIGITS = 30


class _Effect(NamedTuple):
    """What a change does to the code: `code & kept | new`."""

    kept: int
    new: int


class ChangeParser:
    """Takes the blocks of a file in order, and gives a row for each time once the next has begun."""

    def __init__(self, source: Source, keys: set[str], signals: Sequence[SignalId]) -> None:
        self._source, self._declared_keys = source, keys
        self._code_type = code_type(len(signals))
        self._bulk = BulkParser(keys, signals)
        #: By key: the slot and the bit of each wanted signal.
        self._slots: dict[str, list[tuple[int, int]]] = {}
        for slot, (key, bit) in enumerate(signals):
            self._slots.setdefault(key, []).append((slot, bit))
        self._one_bit_effects: dict[str, _Effect] = {}  # by word
        self._no_data = all_at(NO_DATA, len(signals))

        self._code = all_at(UNKNOWN, len(signals))
        self._now: int | Fraction | None = None
        self._value_awaiting_key = ""
        self._open_section = ""
        self._has_had_a_change = False
        self._gap_overlay = 0  # laid over the code while dumping is off

    def read(self, text: str, first_line: int) -> tuple[Ticks, Array]:
        return self._at_once(text) or self._word_by_word(text, first_line)

    def finish(self, line: int) -> tuple[Ticks, Array]:
        """The row of the last time."""
        if unfinished := self._value_awaiting_key or self._open_section:
            raise self._source.error(f"it is truncated in the middle of {quoted(unfinished)}", line)
        if not self._has_had_a_change:
            raise self._source.error("it holds no value changes")
        return [self._now or 0], np.array([self._code | self._gap_overlay], self._code_type)

    def _at_once(self, text: str) -> tuple[Ticks, Array] | None:
        is_between_entries = not (self._value_awaiting_key or self._open_section)
        time_is_plain = isinstance(self._now, int) and self._now < _MOST_BULK_TICKS
        if not (self._has_had_a_change and is_between_entries and time_is_plain):
            return None
        if (parsed := self._bulk.parse(text, self._code)) is None:
            return None
        new_ticks, codes = parsed
        ticks = np.append(np.array(self._now), new_ticks)
        if (ticks[1:] < ticks[:-1]).any():
            return None
        self._now = int(ticks[-1])
        self._code = int(codes[-1])
        return ticks[:-1], codes[:-1] | self._gap_overlay

    def _word_by_word(self, text: str, first_line: int) -> tuple[Ticks, Array]:
        # This loop runs for every word of an unusual file, so its state is kept in local variables.
        code, value, section, effects = self._code, self._value_awaiting_key, self._open_section, self._one_bit_effects
        ticks: list[int | Fraction] = []
        codes = []
        for line_number, line in enumerate(text.split("\n"), first_line):
            for word in line.split():
                if value:
                    if value[0] in "bB":  # the others are reals and strings
                        kept, new = self._effect(value[1:], key=word, line=line_number)
                        code = code & kept | new
                    value = ""
                elif section and section not in _VALUE_SECTIONS:
                    if word == "$end":
                        section = ""
                elif effect := effects.get(word):
                    code = code & effect.kept | effect.new
                elif word[0] == "#":
                    time = self._next_time(word, line_number)
                    if self._now is not None or self._has_had_a_change:  # values ahead of the first time are at 0
                        ticks.append(self._now or 0)
                        codes.append(code | self._gap_overlay)
                    self._now = time
                    section = ""  # some tools never close $dumpvars
                elif word[0] in "bBrRsS":
                    value = word
                elif word[0] == "$":
                    section = "" if word == "$end" else word.lower()
                    self._gap_overlay = {"$dumpoff": self._no_data, "$dumpon": 0}.get(section, self._gap_overlay)
                else:
                    kept, new = effects[word] = self._effect(word[0], key=word[1:], line=line_number)
                    code = code & kept | new
        self._code, self._value_awaiting_key, self._open_section = code, value, section
        return ticks, np.array(codes, self._code_type)

    def _next_time(self, word: str, line: int) -> int | Fraction:
        digits = word[1:]
        time: int | Fraction
        if digits.isdecimal() and len(digits) < _TOO_MANY_DIGITS:
            time = int(digits)
        elif re.fullmatch(r"[0-9]{1,25}(\.[0-9]{0,25})?([eE][-+]?[0-9]{1,2})?", digits):
            time = Fraction(digits)
        else:
            raise self._source.error(f"cannot read the time {quoted(word)}; the file may be truncated", line)
        if self._now is not None and time < self._now:
            raise self._source.error(
                f"time runs backwards, from #{self._now} to {word}, or the file is truncated", line
            )
        return time

    def _effect(self, value: str, key: str, line: int) -> _Effect:
        if key not in self._declared_keys or value[:1].lower() not in LEVELS:
            raise self._source.error(f"cannot read the change {quoted(value + key)}; the file may be truncated", line)
        self._has_had_a_change = True
        # A short vector is extended with zeros, or with its leftmost bit if that is unknown.
        extension = "0" if value[0] in "01" else value[0]
        changed = new = 0
        for slot, bit in self._slots.get(key, ()):
            character = value[-1 - bit] if bit < len(value) else extension
            changed |= to_slot(LEVEL_MASK, slot)
            new |= to_slot(LEVELS.get(character.lower(), UNKNOWN), slot)
        return _Effect(kept=~changed, new=new)
