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
    cells = np.zeros(shape, [("units", "S2"), ("high", "S4"), ("low", "S4"), ("after", f"S{2 * len(shape)}")])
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
def _digits() -> tuple[Array, Array]:
    """Each half's text: in full, and without its trailing zeros."""
    full = [b"%0*d" % (_HALF_DIGITS, number) for number in range(_HALF)]
    return np.array(full), np.array([text.rstrip(b"0") for text in full], f"S{_HALF_DIGITS}")


def _fill_in(cells: Array, duty: Array) -> None:
    full, short = _digits()
    is_unknown = np.isnan(duty)
    scaled = np.rint(np.where(is_unknown, 0, duty) * _HALF**2).astype(np.int32)
    high, low = np.divmod(scaled % _HALF**2, _HALF)
    cells["units"] = np.where(high | low, b"0.", np.where(scaled, b"1", b"0"))
    cells["high"] = np.where(low, full.take(high), short.take(high))
    cells["low"] = short.take(low)
    cells["units"][is_unknown], cells["high"][is_unknown] = b"nu", b"ll"
