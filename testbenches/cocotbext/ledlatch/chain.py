"""A chip, or a chain of them, attached to the signals of a user's design."""

import logging
from collections import deque
from collections.abc import Iterable, Iterator, Mapping
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import cocotb
from cocotb.triggers import Event, ReadOnly, Timer, current_gpi_trigger

from ledlatch import LedlatchError, Part, TimingChecker, Violation, get_part
from ledlatch.model.mode_view import ModeView
from ledlatch.model.state import ChainState
from ledlatch.model.words import set_bits
from ledlatch.timing.checker import MonitorView
from ledlatch.timing.link_monitor import LinkMonitor
from ledlatch.timing.links import serial_delay_ps
from ledlatch.timing.monitor import TimingMonitor
from ledlatch.units import SECOND, format_time

from .ending import at_the_end
from .hookup import Wire, connect, now_ps, one_bit, precision_ps
from .window import OnTimeMeter, Window

KEPT_FRAMES = 1024


class TimingError(AssertionError):
    """A timing rule was broken. `violation` has the figures."""

    def __init__(self, violation: Violation) -> None:
        super().__init__(str(violation))
        self.violation = violation


@dataclass(frozen=True)
class Frame:
    """One latching event. `word` reads in the order in which its bits were sent."""

    time_ps: int
    word: str
    clocks: int  # shift clocks since the frame before

    @property
    def value(self) -> int:
        if "x" in self.word:
            raise LedlatchError(f"the frame holds unknown bits: {self.word}")
        return int(self.word, 2)


class LedChain(ModeView):
    """Watches signals as `chips` chained chips would, from now to the end of the test.

    `pins` maps pin names, or `data`, `clock`, `latch` and `enable`, to a signal, a signal's name in
    `dut`, a bit such as `"gpio[3]"` or `(dut.gpio, 3)`, or a level 0 or 1. Enable, reset
    and set pins left out are tied for normal operation. With no `pins`, signals named like the
    pins are used. `serial_out` is driven with the last chip's serial output, after its delay.
    A violation raises `TimingError` and fails the test, unless `fail_on_violation` is false.
    """

    def __init__(
        self,
        dut: Any,
        part: str | Path | Part,
        *,
        chips: int = 1,
        pins: Mapping[str, Any] | None = None,
        corner: str | None = None,
        waive: Iterable[str] = (),
        serial_out: Any = None,
        fail_on_violation: bool = True,
    ) -> None:
        self.part = part = get_part(part)
        self.fail_on_violation = fail_on_violation
        self.log = logging.getLogger(f"cocotb.ledlatch.{part.name}")
        self._monitor = TimingMonitor(part, corner, waive)
        #: Holds `violations`, their `count` and each rule's `worst_slack_ps`.
        self.timing: TimingChecker = MonitorView(self._monitor)
        #: Frames lost because more than 1,024 were waiting to be read.
        self.dropped_frames = 0
        self._state = ChainState(part, chips)
        self._sources = list(connect(dut, part, pins).values())
        self._serial_out = None if serial_out is None else one_bit(dut, serial_out, "serial_out")
        self._serial, self._serial_sent_ps = "x", -1
        self._frames: deque[Frame] = deque(maxlen=KEPT_FRAMES)
        self._frame_arrived = Event()
        self._clocks = self._clocks_in_normal_mode = 0
        self._meters: list[OnTimeMeter] = []
        self._pins = "u" * len(part.pins)
        self._links = LinkMonitor(part, self.timing.corner, chips) if chips > 1 else None
        self._data = part.pins.index(part.table.data)
        self._warned: set[str] = set()
        self._ever_clocked = self._took_floating_data = self._detached = False
        handles = dict.fromkeys(source.handle for source in self._sources if isinstance(source, Wire))
        self._watchers = [cocotb.start_soon(self._watch(handle)) for handle in handles]
        cocotb.start_soon(at_the_end(self._last_look))

    def detach(self) -> None:
        """Stop watching before the test ends."""
        self._detached = True
        for watcher in self._watchers:
            watcher.cancel()
        if not self._ever_clocked:
            self._warn("idle", f"{self.part.table.clock} never rose, so the chain has checked nothing")

    @property
    def violations(self) -> list[Violation]:
        return self.timing.violations

    @property
    def lit(self) -> list[int]:
        """The LEDs certainly lit now, output delays aside. 0 is the first output of the first chip."""
        return set_bits(self._state.lit_mask())

    @property
    def outputs(self) -> str:
        """The output levels as `0`, `1`, `x` and `z`, the farthest stage first."""
        return self._state.outputs

    async def next_frame(self) -> Frame:
        """The oldest frame not yet read, waiting for one if need be."""
        while not self._frames:
            self._frame_arrived.clear()
            await self._frame_arrived.wait()
        frame = self._frames.popleft()
        if isinstance(current_gpi_trigger(), ReadOnly):
            await Timer(1, "step")  # so that the caller may write signals
        return frame

    def clear_frames(self) -> None:
        """Forget the frames not yet read."""
        self._frames.clear()

    @contextmanager
    def window(self) -> Iterator[Window]:
        """Measure each LED's on-time over the `with` block."""
        meter = OnTimeMeter(self._state.bits, now_ps(), self._state.lit_mask())
        self._meters.append(meter)
        try:
            yield Window(meter)
        finally:
            self._meters.remove(meter)
            meter.advance(now_ps(), 0)

    async def _watch(self, handle: Any) -> None:
        settled, changed, table = ReadOnly(), handle.value_change, self.part.table
        sources = dict(zip(self.part.pins, self._sources, strict=True))
        clocks = [
            (pin, self.part.pins.index(pin), wire)
            for pin in (table.clock, table.latch)
            if isinstance(wire := sources[pin], Wire) and wire.handle is handle
        ]
        is_vector, before, stirred = len(handle) > 1, "", clocks[:0]
        while True:
            if current_gpi_trigger() is not settled:
                await settled  # every change of this instant is in by now
            self._look()
            for pin, place, _ in stirred:
                if before[place] == self._pins[place] in "01":
                    when = format_time(now_ps())
                    self._warn(pin, f"a zero-width pulse on {pin} at {when}, ignored here, is a runt on a board")
            before = self._pins
            await changed
            stirred = [clock for clock in clocks if clock[2].read() != before[clock[1]]] if is_vector else clocks

    def _look(self) -> None:
        pins = "".join([source if isinstance(source, str) else source.read() for source in self._sources])
        if pins != self._pins:
            self._step(now_ps(), pins)

    async def _last_look(self) -> None:
        """The test's last instant has not settled when it returns."""
        if self._detached:
            return
        if not isinstance(current_gpi_trigger(), ReadOnly):
            await ReadOnly()
        self._look()
        if self._links:
            self._complain(self._monitor.report_links(self._links.land(now_ps() + SECOND)))
        self.detach()

    def _warn(self, subject: str, text: str) -> None:
        if subject not in self._warned:
            self._warned.add(subject)
            self.log.warning("%s: %s", self.part.name, text)

    def _step(self, time_ps: int, pins: str) -> None:
        chip, before = self._state, self._state.last.pins
        self._pins, step = pins, chip.step(pins)
        violations: list[Violation] = []
        if links := self._links:
            if breaches := links.step(time_ps, before, step.pins, chip.shift):
                violations += self._monitor.report_links(breaches)
            if step.clocks and links.overdue_ps is not None:
                self._watchers = [
                    *(task for task in self._watchers if not task.done()),
                    cocotb.start_soon(self._await_late_bits(links)),
                ]
        violations += self._monitor.step(time_ps, pins)
        if step.frames:
            self.dropped_frames += len(self._frames) == KEPT_FRAMES
            # Clocks that a switch of modes took count only as far as the word needs them.
            clocks = min(self._clocks, max(self._clocks_in_normal_mode, chip.bits))
            self._frames.append(frame := Frame(time_ps, chip.stored, clocks))
            if self._took_floating_data and "x" in frame.word:
                data = self.part.table.data
                self._warn(data, f"the frame at {format_time(time_ps)} holds bits clocked in while {data} was floating")
            self._frame_arrived.set()
            self._clocks = 0
        if step.clocks:
            self._clocks, self._ever_clocked = self._clocks + 1, True
            self._clocks_in_normal_mode = 0 if step.serves_the_modes else self._clocks_in_normal_mode + 1
            self._took_floating_data |= before[self._data] in "xu"
        for meter in self._meters:
            meter.advance(time_ps, chip.lit_mask())

        if self._serial_out is not None and chip.serial != self._serial:
            self._serial, delay_ps = chip.serial, serial_delay_ps(self.part, self.timing.corner, before, step.pins)
            cocotb.start_soon(self._drive_serial(self._serial, time_ps, delay_ps))
        if violations:
            self._complain(violations)

    def _complain(self, violations: list[Violation]) -> None:
        for violation in violations:
            if self.fail_on_violation:
                raise TimingError(violation)
            self.log.warning("%s", violation)

    async def _await_late_bits(self, links: LinkMonitor) -> None:
        """A bit that has missed its clock is judged when it lands, even if no pin moves again."""
        while (due_ps := links.overdue_ps) is not None:
            await Timer(due_ps + 1 - now_ps(), "ps", round_mode="ceil")
            self._complain(self._monitor.report_links(links.land(now_ps() - 1)))

    async def _drive_serial(self, level: str, sent_ps: int, delay_ps: int) -> None:
        if delay_ps % precision_ps():
            self._warn(
                "precision",
                f"the simulator's precision, {format_time(precision_ps())}, is too coarse for the serial delay "
                f"of {format_time(delay_ps)}; it is rounded up",
            )
        await Timer(delay_ps, "ps", round_mode="ceil")
        if sent_ps > self._serial_sent_ps and self._serial_out is not None:  # not overtaken by a newer change
            self._serial_sent_ps = sent_ps
            self._serial_out.write(level)
