"""The logic of a direct stand-in, from the part's circuit."""

from operator import not_
from typing import Any

from amaranth.hdl import Cat, ClockDomain, ClockSignal, Module, Signal

from ledlatch import Part
from ledlatch_hdl.circuit import circuit_of
from ledlatch_hdl.fpga.boards import Board
from ledlatch_hdl.fpga.ports import StandIn, pad_signals

from .fabric import fabric_of
from .mode_logic import ModeGates
from .padding import Line, Padding, plan_sites

#: Half of its LUTs. The rest, and its flip-flops, are left for what the latches connect to.
_LATCHES_IN_A_TILE = 4


def clock_pins(part: Part) -> list[str]:
    """The chip pins that clock flip-flops, with the shift clock first."""
    circuit = circuit_of(part)
    return [circuit.clock] if circuit.transparent else [circuit.clock, circuit.store.pin]


class DirectStandIn(StandIn):
    def __init__(self, part: Part, chips: int, board: Board, padding: Padding, huddled: bool) -> None:
        """If `huddled`, the latches are pinned together at the die's hub."""
        super().__init__(part, chips)
        self._circuit = circuit_of(part)
        self._hub = board.die.hub if huddled else None
        self._fabric = fabric_of(board)
        self._delay_sites = plan_sites(padding, board)

    def elaborate(self, platform: Any) -> Module:
        m = Module()
        circuit, direct = self._circuit, self._circuit.direct
        data = self._delayed(m, Line.DATA, getattr(self, circuit.data))
        clock = self._delayed(m, Line.CLOCK, getattr(self, circuit.clock))
        strobe = self._delayed(m, Line.STORE, getattr(self, circuit.store.pin))
        forced = None
        if direct:
            forced = self._delayed(m, Line.FORCE, getattr(self, direct.when.pin), inverted=not direct.when.level)
        store_forced = forced if direct and direct.reaches_store else None

        shift = self._register(m, "shift", clock, forced)
        shifted = Cat(data, shift[:-1])
        modes = circuit.modes and ModeGates(m, self._fabric, circuit, getattr(self, circuit.enable.pin), strobe)
        for pin in self.part.serial_pins:
            stage = self._late_stage(m, shift[-1], forced) if pin == circuit.falling_edge_output else shift[-1]
            is_padded = pin == self.part.serial
            m.d.comb += getattr(self, pin).eq(self._delayed(m, Line.SERIAL, stage) if is_padded else stage)
        if circuit.transparent:
            stored = self._latches(m, shift, modes.strobe if modes else strobe, store_forced)
        else:
            stored = self._register(m, "stored", circuit.store.of(strobe), store_forced)
            m.d.stored += stored.eq(shift)
        if modes:
            shifted = Cat(modes.next_bit(stage, shifted[stage], stored[stage]) for stage in range(self._bits))
        m.d.shift += shift.eq(shifted)
        self._drive_outputs(m, stored)
        return m

    @property
    def _forced_bit(self) -> int:
        return self._circuit.direct.value if self._circuit.direct else 0

    def _delayed(self, m: Module, line: Line, signal: Any, inverted: bool = False) -> Any:
        sites = self._delay_sites[line]
        if inverted and not any(sites):  # the inverter is a cell of its own, unless a far cell can be it
            signal, inverted = ~signal, False
        for index, site in enumerate(sites):
            name = f"{line.value}_delay_{index}"
            later = Signal(name=f"after_{name}")
            m.submodules[name] = self._fabric.lut(not_ if inverted and index == 0 else bool, [signal], later, site)
            signal = later
        return signal

    def _register(self, m: Module, name: str, clock: Any, forced: Any) -> Signal:
        """A word of flip-flops in a new domain of that name."""
        domain = ClockDomain(name, async_reset=forced is not None, reset_less=forced is None)
        m.domains += domain
        m.submodules[f"{name}_clock"] = self._fabric.clock_buffer(clock, domain.clk)
        if forced is None:
            return Signal(self._bits, name=name)
        m.d.comb += domain.rst.eq(forced)
        return Signal(self._bits, name=name, init=self._forced_bit * ((1 << self._bits) - 1))

    def _late_stage(self, m: Module, last_stage: Any, forced: Any) -> Signal:
        """It is on the shift register's own clock network, and takes the falling edge."""
        domain = ClockDomain("late", clk_edge="neg", async_reset=forced is not None, reset_less=forced is None)
        m.domains += domain
        m.d.comb += domain.clk.eq(ClockSignal("shift"))
        if forced is not None:
            m.d.comb += domain.rst.eq(forced)
        late_stage = Signal(name="late_stage", init=self._forced_bit)
        m.d.late += late_stage.eq(last_stage)
        return late_stage

    def _latches(self, m: Module, shift: Signal, strobe: Any, forced: Any) -> Signal:
        """Each latch is one whole LUT that feeds itself. Made of several, it could glitch as it closes."""
        open_level = self._circuit.store.level
        # It is open only while the pin and a late copy both say so: it opens late, and still closes at once.
        strobes = [strobe]
        if self._delay_sites[Line.OPENING]:
            strobes.append(self._delayed(m, Line.OPENING, strobe))
        if forced is not None and len(strobes) > 1:  # that would be five inputs
            both = Signal(name="both_strobes")
            m.submodules.strobes = self._fabric.lut(min if open_level else max, strobes, both)
            strobes = [both]
        overrides = [] if forced is None else [forced]

        def latch(held: int, offered: int, *controls: int) -> int:
            if any(controls[len(strobes) :]):
                return self._forced_bit
            is_open = all(level == open_level for level in controls[: len(strobes)])
            return offered if is_open else held

        stored = Signal(self._bits, name="stored")
        for bit in range(self._bits):
            inputs = [stored[bit], shift[bit], *strobes, *overrides]
            m.submodules[f"latch_{bit}"] = self._fabric.lut(latch, inputs, stored[bit], self._latch_site(bit))
        return stored

    def _latch_site(self, bit: int) -> str:
        """Latches that are scattered see their enable at very different times."""
        if not self._hub:
            return ""
        column, row = self._hub
        tile, number = divmod(bit, _LATCHES_IN_A_TILE)
        return self._fabric.site(column - tile % 2, row + tile // 2, 2 * number)

    def _drive_outputs(self, m: Module, stored: Signal) -> None:
        circuit, bits = self._circuit, self._bits
        enable = circuit.enable.of(getattr(self, circuit.enable.pin)).replicate(bits)
        lamp_test = circuit.lamp_test
        all_on = lamp_test.of(getattr(self, lamp_test.pin)).replicate(bits) if lamp_test else 0
        value, drive = pad_signals(self)
        if circuit.push_pull:
            m.d.comb += [value.eq(stored | all_on), drive.eq(enable | all_on)]
        else:
            m.d.comb += [value.eq(-1 if circuit.sources else 0), drive.eq(stored & enable | all_on)]
