"""From a CSV's time column to picoseconds. Each guess is tested against the data, or owned up to."""

import re
from collections.abc import Callable

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.units import SECOND, format_time

from .csv_layout import CsvLayout
from .csv_times import EPOCH_PS, has_own_unit, heading_unit_ps, is_time, printed_resolution, time_parser
from .csv_values import number
from .source import Source, quoted

SPREADSHEET_DIGITS = 4  # no instrument prints a mantissa as short as this


class TimeBase:
    """`parse` turns a cell into a count, and `times` turns counts into picoseconds."""

    def __init__(self, source: Source, layout: CsvLayout, column: int | None) -> None:
        self._source = source
        self.parse: Callable[[str], int]
        self.times: Callable[[Array], Array] = source.sample_times
        #: What a plain number in the column is multiplied by, or 0 if only `parse` can read its cells.
        self.scale = 1
        if layout.step_s:
            source.state_rate(f"{1 / layout.step_s:.3f}")
            self.times = lambda counts: source.sample_times(counts) + round(layout.origin_s * SECOND)
        if column is None or layout.step_s:
            self.parse = time_parser("0", 1)
            return
        heading = f"{layout.title(column)} {layout.unit(column)}".strip()
        cells = [cell for cell in layout.sample(column) if is_time(cell)] or ["0.0"]
        whole = all(cell.lstrip("-").isdecimal() for cell in cells)
        if whole and heading.lower().startswith("sample") and heading_unit_ps(heading) is None:
            self.parse = time_parser("0", 1)
        elif whole and source.period_ps and layout.listed:
            self.parse, self.times = time_parser("0", 1), self._sigrok_times(heading, list(map(int, cells)), layout)
        else:
            volts = any(column.volts for column in layout.columns)
            unit_ps = self._unit_ps(heading, cells[0], whole, volts)
            self._look_for_rounding(cells, unit_ps)
            self.times = lambda counts: counts
            try:
                self.parse = time_parser(cells[0], unit_ps)
            except ValueError:
                raise source.error(f"cannot read the time {quoted(cells[0])}", layout.first_line) from None
            self.scale = 0 if has_own_unit(cells[0]) or abs(number(cells[0]) or 0) * unit_ps >= EPOCH_PS else unit_ps
            if volts and len({column.time for column in layout.columns}) == 1:
                self._look_for_even_steps(cells[: layout.head_rows])

    def _unit_ps(self, heading: str, first: str, whole: bool, volts: bool) -> int:
        source = self._source
        if unit_ps := heading_unit_ps(heading) or int(source.time_unit_ps or 0):
            return unit_ps
        if has_own_unit(first) or (volts and not whole and heading.isalpha()):  # oscilloscopes count in seconds
            return SECOND
        if whole or re.search(r"[(\[].*\w", heading):
            raise source.error(
                f"its times have no unit that we know in {quoted(heading)}. Give --time-unit, or head the column "
                '"Time [ns]", "Time [us]" or "Sample"'
            )
        source.guess_unit("seconds")
        return SECOND

    def _look_for_rounding(self, cells: list[str], unit_ps: int) -> None:
        source, (resolution, digits) = self._source, printed_resolution(cells)
        source.resolution_ps = 0 if has_own_unit(cells[0]) else int(resolution * unit_ps)
        if 0 < digits <= SPREADSHEET_DIGITS and source.resolution_ps > (source.period_ps or 0):
            mark_rounded(source, f"to {digits} digits, which is {format_time(source.resolution_ps)} at the end")

    def _look_for_even_steps(self, cells: list[str]) -> None:
        """An oscilloscope writes every sample, so its rows give its rate."""
        source, steps_ps = self._source, np.diff([self.parse(cell) for cell in cells])
        if not source.period_ps and len(steps_ps) > 8 and np.ptp(steps_ps) <= source.resolution_ps + 2 < steps_ps.min():
            source.state_rate(f"{SECOND / steps_ps.mean():.4e}")

    def _sigrok_times(self, heading: str, counts: list[int], layout: CsvLayout) -> Callable[[Array], Array]:
        """Version 0.5 adds up a period that it has cut to a whole unit, from sample 1. Later ones cut true times."""
        source, period_ps = self._source, self._source.period_ps or 1
        largest_ps = next(unit for unit in (10**12, 10**9, 10**6, 10**3, 1) if unit <= period_ps)
        units = period_ps / (heading_unit_ps(heading) or largest_ps)
        step, is_new = max(1, int(units)), counts[0] == 0 or re.search(r"libsigrok (0\.[6-9]|[1-9])", layout.preamble)
        if not is_new and all(count % step == 0 for count in counts):
            return lambda counts: source.sample_times(np.round(counts / step).astype(np.int64) - 1)
        return lambda counts: source.sample_times(np.ceil(counts / float(units) - 1e-6).astype(np.int64))


def mark_rounded(source: Source, how: str) -> None:
    if not source.rounded:
        source.rounded = True
        source.doubt = f"The times have been rounded, as a spreadsheet does when it saves a file: {how}."
        source.notice(f"{source.doubt} Nothing is certain, so use the analyser's own export.")
