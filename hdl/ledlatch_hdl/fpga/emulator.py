"""The `fpga` form: one clock, synchronised inputs, registered outputs."""

from pathlib import Path
from typing import Any

from amaranth.hdl import Cat, Module, Mux, Signal
from amaranth.lib.cdc import FFSynchronizer

from ledlatch import Part, get_part
from ledlatch_hdl.circuit import Active

from .ports import StandIn, pad_signals
from .sampling import NOMINAL_CLOCK_HZ, PAD_DELAY_PS, Sampling


class Emulator(StandIn):
    """A chain of `chips` chips in the `sync` domain, whose frequency is `sample_clock_hz`.

    The inputs and the serial output carry the chip's pin names and may change at any time. For
    outputs `q`, `q_o` is the value and `q_oe` the enable of each pad; both come straight from
    flip-flops. Every output is off at power-up and in the domain's reset.

    Raises `LedlatchError`, naming the rule, if the clock cannot meet the datasheet.
    """

    def __init__(
        self,
        part: str | Path | Part,
        *,
        chips: int = 1,
        corner: str | None = None,
        sample_clock_hz: float = NOMINAL_CLOCK_HZ,
        pad_delay_ps: int = PAD_DELAY_PS,
    ) -> None:
        super().__init__(get_part(part), chips)
        self._sampling = Sampling(self.part, corner, pad_delay_ps)
        self._sampling.require(sample_clock_hz)
        self.min_sample_clock_hz = self._sampling.min_clock_hz

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        taps, circuit, bits = self._sampling, self._sampling.circuit, self._bits

        def delayed(value: Any, name: str, samples: int, init: int = 0, also: Any = None) -> Any:
            for index in range(samples):
                stage = Signal(name=f"{name}_{index + 1}", init=init)
                m.d.sync += stage.eq(value if also is None else value | also)
                value = stage
            return value

        def sampled(when: Active, tap: int, init: int) -> Any:
            synchronised = Signal(name=f"{when.pin}_0")
            pin = when.of(getattr(self, when.pin))
            m.submodules[f"sync_{when.pin}"] = FFSynchronizer(pin, synchronised, init=init, reset_less=False)
            return delayed(synchronised, when.pin, tap, init)

        def edges(when: Active, tap: int) -> tuple[Any, Any]:
            """Whether it has just begun, and whether it has just ended."""
            # Starting high means that a pin's first value does not begin it.
            level = sampled(when, tap, init=1)
            was = delayed(level, f"{when.pin}_was", 1, init=1)
            return level & ~was, was & ~level

        def at_any_tap(when: Active, window: range, init: int) -> Any:
            level = sampled(when, window.start, init)
            return level | delayed(level, f"{when.pin}_held", len(window) - 1, init, also=level)

        shift = Signal(bits, name="shift", reset_less=True)
        stored = Signal(bits, name="stored", reset_less=True)
        data = sampled(Active(circuit.data, 1), taps.data, init=0)
        late_stage = Signal(name="late_stage", reset_less=True)
        clock_rose, clock_fell = edges(Active(circuit.clock, 1), taps.clock)
        next_shift = Mux(clock_rose, Cat(data, shift[:-1]), shift)
        next_late_stage = Mux(clock_fell, shift[-1], late_stage)
        if circuit.transparent:
            is_open = sampled(circuit.store, taps.store, init=0)
            if taps.opening:
                is_open &= ~delayed(~is_open, "closed", taps.opening, init=1, also=~is_open)
            next_stored = Mux(is_open, shift, stored)
        else:
            store_clock_rose, _ = edges(circuit.store, taps.store)
            next_stored = Mux(store_clock_rose, shift, stored)
        if direct := circuit.direct:
            forced, fill = at_any_tap(direct.when, taps.forced, init=0), direct.value * ((1 << bits) - 1)
            next_shift = Mux(forced, fill, next_shift)
            next_late_stage = Mux(forced, direct.value, next_late_stage)
            if direct.reaches_store:
                next_stored = Mux(forced, fill, next_stored)
        m.d.sync += [shift.eq(next_shift), stored.eq(next_stored)]
        if circuit.falling_edge_output:
            m.d.sync += late_stage.eq(next_late_stage)
        for pin, target, _ in self.part.serial_outputs:
            stage = late_stage if pin == circuit.falling_edge_output else shift[-1]
            m.d.comb += getattr(self, pin).eq(delayed(stage, target, taps.serial_delay))

        enable = Signal(name="enable")
        m.d.comb += enable.eq(~at_any_tap(Active(circuit.enable.pin, 1 - circuit.enable.level), taps.blank, init=1))
        shown = stored if circuit.push_pull else stored & enable.replicate(bits)
        if circuit.lamp_test:
            lamp = Signal(name="lamp_test")
            m.d.comb += lamp.eq(at_any_tap(circuit.lamp_test, taps.lamp_test, init=0))
            enable, shown = enable | lamp, shown | lamp.replicate(bits)
        value, drive = pad_signals(self)
        if circuit.push_pull:
            m.d.sync += value.eq(shown)
            m.d.comb += drive.eq(delayed(enable, "enable", 1).replicate(bits))
        else:
            m.d.sync += drive.eq(shown)
            if circuit.sources:
                m.d.comb += value.eq(-1)
        return m
