"""Matching a display's signals to those of a user's design."""

from collections.abc import Mapping
from typing import Any

from ledlatch import LedlatchError
from ledlatch.display import Display
from ledlatch.display.signal_names import ADDRESS, ADDRESS_BUSES, address_signals, by_signal, invert_level

from .hookup import Inverted, Wire, bits_of, one_bit


def connect_display(dut: Any, display: Display, pins: Mapping[str, Any]) -> list[Wire | str]:
    """For each signal in order, its wire, or the level "0" or "1" to which it is tied."""
    given = by_signal(display, pins, _invert)
    if ADDRESS not in display.signals:
        given = _address_bits(dut, display, given) | given
    sources: list[Wire | str] = []
    for signal in display.signals:
        source = given[signal] if signal in given else _named_so(dut, display, signal)
        is_tied = isinstance(source, int) and source in (0, 1)
        sources.append(str(int(source)) if is_tied else one_bit(dut, source, f"{display.name} signal {signal}"))
    return sources


def _invert(source: Any) -> Any:
    return invert_level(source) if isinstance(source, int) else Inverted(source)


def _named_so(dut: Any, display: Display, signal: str) -> str:
    for name in (signal, *display.aliases.get(signal, ())):
        for spelt in (name, name.lower(), name.upper(), f"{name}_n"):
            if hasattr(dut, spelt):
                return spelt
    raise LedlatchError(f'the design has no signal "{signal}" for {display.name}. Give it one, or a level, in `pins`')


def _address_bits(dut: Any, display: Display, given: Mapping[str, Any]) -> dict[str, Any]:
    signals = address_signals(display)
    bus = given.get(ADDRESS)
    if bus is None and signals and not any(signal in given or hasattr(dut, signal) for signal in signals):
        bus = next((name for name in ADDRESS_BUSES if hasattr(dut, name)), None)
    return {} if bus is None else dict(zip(signals, bits_of(dut, bus, len(signals), "the address"), strict=True))
