"""A display's pictures as JSON. There can be millions of duties, so they are written as tables of bytes."""

import json
from collections.abc import Iterator
from functools import cache
from math import prod

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.display.report import DisplayReport
from ledlatch.units import NS

#: A duty has twice this many decimals, looked up in two halves.
_HALF_DIGITS = 4
_HALF = 10**_HALF_DIGITS


def display_object(shown: DisplayReport) -> Iterator[str]:
    head = {
        "name": shown.display.name,
        "chain": shown.display.chain,
        "refresh_hz": shown.refresh_hz,
        "picture_count": shown.picture_count,
    }
    yield json.dumps(head).removesuffix("}") + ', "pictures": ['
    shape = shown.pictures[0].duty.shape
    # Four bytes of text are copied faster as one number. Their zeros are dropped at the end.
    cells = np.zeros(shape, [("units", "u4"), ("high", "u4"), ("low", "u4"), ("after", f"S{2 * len(shape)}")])
    cells["after"] = _separators(shape)
    for number, picture in enumerate(shown.pictures):
        facts: dict[str, object] = {"start_ns": picture.start_ps / NS, "end_ns": picture.end_ps / NS}
        if picture.text is not None:
            facts["text"] = picture.text
        _fill_in(cells, picture.duty)
        duty = "[" * len(shape) + cells.tobytes().translate(None, b"\0").decode()
        yield f'{"," * bool(number)}\n  {json.dumps(facts).removesuffix("}")}, "duty": {duty}}}'
    yield "\n ]}"


def _separators(shape: tuple[int, ...]) -> Array:
    """What follows each number in nested lists of this shape."""
    after = np.full(shape, b",", f"S{2 * len(shape)}")
    for depth in range(1, len(shape)):
        after.reshape(-1, prod(shape[-depth:]))[:, -1] = b"]" * depth + b"," + b"[" * depth
    after.flat[-1] = b"]" * len(shape)
    return after


@cache
def _texts() -> tuple[Array, Array]:
    """By half, its digits without their trailing zeros; and then all again with them. Also what comes before."""
    full = [b"%0*d" % (_HALF_DIGITS, number) for number in range(_HALF)]
    halves = np.array([*(text.rstrip(b"0") for text in full), *full], f"S{_HALF_DIGITS}")
    return halves.view(np.uint32), np.array([b"0", b"0.", b"1", b"null"]).view(np.uint32)


def _fill_in(cells: Array, duty: Array) -> None:
    halves, units = _texts()
    scaled = np.rint(duty * _HALF**2)
    is_unknown, is_whole = np.isnan(scaled), scaled >= _HALF**2
    scaled[is_unknown | is_whole] = 0
    decimals = scaled.astype(np.int32)
    high = decimals // _HALF
    low = decimals - high * _HALF
    cells["units"] = units.take((decimals > 0) + 2 * is_whole + 3 * is_unknown)
    cells["high"] = halves.take(high + _HALF * (low > 0))
    cells["low"] = halves.take(low)
