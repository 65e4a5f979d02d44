"""A chip's block diagram: which pin is wired to which register, latch or gate.

This is written from the datasheet's prose, apart from the function table that the golden model
runs. Nothing that builds hardware may read `Part.table`; a test enforces that.
"""

from dataclasses import dataclass
from importlib import import_module
from typing import Any

from ledlatch import Part
from ledlatch.pins import Event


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


@dataclass(frozen=True)
class Circuit:
    data: str
    clock: str
    store: Active  # clocks the output register, or opens the latch
    transparent: bool
    enable: Active
    push_pull: bool = False  # otherwise a stored 1 pulls its output low
    direct: Direct | None = None
    lamp_test: Active | None = None

    @property
    def latching_edge(self) -> Event:
        return self.store.ends if self.transparent else self.store.begins


def circuit_of(part: Part) -> Circuit:
    circuit: Circuit = import_module(f"{__package__}.chips.{part.name}").CIRCUIT
    return circuit
