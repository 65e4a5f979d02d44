"""What people call a chip's pins."""

import re
from collections.abc import Callable, Mapping
from enum import IntEnum
from functools import cache
from string import digits, punctuation
from typing import TypeVar

from .datasheet.part import Part
from .errors import LedlatchError, unknown

Value = TypeVar("Value")

#: For each role: names that can hardly mean anything else, and names that might.
_USUAL = {
    "data": ("mosi copi pico ser ds din sdi sin si sdin serin serialin datain sdata serial", "data dat d a"),
    "clock": ("sck sclk srclk srck shcp cks shiftclk shiftclock sclock", "clk clock ck cp"),
    "latch": ("rclk rck stcp latch lat xlat load le stb strobe ckl latchclk latchclock", "cs ss ce chipselect"),
    "enable": ("oe blank g outputenable", "enable en"),
    "reset": ("srclr sclr mr r", "clr clear reset rst"),
    "set": ("sd", "set preset"),
}
#: What a chip or a bus sends back. It moves as the data does, but is no input.
_ANSWER = re.compile(r"miso|cipo|poci|^(s|sd|d|ser|serial|data)o(ut)?$|^q([a-h]|\d+)s?$")
_PUNCTUATION = str.maketrans("", "", f"{punctuation} ")
_BARRED = re.compile(r"^[/~!]|^n_|[#']$|[_ -](n|b|l|bar)$")


class Likeness(IntEnum):
    """How surely a name means a pin; lower is surer."""

    OWN = 0
    USUAL = 1
    HOLDS_USUAL = 2  # as in spi_mosi
    VAGUE = 3
    HOLDS_VAGUE = 4


@cache
def roles(part: Part) -> dict[str, str]:
    """The pin for each of `data`, `clock`, `latch`, `enable`, and `reset` or `set` if it has one."""
    table = part.table
    blanking = next(row for row in table.rows if row.actions.get("outputs") == "off")
    enable = next(pin for pin, level in blanking.levels.items() if level != table.idle[pin])
    found = {"data": table.data, "clock": table.clock, "latch": table.latch, "enable": enable}
    return found | ({"set" if table.direct.forces == "1" else "reset": table.direct.pin} if table.direct else {})


def essential_pins(part: Part) -> tuple[str, str, str]:
    """Data, clock and latch: the pins that cannot be left at their idle level."""
    return part.table.data, part.table.clock, part.table.latch


def by_pin(part: Part, given: Mapping[str, Value], others: tuple[str, ...] = ()) -> dict[str, Value]:
    """`given` with each role replaced by the part's own name for that pin. `others` are valid names too."""
    named: dict[str, Value] = {}
    for name, value in given.items():
        pin = name if name in part.inputs else roles(part).get(name, name)
        if pin not in part.inputs and pin not in others:
            raise unknown(f"{part.name} pin", name, dict.fromkeys([*part.inputs, *others[:2], *roles(part)]))
        if pin in named:
            raise LedlatchError(f"pin {pin} is given twice, once as {name}")
        named[pin] = value
    return named


def is_barred(name: str) -> bool:
    """Whether a name says that it is active low: `OE#`, `/OE`, `oe_n`, `nOE`."""
    return bool(_BARRED.search(name.strip().lower()) or re.match(r"n[A-Z]", name))


def unbarred(name: str) -> str:
    return _BARRED.sub("", name.strip().lower())


def could_name_a_pin(part: Part) -> Callable[[str], object]:
    """A quick test of a `plain` name. It spares `likeness` nearly all of a large trace's names."""
    words = {word for pair in _USUAL.values() for word in " ".join(pair).split()}
    words |= {pin.removesuffix("_n").replace("_", "") for pin in part.pins}
    inner, whole = "|".join(word for word in words if len(word) > 1), "|".join(words)
    return re.compile(rf"{inner}|^n?({whole})([nbl]|bar)?$").search


def is_vague(name: str) -> bool:
    """Whether boards and designs also use it for other things, as they do `clk`, `cs` and `a`."""
    return any(plain(name) in vague.split() for _, vague in _USUAL.values())


def names_an_output(part: Part, name: str) -> bool:
    return plain(name) in map(plain, part.serial_pins) or bool(_ANSWER.search(plain(name)))


def are_numbered_alike(name: str, other: str) -> bool:
    """As `latch` and `latch2` are."""
    return plain(name) != plain(other) and plain(name).rstrip(digits) == plain(other).rstrip(digits)


def plain(name: str) -> str:
    return name.lower().translate(_PUNCTUATION)


def likeness(part: Part, pin: str, name: str) -> Likeness | None:
    role = next((role for role, own in roles(part).items() if own == pin), None)
    bare = plain(unbarred(name))
    stems = {bare, *filter(lambda stem: len(stem) > 1, (bare.removeprefix("n"), bare.removesuffix("n")))}
    own = pin.removesuffix("_n").replace("_", "")
    if name.strip().lower() == pin or (pin.endswith("_n") and own in stems and name.strip().lower() != own):
        return Likeness.OWN
    usual, vague = (set(names.split()) for names in _USUAL.get(role or "", ("", "")))
    others = {other.removesuffix("_n").replace("_", "") for other in part.pins if other != pin}
    words = {word.lower() for word in re.findall(r"[A-Z]{2,}(?![a-z])|[A-Za-z][a-z]+", name)}
    if stems & others:
        return None
    tests = (stems & {*usual, own}, words & usual, stems & vague, words & vague)
    return next((Likeness(rank) for rank, hit in enumerate(tests, 1) if hit), None)
