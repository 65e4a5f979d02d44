"""The glue's command line. Each group is a word and then numbers, in the order in which `glue/*.c` reads them."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

from .boards import Board
from .peripherals import ABSENT, Family, Timer

#: The glue reads this many compare outputs for every timer.
_OUTPUTS_A_TIMER = 3
_NOT_A_LATCH = -1


class LatchEdge(NamedTuple):
    """A port pin that latches the chips by going to `level`. It must not do so while the SPI unit is sending."""

    pin: str
    level: int


def glue_arguments(
    board: Board, cycles: int, judged_from: int, pins: Sequence[str], latch: LatchEdge | None
) -> list[str]:
    """For a run of `cycles` that reports these port pins, one in each slot of its codes.

    Misuse of the SPI unit is only reported from the cycle `judged_from` on.
    """
    words = [board.mcu.name, board.clock_hz, cycles, judged_from, *_groups(board.mcu.family, pins, latch)]
    return [str(word) for word in words]


def _groups(family: Family, pins: Sequence[str], latch: LatchEdge | None) -> Iterator[str | int]:
    yield from ("pud", family.pull_up_disable.address, family.pull_up_disable.mask)
    for address in family.ports.values():
        yield from ("port", address)
    if spi := family.spi:
        yield "spi"
        yield from map(family.pin_number, (spi.ss, spi.mosi, spi.miso, spi.sck))
    for timer in family.timers:
        can_drive_our_pins = any(pin in pins for pin in timer.outputs.values())
        if can_drive_our_pins:  # drawing a timer costs time on every tick
            yield from _timer_group(family, timer)
    for number, peripheral in enumerate(family.undrawn):
        if not peripheral.pin or peripheral.pin in pins:
            enable = peripheral.enable
            yield from ("stranger", number, family.pin_number(peripheral.pin), enable.address, enable.mask)
    for pin in pins:
        latches_at = latch.level if latch and pin == latch.pin else _NOT_A_LATCH
        yield from ("pin", family.pin_number(pin), latches_at)


def _timer_group(family: Family, timer: Timer) -> Iterator[str | int]:
    yield from ("timer", timer.tccra, timer.tccrb, timer.force, timer.tcnt, timer.icr, int(timer.fine_dividers))
    for ocr, pin in timer.outputs.items():
        yield from (ocr, family.pin_number(pin))
    for _ in range(_OUTPUTS_A_TIMER - len(timer.outputs)):
        yield from (ABSENT, ABSENT)
