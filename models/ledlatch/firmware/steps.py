"""From a firmware file and its wiring to a report."""

from collections.abc import Iterable, Mapping
from pathlib import Path

from ledlatch.capture.levels import Progress, quietly
from ledlatch.capture.probes.instants import instants
from ledlatch.capture.probes.mapping import map_pins
from ledlatch.capture.report.result import Report
from ledlatch.capture.steps import CheckRequest
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.parts import get_part
from ledlatch.pin_names import by_pin
from ledlatch.pins import frame_event
from ledlatch.timing.intervals import unknown_rules
from ledlatch.timing.monitor import waivers

from .boards import Board, get_board
from .emulator import Emulator
from .trace import write_vcd

MAX_SECONDS = 3600


def run_firmware(
    part: str | Path | Part,
    path: str | Path,
    *,
    pins: Mapping[str, str | int],
    board: str | None = None,
    mcu: str | None = None,
    clock_hz: float | None = None,
    duration_s: float = 1,
    ties: Mapping[str, int] | None = None,
    chips: int = 1,
    corner: str | None = None,
    same_sample: str | None = None,
    waive: Iterable[str] = (),
    vcc_v: float | None = None,
    vcd: str | Path | None = None,
    progress: Progress = quietly,
) -> Report:
    """Run an ELF or Intel hex file on a `board`, or on an `mcu` at `clock_hz`, and check its pins as a capture.

    `pins` maps the chip's pins, or their roles, to the board's. Data and clock default to the SPI
    pins. `vcd` names a file for the trace. Raises `LedlatchError` for bad input or a missing simavr.
    """
    part, target = get_part(part), get_board(board, mcu, clock_hz)
    if not 0 < duration_s <= MAX_SECONDS:
        raise LedlatchError(f"a run lasts more than 0 and at most {MAX_SECONDS:,} s, not {duration_s:g} s")
    given, ties = by_pin(part, pins, (part.serial,)), by_pin(part, ties or {})
    wires = _wires(part, target, {pin: str(name) for pin, name in given.items() if pin != part.serial}, ties)
    channels = {pin: "!" * inverted + target.label(port_pin) for pin, (port_pin, inverted) in wires.items()}
    # A pin that floats is no timing violation here. What it leaves unknown still rules out "clean".
    waived = [*waivers(part, waive), *unknown_rules(part).values()]
    request = CheckRequest(
        part, pins=channels, ties=ties, chips=chips, corner=corner, waive=waived, same_sample=same_sample, vcc_v=vcc_v
    )
    source = Emulator(Path(path), target, [pin for pin, _ in wires.values()], duration_s, _latch(part, target, wires))
    if part.serial in given:
        source.notice(f"{part.serial} is not fed back: the SPI unit always reads 0.")
    report = request.check(source, progress)
    if vcd:
        connections = map_pins(part, source, channels, ties, ())
        write_vcd(Path(vcd), part.pins, instants(source, list(connections.values()), quietly))
    return report


def _wires(part: Part, board: Board, pins: dict[str, str], ties: Mapping[str, int]) -> dict[str, tuple[str, bool]]:
    """For each connected pin, the port pin and whether an inverter is between."""
    table, spi = part.table, board.mcu.family.spi
    wires = {pin: (board.port_pin(name.removeprefix("!")), name.startswith("!")) for pin, name in pins.items()}
    usual = {table.data: spi.mosi, table.clock: spi.sck} if spi else {}
    for role, pin in (("data", table.data), ("clock", table.clock), ("latch", table.latch)):
        if pin not in wires and pin not in ties:
            if pin not in usual or usual[pin] in (port_pin for port_pin, _ in wires.values()):
                raise LedlatchError(f"say which pin drives {pin}, with --pin {role}=PIN")
            wires[pin] = (usual[pin], False)
    return wires


def _latch(part: Part, board: Board, wires: Mapping[str, tuple[str, bool]]) -> tuple[str, int] | None:
    spi, clock, latch = board.mcu.family.spi, wires.get(part.table.clock), wires.get(part.table.latch)
    if not (spi and latch and clock == (spi.sck, False) and latch[0] != spi.sck):
        return None
    return latch[0], int((frame_event(part).edge == "rise") ^ latch[1])
