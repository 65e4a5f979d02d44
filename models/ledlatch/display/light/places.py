"""Naming a row or a column as the user sees it."""

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.display.description import NO_LED, Display
from ledlatch.display.seven_segment import SEGMENTS

from .states import Grid

_LISTED = 4


def name_place(display: Display, flags: Array, are_columns: bool = False) -> str:
    """Of some packed flags: "digit 2", "rows 3 and 19" or "segment a". Digits count from 1, and pixels from 0."""
    grid, cells = Grid.of(display), display.whole_cells()
    is_chosen = np.unpackbits(flags, count=grid.banks * (grid.columns if are_columns else grid.rows)).astype(bool)
    by_cell = is_chosen.reshape(grid.banks, 1, -1) if are_columns else is_chosen.reshape(grid.banks, -1, 1)
    leds = np.nonzero(np.broadcast_to(by_cell, grid).ravel()[cells] & (cells != NO_LED))
    down, across = (sorted(set(places.tolist())) for places in leds[:2])
    if not down:
        return "a row with no LED"
    if display.kind == "digits":
        if are_columns:
            return _listed("segment", [[*SEGMENTS, "dp"][place] for place in across])
        return _listed("digit", [str(place + 1) for place in down])
    if len(down) == len(cells) > 1:
        return _listed("column", list(map(str, across)))
    return _listed("row", list(map(str, down)))


def _listed(noun: str, names: list[str]) -> str:
    if len(names) == 1:
        return f"{noun} {names[0]}"
    if len(names) > _LISTED:
        return f"{noun}s {', '.join(names[: _LISTED - 1])} and {len(names) - _LISTED + 1} more"
    return f"{noun}s {', '.join(names[:-1])} and {names[-1]}"
