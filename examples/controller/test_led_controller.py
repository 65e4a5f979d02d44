"""The controller against two chained M66312s. A timing violation fails a test by itself."""

import cocotb
from cocotb.clock import Clock
from cocotb.triggers import ClockCycles, FallingEdge

from cocotbext.ledlatch import LedChain


async def power_up(dut):
    Clock(dut.clk, 20, "ns").start()
    dut.rst.value, dut.start.value, dut.brightness.value = 1, 0, 16
    await ClockCycles(dut.clk, 2)
    dut.rst.value = 0
    return LedChain(dut, "m66312", chips=2, pins={"a": "mosi", "cks": "sck", "ckl": "latch", "oe_n": "blank"})


async def show(dut, word):
    await FallingEdge(dut.clk)
    dut.word.value, dut.start.value = word, 1
    await FallingEdge(dut.clk)
    dut.start.value = 0
    await FallingEdge(dut.busy)
    await ClockCycles(dut.clk, 2)


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def words_reach_the_leds(dut):
    chain = await power_up(dut)
    for word in (0xBEEF, 0x8001):
        await show(dut, word)
        frame = await chain.next_frame()
        assert (frame.value, frame.clocks) == (word, 16)
    assert chain.lit == [0, 15]


@cocotb.test(timeout_time=1, timeout_unit="ms")
async def brightness_sets_the_duty(dut):
    chain = await power_up(dut)
    dut.brightness.value = 4
    await show(dut, 0x00FF)
    with chain.window() as window:
        await ClockCycles(dut.clk, 1024)
    assert window.duty == [0.25] * 8 + [0] * 8
