"""What a user may call a display's signals, and what a capture or a design may."""

from collections.abc import Callable, Mapping
from typing import TypeVar

from ledlatch.errors import LedlatchError, listing, unknown
from ledlatch.pin_names import plain, unbarred

from .description import Display, Wire

Value = TypeVar("Value")

#: A name for all the bits of an address at once, which are then the bits of one bus.
ADDRESS = "address"
ADDRESS_BUSES = (ADDRESS, "addr")


def address_signals(display: Display) -> list[str]:
    """From bit 0, if the controller's pins make up an address."""
    is_direct = all(line.output is None for line in display.selects)
    return [line.name for line in display.selects] if display.addresses and is_direct else []


def by_signal(display: Display, given: Mapping[str, Value], invert: Callable[[Value], Value]) -> dict[str, Value]:
    """`given` may also use a role such as `latch`, or a chip's own pin, which an inverter may part from its signal."""
    named: dict[str, Value] = {}
    for name, value in given.items():
        signal, is_inverted = _wire_called(display, name.lower())
        if signal in named:
            raise LedlatchError(f"signal {signal} is given twice, once as {name}")
        named[signal] = invert(value) if is_inverted else value
    return named


def _wire_called(display: Display, name: str) -> Wire:
    if name in display.signals or (name == ADDRESS and address_signals(display)):
        return Wire(name)
    by_role = list(dict.fromkeys(lane.wires[name].signal for lane in display.lanes if name in lane.wires))
    if len(by_role) > 1:
        raise LedlatchError(f"{display.name} has several signals for the {name}. Name one: {listing(by_role)}")
    if by_role:
        return Wire(by_role[0])
    for lane in display.lanes:
        for run in lane.runs:
            if name in (wires := lane.wires_to(run.part)):
                return wires[name]
    raise unknown(f"{display.name} signal", name, display.signals)


def invert_channel(name: str) -> str:
    return name[1:] if name.startswith(("!", "~")) else f"!{name}"


def invert_level(level: int) -> int:
    return 1 - level if level in (0, 1) else level


def spellings(display: Display) -> list[tuple[str, str]]:
    """Each signal with each `spelling` that stands for it, the surest first."""
    found = [(signal, spelling(signal)) for signal in display.signals]
    found += [(signal, spelling(alias)) for signal, aliases in display.aliases.items() for alias in aliases]
    for bit, signal in enumerate(address_signals(display)):
        found += [(signal, name) for name in (f"l{signal}", f"addr{signal}", f"addr{bit}", f"a{bit}")]
    return found


def spelling(name: str) -> str:
    """The same for `OE`, `#OE` and `oe_n`. A name's bar says nothing, since a connector's is often wrong."""
    return plain(unbarred(name))


def split_prefix(name: str) -> tuple[str, str]:
    """`hub75_` and the spelling of `r1`, for `hub75_r1`. A last `_b` is then blue, and no bar."""
    name = name.strip().lower().removesuffix("_n")
    length = max(map(name.rfind, "_. ")) + 1
    return name[:length], plain(name[length:])
