"""The value changes of a VCD. Word by word, this reads any dialect and can name the line of a fault."""

import re
from collections.abc import Sequence
from fractions import Fraction

import numpy as np

from ledlatch.capture.levels import LEVELS, NO_DATA, UNKNOWN, Array, all_at, code_type

from .source import SignalId, Source, quoted
from .vcd_bulk import BulkParser

Ticks = Sequence[int | Fraction] | Array
_VALUE_SECTIONS = {"$dumpvars", "$dumpall", "$dumpon", "$dumpoff"}


class ChangeParser:
    """Gives a row for each time once the next has begun."""

    def __init__(self, source: Source, keys: set[str], signals: Sequence[SignalId]) -> None:
        self._error, self._keys, self._type = source.error, keys, code_type(len(signals))
        self._slots: dict[str, list[tuple[int, int]]] = {}
        for slot, (key, bit) in enumerate(signals):
            self._slots.setdefault(key, []).append((2 * slot, bit))
        self._effects: dict[str, tuple[int, int]] = {}  # a one-bit change: the bits of the code kept, and set
        self._code, self._no_data = all_at(UNKNOWN, len(signals)), all_at(NO_DATA, len(signals))
        self._now: int | Fraction | None = None
        self._vector = self._section = ""
        self._changed = False
        self._bulk = BulkParser(keys, signals)
        self._gap = 0  # laid over the code while dumping is off

    def read(self, text: str, first: int) -> tuple[Ticks, Array]:
        return self._at_once(text) or self._word_by_word(text, first)

    def _at_once(self, text: str) -> tuple[Ticks, Array] | None:
        now = self._now
        if self._vector or self._section or not (self._changed and isinstance(now, int) and now < 1 << 62):
            return None
        if (parsed := self._bulk.parse(text, self._code)) is None:
            return None
        ticks, codes = np.append(now, parsed[0]), parsed[1]
        if (ticks[1:] < ticks[:-1]).any():
            return None
        self._now, self._code = int(ticks[-1]), int(codes[-1])
        return ticks[:-1], codes[:-1] | self._gap

    def _word_by_word(self, text: str, first: int) -> tuple[Ticks, Array]:
        code, now, vector, section, effects = self._code, self._now, self._vector, self._section, self._effects
        ticks: list[int | Fraction] = []
        codes = []
        for number, line in enumerate(text.split("\n"), first):
            for token in line.split():
                if vector:
                    if vector[0] in "bB":
                        kept, new = self._effect(vector[1:], token, number)
                        code = code & kept | new
                    vector = ""
                elif section and section not in _VALUE_SECTIONS:
                    section = "" if token == "$end" else section
                elif effect := effects.get(token):
                    code = code & effect[0] | effect[1]
                elif token[0] == "#":
                    digits = token[1:]
                    time = int(digits) if digits.isdecimal() and len(digits) < 30 else self._time(token, number)
                    if now is not None and time < now:
                        cause = f"time runs backwards, from #{now} to {token}, or the file is truncated"
                        raise self._error(cause, number)
                    if now is not None or self._changed:  # values ahead of the first time are at time 0
                        ticks.append(now or 0)
                        codes.append(code | self._gap)
                    now, section = time, ""  # some tools never close $dumpvars
                elif token[0] in "bBrRsS":
                    vector = token
                elif token[0] == "$":
                    section = "" if token == "$end" else token.lower()
                    self._gap = {"$dumpoff": self._no_data, "$dumpon": 0}.get(section, self._gap)
                else:
                    kept, new = effects[token] = self._effect(token[0], token[1:], number)
                    code = code & kept | new
        self._code, self._now, self._vector, self._section = code, now, vector, section
        return ticks, np.array(codes, self._type)

    def finish(self, line: int) -> tuple[Ticks, Array]:
        if unfinished := self._vector or self._section:
            raise self._error(f"it is truncated in the middle of {quoted(unfinished)}", line)
        if not self._changed:
            raise self._error("it holds no value changes")
        return [self._now or 0], np.array([self._code | self._gap], self._type)

    def _time(self, token: str, line: int) -> Fraction:
        if not re.fullmatch(r"#[0-9]{1,25}(\.[0-9]{0,25})?([eE][-+]?[0-9]{1,2})?", token):
            raise self._error(f"cannot read the time {quoted(token)}; the file may be truncated", line)
        return Fraction(token[1:])

    def _effect(self, value: str, key: str, line: int) -> tuple[int, int]:
        if key not in self._keys or value[:1].lower() not in LEVELS:
            raise self._error(f"cannot read the change {quoted(value + key)}; the file may be truncated", line)
        self._changed, kept, new = True, -1, 0
        for shift, bit in self._slots.get(key, ()):
            # A short vector is extended with zeros, or with its leftmost bit if that is unknown.
            level = value[-1 - bit] if bit < len(value) else "0" if value[0] in "01" else value[0]
            kept, new = kept & ~(3 << shift), new | LEVELS.get(level.lower(), UNKNOWN) << shift
        return kept, new
