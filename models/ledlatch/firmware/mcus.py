"""The microcontrollers: their memories, and which peripheral can take which pin. Addresses are in data space."""

from collections.abc import Iterator, Mapping
from typing import NamedTuple

from ledlatch.errors import unknown


class Timer(NamedTuple):
    tccra: int
    tccrb: int
    force: int  # holds the FOC bits
    tcnt: int
    icr: int  # 0 for an 8-bit timer
    fine_dividers: bool
    outputs: Mapping[int, str]  # each OCR, and its pin


class UndrawnPeripheral(NamedTuple):
    """A peripheral that we do not draw. It has its pin while any bit of `mask` is set; with no pin, it affects all."""

    name: str
    pin: str
    address: int
    mask: int


class SpiPins(NamedTuple):
    ss: str
    mosi: str
    miso: str
    sck: str


class Family(NamedTuple):
    ports: Mapping[str, int]  # the address of each PIN register
    spi: SpiPins | None
    timers: tuple[Timer, ...]
    undrawn: tuple[UndrawnPeripheral, ...]
    pull_up_disable: tuple[int, int] = (0x55, 0x10)

    def pin_number(self, pin: str) -> int:
        return 8 * self.ports[pin[1]] + int(pin[2]) if pin else 0


class Mcu(NamedTuple):
    name: str
    family: Family
    flash_bytes: int
    ram_end: int
    eeprom_bytes: int


def _ports(letters: str) -> dict[str, int]:
    low, high = enumerate("ABCDEFG"), enumerate("HJKL")
    every = {port: 0x20 + 3 * place for place, port in low} | {port: 0x100 + 3 * place for place, port in high}
    return {letter: every[letter] for letter in letters}


def _narrow(base: int, pins: str) -> Timer:
    return Timer(base, base + 1, base + 1, base + 2, 0, base == 0xB0, dict(enumerate(pins.split(), base + 3)))


def _wide(base: int, pins: str) -> Timer:
    outputs = {base + 8 + 2 * index: pin for index, pin in enumerate(pins.split())}
    return Timer(base, base + 1, base + 2, base + 4, base + 6, False, outputs)


def _each(name: str, pins: str, address: int, mask: int) -> Iterator[UndrawnPeripheral]:
    return (UndrawnPeripheral(name, pin, address, mask) for pin in pins.split())


def _usart(number: int, pins: str) -> Iterator[UndrawnPeripheral]:
    base, (rx, tx, xck) = (0xC0, 0xC8, 0xD0, 0x130)[number], pins.split()
    yield UndrawnPeripheral(f"the receiver of USART{number}", rx, base + 1, 0x10)
    yield UndrawnPeripheral(f"the transmitter of USART{number}", tx, base + 1, 0x08)
    yield UndrawnPeripheral(f"the clock of USART{number}", xck, base + 2, 0xC0)


def _common(twi: str, asynchronous: str = "") -> Iterator[UndrawnPeripheral]:
    yield UndrawnPeripheral("the system clock's prescaler", "", 0x61, 0x0F)
    yield from _each("the TWI (I2C) unit", twi, 0xBC, 0x04)
    yield from _each("timer 2 on its own crystal", asynchronous, 0xB6, 0x20)


_X8 = Family(
    _ports("BCD"),
    SpiPins("PB2", "PB3", "PB4", "PB5"),
    (_narrow(0x44, "PD6 PD5"), _wide(0x80, "PB1 PB2"), _narrow(0xB0, "PB3 PD3")),
    (*_common("PC4 PC5", "PB3 PD3"), *_usart(0, "PD0 PD1 PD4")),
)
_X4 = Family(
    _ports("ABCD"),
    SpiPins("PB4", "PB5", "PB6", "PB7"),
    (_narrow(0x44, "PB3 PB4"), _wide(0x80, "PD5 PD4"), _narrow(0xB0, "PD7 PD6"), _wide(0x90, "PB6 PB7")),
    (*_common("PC0 PC1", "PD7 PD6"), *_usart(0, "PD0 PD1 PB0"), *_usart(1, "PD2 PD3 PD4")),
)
_MEGA = Family(
    _ports("ABCDEFGHJKL"),
    SpiPins("PB0", "PB2", "PB3", "PB1"),
    (
        *(_narrow(0x44, "PB7 PG5"), _wide(0x80, "PB5 PB6 PB7"), _narrow(0xB0, "PB4 PH6")),
        *(_wide(0x90, "PE3 PE4 PE5"), _wide(0xA0, "PH3 PH4 PH5"), _wide(0x120, "PL3 PL4 PL5")),
    ),
    (
        *_common("PD0 PD1", "PB4 PH6"),
        *(*_usart(0, "PE0 PE1 PE2"), *_usart(1, "PD2 PD3 PD5"), *_usart(2, "PH0 PH1 PH2"), *_usart(3, "PJ0 PJ1 PJ2")),
        *_each("the memory bus", " ".join(f"P{port}{bit}" for port in "AC" for bit in range(8)), 0x74, 0x80),
        *_each("the memory bus", "PG0 PG1 PG2", 0x74, 0x80),
    ),
)
_U4 = Family(
    _ports("BCDEF"),
    SpiPins("PB0", "PB2", "PB3", "PB1"),
    (_narrow(0x44, "PB7 PD0"), _wide(0x80, "PB5 PB6 PB7"), _wide(0x90, "PC6")),
    (
        *(*_common("PD0 PD1"), *_usart(1, "PD2 PD3 PD5"), *_each("timer 4", "PC7 PC6", 0xC0, 0xC0)),
        *(*_each("timer 4", "PB6 PB5", 0xC0, 0x30), *_each("timer 4", "PD7 PD6", 0xC2, 0x0C)),
    ),
)
_TINY = Family(
    {"B": 0x36},
    None,
    (Timer(0x4A, 0x53, 0x53, 0x52, 0, False, {0x49: "PB0", 0x48: "PB1"}),),
    (
        UndrawnPeripheral("the system clock's prescaler", "", 0x46, 0x0F),
        *(*_each("timer 1", "PB1 PB0", 0x50, 0x30), *_each("timer 1", "PB4 PB3", 0x4C, 0x30)),
        *_each("the USI", "PB0 PB1 PB2", 0x2D, 0x30),
    ),
    (0x55, 0x40),
)
MCUS = {
    mcu.name: mcu
    for mcu in (
        Mcu("atmega48", _X8, 4 << 10, 0x2FF, 256),
        Mcu("atmega88", _X8, 8 << 10, 0x4FF, 512),
        Mcu("atmega168", _X8, 16 << 10, 0x4FF, 512),
        Mcu("atmega328", _X8, 32 << 10, 0x8FF, 1024),
        Mcu("atmega164", _X4, 16 << 10, 0x4FF, 512),
        Mcu("atmega324", _X4, 32 << 10, 0x8FF, 1024),
        Mcu("atmega644", _X4, 64 << 10, 0x10FF, 2048),
        Mcu("atmega1284", _X4, 128 << 10, 0x40FF, 4096),
        Mcu("atmega1280", _MEGA, 128 << 10, 0x21FF, 4096),
        Mcu("atmega2560", _MEGA, 256 << 10, 0x21FF, 4096),
        Mcu("atmega32u4", _U4, 32 << 10, 0xAFF, 1024),
        Mcu("attiny25", _TINY, 2 << 10, 0xDF, 128),
        Mcu("attiny45", _TINY, 4 << 10, 0x15F, 256),
        Mcu("attiny85", _TINY, 8 << 10, 0x25F, 512),
    )
}


def base_name(name: str) -> str:
    """Without the letters of a low-power or later variant, as in atmega328p."""
    return name.lower().strip().rstrip("pav")


def get_mcu(name: str) -> Mcu:
    if base_name(name) not in MCUS:
        raise unknown("microcontroller", name, MCUS)
    return MCUS[base_name(name)]
