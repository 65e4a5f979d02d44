"""Matching a chip's pins to the signals of a user's design."""

import re
from collections.abc import Mapping
from contextlib import suppress
from typing import Any, NamedTuple

import cocotb
from cocotb.handle import HierarchyObject, LogicArrayObject, LogicObject, PackedObject
from cocotb.simtime import convert, get_sim_time

from ledlatch import LedlatchError, Part
from ledlatch.pin_names import by_pin, essential_pins

_VECTORS = (LogicArrayObject, PackedObject)
_INVERSE = str.maketrans("01LH", "10HL")
#: For each vector that we have written: when, and what. A write cannot be read back in its own instant.
_written: dict[Any, tuple[int, str]] = {}


class Inverted(NamedTuple):
    """A signal that reaches the chip through an inverter, as `Inverted(dut.enable)`. A name takes a `!`."""

    signal: Any


class Wire(NamedTuple):
    """One bit of a handle. Waiting on a single bit of a vector fails in some simulators, so the handle is the whole."""

    handle: Any
    place: int = 0  # in the handle's value as text
    inverted: bool = False

    def read(self) -> str:
        level = str(self.handle.value)[self.place]
        return level.translate(_INVERSE) if self.inverted else level

    def write(self, level: str) -> None:
        level = level.translate(_INVERSE) if self.inverted else level
        if len(self.handle) > 1:
            step, text = _written.get(self.handle, (None, ""))
            text = text if step == get_sim_time() else str(self.handle.value)
            level = text[: self.place] + level + text[self.place + 1 :]
            _written[self.handle] = (int(get_sim_time()), level)
        self.handle.value = level


def now_ps() -> int:
    return round(get_sim_time("ps"))


def precision_ps() -> int:
    return max(1, round(convert(1, "step", to="ps")))


def name_of(handle: Any) -> str:
    return str(handle._name)  # noqa: SLF001 - public in cocotb, which keeps plain names for signals


def path_of(handle: Any) -> str:
    return str(handle._path)  # noqa: SLF001


def one_bit(dut: Any, signal: Any, purpose: str) -> Wire:
    """From a handle, a name in `dut`, `"gpio[3]"` or `(dut.gpio, 3)`; `Inverted` or after a `!`."""
    if isinstance(signal, Inverted) or (isinstance(signal, str) and signal.startswith(("!", "~"))):
        wire = one_bit(dut, signal.signal if isinstance(signal, Inverted) else signal[1:], purpose)
        return wire._replace(inverted=not wire.inverted)
    if isinstance(signal, str):
        signal = _by_name(dut, signal, purpose)
    elif isinstance(signal, LogicObject) and path_of(signal).endswith(("]", ")")):
        with suppress(LedlatchError):
            signal = _by_name(cocotb.top, path_of(signal).removeprefix(f"{path_of(cocotb.top)}."), purpose)
    if isinstance(signal, tuple) and len(signal) == 2:
        vector, index = signal
        vector = _by_name(dut, vector, purpose) if isinstance(vector, str) else vector
        if not isinstance(vector, _VECTORS):
            raise LedlatchError(f"{purpose} needs a vector to take bit {index} of, not {vector!r}")
        if index not in vector.range:
            raise LedlatchError(
                f"{purpose}: {path_of(vector)}[{vector.range.left}:{vector.range.right}] has no bit {index}"
            )
        return Wire(vector, vector.range.index(index))
    if not isinstance(signal, (LogicObject, *_VECTORS)):
        raise LedlatchError(f"{purpose} needs a one-bit signal, not {signal!r}")
    if len(signal) != 1:
        raise LedlatchError(
            f"{purpose} needs a one-bit signal, but {path_of(signal)} has {len(signal)} bits. "
            f'Name one, as in "{name_of(signal)}[0]"'
        )
    return Wire(signal)


def bits_of(dut: Any, vector: Any, count: int, purpose: str) -> list[tuple[Any, int]]:
    """Each bit of a vector, or of the one that has this name in `dut`, from the rightmost."""
    vector = _by_name(dut, vector, purpose) if isinstance(vector, str) else vector
    if not isinstance(vector, _VECTORS) or len(vector) != count:
        raise LedlatchError(f"{purpose} needs a vector of {count} bits, not {vector!r}")
    return [(vector, index) for index in reversed(vector.range)]


def _by_name(scope: Any, path: str, purpose: str) -> Any:
    """A handle, or a vector and an index. Dots lead down through the design."""
    if (whole := getattr(scope, path, None) if path.isidentifier() else None) is not None:
        return whole
    for name, index in re.findall(r"([^.\[\]()]+)|[\[(](-?\d+)[\])]", path):
        if index and isinstance(scope, _VECTORS):
            return scope, int(index)
        try:
            scope = scope[int(index)] if index else getattr(scope, name)
        except (AttributeError, IndexError, KeyError, TypeError):
            has = f". It has: {', '.join(sorted(map(name_of, scope)))}" if isinstance(scope, HierarchyObject) else ""
            raise LedlatchError(f'{name_of(scope)} has no signal "{name or path}" for {purpose}{has}') from None
    return scope


def connect(dut: Any, part: Part, pins: Mapping[str, Any] | None) -> dict[str, Wire | str]:
    """For each input in order, its wire, or the level "0" or "1" to which it is tied."""
    table = part.table
    needed = essential_pins(part)
    if pins is None:
        pins = {pin: pin for pin in part.pins if pin in needed or hasattr(dut, pin)}
    pins = by_pin(part, pins)
    connections: dict[str, Wire | str] = {}
    for pin in part.pins:
        if pin in needed and pin not in pins:
            raise LedlatchError(f"{part.name} pin {pin} ({part.inputs[pin]}) needs a signal or a level in `pins`")
        given = pins.get(pin, int(table.idle[pin]))
        tied = isinstance(given, int) and given in (0, 1)
        connections[pin] = str(int(given)) if tied else one_bit(dut, given, f"{part.name} pin {pin}")
    return connections
