"""Blocks of rows that hold nothing but numbers, parsed without a Python loop.

Most analysers print lines that differ only in their digits. Such a block is one matrix of bytes, and
each number is a weighted sum of some of its columns. Other blocks go to NumPy's slower text parser.
"""

from collections.abc import Sequence
from io import StringIO

import numpy as np

from ledlatch.capture.levels import Array

_ZERO, _NINE = ord("0"), ord("9")
_EXACT_DIGITS = 15  # a double holds that many


def read_numbers(text: str, delimiter: str, columns: Sequence[int], fewest: int, most: int) -> Array | None:
    """A row of floats for each of `columns`; None unless every line has the same `fewest` to `most` cells."""
    first_line = text.partition("\n")[0]
    cells = first_line.split(delimiter)
    ends_in_a_delimiter = not cells[-1].strip()
    cell_count = len(cells) - 1 if ends_in_a_delimiter else len(cells)
    if not fewest <= cell_count <= most:
        return None
    table = _read_aligned(text, len(first_line) + 1, cells, columns)
    if table is not None:
        return table
    # The last column is read too, so that a short row fails.
    read_columns = list(columns) if ends_in_a_delimiter else [*columns, len(cells) - 1]
    try:
        table = np.loadtxt(StringIO(text), delimiter=delimiter, comments=None, usecols=read_columns, ndmin=2).T
    except ValueError:
        return None
    no_row_is_longer = text.count(delimiter) == table.shape[1] * (len(cells) - 1)
    return table[: len(columns)] if no_row_is_longer else None


def _read_aligned(text: str, line_length: int, cells: list[str], columns: Sequence[int]) -> Array | None:
    """`cells` are those of the first line, which every other must match in all but its digits."""
    if (len(text) + 1) % line_length:
        return None
    # With a row for each place in the line, every operation below runs along memory.
    by_place = np.frombuffer(f"{text}\n".encode(), np.uint8).reshape(-1, line_length).T.copy()
    lowest, highest = by_place.min(axis=1), by_place.max(axis=1)
    is_constant = lowest == highest
    is_digit = (lowest >= _ZERO) & (highest <= _NINE)
    if not (is_constant | is_digit).all():
        return None
    table = np.zeros((len(columns), by_place.shape[1]))
    for numbers, column in zip(table, columns, strict=True):
        cell_start = sum(len(cell) + 1 for cell in cells[:column])
        digit_places = [cell_start + at for at, character in enumerate(cells[column]) if character.isdigit()]
        while len(digit_places) > 1 and highest[digit_places[0]] == _ZERO:  # a leading zero in every line
            del digit_places[0]
        whole, _, decimals = cells[column].strip().partition(".")
        is_plain_decimal = (whole + decimals).isdigit()
        if not is_plain_decimal or len(digit_places) > _EXACT_DIGITS:
            return None
        for place in digit_places:
            numbers *= 10
            numbers += by_place[place] - _ZERO
        if decimals:
            numbers /= 10 ** len(decimals)
    return table
