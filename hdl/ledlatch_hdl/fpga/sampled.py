"""The sampled style on a board: the emulator, clocked by the board's PLL."""

from dataclasses import dataclass
from pathlib import Path
from typing import Any

from amaranth.hdl import ClockDomain, Module, Signal
from amaranth.lib import io
from amaranth.lib.cdc import FFSynchronizer

from ledlatch import Part
from ledlatch.files import make_folder

from .boards import Board, Pll
from .build import Build, write_build
from .emulator import Emulator
from .flow import connect_pads, find_tools, place_and_route
from .sampling import NOMINAL_CLOCK_HZ, PAD_DELAY_PS, Sampling
from .wiring import PinMap, Wire, plan_wiring


@dataclass(frozen=True)
class SampledBuild:
    files: Build
    fmax_hz: int
    sample_clock_hz: int
    min_sample_clock_hz: int


def choose_pll(sampling: Sampling, board: Board, sample_clock_hz: float | None = None) -> Pll:
    """Raises `LedlatchError` if the board cannot make a clock that meets the datasheet."""
    if sample_clock_hz is not None:
        sampling.require(sample_clock_hz)
    pll = board.pll(sample_clock_hz or max(NOMINAL_CLOCK_HZ, sampling.min_clock_hz))
    sampling.require(pll.output_hz)
    return pll


def build_sampled(
    part: Part,
    board: Board,
    out_dir: Path,
    *,
    chips: int = 1,
    corner: str | None = None,
    sample_clock_hz: float | None = None,
    pad_delay_ps: int | None = None,
    pin_map: PinMap | None = None,
) -> SampledBuild:
    pad_delay_ps = PAD_DELAY_PS if pad_delay_ps is None else pad_delay_ps
    sampling = Sampling(part, corner, pad_delay_ps)
    pll = choose_pll(sampling, board, sample_clock_hz)
    wires = plan_wiring(part, chips, board, pin_map or {})
    find_tools(board)
    out_dir = make_folder(out_dir)

    chip = Emulator(part, chips=chips, corner=corner, sample_clock_hz=pll.output_hz, pad_delay_ps=pad_delay_ps)
    platform = board.platform()
    top = _board_top(platform, board, pll, chip, wires)
    placed = place_and_route(platform, board, top, f"--freq {pll.output_hz / 1e6}")
    fmax_hz = int(min(clock["achieved"] for clock in placed.report["fmax"].values()) * 1e6)
    return SampledBuild(
        files=write_build(part, board, out_dir, placed, wires, accepted=fmax_hz >= pll.output_hz),
        fmax_hz=fmax_hz,
        sample_clock_hz=round(pll.output_hz),
        min_sample_clock_hz=sampling.min_clock_hz,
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
