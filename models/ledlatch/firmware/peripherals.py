"""The words in which `families.py` describes a microcontroller. Addresses are in data space.

To *draw* a peripheral is to work out the levels that it puts on its pins, which the glue does for the
SPI unit and the ordinary timers. Register and bit names are the AVR datasheets'.
"""

from collections.abc import Mapping
from typing import NamedTuple

#: In place of a pin's number or a register's address, the glue takes this for "none".
ABSENT = 0
_PINS_A_PORT = 8


class RegisterBits(NamedTuple):
    address: int
    mask: int


def bits(address: int, *positions: int) -> RegisterBits:
    return RegisterBits(address=address, mask=sum(1 << position for position in positions))


class SpiPins(NamedTuple):
    ss: str
    mosi: str
    miso: str
    sck: str


class Timer(NamedTuple):
    """The addresses of an 8- or 16-bit timer's registers."""

    tccra: int
    tccrb: int
    force: int  # the register that holds the FOC bits
    tcnt: int
    icr: int  # ABSENT for an 8-bit timer
    fine_dividers: bool  # 32 and 128 too, in place of a clock from outside
    outputs: Mapping[int, str]  # each OCR, and its pin


class UndrawnPeripheral(NamedTuple):
    """One that we do not draw. While any of its `enable` bits is set, its pin is unknown."""

    name: str
    pin: str  # empty for one that affects every pin, such as the system clock's prescaler
    enable: RegisterBits


class Family(NamedTuple):
    """What some microcontrollers share: all but the sizes of their memories."""

    ports: Mapping[str, int]  # by letter, the address of each PIN register
    spi: SpiPins | None
    timers: tuple[Timer, ...]
    undrawn: tuple[UndrawnPeripheral, ...]
    pull_up_disable: RegisterBits

    @property
    def pins(self) -> list[str]:
        return [f"P{port}{bit}" for port in self.ports for bit in range(_PINS_A_PORT)]

    def pin_number(self, pin: str) -> int:
        """A pin such as PB3, as the glue numbers it."""
        if not pin:
            return ABSENT
        port, bit = pin[1], pin[2]
        return _PINS_A_PORT * self.ports[port] + int(bit)


def timer_8_bit(tccra: int, pins: str, fine_dividers: bool = False) -> Timer:
    """In an ATmega its registers follow one another: TCCRA, TCCRB, TCNT, OCRA, OCRB."""
    tccrb, tcnt, ocra = tccra + 1, tccra + 2, tccra + 3
    outputs = {ocra + channel: pin for channel, pin in enumerate(pins.split())}
    return Timer(
        tccra=tccra, tccrb=tccrb, force=tccrb, tcnt=tcnt, icr=ABSENT, fine_dividers=fine_dividers, outputs=outputs
    )


def timer_16_bit(tccra: int, pins: str) -> Timer:
    """TCCRA, TCCRB, TCCRC and a spare byte; then two bytes each for TCNT, ICR, OCRA, OCRB and OCRC."""
    tccrb, tccrc = tccra + 1, tccra + 2
    tcnt, icr, ocra = tccra + 4, tccra + 6, tccra + 8
    outputs = {ocra + 2 * channel: pin for channel, pin in enumerate(pins.split())}
    return Timer(tccra=tccra, tccrb=tccrb, force=tccrc, tcnt=tcnt, icr=icr, fine_dividers=False, outputs=outputs)


def undrawn(name: str, pins: str, enable: RegisterBits) -> list[UndrawnPeripheral]:
    return [UndrawnPeripheral(name=name, pin=pin, enable=enable) for pin in pins.split()]
