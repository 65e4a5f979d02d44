"""Arduino boards, and what their pins are called."""

import re
from typing import NamedTuple

from ledlatch.errors import LedlatchError, unknown

from .mcus import Mcu, get_mcu

ARDUINO_CLOCK_HZ = 16_000_000
#: A slower clock is a number that lacks its unit, and no AVR of ours can be run faster.
_SLOWEST_CLOCK_HZ, _FASTEST_CLOCK_HZ = 1e3, 32e6


class Board(NamedTuple):
    """A microcontroller at a clock rate. A bare one has no numbered pins."""

    mcu: Mcu
    clock_hz: int
    digital_pins: tuple[str, ...] = ()  # the port pins of D0, D1 and so on
    analog_pins: tuple[str, ...] = ()  # and of A0, A1 and so on, whose digital numbers follow those

    def port_pin(self, typed: str) -> str:
        """`D11`, `11`, `A0` or `PB3`, as the last."""
        name, ports = typed.strip().upper(), self.mcu.family.ports
        if re.fullmatch(r"P[A-L][0-7]", name) and name[1] in ports:
            return name
        if numbered := re.fullmatch(r"([DA]?)([0-9]{1,3})", name):
            pins = self.analog_pins if numbered[1] == "A" else self.digital_pins + self.analog_pins
            if int(numbered[2]) < len(pins):
                return pins[int(numbered[2])]
        choices = "a port's bit, from " + ", ".join(f"P{port}0" for port in ports)
        if self.digital_pins:
            choices = f"D0 to D{len(self.digital_pins) - 1}, A0 to A{len(self.analog_pins) - 1}, or {choices}"
        raise LedlatchError(f'{self.mcu.name} has no digital pin "{typed}". Give {choices}')

    def label(self, port_pin: str) -> str:
        """What is printed on the board beside that pin."""
        if port_pin in self.digital_pins:
            return f"D{self.digital_pins.index(port_pin)}"
        if port_pin in self.analog_pins:
            return f"A{self.analog_pins.index(port_pin)}"
        return port_pin


def _arduino(mcu: str, digital: str, analog: str) -> Board:
    return Board(
        mcu=get_mcu(mcu),
        clock_hz=ARDUINO_CLOCK_HZ,
        digital_pins=tuple(digital.split()),
        analog_pins=tuple(analog.split()),
    )


_UNO = _arduino(
    "atmega328p",
    digital="PD0 PD1 PD2 PD3 PD4 PD5 PD6 PD7 PB0 PB1 PB2 PB3 PB4 PB5",
    analog="PC0 PC1 PC2 PC3 PC4 PC5",
)
_MEGA = _arduino(
    "atmega2560",
    # Ten to a line, from D0.
    digital="""
        PE0 PE1 PE4 PE5 PG5 PE3 PH3 PH4 PH5 PH6
        PB4 PB5 PB6 PB7 PJ1 PJ0 PH1 PH0 PD3 PD2
        PD1 PD0 PA0 PA1 PA2 PA3 PA4 PA5 PA6 PA7
        PC7 PC6 PC5 PC4 PC3 PC2 PC1 PC0 PD7 PG2
        PG1 PG0 PL7 PL6 PL5 PL4 PL3 PL2 PL1 PL0
        PB3 PB2 PB1 PB0
    """,
    analog="PF0 PF1 PF2 PF3 PF4 PF5 PF6 PF7 PK0 PK1 PK2 PK3 PK4 PK5 PK6 PK7",
)
_BOARDS = {"uno": _UNO, "nano": _UNO, "mega": _MEGA}


def get_board(name: str | None, mcu: str | None, clock_hz: float | None) -> Board:
    """A board by its `name`, perhaps at another clock; or a bare `mcu` at `clock_hz`."""
    if clock_hz is not None and not _SLOWEST_CLOCK_HZ <= clock_hz <= _FASTEST_CLOCK_HZ:
        raise LedlatchError(f"the clock must be from 1 kHz to 32 MHz, not {clock_hz:g} Hz. Give its unit, as in 16MHz")
    if name is None and mcu and clock_hz:
        return Board(mcu=get_mcu(mcu), clock_hz=round(clock_hz))
    if name is None or mcu:
        raise LedlatchError("give either --board uno|nano|mega, or --mcu and --clock")
    if name.lower() not in _BOARDS:
        raise unknown("board", name, _BOARDS)
    board = _BOARDS[name.lower()]
    return board._replace(clock_hz=round(clock_hz)) if clock_hz else board
