"""From a firmware file and its wiring to a report."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import NamedTuple

from ledlatch.capture.diagnosis.waivers import sort_waivers
from ledlatch.capture.levels import Progress, quietly
from ledlatch.capture.probes.instants import instants
from ledlatch.capture.report.result import Report
from ledlatch.capture.steps import CheckRequest
from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.parts import get_part
from ledlatch.pin_names import by_pin
from ledlatch.pins import frame_event
from ledlatch.timing.intervals import unknown_rules

from .boards import Board, get_board
from .emulator import Emulator
from .findings import FIRMWARE_HINTS
from .glue_arguments import LatchEdge
from .trace import write_vcd

MAX_SECONDS = 3600


class _Wire(NamedTuple):
    """From a pin of the microcontroller to a pin of the chip, perhaps through an inverter."""

    port_pin: str
    inverted: bool

    def channel_name(self, board: Board) -> str:
        label = board.label(self.port_pin)
        return f"!{label}" if self.inverted else label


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
    from_s: float | None = None,
    to_s: float | None = None,
    vcd: str | Path | None = None,
    progress: Progress = quietly,
) -> Report:
    """Run an ELF or Intel hex file on a `board`, or on an `mcu` at `clock_hz`, and check its pins as a capture.

    `pins` maps the chip's pins, or their roles, to the board's. Data and clock default to the SPI
    pins. Only what comes after `from_s` is judged, and `to_s` ends the run in place of `duration_s`.
    `vcd` names a file for the trace. Raises `LedlatchError` for bad input or a missing simavr.
    """
    part = get_part(part)
    target = get_board(board, mcu, clock_hz)
    duration_s = duration_s if to_s is None else to_s
    if not 0 < duration_s <= MAX_SECONDS:
        raise LedlatchError(f"a run lasts more than 0 and at most {MAX_SECONDS:,} s, not {duration_s:g} s")
    if from_s is not None and from_s >= duration_s:
        raise LedlatchError(f"the run ends at {duration_s:g} s, so nothing comes after --from. Give a later --to")
    given = by_pin(part, pins, others=(part.serial,))
    ties = by_pin(part, ties or {})
    inputs = {pin: str(name) for pin, name in given.items() if pin != part.serial}
    wires = _wire_up(part, target, inputs, ties)
    channels = {pin: wire.channel_name(target) for pin, wire in wires.items()}
    waived = sort_waivers(part, waive, other_hints=FIRMWARE_HINTS)
    # A pin that floats is no timing violation here. What it leaves unknown still rules out "clean".
    waived = waived._replace(rules=waived.rules.union(unknown_rules(part).values()))
    request = CheckRequest(
        part,
        pins=channels,
        ties=ties,
        chips=chips,
        corner=corner,
        waive=waived,
        same_sample=same_sample,
        vcc_v=vcc_v,
        from_s=from_s,
    )
    port_pins = [wire.port_pin for wire in wires.values()]
    source = Emulator(Path(path), target, port_pins, duration_s, from_s or 0, _latch_after_spi(part, target, wires))
    if part.serial in given:
        source.notice(f"{part.serial} is not fed back: the SPI unit always reads 0.")
    report = request.check(source, progress)
    if vcd:
        connections = request.connect(source).connections
        write_vcd(Path(vcd), part.pins, instants(source, list(connections.values()), quietly))
    return report


def _wire_up(part: Part, board: Board, pins: dict[str, str], ties: Mapping[str, int]) -> dict[str, _Wire]:
    """The wire to each pin of the chip that has one. Data and clock go to the SPI pins, if those are free."""
    table, spi = part.table, board.mcu.family.spi
    wires = {
        pin: _Wire(port_pin=board.port_pin(name.removeprefix("!")), inverted=name.startswith("!"))
        for pin, name in pins.items()
    }
    defaults = {table.data: spi.mosi, table.clock: spi.sck} if spi else {}
    for role, pin in (("data", table.data), ("clock", table.clock), ("latch", table.latch)):
        if pin in wires or pin in ties:
            continue
        taken = {wire.port_pin for wire in wires.values()}
        if pin not in defaults or defaults[pin] in taken:
            raise LedlatchError(f"say which pin drives {pin}, with --pin {role}=PIN")
        wires[pin] = _Wire(port_pin=defaults[pin], inverted=False)
    return wires


def _latch_after_spi(part: Part, board: Board, wires: Mapping[str, _Wire]) -> LatchEdge | None:
    """The latching edge, if the SPI unit clocks the chip. Only then can a latch come too early for it."""
    spi, latch = board.mcu.family.spi, wires.get(part.table.latch)
    if spi is None or latch is None:
        return None
    spi_clocks_the_chip = wires.get(part.table.clock) == _Wire(port_pin=spi.sck, inverted=False)
    clocks_are_tied = latch.port_pin == spi.sck
    if clocks_are_tied or not spi_clocks_the_chip:
        return None
    chip_latches_when_high = frame_event(part).edge == "rise"
    return LatchEdge(pin=latch.port_pin, level=int(chip_latches_when_high != latch.inverted))
