"""A six-lane HUB75 panel beside one of its lanes alone, in `check` and in cocotb."""

import json
import zipfile
from collections.abc import Iterator
from pathlib import Path

import numpy as np
from processes import LEDLATCH, measure
from simulation import Row, cocotb_ratio

from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import get_part
from ledlatch_hdl.tools import DEFAULT_BUILD_DIR

CLOCKS, WIDTH, ROWS = 1_000_000, 64, 16
NAMES = ("R1", "G1", "B1", "R2", "G2", "B2", "CLK", "LAT", "A", "B", "C", "D", "OE")
CLK, LAT, ADDRESS, OE = (1 << NAMES.index(name) for name in ("CLK", "LAT", "A", "OE"))
#: Samples, at 100 MHz: of half a clock, and for which the lowest plane is lit.
HALF_CLOCK, UNIT = 4, 16
#: As in sigrok's own files.
MEMBER_BYTES = 4 << 20

#: Random words, a row at a time, so that the simulator does the controller's work and Python only watches.
CONTROLLER = """`timescale 1ns/1ps
module panel;
  reg r1 = 0, g1 = 0, b1 = 0, r2 = 0, g2 = 0, b2 = 0, clk = 0, lat = 0, oe = 1, a = 0, b = 0, c = 0, d = 0;
  always begin
    repeat (64) begin
      {r1, g1, b1, r2, g2, b2} = $random;
      #50 clk = 1;
      #50 clk = 0;
    end
    lat = 1;
    {d, c, b, a} = {d, c, b, a} + 1;
    #50 lat = 0;
    oe = 0;
    #1000 oe = 1;
  end
endmodule
"""


def _scan(rng: np.random.Generator, planes: int) -> np.ndarray:
    """The samples of one scan of noise. So every scan is a new picture, which is the most work."""
    pieces = []
    for plane in range(planes):
        words = rng.integers(0, 64, (ROWS, WIDTH, 1), np.uint16) | np.repeat(np.uint16([0, CLK]), HALF_CLOCK) | OE
        ending = np.repeat(np.uint16([OE, OE | LAT, OE, 0, OE]), [HALF_CLOCK] * 3 + [UNIT << plane, HALF_CLOCK])
        pieces += [words.reshape(ROWS, -1), np.tile(ending, (ROWS, 1))]
    return (np.hstack(pieces) | ADDRESS * np.arange(ROWS, dtype=np.uint16)[:, None]).ravel()


def write_panel(path: Path, clocks: int, planes: int) -> int:
    """Returns how many scans it has."""
    scans, rng = -(-clocks // (ROWS * WIDTH * planes)), np.random.default_rng(1)
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        device = f"capturefile=logic-1\ntotal probes={len(NAMES)}\nsamplerate=100 MHz\nunitsize=2\n"
        device += "".join(f"probe{number}={name}\n" for number, name in enumerate(NAMES, 1))
        archive.writestr("metadata", f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{device}")
        scans_in_a_member = MEMBER_BYTES // _scan(rng, planes).nbytes
        for number, first in enumerate(range(0, scans, scans_in_a_member), 1):
            samples = [_scan(rng, planes) for _ in range(min(scans_in_a_member, scans - first))]
            archive.writestr(f"logic-1-{number}", np.concatenate(samples).astype("<u2").tobytes())
    return scans


def _check_panel(path: Path, scans: int, rounds: int) -> tuple[float, float]:
    output = path.with_name("output")
    figures = measure([*LEDLATCH, "check", "hub75-64x32", str(path), "--json"], output, rounds)
    report = json.loads(output.read_text())
    assert (report["verdict"], report["display"]["picture_count"]) == ("clean", scans), report["reasons"]
    return figures


def beside_one_lane(folder: Path) -> Iterator[Row]:
    path = folder / "panel.sr"
    one_lane = [*LEDLATCH, "check", "stp16cp05", str(path), "--chain", "4", "--pin", "data=R1", "--json"]
    for planes in (8, 1):
        scans = write_panel(path, CLOCKS, planes)
        lane_s = panel_s = float("inf")
        for _ in range(4):  # in turn, so that a busy spell slows both
            lane_s = min(lane_s, measure(one_lane, folder / "output", 2)[0])
            panel_s = min(panel_s, _check_panel(path, scans, 2)[0])
        figure = f"hub75-64x32 ({panel_s:.2f} s) / one lane ({lane_s:.2f} s), {planes}-bit greys"
        yield figure, f"{panel_s / lane_s:.1f}×", "≤ 3×", panel_s <= 3 * lane_s
        for times in (10, 20):
            _, peak_mb = _check_panel(path, write_panel(path, times * CLOCKS, planes), 1)
            yield f"the same, {times}M clocks", f"{peak_mb:.0f} MB", "< 300 MB", peak_mb < 300


def beside_a_chain(folder: Path) -> Iterator[Row]:
    icarus = get_simulator("icarus")
    product = icarus.build({"panel.v": CONTROLLER}, "panel", DEFAULT_BUILD_DIR / "cache")
    ratio = cocotb_ratio(icarus, product, "panel", "display", get_part("stp16cp05"), folder)
    yield "LedDisplay of six lanes / LedChain of one", f"{ratio:.2f}×", "≤ 2×", ratio <= 2
