"""From a part and a board to a bitstream, through Amaranth's platform flow."""

from dataclasses import dataclass
from pathlib import Path
from shlex import join
from typing import Any

from amaranth.hdl import ClockDomain, Module, Signal
from amaranth.lib import io
from amaranth.lib.cdc import FFSynchronizer

from ledlatch import Part
from ledlatch.files import make_folder, replacing, write_text

from .boards import Board, Pll
from .emulator import Emulator
from .flow import connect_pads, find_tools, place_and_route
from .sampling import NOMINAL_CLOCK_HZ, PAD_DELAY_PS, Sampling
from .wiring import PinMap, Wire, plan_wiring, wiring_notes, wiring_table


@dataclass(frozen=True)
class Build:
    part: str
    bitstream: Path | None  # None if timing was missed: such a bitstream must not reach a board
    wiring_file: Path
    log: Path
    wires: list[Wire]
    logic_cells: int
    fmax_hz: int
    sample_clock_hz: int
    min_sample_clock_hz: int
    program_command: str
    flash_command: str  # the same, where that already writes the flash
    notes: list[str]


def build_bitstream(
    part: Part,
    board: Board,
    out_dir: Path,
    *,
    chips: int = 1,
    corner: str | None = None,
    sample_clock_hz: float | None = None,
    pad_delay_ps: int = PAD_DELAY_PS,
    pin_map: PinMap | None = None,
) -> Build:
    sampling = Sampling(part, corner, pad_delay_ps)
    if sample_clock_hz is not None:
        sampling.require(sample_clock_hz)
    pll = board.pll(sample_clock_hz or max(NOMINAL_CLOCK_HZ, sampling.min_clock_hz))
    sampling.require(pll.output_hz)
    wires = plan_wiring(part, chips, board, pin_map or {})
    find_tools(board)
    out_dir = make_folder(out_dir)

    chip = Emulator(part, chips=chips, corner=corner, sample_clock_hz=pll.output_hz, pad_delay_ps=pad_delay_ps)
    platform = board.platform()
    top = _board_top(platform, board, pll, chip, wires)
    placed = place_and_route(platform, board, top, f"--freq {pll.output_hz / 1e6}")
    stem = f"{part.name}-{board.name}"
    bitstream, wiring_file, log = (
        out_dir / f"{stem}{suffix}" for suffix in (board.family.bitstream_suffix, "-wiring.csv", ".log")
    )
    fmax_hz = int(min(clock["achieved"] for clock in placed.report["fmax"].values()) * 1e6)
    met = fmax_hz >= pll.output_hz
    write_text(log, placed.log)
    if met:
        with replacing(bitstream, "wb") as file:
            file.write(placed.bitstream)
        write_text(wiring_file, wiring_table(wires))
    return Build(
        part.name,
        bitstream if met else None,
        wiring_file,
        log,
        wires,
        placed.logic_cells,
        fmax_hz,
        round(pll.output_hz),
        sampling.min_clock_hz,
        join([*board.programmer, str(bitstream)]),
        join([*(board.flasher or board.programmer), str(bitstream)]),
        [*wiring_notes(board, wires), *filter(None, [board.jumpers])],
    )


def _board_top(platform: Any, board: Board, pll: Pll, chip: Emulator, wires: list[Wire]) -> Module:
    m = Module()
    m.submodules.chip = chip

    m.domains.sync = domain = ClockDomain()
    reference = platform.request(platform.default_clk, dir="-")
    reference.io.attrs.pop("GLOBAL", None)
    m.submodules.reference = source = io.Buffer("i", reference)
    locked = Signal()
    m.submodules.pll = pll.instance(source.i, domain.clk, locked)
    platform.add_clock_constraint(domain.clk, pll.output_hz)
    # The emulator is in reset, with its outputs off, from configuration until the PLL locks.
    m.submodules.lock = FFSynchronizer(~locked, domain.rst, init=1)

    connect_pads(m, platform, board, chip, wires)
    return m
