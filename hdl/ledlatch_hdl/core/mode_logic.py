"""The core's control logic for modes. The direct stand-in has the same registers, and the proofs rely on that."""

from typing import Any

from amaranth.hdl import Cat, Module, Mux, Signal

from ledlatch_hdl.circuit import ModeLogic

#: In the order in which the Verilog has them.
MODE_NETS = ("dark", "begins", "choosing", "special", "held", "coding", "loading")


class ModeRegisters:
    """All are clocked in the domain `shift`, and are 0 at power-up."""

    def __init__(self, m: Module, logic: ModeLogic, enable: Any, strobe: Any) -> None:
        dark = Signal(logic.remembered_clocks, name="dark")  # the outputs were off at each clock; the latest is bit 0
        choosing, special = Signal(name="choosing"), Signal(name="special")
        # These two gate the latches, so they come straight from flip-flops and cannot glitch.
        self.held, self.coding = Signal(name="held"), Signal(name="coding")
        self.loading, begins = Signal(name="loading"), Signal(name="begins")

        pulse = logic.pulse_clocks
        m.d.comb += begins.eq(~enable & ~dark[:pulse].any() & dark[pulse])
        m.d.comb += self.loading.eq(special & enable & ~dark[: logic.status_clocks - 1].any())
        m.d.shift += [
            dark.eq(Cat(~enable, dark[:-1])),
            choosing.eq(begins),
            special.eq(Mux(choosing, strobe, special)),
            self.held.eq(begins | choosing | special),
            self.coding.eq(~begins & ~choosing & special),
        ]
