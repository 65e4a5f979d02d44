"""Which columns of a CSV are times, and which are channels of what sort. Each guess is tested against the rows."""

import re
from dataclasses import dataclass
from itertools import takewhile
from typing import NamedTuple

from .csv_layout import HEX, TIME_HEADING, CsvLayout, is_value
from .csv_values import level, number, voltage

_VOLTS = re.compile(r"[(\[]m?v(olts?)?[)\]]|^volts?$|-analog$", re.IGNORECASE)
_MILLIVOLTS = re.compile(r"[(\[]mv[)\]]", re.IGNORECASE)
#: So many numbers other than 0 and 1 make a column one of volts. Fewer are taken for damage, and named as that.
_NUMBERS_THAT_MEAN_VOLTS = 3
_NOT_PACKED = 0


@dataclass(frozen=True)
class Column:
    """A channel's values, and the column that times them."""

    index: int
    name: str
    time_index: int | None  # None if the rows are simply one sample each
    volts: bool = False
    unit_v: float = 1  # what a 1 stands for in a column of volts
    radix: int = _NOT_PACKED  # if it packs all the channels in one number
    bits: range | None = None  # their indices, from the right, if its heading states them
    decoded: bool = False


class _TimeColumns(NamedTuple):
    used: list[int]  # several, if each channel has times of its own
    #: Others that are no channels either, such as a count of samples beside the real time.
    spare: frozenset[int] = frozenset()

    def of(self, channel: int) -> int | None:
        """The nearest to its left."""
        if not self.used:
            return None
        return max((index for index in self.used if index < channel), default=self.used[0])


def find_columns(layout: CsvLayout) -> list[Column]:
    times = _find_times(layout)
    names = _channel_names(layout, times)
    # A quiet channel beside one of volts may show nothing but 0, so CH2 holds volts if CH1 does.
    families_of_volts = {_family(name) for index, name in names.items() if _holds_volts(layout, index)}
    columns = []
    for index, name in names.items():
        radix = _radix(layout, index, is_only_channel=len(names) == 1)
        if radix == _NOT_PACKED and _is_decoders(layout, index):
            columns.append(Column(index, name, time_index=times.of(index), decoded=True))
            continue
        volts = _family(name) in families_of_volts and radix == _NOT_PACKED
        unit_v = 1e-3 if _MILLIVOLTS.search(f"{name}({layout.unit(index)})") else 1
        columns.append(Column(index, name, time_index=times.of(index), volts=volts, unit_v=unit_v, radix=radix))
    return columns


def have_own_times(columns: list[Column]) -> bool:
    return len({column.time_index for column in columns}) > 1


def _family(name: str) -> str:
    return re.sub(r"\d+", "", name)


def _find_times(layout: CsvLayout) -> _TimeColumns:
    heading = layout.heading
    if layout.step_s:  # X only counts the samples, and the columns that state the times are otherwise empty
        spare = frozenset(
            index for index, name in enumerate(heading) if name.upper() == "X" or not layout.sample(index)
        )
        return _TimeColumns(used=[0] if 0 in spare else [], spare=spare)
    # A channel may well be called T_DIN or SAMPLE, but time does not stay at 0 or 1.
    named = (index for index, name in enumerate(heading) if TIME_HEADING.match(name))
    candidates = [index for index in named if layout.sample(index) and not _holds_levels(layout, index)]
    if not candidates:
        return _TimeColumns(used=_find_nameless_time(layout))
    # A real time beats a count of samples, and that beats a count of rows.
    best = min(candidates, key=lambda index: (heading[index].lower().startswith("sample"), _counts_rows(layout, index)))
    alike = [index for index in candidates if heading[index] == heading[best]]
    each_has_channels_after_it = all(index + 1 not in alike for index in alike)
    return _TimeColumns(used=alike if each_has_channels_after_it else [best], spare=frozenset(candidates))


def _find_nameless_time(layout: CsvLayout) -> list[int]:
    """The first filled column, unless it holds levels; or the second, if the first only numbers the rows."""
    first_row = layout.rows[0]
    all_are_channels = len(layout.sigrok_channels) == len(first_row)
    if all_are_channels:
        return []

    def has_other_than_levels(index: int) -> bool:
        return any(level(cell) is None for cell in layout.sample(index))

    first_two = [index for index, cell in enumerate(first_row) if cell][:2]
    leading = list(takewhile(has_other_than_levels, first_two))
    return leading[-1:] if leading and _counts_rows(layout, leading[0]) else leading[:1]


def _holds_levels(layout: CsvLayout, index: int) -> bool:
    cells = layout.sample(index)
    could_be_two_times = len(cells) <= 2 and len(set(cells)) == len(cells)  # such as 0 and 1
    return all(level(cell) is not None for cell in cells) and not could_be_two_times


def _counts_rows(layout: CsvLayout, index: int) -> bool:
    cells = layout.sample(index, first_rows_only=True)
    return any(cells == [str(first + row) for row in range(len(cells))] for first in (0, 1))


def _channel_names(layout: CsvLayout, times: _TimeColumns) -> dict[int, str]:
    """By column. One that has no name gets sigrok's from its comment, or else a number."""
    not_channels = {*times.used, *times.spare}
    names = {index: name for index, name in enumerate(layout.heading) if name and index not in not_channels}
    if names:
        nameless = [index for index, name in names.items() if name.lower() == "logic"]  # sigrok's usual heading
    else:
        last_time = max(times.used, default=-1)
        nameless = [index for index, cell in enumerate(layout.rows[0]) if index > last_time and is_value(cell)]
    listed = layout.sigrok_channels
    list_fits = bool(listed) and len(nameless) <= len(listed) <= len(names or nameless)
    stand_ins = listed if list_fits else [str(count) for count in range(len(nameless))]
    return names | dict(zip(nameless, stand_ins, strict=False))


def _is_decoders(layout: CsvLayout, index: int) -> bool:
    """A decoder writes text, or bytes with X or nothing between them. A damaged channel is still mostly readable."""
    cells = layout.sample(index)
    known = [cell for cell in cells if cell.lower() != "x"]
    has_holes = len(known) < len(layout.rows) and not _is_labelled_volts(layout, index)
    holds_bytes = has_holes and all(map(HEX.fullmatch, known))
    readable = [cell for cell in known if level(cell) is not None or (voltage(cell) is not None and not holds_bytes)]
    return not cells or 2 * len(readable) < len(known)


def _is_labelled_volts(layout: CsvLayout, index: int) -> bool:
    return bool(_VOLTS.search(layout.title(index)) or _VOLTS.search(f"({layout.unit(index)})"))


def _holds_volts(layout: CsvLayout, index: int) -> bool:
    other_numbers = sum(number(cell) not in (None, 0, 1) for cell in layout.sample(index))
    return _is_labelled_volts(layout, index) or other_numbers >= _NUMBERS_THAT_MEAN_VOLTS


def _radix(layout: CsvLayout, index: int, is_only_channel: bool) -> int:
    """The base of the numbers in which the column packs channels. A lone column of whole numbers does that."""
    cells, title = layout.sample(index), layout.title(index)
    if stated := re.search(r"[(\[](hex|bin|dec)", title, re.IGNORECASE):
        return {"hex": 16, "bin": 2, "dec": 10}[stated[1].lower()]
    holds_whole_numbers = all(map(HEX.fullmatch, cells))
    if not is_only_channel or _is_labelled_volts(layout, index) or not holds_whole_numbers:
        return _NOT_PACKED
    if all(cell.lower().startswith("0b") and cell[2:] for cell in cells):
        return 2
    if any(re.search(r"[a-f]|0x", cell, re.IGNORECASE) for cell in cells):
        return 16
    # 10 and 11 may be decimal, but a file with 101 and never a 2 is not.
    has_three_digits = max(map(len, cells), default=0) >= 3
    if has_three_digits and not re.search("[2-9]", "".join(cells)):
        return 2
    has_other_than_levels = bool(set(cells) - set("01xX"))
    is_named_like_a_bus = bool(re.match(r"data|value|bus", title, re.IGNORECASE))
    return 10 if has_other_than_levels or is_named_like_a_bus else _NOT_PACKED
