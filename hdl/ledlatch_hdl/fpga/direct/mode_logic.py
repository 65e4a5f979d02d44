"""The control logic for modes in a direct stand-in. Its registers are those of the core, less the code's.

Each gate is a LUT of our own making. From plain logic, synthesis would infer clock enables and synchronous resets,
which the timing analysis does not know.
"""

from collections.abc import Callable, Sequence
from itertools import pairwise
from typing import Any, NamedTuple

from amaranth.hdl import Module, Signal

from ledlatch_hdl.circuit import Circuit

from .fabric import LUT_INPUTS, Fabric


class Literal(NamedTuple):
    """A signal, and the level at which it counts as true."""

    signal: Any
    level: int


class ModeGates:
    """The flip-flops are in the domain `shift`. Both families start them at 0, which is normal mode."""

    def __init__(self, m: Module, fabric: Fabric, circuit: Circuit, enable_pin: Any, strobe: Any) -> None:
        assert circuit.modes
        self._m, self._fabric = m, fabric
        logic, open_level = circuit.modes, circuit.store.level
        is_lit, is_dark = Literal(enable_pin, circuit.enable.level), Literal(enable_pin, 1 - circuit.enable.level)
        dark = [Signal(name=f"dark_{age}") for age in range(logic.remembered_clocks)]
        choosing, special, held = (Signal(name=name) for name in ("choosing", "special", "held"))
        was_lit = [Literal(each, 0) for each in dark]

        begins = self._all_of("begins", [is_dark, *was_lit[: logic.pulse_clocks], Literal(dark[logic.pulse_clocks], 1)])
        self._loading = self._all_of("loading", [Literal(special, 1), is_lit, *was_lit[: logic.status_clocks - 1]])

        def choice(is_choosing: int, latch_level: int, old: int) -> int:
            return latch_level == open_level if is_choosing else old

        m.d.shift += [
            dark[0].eq(self._all_of("is_dark", [is_dark])),
            *(older.eq(newer) for newer, older in pairwise(dark)),
            choosing.eq(begins),
            special.eq(self._gate("next_special", choice, [choosing, strobe, special])),
            held.eq(self._gate("next_held", max, [begins, choosing, special])),
        ]
        #: The latch pin as the store sees it, at the pin's own polarity.
        self.strobe = self._gate(
            "gated_strobe", lambda level, is_held: 1 - open_level if is_held else level, [strobe, held]
        )

    def next_bit(self, stage: int, shifted: Any, stored: Any) -> Signal:
        def choice(is_loading: int, shifted_bit: int, stored_bit: int) -> int:
            return stored_bit if is_loading else shifted_bit

        return self._gate(f"next_bit_{stage}", choice, [self._loading, shifted, stored])

    def _all_of(self, name: str, literals: Sequence[Literal]) -> Signal:
        if len(literals) > LUT_INPUTS:
            first = self._all_of(f"{name}_first", literals[:LUT_INPUTS])
            return self._all_of(name, [Literal(first, 1), *literals[LUT_INPUTS:]])
        wanted = tuple(literal.level for literal in literals)
        return self._gate(name, lambda *levels: levels == wanted, [literal.signal for literal in literals])

    def _gate(self, name: str, function: Callable[..., Any], inputs: Sequence[Any]) -> Signal:
        output = Signal(name=f"after_{name}")
        self._m.submodules[name] = self._fabric.lut(function, inputs, output)
        return output
