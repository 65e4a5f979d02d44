"""A HUB75 controller in Amaranth, with grey levels. `python hub75.py hub75.v` writes its Verilog.

For each row it takes the bit planes in turn: shift, latch, and light for a time that doubles from plane to plane.
"""

import sys
from pathlib import Path

import numpy as np
from amaranth import Cat, Module, Signal
from amaranth.back import verilog
from amaranth.lib import wiring
from amaranth.lib.memory import Memory
from amaranth.lib.wiring import Out

SIZE, PLANES = 32, 4
ROWS = SIZE // 2
#: For how many clocks the lowest plane is lit.
UNIT = 16


def source_image():
    """[y][x][red, green, blue], from 0 to 15: a disc of colours on a dark ground, over a ramp of greys."""
    y, x = np.mgrid[:SIZE, :SIZE]
    offset = (x - 15.5) + 1j * (y - 13.5)
    hues = np.angle(offset)[:, :, None] + 2 * np.pi * np.arange(3) / 3
    image = (7.5 + 11 * np.cos(hues)).clip(0, 15) * (abs(offset) < 13)[:, :, None]
    image[29:] = x[29:, :, None] // 2
    return image.round().astype(int)


class Hub75(wiring.Component):
    upper: Out(3)  # red, green and blue, from bit 0
    lower: Out(3)
    addr: Out(range(ROWS))
    panel_clk: Out(1)
    lat: Out(1)
    oe_n: Out(1, init=1)

    def __init__(self, image, plant_bug=False):
        self.image, self.plant_bug = image, plant_bug
        super().__init__()

    def elaborate(self, platform):
        m = Module()
        halves = np.concatenate([self.image[:ROWS], self.image[ROWS:]], axis=2)
        words = [
            sum((int(level) >> plane & 1) << lane for lane, level in enumerate(halves[row, x]))
            for row in range(ROWS)
            for plane in range(PLANES)
            for x in range(SIZE)
        ]
        m.submodules.memory = memory = Memory(shape=6, depth=len(words), init=words)
        port = memory.read_port(domain="comb")
        x, plane, row = Signal(range(SIZE)), Signal(range(PLANES)), Signal(range(ROWS))
        clocks_left = Signal(range(UNIT << PLANES))
        m.d.comb += port.addr.eq(Cat(x, plane, row))

        with m.FSM():
            with m.State("DATA"):
                m.d.sync += [Cat(self.upper, self.lower).eq(port.data), self.panel_clk.eq(0)]
                m.next = "CLOCK"
            with m.State("CLOCK"):
                m.d.sync += [self.panel_clk.eq(1), x.eq(x + 1)]
                with m.If(x == SIZE - 1):
                    m.next = "LATCH"
                with m.Else():
                    m.next = "DATA"
            with m.State("LATCH"):
                m.d.sync += [self.panel_clk.eq(0), self.lat.eq(1)]
                if not self.plant_bug:
                    m.d.sync += self.addr.eq(row)
                m.next = "ENABLE"
            with m.State("ENABLE"):
                m.d.sync += [self.lat.eq(0), self.oe_n.eq(0), clocks_left.eq((UNIT << plane) - 1)]
                m.next = "LIT"
            with m.State("LIT"):
                m.d.sync += clocks_left.eq(clocks_left - 1)
                if self.plant_bug:  # the address follows a clock after the enable
                    m.d.sync += self.addr.eq(row)
                with m.If(clocks_left == 0):
                    m.d.sync += [self.oe_n.eq(1), Cat(plane, row).eq(Cat(plane, row) + 1)]
                    m.next = "DATA"
        return m


if __name__ == "__main__":
    design = Hub75(source_image(), plant_bug="--plant-bug" in sys.argv)
    Path(sys.argv[1]).write_text(verilog.convert(design, name="hub75", emit_src=False))
