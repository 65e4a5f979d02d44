"""Finding a CSV's delimiter, its heading and its first row of samples. `csv_columns.py` says what each column is.

Every vendor puts something else above the samples, so nothing is assumed about that. The first line that
looks like a row of samples, under any delimiter, fixes both; the heading is then looked for above it.
"""

import csv
import re
from itertools import islice

from ledlatch.capture.majority import is_majority

from .csv_times import is_time
from .csv_values import level, number, voltage
from .text_source import TextSource

#: The samples must begin within this many lines. The longest preambles are a few dozen.
PREAMBLE_LINES = 1000
#: How far below a line of settings its heading may be.
_LINES_TO_A_HEADING = 40
#: The comma comes after the semicolon, since a file of semicolons may have decimal commas.
_DELIMITERS = "\t;,|"
_SHORTEST_STEP_S = 1e-12

TIME_HEADING = re.compile(r"(t|times?|time ?stamp|\w*seconds?|samples?|x-axis)(\W|_|$)", re.IGNORECASE)
HEX = re.compile(r"(0x)?[0-9a-f]+|x", re.IGNORECASE)
#: A semicolon starts a comment, unless it is the delimiter after an empty first cell. A # does too, unless it
#: starts a spreadsheet's error, such as #N/A or #DIV/0!, which stands in place of a sample's time.
_COMMENT = re.compile(r'\s*"?(#(?!(N/A|[A-Z/0]{3,}[!?]|#{3,})"?[,;\t])|;(?![;\d"]))')
_DECODED = re.compile(r"packet id|\bstart_time\b|decoded protocol", re.IGNORECASE)
_RATE = re.compile(r"sample ?rate\W{1,5}?(\d[\d.,]*?(?:e[-+]?\d+)?\s?[kmg]?(?:hz|sa?/s))", re.IGNORECASE)


class CsvLayout:
    """How a file's lines are cut into cells, what stands above the samples, and some rows to test guesses against."""

    def __init__(self, source: TextSource) -> None:
        self._source = source
        #: The channels, if sigrok names them in a comment.
        self.sigrok_channels: list[str] = []
        self.delimiter = ","
        self.first_lines = [line for _, line in islice(source.lines(), PREAMBLE_LINES)]
        #: The number of the first line of samples, counted from 1.
        self.first_row_line = self._find_first_row()
        lines_above = self.first_lines[: self.first_row_line - 1]
        self.preamble = "\n".join(lines_above)

        self.first_rows = self._rows_of(self.first_lines[self.first_row_line - 1 :])
        there_are_more = len(self.first_lines) == PREAMBLE_LINES
        later_rows = self._rows_of(source.scattered_lines()) if there_are_more else []
        #: The first rows, then some from all over the file.
        self.rows = self.first_rows + [cells for cells in later_rows if self._is_row(cells)]
        #: A shorter row than this has been cut off.
        self.fewest_columns = 1 + max(index for index, cell in enumerate(self.first_rows[0]) if is_value(cell))

        rows_above = self._rows_of(lines_above)
        self.heading = self.find_heading(rows_above)
        #: A row of units below the heading, if there is one.
        self.units = rows_above[-1] if rows_above and rows_above[-1] is not self.heading else []
        self.most_columns = max(len(self.heading), len(self.first_rows[0]))
        #: Rigol states the first time and the step, and then only counts its samples. Otherwise both are 0.
        self.origin_s, self.step_s = self._find_stated_times()

    def cells(self, line: str) -> list[str]:
        """A comment or a blank row has no cells."""
        if _COMMENT.match(line):
            return []
        try:
            cells = next(csv.reader([line], delimiter=self.delimiter, skipinitialspace=True), [])
        except csv.Error:
            cells = [line]
        cells = [cell.strip() for cell in cells]
        while cells and not cells[-1]:
            cells.pop()
        return cells

    def sample(self, column: int, first_rows_only: bool = False) -> list[str]:
        """The column's cells in `rows`, without the empty ones."""
        rows = self.first_rows if first_rows_only else self.rows
        return [cells[column] for cells in rows if column < len(cells) and cells[column]]

    def title(self, column: int) -> str:
        return self.heading[column] if column < len(self.heading) else ""

    def unit(self, column: int) -> str:
        return self.units[column] if column < len(self.units) else ""

    def find_heading(self, rows_above: list[list[str]]) -> list[str]:
        """The last full row above the samples, unless an earlier one names the time and this gives units."""
        nearest_first = [cells for cells in reversed(rows_above) if len(cells) >= self.fewest_columns]
        if not nearest_first:
            return []
        nearest, *earlier = nearest_first
        gives_an_oscilloscopes_units = "volt" in map(str.lower, nearest)
        if gives_an_oscilloscopes_units:
            for first_name, *other_names in earlier:
                if first_name.lower() in ("x", "x-axis") or "increment" in map(str.lower, other_names):
                    return [first_name, *other_names]
                if first_name.lower() == "source":
                    return ["Time", *other_names]
        return next((cells for cells in nearest_first if any(map(TIME_HEADING.match, cells))), nearest)

    def _rows_of(self, lines: list[str]) -> list[list[str]]:
        return [cells for cells in map(self.cells, lines) if cells]

    def _find_first_row(self) -> int:
        """Also sets the delimiter, and takes note of what the lines above it state."""
        for index, line in enumerate(self.first_lines):
            for delimiter in _DELIMITERS:
                self.delimiter = delimiter
                if self._is_row(self.cells(line)) and not self._is_setting(index):
                    return index + 1
            self._read_preamble(line, line_number=index + 1)
        raise self._source.error("found no rows of logic levels. Expected a trace, a session file or an analyser's CSV")

    def _is_row(self, cells: list[str]) -> bool:
        """Whether these cells look like one row of samples."""
        filled = [cell for cell in cells if cell]
        is_heading = filled == self.sigrok_channels or any(map(TIME_HEADING.match, filled))
        if len(filled) < 2 or is_heading:
            return False
        level_count = sum(level(cell) is not None and cell != "-" for cell in filled)
        is_mostly_levels = is_majority(level_count, of=len(filled))
        # The other cells may be a decoder's text.
        is_mostly_values = is_majority(sum(map(is_value, filled[1:])), of=len(filled[1:]))
        is_time_and_values = is_time(filled[0]) and (level_count > 0 or is_mostly_values)
        return is_mostly_levels or is_time_and_values

    def _is_setting(self, index: int) -> bool:
        """Whether that line is like `Probe Attenuation,1,1,1`, with the heading still to come."""
        lines = self.first_lines[index : index + 1 + _LINES_TO_A_HEADING]
        own_first_cell, *later_first_cells = (next(filter(None, self.cells(line)), "") for line in lines)
        starts_with_a_label = not (is_time(own_first_cell) or is_value(own_first_cell))
        return starts_with_a_label and any(map(TIME_HEADING.match, later_first_cells))

    def _read_preamble(self, line: str, line_number: int) -> None:
        if _DECODED.search(line):
            raise self._source.error(
                "this is an analyser's table of decoded bytes. Export the raw channels instead "
                "(in Saleae Logic: Export Raw Data, as CSV)",
                line_number,
            )
        if rate := _RATE.search(line):
            self._source.state_rate(rate[1], line_number)
        if listed := re.search(r"channels \(\d+/\d+\): *(.*)", line, re.IGNORECASE):
            names = listed[1].replace('"', "").strip(",;\t ")  # a spreadsheet adds quotes and empty cells
            self.sigrok_channels = [name.strip() for name in re.split(r"[,;\t]", names)]

    def _find_stated_times(self) -> tuple[float, float]:
        names = [name.lower() for name in self.heading]
        if {"start", "increment"} <= set(names):
            origin, step = self.unit(names.index("start")), self.unit(names.index("increment"))
        elif stated := re.search(r"t0 ?= ?([-+.\de]+).*tinc ?= ?([-+.\de]+)", " ".join(names)):
            origin, step = stated.groups()
        else:
            return 0, 0
        origin_s, step_s = number(origin), number(step)
        if origin_s is None or step_s is None or step_s < _SHORTEST_STEP_S:
            raise self._source.error("cannot read the start and the increment of its times")
        return origin_s, step_s


def is_value(cell: str) -> bool:
    """Whether a channel could hold it: a level, a voltage or hex digits."""
    return level(cell) is not None or voltage(cell) is not None or bool(HEX.fullmatch(cell))
