"""Value change dumps: the declarations, and what a tick means. `vcd_changes.py` reads the rest.

This reader is our own because pywellen rejects fractional times (Migen writes them), reads no
UTF-16, holds the whole file in memory, and cannot name the line at which it goes wrong.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction
from typing import NamedTuple

from ledlatch.capture.levels import Array, Chunk, Progress
from ledlatch.units import NS, TIME_UNITS_PS

from .capture_file import CaptureFile
from .source import SignalId, in_picoseconds, quoted
from .text_source import TextSource
from .variables import variable
from .vcd_changes import ChangeParser, Ticks
from .windows import read_with_gaps

_UNITS_PS = TIME_UNITS_PS | {"fs": Fraction(1, 1000)}
#: Far more than any comment has. Without a limit, a missing $end would pull the whole file into memory.
MAX_DECLARATION_WORDS = 1_000_000
_MOST_WIDTH_DIGITS = 9
_NOT_LOGIC = {"real", "realtime", "shortreal", "string", "event"}


class _BodyStart(NamedTuple):
    """Where the declarations end, which need not be at the end of a line."""

    line: int
    words_before: int


class VcdReader(TextSource):
    def __init__(self, file: CaptureFile, encoding: str) -> None:
        super().__init__(file, encoding)
        self._tick_ps: Fraction | None = None
        self._zero_tick = 0
        self._keys: set[str] = set()
        self._scopes: list[tuple[str, ...]] = [()]  # a stack, with the whole path of each
        self._version = ""
        self._body_start = self._read_declarations()
        self._ticks_are_samples = self._is_from_vivados_analyser()
        self.sampled |= self._ticks_are_samples

    def _is_from_vivados_analyser(self) -> bool:
        """That writes a tick for each sample, and calls it 1 ps. Vivado's simulator writes true times."""
        names = {channel.name for channel in self.channels}
        if {"_TRIGGER", "_WINDOW"} <= names:
            return True
        if not re.search(r"vivado v\d", self._version, re.IGNORECASE):
            return False
        ticks = {int(line[1:]) for line in self.scattered_lines() if re.fullmatch(r"#\d{1,18}", line)}
        ticks_go_up_by_one = any(tick + 1 in ticks for tick in ticks if tick)
        return "_TRIGGER" in names or ticks_go_up_by_one

    def _read_declarations(self) -> _BodyStart:
        command: list[str] = []  # the words since the last $end
        for line_number, line in self.lines():
            words = line.split()
            is_one_whole_variable = words[:1] == ["$var"] and words[-1] == "$end" and words.count("$end") == 1
            if not command and is_one_whole_variable:  # the usual form, without the loop below
                self._declare_variable(words[1:-1], line_number)
                continue
            if not command and (meta := re.match(r"META samplerate: *(\d+)", line)):
                self.state_rate(meta[1], line_number)  # sigrok-cli prints this ahead of a converted file
                continue
            for count, word in enumerate(words, start=1):
                if not command and not word.startswith("$"):
                    raise self.error(f"{quoted(word)} comes before $enddefinitions", line_number)
                if len(command) > MAX_DECLARATION_WORDS:
                    raise self.error(f"{quoted(command[0])} has no $end", line_number)
                if word != "$end":
                    command.append(word)
                elif command and command[0].lower() == "$enddefinitions":
                    return _BodyStart(line=line_number, words_before=count)
                elif command:
                    self._declare(command[0].lower(), command[1:], line_number)
                    command = []
        raise self.error("it is truncated: there is no $enddefinitions", line_number)

    def _declare(self, keyword: str, words: list[str], line: int) -> None:
        text = " ".join(words)
        if keyword == "$var":
            self._declare_variable(words, line)
        elif keyword == "$scope":
            name = " ".join(words[1:])
            self._scopes.append((*self._scopes[-1], name) if name else self._scopes[-1])
        elif keyword == "$upscope" and len(self._scopes) > 1:
            self._scopes.pop()
        elif keyword == "$timescale":
            match = re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?) ?([munpf]?s)", text.lower())
            if not match or not float(match[1]):
                raise self.error(f"cannot read the timescale {quoted(text)}", line)
            self._tick_ps = Fraction(match[1]) * _UNITS_PS[match[2]]
            self.resolution_ps = int(self._tick_ps)
        elif keyword == "$timezero":
            if not re.fullmatch(r"[-+]?\d{1,25}", text):
                raise self.error(f"cannot read the time zero {quoted(text)}", line)
            self._zero_tick = int(text)
        elif keyword == "$version":
            self._version = text
            self.sampled |= bool(re.search(r"sigrok|saleae|dsview|kingst", text, re.IGNORECASE))
        elif keyword == "$comment" and (rate := re.search(r"(?i)Acquisition with .* at ([\d.]+ ?\w?Hz)", text)):
            self.state_rate(rate[1], line)

    def _declare_variable(self, words: list[str], line: int) -> None:
        """Its words are a type, a width, a key, and then a name."""
        is_well_formed = len(words) >= 4 and words[1].isdecimal() and len(words[1]) <= _MOST_WIDTH_DIGITS
        if not is_well_formed:
            raise self.error(f"cannot read the variable {quoted(' '.join(words))}", line)
        net_type, width, key, *name = words
        self._keys.add(key)
        if int(width) and net_type.lower() not in _NOT_LOGIC:
            self.channels.append(variable(" ".join(name), key, int(width), self._scopes[-1]))

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        if not self._ticks_are_samples:
            return self._read(signals, progress)
        marks = {channel.name: channel.signal() for channel in self.channels if channel.name in ("_WINDOW", "_GAP")}
        return read_with_gaps(self._read, signals, progress, marks.get("_WINDOW"), marks.get("_GAP"))

    def _read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        tick_ps = self._tick_length_ps()
        parser = ChangeParser(self, self._keys, signals)

        def times(ticks: Ticks) -> Array:
            return self.checked_times(in_picoseconds(ticks, self._zero_tick, tick_ps))

        for first_line, text in self._body_blocks(progress):
            ticks, codes = parser.read(text, first_line)
            yield times(ticks), codes
        ticks, codes = parser.finish(first_line + text.count("\n"))
        yield times(ticks), codes

    def _body_blocks(self, progress: Progress) -> Iterator[tuple[int, str]]:
        """The file's blocks, without the declarations."""
        body = self._body_start
        for first_line, text in self.blocks(progress):
            if first_line > body.line:
                yield first_line, text
                continue
            lines_before = body.line - first_line
            if lines := text.split("\n", lines_before + 1)[lines_before:]:
                lines[0] = " ".join(lines[0].split()[body.words_before :])
                yield body.line, "\n".join(lines)

    def _tick_length_ps(self) -> Fraction:
        if self._ticks_are_samples:
            if self.period_ps is None:
                raise self.error(
                    "this is an export of Vivado's logic analyser (ILA), in which a tick is one sample and not "
                    "1 ps. Give the ILA's clock with --sample-rate"
                )
            return self.period_ps
        if stated_ps := self._tick_ps or self.time_unit_ps:
            return stated_ps
        self.guess_unit("nanoseconds")
        return Fraction(NS)
