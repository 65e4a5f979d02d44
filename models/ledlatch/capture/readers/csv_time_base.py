"""From a CSV's time column to picoseconds. Each guess is tested against the data, or owned up to."""

import re
from collections.abc import Callable
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.units import SECOND, TIME_UNITS_PS, format_time

from .csv_columns import Column, have_own_times
from .csv_layout import CsvLayout
from .csv_times import EPOCH_PS, has_own_unit, heading_unit_ps, is_time, printed_precision, time_parser
from .csv_values import number
from .source import Source, quoted

#: No instrument prints a mantissa as short as this.
SPREADSHEET_DIGITS = 4
#: More equal steps in a row than this are no coincidence.
_EVEN_STEPS = 8
#: By how much rounding to picoseconds can make two equal steps differ.
_ROUNDING_PS = 2
#: Keeps a count that is a whole sample from being rounded up to the next by an error in its float.
_FLOAT_ERROR = 1e-6


class TimeBase(NamedTuple):
    """A cell becomes a time in two steps: first a whole *count*, of picoseconds or of samples, and then a time."""

    parse_count: Callable[[str], int]
    to_times_ps: Callable[[Array], Array]
    #: The count of a plain 1 in the column, for the bulk parser; 0 if only `parse_count` can read its cells.
    scale: int


def find_time_base(source: Source, layout: CsvLayout, columns: list[Column], time_index: int | None) -> TimeBase:
    """Also tells `source` what the times show about its sample rate and about rounding."""
    if layout.step_s:
        source.state_rate(f"{1 / layout.step_s:.3f}")
        origin_ps = round(layout.origin_s * SECOND)
        return _of_whole_numbers(lambda samples: source.sample_times(samples) + origin_ps)
    if time_index is None:
        return _of_whole_numbers(source.sample_times)
    heading = f"{layout.title(time_index)} {layout.unit(time_index)}".strip()
    cells = [cell for cell in layout.sample(time_index) if is_time(cell)] or ["0.0"]
    are_whole = all(cell.lstrip("-").isdecimal() for cell in cells)
    is_headed_as_samples = heading.lower().startswith("sample") and heading_unit_ps(heading) is None
    if are_whole and is_headed_as_samples:
        return _of_whole_numbers(source.sample_times)
    if are_whole and source.period_ps and layout.sigrok_channels:
        return _of_whole_numbers(_sigrok_times(source, layout, heading, [int(cell) for cell in cells]))

    is_oscilloscope = any(column.volts for column in columns)
    unit_ps = _unit_ps(source, heading, cells[0], are_whole, is_oscilloscope)
    _look_for_rounding(source, cells, unit_ps)
    try:
        parse_ps = time_parser(cells[0], unit_ps)
    except ValueError:
        raise source.error(f"cannot read the time {quoted(cells[0])}", layout.first_row_line) from None
    if is_oscilloscope and not have_own_times(columns):
        _look_for_even_steps(source, [parse_ps(cell) for cell in cells[: len(layout.first_rows)]])
    is_past_a_doubles_reach = abs(number(cells[0]) or 0) * unit_ps >= EPOCH_PS
    needs_exact_parsing = has_own_unit(cells[0]) or is_past_a_doubles_reach
    return TimeBase(parse_count=parse_ps, to_times_ps=lambda ps: ps, scale=0 if needs_exact_parsing else unit_ps)


def mark_rounded(source: Source, how: str) -> None:
    if not source.rounded:
        source.rounded = True
        source.doubt = f"The times have been rounded, as a spreadsheet does when it saves a file: {how}."
        source.notice(f"{source.doubt} Nothing is certain, so use the analyser's own export.")


def _of_whole_numbers(to_times_ps: Callable[[Array], Array]) -> TimeBase:
    return TimeBase(parse_count=time_parser("0", unit_ps=1), to_times_ps=to_times_ps, scale=1)


def _unit_ps(source: Source, heading: str, first_cell: str, are_whole: bool, is_oscilloscope: bool) -> int:
    if stated_ps := heading_unit_ps(heading) or int(source.time_unit_ps or 0):
        return stated_ps
    counts_in_seconds = is_oscilloscope and not are_whole and heading.isalpha()  # they all do
    if counts_in_seconds or has_own_unit(first_cell):
        return SECOND
    names_an_unknown_unit = bool(re.search(r"[(\[].*\w", heading))
    if are_whole or names_an_unknown_unit:
        raise source.error(
            f"its times have no unit that we know in {quoted(heading)}. Give --time-unit, or head the column "
            '"Time [ns]", "Time [us]" or "Sample"'
        )
    source.guess_unit("seconds")
    return SECOND


def _look_for_rounding(source: Source, cells: list[str], unit_ps: int) -> None:
    last_digit, mantissa_digits = printed_precision(cells)
    source.resolution_ps = 0 if has_own_unit(cells[0]) else int(last_digit * unit_ps)
    has_a_spreadsheets_mantissa = 0 < mantissa_digits <= SPREADSHEET_DIGITS
    if has_a_spreadsheets_mantissa and source.resolution_ps > (source.period_ps or 0):
        mark_rounded(source, f"to {mantissa_digits} digits, which is {format_time(source.resolution_ps)} at the end")


def _look_for_even_steps(source: Source, times_ps: list[int]) -> None:
    """An oscilloscope writes every sample, so its rows give its rate."""
    steps_ps = np.diff(times_ps)
    if source.period_ps or len(steps_ps) <= _EVEN_STEPS:
        return
    tolerance_ps = source.resolution_ps + _ROUNDING_PS
    are_even = np.ptp(steps_ps) <= tolerance_ps
    if are_even and steps_ps.min() > tolerance_ps:
        source.state_rate(f"{SECOND / steps_ps.mean():.4e}")


def _sigrok_times(source: Source, layout: CsvLayout, heading: str, counts: list[int]) -> Callable[[Array], Array]:
    """sigrok's times are wrong in their last digit, so they are turned back into samples at the stated rate.

    At 16 MHz, version 0.5 cuts the period to 62 ns and adds that up, starting from sample 1. Later ones
    cut each true time to a whole unit.
    """
    period_ps = source.period_ps or 1
    largest_unit_ps = max(unit_ps for unit_ps in TIME_UNITS_PS.values() if unit_ps <= period_ps)
    units_a_sample = period_ps / (heading_unit_ps(heading) or largest_unit_ps)
    cut_period = max(1, int(units_a_sample))
    is_later_version = counts[0] == 0 or re.search(r"libsigrok (0\.[6-9]|[1-9])", layout.preamble)
    if not is_later_version and all(count % cut_period == 0 for count in counts):
        return lambda counts: source.sample_times(np.round(counts / cut_period).astype(np.int64) - 1)
    return lambda counts: source.sample_times(np.ceil(counts / float(units_a_sample) - _FLOAT_ERROR).astype(np.int64))
