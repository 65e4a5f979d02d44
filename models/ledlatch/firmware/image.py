"""An ELF or Intel hex file as the contents of the flash and the EEPROM."""

import re
import struct
from pathlib import Path

from ledlatch.errors import LedlatchError
from ledlatch.files import read_head

from .elf import ELF_SIGNATURE, elf_segments
from .intel_hex import hex_segments
from .mcus import MCUS, Mcu

MAX_BYTES = 32 << 20  # an ELF file is mostly debugging information
#: Where the AVR linker puts the EEPROM's contents; and the fuses, lock bits and signatures, which we ignore.
_EEPROM = range(0x810000, 0x820000)
_FUSES_AND_SIGNATURES = range(0x820000, 0x860000)

_ERASED_BYTE, _ERASED_WORD = b"\xff", 0xFFFF
#: For each jump instruction: which bits of its first word are fixed, and what they are.
_JUMPS = {"rjmp": (0xF000, 0xC000), "jmp": (0xFE0E, 0x940C)}
#: The C start-up code, which shows the size of the RAM that it was built for.
_STACK_SET_UP = re.compile(
    rb"\x11\x24"  # eor r1, r1
    rb"\x1f\xbe"  # out SREG, r1
    rb"(?P<low>[\xc0-\xcf][\xe0-\xef])"  # ldi r28, the low byte of the RAM's end
    rb"(?P<high>[\xd0-\xdf][\xe0-\xef])"  # ldi r29, its high byte
    rb"\xde\xbf"  # out SPH, r29
)


def load_image(path: Path, mcu: Mcu) -> bytes:
    """The whole flash, and then the whole EEPROM."""
    content = read_head(path, MAX_BYTES, MAX_BYTES)
    flash = bytearray(_ERASED_BYTE * mcu.flash_bytes)
    eeprom = bytearray(_ERASED_BYTE * mcu.eeprom_bytes)
    is_elf = content.startswith(ELF_SIGNATURE)
    try:
        for address, data in elf_segments(content, mcu) if is_elf else hex_segments(content):
            if address in _EEPROM:
                _place(data, address - _EEPROM.start, eeprom, f"EEPROM of the {mcu.name}")
            elif address not in _FUSES_AND_SIGNATURES:
                _place(data, address, flash, f"flash of the {mcu.name}")
        _require_a_program(flash, is_surely_avr=is_elf)
        _require_our_stack(flash, mcu)
    except LedlatchError as error:
        raise LedlatchError(f"{path}: {error}") from None
    return bytes(flash + eeprom)


def _place(data: bytes, address: int, memory: bytearray, memory_name: str) -> None:
    end = address + len(data)
    if end > len(memory):
        raise LedlatchError(
            f"it has data up to address {end - 1:#x}, and the {memory_name} is {len(memory):,} bytes. It is too "
            "large, or for another chip or architecture"
        )
    memory[address:end] = data


def _require_a_program(flash: bytearray, is_surely_avr: bool) -> None:
    (first_word,) = struct.unpack_from("<H", flash)
    if first_word == _ERASED_WORD:
        raise LedlatchError("it has no program at address 0")
    starts_with_a_jump = any(first_word & fixed_bits == opcode for fixed_bits, opcode in _JUMPS.values())
    if not (is_surely_avr or starts_with_a_jump):
        raise LedlatchError("it does not start with an AVR jump, so it seems to be for another architecture")


def _require_our_stack(flash: bytearray, mcu: Mcu) -> None:
    """A hex file does not name its chip, but the stack that it sets up may give it away."""
    set_up = _STACK_SET_UP.search(flash)
    if not set_up:
        return
    ram_end = _ldi_operand(set_up["high"]) << 8 | _ldi_operand(set_up["low"])
    fitting = [other.name for other in MCUS.values() if other.ram_end == ram_end]
    if fitting and ram_end != mcu.ram_end:
        raise LedlatchError(f"going by its stack, it was built for the {' or '.join(fitting)}, not the {mcu.name}")


def _ldi_operand(instruction: bytes | bytearray) -> int:
    """Each of its two bytes holds half of the operand, in its low four bits."""
    low_byte, high_byte = instruction
    return (high_byte & 0x0F) << 4 | (low_byte & 0x0F)
