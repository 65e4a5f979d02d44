"""The suite's driver and monitor, on the harness's `drive` and `watch` vectors."""

from functools import lru_cache
from typing import Any

from cocotb.simtime import get_sim_time
from cocotb.triggers import ReadOnly, Timer
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from ledlatch import Part
from ledlatch.stimulus import Step

Sample = tuple[int, str, str]  # time in ps, the input pins, the serial and then the parallel outputs


@lru_cache(maxsize=256)
def _timer(duration_ps: int) -> Timer:
    return Timer(duration_ps, "step")  # the harness's precision is 1 ps


class StepDriver(BusDriver):
    """Plays timed steps. All pins change in one write, so changes in one step are simultaneous."""

    _signals = ("drive",)

    def __init__(self, dut: Any) -> None:
        super().__init__(dut, None, None, case_insensitive=False)

    async def _driver_send(self, transaction: tuple[list[Step], int], sync: bool = True) -> None:
        steps, end_ps = transaction
        drive, now_ps = self.bus.drive, 0
        for time_ps, pins in steps:
            await _timer(time_ps - now_ps)
            drive.value = pins if "x" in pins else int(pins, 2)
            now_ps = time_ps
        await Timer(end_ps - now_ps, "step")


class PinMonitor(BusMonitor):
    """Passively reports every instant in which an input or an output changed."""

    def __init__(self, dut: Any, part: Part, chips: int) -> None:
        self._signals = {"watch": "watch" if chips == 1 else "watch_chain"}
        self._pin_count, self._output_count = len(part.pins), part.bits * chips + 1
        super().__init__(dut, None, None, case_insensitive=False)

    @property
    def task(self) -> Any:
        return self._thread

    async def _monitor_recv(self) -> None:
        watch, split, count = self.bus.watch, self._pin_count, self._output_count
        changed, settled = watch.value_change, ReadOnly()
        coded = outputs = ""
        while True:
            await settled
            text = str(watch.value)
            if text[split:] != coded:
                coded = text[split:]
                floats, levels = coded[:count], coded[count:].lower()
                outputs = "".join(
                    ["z" if f == "1" else level for f, level in zip(floats, levels, strict=True)]
                )
            self._recv((get_sim_time(), text[:split], outputs))
            await changed
