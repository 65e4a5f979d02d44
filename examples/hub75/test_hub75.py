"""The controller against a 32 by 32 panel. A timing violation or a fault of the scan fails the test by itself."""

import cocotb
import numpy as np
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, Timer
from hub75 import UNIT, source_image

from cocotbext.ledlatch import LedDisplay

CLOCK_NS = 40
LANES = {"r1": "upper[0]", "g1": "upper[1]", "b1": "upper[2]", "r2": "lower[0]", "g2": "lower[1]", "b2": "lower[2]"}


@cocotb.test()
async def the_panel_shows_the_source_image(dut):
    Clock(dut.clk, CLOCK_NS, "ns").start()
    dut.rst.value = 1
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    panel = LedDisplay(dut, "hub75-32x32", pins={**LANES, "clk": "panel_clk"})
    await Timer(1.2, "ms")

    picture = panel.pictures[-1]
    panel.report.write_image("sim_build/panel.png")
    levels = picture.duty / (UNIT * CLOCK_NS * 1e-9 * panel.refresh_hz)
    assert np.array_equal(levels.round(), source_image())
