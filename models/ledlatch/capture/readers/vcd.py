"""Value change dumps: the declarations, and what a tick means.

This reader is our own because pywellen rejects fractional times (Migen writes them), reads no
UTF-16, holds the whole file in memory, and cannot name the line at which it goes wrong.
"""

import re
from collections.abc import Iterator, Sequence
from fractions import Fraction

from ledlatch.capture.levels import Array, Chunk, Progress

from .capture_file import CaptureFile
from .source import SignalId, TextSource, in_picoseconds, quoted
from .variables import variable
from .vcd_changes import ChangeParser, Ticks

_UNITS = ("fs", "ps", "ns", "us", "ms", "s")
MAX_DECLARATION_WORDS = 1_000_000
_NOT_LOGIC = {"real", "realtime", "shortreal", "string", "event"}


class VcdReader(TextSource):
    def __init__(self, file: CaptureFile, encoding: str) -> None:
        super().__init__(file, encoding)
        self._tick_ps: Fraction | None = None
        self._zero = 0
        self._keys: set[str] = set()
        self._scopes: list[tuple[str, ...]] = [()]
        self._version = ""
        self._body = self._read_declarations()
        # Vivado's logic analyser writes a tick for each sample, and calls it 1 ps.
        names = {channel.name for channel in self.channels}
        by_vivado = bool(re.search(r"vivado v\d", self._version, re.IGNORECASE))
        self._ticks_are_samples = {"_TRIGGER", "_WINDOW"} <= names or (by_vivado and self._ticks_by_one(names))
        self.sampled |= self._ticks_are_samples

    def _ticks_by_one(self, names: set[str]) -> bool:
        ticks = {int(line[1:]) for line in self.scattered_lines() if re.fullmatch(r"#\d{1,18}", line)}
        return "_TRIGGER" in names or any(tick + 1 in ticks for tick in ticks if tick)

    def _read_declarations(self) -> tuple[int, int]:
        """Returns the line on which they end, and how many of its words belong to them."""
        command: list[str] = []
        for number, line in self.lines():
            tokens = line.split()
            if not command and tokens[:1] == ["$var"] and tokens[-1] == "$end" and tokens.count("$end") == 1:
                self._declare("$var", tokens[1:-1], number)  # the usual form, without the loop below
                continue
            if not command and (meta := re.match(r"META samplerate: *(\d+)", line)):
                self.state_rate(meta[1], number)  # sigrok-cli prints this ahead of a converted file
                continue
            for index, token in enumerate(tokens):
                if not command and not token.startswith("$"):
                    raise self.error(f"{quoted(token)} comes before $enddefinitions", number)
                if len(command) > MAX_DECLARATION_WORDS:
                    raise self.error(f"{quoted(command[0])} has no $end", number)
                if token != "$end":
                    command.append(token)
                elif command and command[0].lower() == "$enddefinitions":
                    return number, index + 1
                elif command:
                    self._declare(command[0].lower(), command[1:], number)
                    command = []
        raise self.error("it is truncated: there is no $enddefinitions", number)

    def _declare(self, keyword: str, words: list[str], line: int) -> None:
        text = " ".join(words)
        if keyword == "$var":
            if len(words) < 4 or not (words[1].isdecimal() and len(words[1]) < 10):
                raise self.error(f"cannot read the variable {quoted(text)}", line)
            self._keys.add(words[2])
            if int(words[1]) and words[0].lower() not in _NOT_LOGIC:
                self.channels.append(variable(" ".join(words[3:]), words[2], int(words[1]), self._scopes[-1]))
        elif keyword == "$scope":
            self._scopes.append((*self._scopes[-1], *filter(None, [" ".join(words[1:])])))
        elif keyword == "$upscope":
            self._scopes = self._scopes[:-1] or [()]
        elif keyword == "$timescale":
            match = re.fullmatch(r"(\d{1,9}(?:\.\d{1,9})?) ?([munpf]?s)", text.lower())
            if not match or not float(match[1]):
                raise self.error(f"cannot read the timescale {quoted(text)}", line)
            self._tick_ps = Fraction(match[1]) * 1000 ** _UNITS.index(match[2]) / 1000
            self.resolution_ps = int(self._tick_ps)
        elif keyword == "$timezero":
            if not re.fullmatch(r"[-+]?\d{1,25}", text):
                raise self.error(f"cannot read the time zero {quoted(text)}", line)
            self._zero = int(text)
        elif keyword == "$version":
            self._version = text
            self.sampled |= bool(re.search(r"sigrok|saleae|dsview|kingst", text, re.IGNORECASE))
        elif keyword == "$comment" and (rate := re.search(r"(?i)Acquisition with .* at ([\d.]+ ?\w?Hz)", text)):
            self.state_rate(rate[1], line)

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        tick_ps = self._tick_length()
        changes, (body_line, skipped) = ChangeParser(self, self._keys, signals), self._body

        def times(ticks: Ticks) -> Array:
            return self.checked_times(in_picoseconds(ticks, self._zero, tick_ps))

        for first, text in self.blocks(progress):
            if first <= body_line:
                lines = text.split("\n", body_line - first + 1)[body_line - first :]
                if not lines:
                    continue
                first, text = body_line, "\n".join([" ".join(lines[0].split()[skipped:]), *lines[1:]])
            ticks, codes = changes.read(text, first)
            yield times(ticks), codes
        ticks, codes = changes.finish(first + text.count("\n"))
        yield times(ticks), codes

    def _tick_length(self) -> Fraction:
        if self._ticks_are_samples:
            if self.period_ps is None:
                raise self.error(
                    "this is an export of Vivado's logic analyser (ILA), in which a tick is one sample and not "
                    "1 ps. Give the ILA's clock with --sample-rate"
                )
            return self.period_ps
        if not (self._tick_ps or self.time_unit_ps):
            self.guess_unit("nanoseconds")
        return self._tick_ps or self.time_unit_ps or Fraction(1000)
