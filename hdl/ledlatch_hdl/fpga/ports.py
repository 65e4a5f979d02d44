"""The ports that a stand-in of either style has."""

from typing import Any

from amaranth.lib import wiring

from ledlatch import Part


class StandIn(wiring.Component):
    """A chain of `chips` chips, without pads. The parallel outputs `q` are a value `q_o` and an enable `q_oe`."""

    def __init__(self, part: Part, chips: int) -> None:
        self.part = part
        self._bits = part.chain_bits(chips)
        outputs = {f"{part.parallel}_o": self._bits, f"{part.parallel}_oe": self._bits}
        outputs |= dict.fromkeys(part.serial_pins, 1)
        super().__init__(
            {pin: wiring.In(1) for pin in part.pins} | {name: wiring.Out(n) for name, n in outputs.items()}
        )


def pad_signals(chip: StandIn) -> tuple[Any, Any]:
    """The value and the enable of the parallel outputs, whatever this part calls them."""
    return getattr(chip, f"{chip.part.parallel}_o"), getattr(chip, f"{chip.part.parallel}_oe")
