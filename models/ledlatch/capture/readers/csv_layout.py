"""Finding a CSV's delimiter, heading, time columns and channels. Each guess is tested against the rows."""

import csv
import re
from dataclasses import dataclass
from itertools import islice, takewhile

from .csv_times import is_time
from .csv_values import level, number
from .text_source import TextSource

PREAMBLE_LINES = 1000
_DECODED = re.compile(r"packet id|\bstart_time\b|decoded protocol", re.IGNORECASE)
_RATE = re.compile(r"sample ?rate\W{1,5}?(\d[\d.,]*?(?:e[-+]?\d+)?\s?[kmg]?(?:hz|sa?/s))", re.IGNORECASE)
_TIME_HEADING = re.compile(r"(t|times?|time ?stamp|\w*seconds?|samples?|x-axis)(\W|_|$)", re.IGNORECASE)
_HEX = re.compile(r"(0x)?[0-9a-f]+|x", re.IGNORECASE)
_VOLTS = re.compile(r"[(\[]v(olts?)?[)\]]|^volts?$|-analog$", re.IGNORECASE)


@dataclass(frozen=True)
class Column:
    """A channel's values, and the column that times them."""

    index: int
    name: str
    time: int | None
    volts: bool = False
    radix: int = 0  # if it packs all the channels in one number


class CsvLayout:
    def __init__(self, source: TextSource) -> None:
        self._source = source
        #: The channels, as sigrok names them in a comment.
        self.listed: list[str] = []
        self.delimiter = ","
        self._spare: set[int] = set()  # columns of times, used or not
        self.first_lines = lines = [line for _, line in islice(source.lines(), PREAMBLE_LINES)]
        self.first_line = self._find_first_row(lines)
        self.preamble = "\n".join(lines[: self.first_line - 1])
        above, head = ([*filter(None, map(self.cells, part))] for part in _split(lines, self.first_line - 1))
        later = map(self.cells, source.scattered_lines()) if len(lines) == PREAMBLE_LINES else ()
        #: The first rows, then some from all over the file.
        self.rows = head + [cells for cells in later if cells and self._is_row(cells)]
        self.head_rows = len(head)
        self.fewest_columns = 1 + max(index for index, cell in enumerate(head[0]) if self._is_value(cell))
        self.heading = self.find_heading(above)
        #: A row of units below the heading, if there is one.
        self.units = above[-1] if above and above[-1] is not self.heading else []
        #: Rigol states the first time and the step, and then only counts its samples.
        self.origin_s, self.step_s = self._find_time_base()
        self.most_columns = max(len(self.heading), len(head[0]))
        self.columns = self._find_columns(self._find_times())

    def cells(self, line: str) -> list[str]:
        """A comment or a blank row has no cells."""
        if re.match(r'\s*"?(#|;(?![;\d"]))', line):
            return []
        try:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def sample(self, column: int, rows: int | None = None) -> list[str]:
        return [cells[column] for cells in self.rows[:rows] if column < len(cells) and cells[column]]

    def title(self, column: int) -> str:
        return self.heading[column] if column < len(self.heading) else ""

    def unit(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""

    def _find_first_row(self, lines: list[str]) -> int:
        for place, line in enumerate(lines, 1):
            for self.delimiter in "\t;,|":
                if self._is_row(self.cells(line)) and not self._is_setting(lines[place - 1 : place + 40]):
                    return place
            self._read_preamble(line, place)
        raise self._source.error("found no rows of logic levels. Expected a trace, a session file or an analyser's CSV")

    def _is_setting(self, lines: list[str]) -> bool:
        """Whether the first line is like `Probe Attenuation,1,1,1`, with the heading still to come."""
        first, *later = (next(filter(None, self.cells(line)), "") for line in lines)
        return not (is_time(first) or self._is_value(first)) and any(map(_TIME_HEADING.match, later))

    def _find_time_base(self) -> tuple[float, float]:
        names = [name.lower() for name in self.heading]
        if {"start", "increment"} <= set(names):
            cells = [self.unit(names.index(name)) for name in ("start", "increment")]
        elif found := re.search(r"t0 ?= ?([-+.\de]+).*tinc ?= ?([-+.\de]+)", " ".join(names)):
            cells = list(found.groups())
        else:
            return 0, 0
        origin_s, step_s = map(number, cells)
        if origin_s is None or not step_s or step_s < 1e-12:
            raise self._source.error("cannot read the start and the increment of its times")
        return origin_s, step_s

    def _read_preamble(self, line: str, number: int) -> None:
        if _DECODED.search(line):
            raise self._source.error(
                "this is an analyser's table of decoded bytes. Export the raw channels instead "
                "(in Saleae Logic: Export Raw Data, as CSV)",
                number,
            )
        if rate := _RATE.search(line):
            self._source.state_rate(rate[1], number)
        if listed := re.search(r"channels \(\d+/\d+\): *(.*)", line, re.IGNORECASE):
            self.listed = [name.strip() for name in re.split(r"[,;\t]", listed[1].replace('"', "").strip(",;\t "))]

    def _is_value(self, cell: str) -> bool:
        return level(cell) is not None or number(cell) is not None or bool(_HEX.fullmatch(cell))

    def _is_row(self, cells: list[str]) -> bool:
        cells = [cell for cell in cells if cell]
        if len(cells) < 2 or cells == self.listed or any(map(_TIME_HEADING.match, cells)):
            return False
        levels = sum(level(cell) is not None and cell != "-" for cell in cells)
        return 2 * levels > len(cells) or (is_time(cells[0]) and (levels > 0 or all(map(self._is_value, cells[1:]))))

    def find_heading(self, above: list[list[str]]) -> list[str]:
        """The last full row above the samples, unless an earlier one names the time and this gives units."""
        full = [cells for cells in reversed(above) if len(cells) >= self.fewest_columns]
        if len(full) > 1 and "volt" in map(str.lower, full[0]):  # an oscilloscope's units; its names came before
            names = next((cells for cells in full[1:] if cells[0].lower() in ("x", "x-axis", "source")), None)
            if names:
                return ["Time" if names[0].lower() == "source" else names[0], *names[1:]]
        return next((cells for cells in full if any(map(_TIME_HEADING.match, cells))), full[0] if full else [])

    def _holds_levels(self, column: int) -> bool:
        cells = self.sample(column)
        return all(level(cell) is not None for cell in cells) and (len(set(cells)) < len(cells) or len(cells) > 2)

    def _counts_rows(self, column: int) -> bool:
        cells = self.sample(column, self.head_rows)
        return cells in ([str(n) for n in range(first, first + len(cells))] for first in (0, 1))

    def _find_times(self) -> list[int]:
        """The time columns. A channel may well be called T_DIN or SAMPLE, but time does not stay at 0 or 1."""
        named = [index for index, name in enumerate(self.heading) if _TIME_HEADING.match(name)]
        found = [index for index in named if self.sample(index) and not self._holds_levels(index)]
        if self.step_s:
            self._spare = {
                index for index, name in enumerate(self.heading) if name.upper() == "X" or not self.sample(index)
            }
            return [0] if 0 in self._spare else []
        if not found and self.listed and len(self.listed) == len(self.rows[0]):
            return []
        if not found:
            filled = [index for index, cell in enumerate(self.rows[0]) if cell]
            found = list(takewhile(lambda index: any(level(c) is None for c in self.sample(index)), filled[:2]))
            return found[-1:] if found and self._counts_rows(found[0]) else found[:1]
        # A real time beats a count of samples, and that beats a count of rows.
        best = min(found, key=lambda i: (self.heading[i].lower().startswith("sample"), self._counts_rows(i)))
        alike = [index for index in found if self.heading[index] == self.heading[best]]
        self._spare = set(found)
        return alike if all(index + 1 not in alike for index in alike) else [best]

    def _find_columns(self, times: list[int]) -> list[Column]:
        skipped = {*times, *self._spare}
        names = {index: name for index, name in enumerate(self.heading) if name and index not in skipped}
        nameless = [index for index, name in names.items() if name.lower() == "logic"]
        if not names:
            nameless = [i for i, cell in enumerate(self.rows[0]) if i > max(times, default=-1) and self._is_value(cell)]
        labels = self.listed if len(nameless) <= len(self.listed) <= len(names or nameless) else []
        names |= zip(nameless, labels or map(str, range(len(nameless))), strict=False)

        def time_of(index: int) -> int | None:
            return max((time for time in times if time < index), default=times[0]) if times else None

        volts = {index for index in names if self._holds_volts(index)}
        # A quiet channel beside one of volts may show nothing but 0.
        kin = {re.sub(r"\d+", "", names[index]) for index in volts}
        volts |= {index for index, name in names.items() if re.sub(r"\d+", "", name) in kin}
        radixes = {index: self._radix(index, alone=len(names) == 1) for index in names}
        return [
            Column(index, name, time_of(index), index in volts and not radixes[index], radixes[index])
            for index, name in names.items()
        ]

    def _holds_volts(self, column: int) -> bool:
        others = sum(number(cell) not in (None, 0, 1) for cell in self.sample(column))
        return others > 2 or bool(_VOLTS.search(self.title(column)) or _VOLTS.search(f"({self.unit(column)})"))

    def _radix(self, column: int, alone: bool) -> int:
        """0 unless the column packs channels. A single column of whole numbers does, whatever its first rows hold."""
        cells, title = self.sample(column), self.title(column)
        if stated := re.search(r"[(\[](hex|bin|dec)", title, re.IGNORECASE):
            return {"hex": 16, "bin": 2, "dec": 10}[stated[1].lower()]
        if not alone or _VOLTS.search(f"{title}({self.unit(column)})") or not all(map(_HEX.fullmatch, cells)):
            return 0
        if all(cell.lower().startswith("0b") and len(cell) > 2 for cell in cells):
            return 2
        if any(re.search(r"[a-f]|0x", cell, re.IGNORECASE) for cell in cells):
            return 16
        if max(map(len, cells), default=0) > 2 and not re.search("[2-9]", "".join(cells)):
            return 2
        return 10 if set(cells) - set("01xX") or re.match(r"data|value|bus", title, re.IGNORECASE) else 0


def _split(lines: list[str], at: int) -> tuple[list[str], list[str]]:
    return lines[:at], lines[at:]
