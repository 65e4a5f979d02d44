"""What the emulator saw that the pins alone do not show, in words."""

from ledlatch.capture.readers.source import Source
from ledlatch.units import counted, format_time

from .boards import Board

#: The hints that no capture gives.
FIRMWARE_HINTS = ("crash", "watchdog_reset", "spi_collision", "undrawn_peripheral")
_UNDRAWN = "We do not draw that, so the pin is unknown from then on."


def record_finding(source: Source, board: Board, what: str, time_ps: int, detail: int) -> None:
    """`what` is the glue's word for it, and says what `detail` is: an address, a count, an index or a pin."""
    at = f"at {format_time(time_ps)}"
    family, faults = board.mcu.family, source.faults
    match what:
        case "asleep":
            source.notice(f"The firmware went to sleep for good {at}, which ends the run.")
        case "ss_floats" if family.spi:
            source.notice(
                f"SPI sends ({at}) while its SS pin, {board.label(family.spi.ss)}, floats. On a board, a low there "
                "stops the SPI unit. Make it an output."
            )
        case "crash":
            faults["crash"] = f"The firmware crashed {at}, near address {detail:#x}: a bad instruction or address."
        case "restart":
            faults["crash"] = (
                f"The firmware crashed {at}: it jumped to address 0, as after an interrupt with no handler, a null "
                "function pointer or a broken stack."
            )
        case "watchdog":
            faults["watchdog_reset"] = f"The watchdog reset the microcontroller {at}, which ends the run."
        case "early_latch":
            faults["latch_mid_word"] = (
                f"The chip was latched while the SPI unit was still sending ({counted(detail, 'time')}, first {at}). "
                "Wait for SPIF, then latch."
            )
        case "collision":
            faults["spi_collision"] = f"SPDR was written during a transfer (first {at}), so that byte was lost."
        case "stranger":
            peripheral = family.undrawn[detail]
            if peripheral.pin:
                _add_undrawn(
                    source, f"{board.label(peripheral.pin)} is taken over by {peripheral.name} {at}. {_UNDRAWN}"
                )
            else:
                _add_undrawn(
                    source, f"The firmware sets {peripheral.name} {at}. We ignore it, so later times are wrong."
                )
        case "outside_clock":
            pin = next(channel.name for channel in source.channels if family.pin_number(channel.key) == detail)
            _add_undrawn(source, f"{pin} is taken over by a timer with a clock from outside {at}. {_UNDRAWN}")


def _add_undrawn(source: Source, text: str) -> None:
    """All such findings share one hint. Each is said once, however often the firmware is run."""
    before = source.faults.get("undrawn_peripheral", "")
    if text not in before:
        source.faults["undrawn_peripheral"] = f"{before} {text}".strip()
