"""The cocotb side of the simulation benchmarks. Each test writes its ratio to ratio.txt."""

import os
from collections.abc import Awaitable, Callable
from pathlib import Path
from random import Random
from statistics import median
from time import perf_counter
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from cocotbext.ledlatch import LedChain, LedDisplay
from cocotbext.ledlatch.suite.bench.bus import PinMonitor, StepDriver
from cocotbext.ledlatch.suite.bench.scoreboard import GoldenScoreboard
from cocotbext.ledlatch.suite.config import SuiteConfig
from cocotbext.ledlatch.suite.scenarios import scenarios
from ledlatch import get_part

PART = get_part(os.environ["PART"])
ROUNDS = 25


async def race(base: Callable[[], Awaitable[None]], other: Callable[[], Awaitable[None]]) -> None:
    ratios = []
    for _ in range(ROUNDS):
        started = perf_counter()
        await base()
        between = perf_counter()
        await other()
        ratios.append((perf_counter() - between) / (between - started))
    Path("ratio.txt").write_text(str(median(ratios)))


@cocotb.test()
async def suite(dut: Any) -> None:
    config = SuiteConfig(part=PART.name, form="core", corner=PART.corner().name, seed=1, test="random_relaxed")
    steps, end_ps = scenarios(config)[0].traffic(config)
    waits = [
        (time_ps - before[0], int(pins, 2)) for before, (time_ps, pins) in zip([(0, ""), *steps], steps, strict=False)
    ]

    async def bare() -> None:
        drive, watch = dut.drive, dut.watch
        for wait_ps, pins in waits:
            await Timer(wait_ps, "step")
            _ = watch.value
            drive.value = pins
        await Timer(1, "us")

    async def full() -> None:
        monitor = PinMonitor(dut, PART, 1)
        board = GoldenScoreboard(dut, monitor, PART, config.corner, 1, config)
        await monitor.watch(StepDriver(dut).send((steps, end_ps)))
        board.judge_until(int(get_sim_time()))
        assert board.comparisons > len(steps) / 2

    await race(bare, full)


@cocotb.test()
async def chain(dut: Any) -> None:
    """Both chains get the same traffic, with a frame read after every eight clocks."""
    half = Timer(100, "ns")

    async def clock_words(chips: int) -> None:
        rng = Random(1)
        dut.a.value = dut.cks.value = dut.ckl.value = 0
        await half
        leds = LedChain(dut, PART, chips=chips)
        for _ in range(400):
            for _ in range(8):
                dut.a.value, dut.cks.value = rng.getrandbits(1), 0
                await half
                dut.cks.value = 1
                await half
            dut.ckl.value = 1
            assert (await leds.next_frame()).clocks == 8
            await half
            dut.ckl.value = 0
        leds.detach()

    await race(lambda: clock_words(1), lambda: clock_words(100))


@cocotb.test()
async def display(dut: Any) -> None:
    """Each watches six scans of the same controller. The display's time includes its pictures."""
    six_scans = Timer(6 * 16 * 7450, "ns")

    async def one_lane() -> None:
        leds = LedChain(dut, PART, chips=4, pins={"data": "r1", "clock": "clk", "latch": "lat", "enable": "oe"})
        await six_scans
        leds.detach()
        assert leds.timing.worst_slack_ps

    async def whole_panel() -> None:
        panel = LedDisplay(dut, "hub75-64x32")
        await six_scans
        panel.detach()
        assert len(panel.pictures) >= 5

    await Timer(25, "ns")
    await race(one_lane, whole_panel)
