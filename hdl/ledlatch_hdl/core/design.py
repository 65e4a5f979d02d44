"""The `core` form: the chip as drawn, with pin clocks, direct reset, real latches and real Z."""

from typing import Any

from amaranth.hdl import (
    Cat,
    ClockDomain,
    Const,
    Elaboratable,
    Instance,
    IOBufferInstance,
    IOPort,
    Module,
    Mux,
    Signal,
)

from ledlatch import Part
from ledlatch_hdl.circuit import Active, circuit_of

from .mode_logic import ModeRegisters


class Core(Elaboratable):
    def __init__(self, part: Part, latch_module: str) -> None:
        """Amaranth has no latch, so `latch_module` names a Verilog primitive."""
        self.part = part
        self.latch_module = latch_module
        self.pins = {pin: Signal(name=pin) for pin in part.pins}
        self.parallel = IOPort(part.bits, name=part.parallel)
        self.serials = {pin: Signal(name=pin) for pin in part.serial_pins}
        self.ports = [*self.pins.values(), self.parallel, *self.serials.values()]
        # Nothing reads the current code, so only as a port does it keep its name. The layout makes it a plain net.
        self.code = Signal(part.bits, name="code")
        self.ports += [self.code] * bool(circuit_of(part).modes)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        circuit, pins, bits = circuit_of(self.part), self.pins, self.part.bits
        direct = circuit.direct

        def named(name: str, value: Any) -> Signal:
            wire = Signal(len(value), name=name)
            m.d.comb += wire.eq(value)
            return wire

        def active(name: str, when: Active) -> Signal:
            return named(name, when.of(pins[when.pin]))

        forced = active("forced", direct.when) if direct else None
        fill = -direct.value if direct else 0
        store_forced = forced if direct and direct.reaches_store else None

        def register(name: str, clock: Any, reset: Any, value: Any, width: int = bits, edge: str = "pos") -> Signal:
            domain = ClockDomain(name, clk_edge=edge, async_reset=reset is not None, reset_less=reset is None)
            m.domains += domain
            m.d.comb += domain.clk.eq(clock)
            if reset is not None:
                m.d.comb += domain.rst.eq(reset)
            flops = Signal(width, name=name, init=fill & (1 << width) - 1)
            m.d[name] += flops.eq(value(flops))
            return flops

        enable = active("enable", circuit.enable)
        strobe = active("strobing" if "strobe" in pins else "strobe", circuit.store)
        modes = circuit.modes and ModeRegisters(m, circuit.modes, enable, strobe)
        latched = Signal(bits, name="stored")

        def shifted(old: Any) -> Any:
            moved_up = Cat(pins[circuit.data], old[:-1])
            return Mux(modes.loading, latched, moved_up) if modes else moved_up

        shift = register("shift", pins[circuit.clock], forced, shifted)
        for pin, serial in self.serials.items():
            if pin == circuit.falling_edge_output:
                m.d.comb += serial.eq(
                    register("late_stage", pins[circuit.clock], forced, lambda _: shift[-1], 1, "neg")
                )
            else:
                m.d.comb += serial.eq(shift[-1])

        if modes:
            code_latch = Instance(
                f"{self.latch_module}_of_code", i_open=strobe & modes.coding, i_d=shift, o_q=self.code
            )
            m.submodules.code_latch = code_latch
            strobe = named("open", strobe & ~modes.held)
        if circuit.transparent:
            stored, source = latched, shift
            if store_forced is not None:
                # Force the data too, or the latch would open on stale contents for a moment.
                mask = store_forced.replicate(bits)
                strobe = named("open", strobe | store_forced)
                source = named("to_store", shift | mask if fill else shift & ~mask)
            m.submodules.d_latch = Instance(self.latch_module, i_open=strobe, i_d=source, o_q=stored)
        else:
            stored = register("stored", strobe, store_forced, lambda _: shift)

        lamp = active("lamp_test", circuit.lamp_test) if circuit.lamp_test else None
        if circuit.push_pull:
            level = stored if lamp is None else stored | lamp.replicate(bits)
            m.submodules += IOBufferInstance(self.parallel, o=level, oe=enable if lamp is None else enable | lamp)
        else:
            shown = stored & enable.replicate(bits)
            lit = named("lit", shown if lamp is None else named("shown", shown) | lamp.replicate(bits))
            m.submodules += [
                IOBufferInstance(self.parallel[i], o=Const(circuit.sources, 1), oe=lit[i]) for i in range(bits)
            ]
        return m
