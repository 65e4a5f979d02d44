"""A chip's block diagram: which pin is wired to which register, latch or gate.

This is written from the datasheet's prose, apart from the function table that the golden model
runs. Nothing that builds hardware may read `Part.table`; a test enforces that.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ledlatch import LedlatchError, Part
from ledlatch.pins import Event

MOST_MODE_CLOCKS = 6


@dataclass(frozen=True)
class Active:
    """A pin and the level at which it acts."""

    pin: str
    level: int

    def of(self, signal: Any) -> Any:
        return signal if self.level else ~signal

    @property
    def begins(self) -> Event:
        return Event(self.pin, "rise" if self.level else "fall")

    @property
    def ends(self) -> Event:
        return Event(self.pin, "fall" if self.level else "rise")


def high(pin: str) -> Active:
    return Active(pin, 1)


def low(pin: str) -> Active:
    return Active(pin, 0)


@dataclass(frozen=True)
class Direct:
    """An asynchronous input that fills the shift register, and perhaps the store."""

    when: Active
    value: int
    reaches_store: bool


@dataclass(frozen=True, kw_only=True)
class ModeLogic:
    """Control logic that counts the clocks for which the enable is active, and steers the latch pin.

    A pulse of exactly `pulse_clocks` cuts the latch pin off for two clocks, of which the first takes the mode from it.
    In special mode the latch pin opens a second latch, for the code. From the clock `status_clocks` of a pulse on,
    the shift register then loads what the outputs carry.
    """

    pulse_clocks: int
    status_clocks: int
    power_up_code: int

    @property
    def remembered_clocks(self) -> int:
        return max(self.pulse_clocks + 1, self.status_clocks - 1)


@dataclass(frozen=True)
class Circuit:
    data: str
    clock: str
    store: Active  # clocks the output register, or opens the latch
    transparent: bool
    enable: Active
    push_pull: bool = False  # otherwise a stored 1 pulls its output low, unless it `sources`
    direct: Direct | None = None
    lamp_test: Active | None = None
    sources: bool = False  # a stored 1 drives its output high, and a 0 floats it
    #: The serial output that comes from one more flip-flop, on the falling clock. `direct` fills that one too.
    falling_edge_output: str = ""
    modes: ModeLogic | None = None

    @property
    def latching_edge(self) -> Event:
        return self.store.ends if self.transparent else self.store.begins

    def moves(self, serial_pin: str) -> Active:
        """The level of the clock that brings a new bit to that serial output."""
        return Active(self.clock, int(serial_pin != self.falling_edge_output))


def circuit_of(part: Part) -> Circuit:
    if not (part.file or part.circuit):
        ours: Circuit = import_module(f"{__package__}.chips.{part.name}").CIRCUIT
        return ours
    circuit = part.circuit
    if not isinstance(circuit, Circuit):
        raise LedlatchError(f"{part.reference}: CIRCUIT is not defined as a Circuit, and the Verilog is made from it")
    if not isinstance(circuit.direct, Direct | None) or (circuit.direct and circuit.direct.value not in (0, 1)):
        raise LedlatchError(f"{part.reference}: CIRCUIT direct: expected a Direct whose value is 0 or 1")
    wired = {"data": high(circuit.data), "clock": high(circuit.clock), "store": circuit.store, "enable": circuit.enable}
    wired |= {"direct": circuit.direct.when} if circuit.direct else {}
    wired |= {"lamp_test": circuit.lamp_test} if circuit.lamp_test else {}
    for field, when in wired.items():
        if not isinstance(when, Active):
            raise LedlatchError(f"{part.reference}: CIRCUIT {field}: expected high(PIN) or low(PIN)")
        if when.pin not in part.pins:
            raise LedlatchError(f"{part.reference}: CIRCUIT {field}: {when.pin!r} is not among the inputs")
    if sorted(when.pin for when in wired.values()) != sorted(part.pins):
        raise LedlatchError(f"{part.reference}: CIRCUIT must use each of the inputs once")
    if circuit.falling_edge_output != part.late_serial:
        raise LedlatchError(f"{part.reference}: CIRCUIT falling_edge_output must name the same pin as PART late_serial")
    if (modes := circuit.modes) is not None:
        if not (isinstance(modes, ModeLogic) and 0 < modes.pulse_clocks < modes.status_clocks <= MOST_MODE_CLOCKS):
            raise LedlatchError(
                f"{part.reference}: CIRCUIT modes: expected a ModeLogic with "
                f"0 < pulse_clocks < status_clocks <= {MOST_MODE_CLOCKS}"
            )
        if circuit.direct or circuit.lamp_test or not circuit.transparent:
            raise LedlatchError(f"{part.reference}: CIRCUIT modes need a transparent latch, and no direct or lamp_test")
    return circuit
