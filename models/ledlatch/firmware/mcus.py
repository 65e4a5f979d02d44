"""The microcontrollers that we run, and the sizes of their memories."""

from typing import NamedTuple

from ledlatch.errors import unknown

from .families import MEGA_U4, MEGA_X0, MEGA_X4, MEGA_X8, TINY_X5
from .peripherals import Family

KB = 1024


class Mcu(NamedTuple):
    name: str
    family: Family
    flash_bytes: int
    ram_end: int  # its last address, where the stack starts
    eeprom_bytes: int


MCUS = {
    mcu.name: mcu
    for mcu in (
        Mcu("atmega48", MEGA_X8, flash_bytes=4 * KB, ram_end=0x2FF, eeprom_bytes=256),
        Mcu("atmega88", MEGA_X8, flash_bytes=8 * KB, ram_end=0x4FF, eeprom_bytes=512),
        Mcu("atmega168", MEGA_X8, flash_bytes=16 * KB, ram_end=0x4FF, eeprom_bytes=512),
        Mcu("atmega328", MEGA_X8, flash_bytes=32 * KB, ram_end=0x8FF, eeprom_bytes=1024),
        Mcu("atmega164", MEGA_X4, flash_bytes=16 * KB, ram_end=0x4FF, eeprom_bytes=512),
        Mcu("atmega324", MEGA_X4, flash_bytes=32 * KB, ram_end=0x8FF, eeprom_bytes=1024),
        Mcu("atmega644", MEGA_X4, flash_bytes=64 * KB, ram_end=0x10FF, eeprom_bytes=2048),
        Mcu("atmega1284", MEGA_X4, flash_bytes=128 * KB, ram_end=0x40FF, eeprom_bytes=4096),
        Mcu("atmega1280", MEGA_X0, flash_bytes=128 * KB, ram_end=0x21FF, eeprom_bytes=4096),
        Mcu("atmega2560", MEGA_X0, flash_bytes=256 * KB, ram_end=0x21FF, eeprom_bytes=4096),
        Mcu("atmega32u4", MEGA_U4, flash_bytes=32 * KB, ram_end=0xAFF, eeprom_bytes=1024),
        Mcu("attiny25", TINY_X5, flash_bytes=2 * KB, ram_end=0xDF, eeprom_bytes=128),
        Mcu("attiny45", TINY_X5, flash_bytes=4 * KB, ram_end=0x15F, eeprom_bytes=256),
        Mcu("attiny85", TINY_X5, flash_bytes=8 * KB, ram_end=0x25F, eeprom_bytes=512),
    )
}


def base_name(name: str) -> str:
    """Without the letters of a low-power or later variant, as in atmega328p."""
    return name.lower().strip().rstrip("pav")


def get_mcu(name: str) -> Mcu:
    if base_name(name) not in MCUS:
        raise unknown("microcontroller", name, MCUS)
    return MCUS[base_name(name)]
