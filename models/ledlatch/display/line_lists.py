"""How a display file lists outputs and pins, as in "data[7..0] !data[9, 8]@2 - row_a"."""

import re
from collections.abc import Mapping
from typing import NamedTuple

from ledlatch.errors import LedlatchError, listing

from .description import Line

NAME = r"[A-Za-z][A-Za-z0-9_]{0,31}"
_SPAN = r"[0-9]{1,9}(?:\.\.[0-9]{1,9})?"
_ITEM = re.compile(
    rf"(?:-|(?P<inverted>!?)(?P<name>{NAME})(?:\[(?P<outputs>[^\[\]]*)\])?(?:@(?P<rows>{_SPAN}))?)(?:[\s,]+|$)"
)
_QUOTED_CHARACTERS = 30


class ListedLines(NamedTuple):
    """One item of a list. It is kept as ranges, so that its size is known before it is written out."""

    name: str  # empty for a place with no LED
    outputs: list[range] | None
    active_high: bool
    rows: range | None  # those after an @

    @property
    def places(self) -> int:
        """How many it fills."""
        return (sum(map(len, self.outputs)) if self.outputs else 1) * len(self.rows or [0])

    def lines(self) -> list[Line]:
        outputs = [output for span in self.outputs for output in span] if self.outputs else [None]
        return [Line(name=self.name, output=output, active_high=self.active_high) for output in outputs]


def read_spans(text: str) -> list[range]:
    """`0..3, 7, 6..4`. Both ends of a span count, and it may run downwards."""
    spans = []
    for word in re.split(r"[\s,]+", text.strip()):
        if not re.fullmatch(_SPAN, word):
            raise LedlatchError(f'expected a number or a span such as 0..7, not "{word[:_QUOTED_CHARACTERS]}"')
        first, last = int(word.partition("..")[0]), int(word.rpartition("..")[2])
        spans.append(range(first, last + 1) if first <= last else range(first, last - 1, -1))
    return spans


def read_list(text: str, lane_bits: Mapping[str, int], active_high: bool) -> list[ListedLines]:
    """`lane_bits` has the length of each lane. Any other name is a pin of the controller."""
    items: list[ListedLines] = []
    position, text = 0, text.strip()
    while position < len(text) or not items:
        item = _ITEM.match(text, position)
        if not item:
            rest = text[position : position + _QUOTED_CHARACTERS]
            raise LedlatchError(
                f'expected outputs such as {next(iter(lane_bits))}[0..7], or a pin\'s name, not "{rest}"'
            )
        position = item.end()
        name = (item["name"] or "").lower()
        outputs = None if item["outputs"] is None else read_spans(item["outputs"])
        _check_outputs(name, outputs, lane_bits)
        rows = read_spans(item["rows"])[0] if item["rows"] else None
        items.append(ListedLines(name, outputs, active_high=active_high != bool(item["inverted"]), rows=rows))
    return items


def _check_outputs(name: str, outputs: list[range] | None, lane_bits: Mapping[str, int]) -> None:
    if outputs is None:
        if name in lane_bits:
            raise LedlatchError(f"{name} is a lane. Say which of its outputs, as in {name}[0..7]")
        return
    if name not in lane_bits:
        raise LedlatchError(f"there is no lane {name}. The lanes are {listing(lane_bits)}")
    highest = max(max(span[0], span[-1]) for span in outputs)
    if highest >= lane_bits[name]:
        raise LedlatchError(f"there is no {name}[{highest}]: that lane's outputs count from 0 to {lane_bits[name] - 1}")
