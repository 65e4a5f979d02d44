"""A controller in Python: it sends words to a chip's pins, legally or breaking one rule."""

import logging
from collections.abc import AsyncIterator, Mapping
from contextlib import asynccontextmanager
from pathlib import Path
from typing import Any

from cocotb.triggers import Lock, Timer

from ledlatch import LedlatchError, Part, get_part
from ledlatch.errors import unknown
from ledlatch.model.mode_view import is_special
from ledlatch.model.words import word_bits
from ledlatch.pins import Level, clock_event, frame_event
from ledlatch.timing.intervals import chain_checks, timing_checks
from ledlatch.timing.mode_stimulus import needs_mode_traffic, provoke_in_mode
from ledlatch.timing.stimulus import Stimulus
from ledlatch.timing.top_speed import fastest
from ledlatch.units import NS, SECOND, format_hz, format_ns, format_time

from .hookup import connect, now_ps, precision_ps


class LedDriver:
    """Drives the pins of `chips` chained chips at `rate_hz`, or as fast as the rules allow.

    `pins` is as for `LedChain`. The pins go to their idle levels at once.
    """

    def __init__(
        self,
        dut: Any,
        part: str | Path | Part,
        *,
        chips: int = 1,
        pins: Mapping[str, Any] | None = None,
        corner: str | None = None,
        rate_hz: float | None = None,
    ) -> None:
        self.part = part = get_part(part)
        self._bits = part.chain_bits(chips)
        self._signals = connect(dut, part, pins)
        self._checks = timing_checks(part, corner)
        top = fastest(part, corner, chips)
        if rate_hz is not None and not (rate_hz > 0 and SECOND // rate_hz >= top.period_ps):
            raise LedlatchError(
                f"rate_hz must be above 0 and at most {format_hz(top.clock_hz)} ({top.limited_by}), not "
                f"{format_hz(rate_hz)}. To break a rule on purpose, use send(..., violate=RULE)"
            )
        self._top_period_ps = top.period_ps
        # A coarse simulator precision rounds every limit up, never down.
        self._grain_ps = precision_ps()
        self._period_ps = self._round_up(int(SECOND // rate_hz)) if rate_hz else 0
        self._coarse = f"the simulator's precision, {format_time(self._grain_ps)}, is too coarse"
        self._log = logging.getLogger(f"cocotb.ledlatch.{part.name}")
        if rate_hz:
            self._require_precision_for(rate_hz)
        kept = self._checks + (chain_checks(part, corner) if chips > 1 else ())
        rounded = [check._replace(limit_ps=self._round_up(check.limit_ps)) for check in kept]
        self._stimulus = Stimulus(part, corner, extra=rounded, gap_ps=self._round_up(NS))
        self._stimulus.wait(now_ps() + self._stimulus.quiet_ps)  # going idle may itself have made edges
        self._lock = Lock()
        self._write(self._stimulus.pins)

    async def send(self, word: int | str, *, violate: str | None = None, by_ps: int = NS) -> None:
        """Shift a word in, first bit first, and latch it. A string may hold any number of bits.

        `violate` names a rule to break once, by `by_ps`.
        """
        bits = word_bits(word, self._bits)
        async with self._playing() as stimulus:
            if violate is None:
                stimulus.send(bits, self._period_ps)
            else:
                self._send_violating(bits, violate, by_ps)

    async def shift(self, word: int | str) -> None:
        """Shift bits in without latching them."""
        async with self._playing() as stimulus:
            stimulus.shift(word_bits(word, self._bits), self._period_ps)

    async def set(self, **levels: Level) -> None:
        """Change pins together, as soon as that is legal."""
        self._require_signals(*levels)
        async with self._playing() as stimulus:
            stimulus.set(levels)

    async def pulse(self, pin: str) -> None:
        """Give a pin, such as reset, its shortest legal pulse."""
        self._require_signals(pin)
        async with self._playing() as stimulus:
            stimulus.pulse(pin)

    async def switch_mode(self, mode: str) -> None:
        """Take a part with modes to `normal` or `special`. It leaves the outputs off."""
        to_special = is_special(self.part, mode)
        self._require_signals(*self.part.table.enables)
        async with self._playing() as stimulus:
            stimulus.switch_mode(to_special)

    def _require_precision_for(self, rate_hz: float) -> None:
        if SECOND / rate_hz < 2 * self._grain_ps:
            raise LedlatchError(f"{self._coarse} for a clock of {format_hz(rate_hz)}. Set a finer `timescale")
        if self._period_ps > 1.02 * SECOND / rate_hz:
            self._log.warning(
                "%s for %s; the clock is %s", self._coarse, format_hz(rate_hz), format_hz(SECOND / self._period_ps)
            )

    def _send_violating(self, bits: str, rule: str, by_ps: int) -> None:
        stimulus, latch = self._stimulus, self.part.table.latch
        check = next((check for check in self._checks if check.rule == rule), None)
        if check is None:
            raise unknown(f"{self.part.name} rule", rule, self.part.limits_ps())
        if not check.limit_ps:
            raise LedlatchError(f"{rule} is 0 ns, so it cannot be broken")
        self._require_signals(check.start.pin, check.end.pin)
        measured_ps = (check.limit_ps - by_ps) // self._grain_ps * self._grain_ps
        shortest_ps = self._grain_ps * (3 if check.start == check.end else 1)
        if check.occasion == "status_pulse" and (modes := self.part.table.modes):
            clocks_ps = len(modes.status) * self._round_up(self._top_period_ps)
            if 0 < measured_ps < clocks_ps:
                raise LedlatchError(f"by_ps must leave {format_ns(clocks_ps)} of {rule} for the clocks that load")
        if 0 < by_ps < check.limit_ps - 2 and measured_ps < shortest_ps:
            raise LedlatchError(f"{self._coarse} to break {rule} by {format_ns(by_ps)}. Set a finer `timescale")
        if by_ps <= 0 or measured_ps < shortest_ps:
            raise LedlatchError(f"by_ps must be above 0 and below {rule}'s {format_ns(check.limit_ps)}, not {by_ps}")
        if check.limit_ps - measured_ps >= 2 * by_ps:
            actual = format_ns(check.limit_ps - measured_ps)
            self._log.warning("%s to break %s by %s; it is broken by %s", self._coarse, rule, format_ns(by_ps), actual)
        if needs_mode_traffic(check):
            self._require_signals(*self.part.table.enables)
            provoke_in_mode(stimulus, check, measured_ps)
            stimulus.send(bits, self._period_ps)
            return
        clocks = stimulus.clocks_in(check)
        if len(bits) < clocks:
            raise LedlatchError(f"breaking {rule} takes a word of at least {clocks} bits")
        if (check.start, check.end) == (frame_event(self.part), clock_event(self.part)):  # one clock after the word
            stimulus.shift(bits, self._period_ps)
            stimulus.provoke(check, measured_ps, bits[-1:])
        elif latch in (check.start.pin, check.end.pin):  # the broken interval is the one that latches
            stimulus.shift(bits[: len(bits) - clocks], self._period_ps)
            stimulus.provoke(check, measured_ps, bits[len(bits) - clocks :])
        else:
            stimulus.provoke(check, measured_ps, bits[:clocks])
            stimulus.send(bits[clocks:], self._period_ps)

    @asynccontextmanager
    async def _playing(self) -> AsyncIterator[Stimulus]:
        async with self._lock:
            stimulus = self._stimulus
            stimulus.time_ps = max(stimulus.time_ps, now_ps())
            stimulus.steps.clear()
            yield stimulus
            for time_ps, pins in stimulus.steps:
                if (wait_ps := self._round_up(time_ps) - now_ps()) > 0:
                    await Timer(wait_ps, "ps")
                self._write(pins)
            await Timer(1, "step")  # so that monitors have seen the last change

    def _write(self, pins: str) -> None:
        for signal, level in zip(self._signals.values(), pins, strict=True):
            if not isinstance(signal, str):
                signal.write(level)

    def _require_signals(self, *pins: str) -> None:
        self.part.check_pins(pins)
        for pin in pins:
            if isinstance(self._signals[pin], str):
                raise LedlatchError(f"{self.part.name} pin {pin} is tied off, so it cannot be driven")

    def _round_up(self, time_ps: int) -> int:
        return -(-time_ps // self._grain_ps) * self._grain_ps
