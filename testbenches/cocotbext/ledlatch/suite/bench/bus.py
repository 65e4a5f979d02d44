"""The suite's driver and monitor, on the harness's list of steps and its log of the pins.

Waking Python for each pin change would cost more than checking it does. So the driver writes all its
steps to a file that the harness plays, and the monitor reads the harness's log a batch at a time.
"""

import os
from collections.abc import Awaitable
from functools import lru_cache, partial
from pathlib import Path
from typing import Any

from cocotb.triggers import Event, Timer, select
from cocotb_bus.drivers import BusDriver
from cocotb_bus.monitors import BusMonitor

from ledlatch import Part
from ledlatch.timing.stimulus import Step

Sample = tuple[int, str, str]  # time in ps, the input pins, the serial and then the parallel outputs
STEPS, LOG = Path("steps.txt"), Path("pins.log")
#: In simulated time. That is a few hundred steps a batch, and a wrong design is still stopped early.
POLL_US = 50
#: The outputs move far less often than the inputs, so remembering the last few spares most decoding.
_REMEMBERED_OUTPUTS = 8
_FLAG_AS_TOP_BIT = bytes.maketrans(b"01", b"\x00\x80")
_TOP_BIT_AS_Z = bytes(range(0x80)) + b"z" * 0x80


class StepDriver(BusDriver):
    """Has the harness play timed steps. All pins change in one write, so changes in one step are simultaneous."""

    _signals = ("play",)

    def __init__(self, dut: Any) -> None:
        super().__init__(dut, name=None, clock=None, case_insensitive=False)

    async def _driver_send(self, transaction: tuple[list[Step], int], sync: bool = True) -> None:
        steps, end_ps = transaction
        lines, last_ps = [], 0
        for time_ps, pins in steps:
            lines.append(f"{time_ps - last_ps} {pins}\n")
            last_ps = time_ps
        STEPS.write_text("".join(lines))
        self.bus.play.value = 1
        await Timer(1, "step")  # the harness's precision is 1 ps
        self.bus.play.value = 0
        await Timer(end_ps - 1, "step")


class PinMonitor(BusMonitor):
    """Passively reports, in batches, every instant in which an input or an output changed."""

    _signals = ("logging", "poll")

    def __init__(self, dut: Any, part: Part, chips: int) -> None:
        self._pin_count = len(part.pins)
        output_count = part.bits * chips + len(part.serial_pins)
        self._decode_outputs = lru_cache(_REMEMBERED_OUTPUTS)(partial(_decode_outputs, output_count))
        self._stopping = Event()
        super().__init__(dut, name=None, clock=None, case_insensitive=False)

    async def watch(self, traffic: Awaitable[None]) -> None:
        """Report everything up to the end of `traffic`. A failed check ends the wait at once."""
        await select(self._thread, traffic)
        self._stopping.set()
        await self._thread

    async def _monitor_recv(self) -> None:
        with LOG.open() as log:
            log.seek(0, os.SEEK_END)
            states: dict[str, str] = {}  # by time; the last line of an instant is its settled state
            unfinished_line = ""
            self.bus.logging.value = 1
            while True:
                is_last_batch = self._stopping.is_set()
                self.bus.poll.value = not self.bus.poll.value  # the harness flushes its log
                await Timer(1, "step")
                lines, _, unfinished_line = (unfinished_line + log.read()).rpartition("\n")
                words = lines.split()
                states.update(zip(words[::2], words[1::2], strict=True))
                if is_last_batch:
                    self._report(states)
                    self.bus.logging.value = 0
                    return
                latest_time, latest_state = states.popitem()  # that instant may not be over yet
                self._report(states)
                states = {latest_time: latest_state}
                await select(Timer(POLL_US, "us"), self._stopping.wait())

    def _report(self, states: dict[str, str]) -> None:
        pin_count, decode = self._pin_count, self._decode_outputs
        self._recv([(int(time), state[:pin_count], decode(state[pin_count:])) for time, state in states.items()])


def _decode_outputs(count: int, logged: str) -> str:
    """From `count` flags that say "floating" and `count` levels, to one character for each output.

    Both are taken as one large integer, so that a single OR sets the top bit of each floating output's character.
    """
    flags = int.from_bytes(logged[:count].encode().translate(_FLAG_AS_TOP_BIT))
    levels = int.from_bytes(logged[count:].encode())
    return (flags | levels).to_bytes(count).translate(_TOP_BIT_AS_Z).decode()
