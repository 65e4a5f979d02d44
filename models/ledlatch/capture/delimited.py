"""CSV exports of sigrok, Saleae, Kingst, DSView, WaveForms and ScanaStudio, and their like."""

import csv
import re
from collections.abc import Callable, Iterator, Sequence
from itertools import chain, islice
from pathlib import Path

import numpy as np

from .source import HIGH, LEVELS, LOW, Channel, Chunk, Progress, Tap, TextSource, quoted
from .timestamps import has_own_unit, heading_unit_ps, is_time, time_parser

PREAMBLE_LINES = 1000
_LEVELS = (
    LEVELS | dict.fromkeys(("low", "false", "0.0", "0,0"), LOW) | dict.fromkeys(("high", "true", "1.0", "1,0"), HIGH)
)
_DECODED = re.compile(r"packet id|\bstart_time\b|decoded protocol", re.IGNORECASE)
_RATE = re.compile(r"sample ?rate\W{1,5}?(\d[\d.,]*?(?:e[-+]?\d+)?\s?[kmg]?(?:hz|sa?/s))", re.IGNORECASE)
_TIME_HEADING = re.compile(r"^t\b|time|second|^samples?\b", re.IGNORECASE)


class Delimited(TextSource):
    def __init__(self, path: Path, encoding: str) -> None:
        super().__init__(path, encoding)
        self.sampled = True
        self._from_sigrok = False
        lines = list(islice(chain.from_iterable(batch for _, batch in self.blocks()), PREAMBLE_LINES))
        names: list[str] = []
        for number, line in enumerate(lines, 1):
            if self._find_delimiter(line) and self._cells(line) != names:
                break
            if _DECODED.search(line):
                raise self.error(
                    "this is an analyser's table of decoded bytes. Export the raw channels instead "
                    "(in Saleae Logic: Export Raw Data, as CSV)",
                    number,
                )
            if rate := _RATE.search(line):
                self.state_rate(rate[1], number)
            if listed := re.search(r"channels \(\d+/\d+\): *(.*)", line, re.IGNORECASE):
                self._from_sigrok = True
                names = [name.strip() for name in re.split(r"[,;\t]", listed[1].replace('"', "").strip(",;\t "))]
        else:
            raise self.error("found no rows of logic levels. Expected a VCD, an FST, a sigrok .sr or an analyser's CSV")
        self._first_line = number
        self._lay_out(lines[: number - 1], lines[number - 1 :], names)

    def _cells(self, line: str) -> list[str]:
        try:
            cells = next(csv.reader([line], delimiter=self._delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def _find_delimiter(self, line: str) -> bool:
        """Whether this is a row of samples under some delimiter, which is then kept."""
        for self._delimiter in "\t;,|":
            cells = [cell for cell in self._cells(line) if cell]
            is_sample = len(cells) > 1 and (is_time(cells[0]) or cells[0].lower() in _LEVELS)
            if is_sample and not _is_comment(line) and any(cell.lower() in _LEVELS for cell in cells[1:]):
                return True
        return False

    def _lay_out(self, preamble: list[str], body: list[str], names: list[str]) -> None:
        """Find the heading, the time column and the channels."""
        first = self._cells(body[0])
        self._columns = len(first)
        self._margin = next(index for index, cell in enumerate(first) if cell)  # empty columns on the left
        above = [self._cells(line) for line in preamble if not _is_comment(line)]
        heading = next((cells for cells in reversed(above) if len(cells) >= len(first)), [])[self._margin :]
        starts = [cells[self._margin] for cells in map(self._cells, body) if len(cells) == len(first)]
        self._timed = bool(heading and _TIME_HEADING.search(heading[0])) or not all(
            cell.lower() in _LEVELS or _is_comment(cell) for cell in starts
        )
        labels = heading[self._timed :]
        count = len(first) - self._margin - self._timed
        if len(labels) > count:
            raise self.error(f"it has {count} levels for {len(labels)} channels; it may be truncated", self._first_line)
        if not labels or {label.lower() for label in labels} == {"logic"}:
            labels = names if len(names) == count else [str(index) for index in range(count)]
        offset = self._margin + self._timed
        self.channels = [Channel(label, index + offset) for index, label in enumerate(labels)]
        self._first_time = starts[0]
        self._time_heading = heading[0] if heading else ""
        self._whole_times = all(cell.lstrip("-").isdecimal() for cell in starts if is_time(cell))

    def _clock(self) -> tuple[Callable[[str], int], int | None]:
        """The parser of time cells and, if they only count samples, the count for one sample."""
        unit_ps = heading_unit_ps(self._time_heading)
        counts = self._whole_times and (self._from_sigrok or unit_ps is None)
        if counts and self._time_heading.lower().startswith("sample"):
            return time_parser(self._first_time, 1), 1
        if counts and self.period_ps and self._from_sigrok:
            # sigrok adds up a period that it has cut to a whole number of ms, us or ns: 62 for 62.5.
            unit_ps = next(unit for unit in (10**12, 10**9, 10**6, 10**3, 1) if unit <= self.period_ps)
            return time_parser("0", 1), int(self.period_ps / unit_ps)
        if unit_ps is None and not has_own_unit(self._first_time):
            if self._whole_times:
                raise self.error('its times have no unit. Head the column "Time [ns]", "Time [us]" or "Sample"')
            self.notices[:] = ["The time column names no unit, so it is taken as seconds."]
        return time_parser(self._first_time, unit_ps or 10**12), None

    def read(self, taps: Sequence[Tap], progress: Progress) -> Iterator[Chunk]:
        parse, step = self._clock() if self._timed else (int, 1)
        delimiter, timed = self._delimiter, self._timed
        plain = timed and not self._margin
        known: dict[str, int] = {}  # the code for each spelling of a row's levels
        time = -(1 << 63) if timed else -1
        for first, lines in self.blocks(progress):
            times, codes = [], []
            for number, line in enumerate(lines, first):
                if number < self._first_line:
                    continue
                cell, _, levels = line.partition(delimiter) if plain else ("", "", line)
                code = known.get(levels)
                if code is None or (timed and not cell[:1].isdecimal()):
                    cells = self._cells(line)
                    if not cells or _is_comment(line):
                        continue
                    code, cell = self._code(cells, taps, number), cells[self._margin]
                    if len(known) < 1 << 16 and line.count(delimiter) == len(cells) - 1 and (plain or not timed):
                        known[levels] = code
                try:
                    previous, time = time, parse(cell) if timed else time + 1
                except (ValueError, ArithmeticError):
                    raise self.error(f"cannot read the time {quoted(cell)}", number) from None
                if time < previous:
                    raise self.error(f"time runs backwards, to {quoted(cell)}", number)
                times.append(time)
                codes.append(code)
            if step is None:
                yield self.chunk(times, codes)
            else:
                counts, packed = self.chunk(times, codes)
                samples = np.round(counts / step).astype(np.int64) - (timed and self._from_sigrok)
                yield self.sample_times(samples), packed

    def _code(self, cells: list[str], taps: Sequence[Tap], line: int) -> int:
        if len(cells) != self._columns:
            cause = "the file may be truncated" if len(cells) < self._columns else "is a decimal comma unquoted?"
            raise self.error(f"expected {self._columns} columns and found {len(cells)}; {cause}", line)
        code = 0
        for slot, (column, _) in enumerate(taps):
            level = _LEVELS.get(cells[column].lower())
            if level is None:
                raise self.error(
                    f"{quoted(cells[column])} in column {column + 1} is not a logic level (0, 1 or X)", line
                )
            code |= level << 2 * slot
        return code


def _is_comment(line: str) -> bool:
    return bool(re.match(r'\s*"?(#|;(?![;\d"]))', line))
