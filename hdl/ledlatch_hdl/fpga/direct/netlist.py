"""A routed design from pad to pad, the same for every family: gates, flip-flops and the delay of each wire."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass
from functools import cached_property

#: nextpnr's delays are those of the slowest chip. On any one chip, a path may take as little as this share of
#: what another with the same figure takes.
MATCHING = 3 / 4
#: The fastest chip is unknown. We take every delay on it to be this share of the slowest chip's, so that
#: with `MATCHING` a path may take as little as half of nextpnr's figure.
FASTEST_CHIP = 2 / 3


@dataclass(frozen=True)
class Span:
    """The time that something may take on the slowest chip."""

    least_ps: int = 0
    most_ps: int = 0

    @classmethod
    def up_to(cls, most_ps: int, known_least_ps: int | None = None) -> "Span":
        least_ps = int(most_ps * MATCHING)
        return cls(least_ps if known_least_ps is None else min(least_ps, known_least_ps), most_ps)

    def __add__(self, other: "Span") -> "Span":
        return Span(self.least_ps + other.least_ps, self.most_ps + other.most_ps)


def earliest(paths: Iterable[Span]) -> int:
    return min(path.least_ps for path in paths)


def latest(paths: Iterable[Span]) -> int:
    return max(path.most_ps for path in paths)


@dataclass(frozen=True)
class Input:
    """One input of a cell. For a gate, `delay` is that of the route and of the gate together."""

    net: str
    delay: Span = Span()


@dataclass(frozen=True)
class Gate:
    """A LUT, a buffer or a constant. Bit `n` of `truth` is its output when its inputs, the first lowest, spell `n`."""

    output: str
    inputs: tuple[Input, ...]
    truth: int

    @property
    def feedback(self) -> Input | None:
        """A gate that reads its own output is a latch."""
        return next((each for each in self.inputs if each.net == self.output), None)


@dataclass(frozen=True, kw_only=True)
class FlipFlop:
    """It takes `data` on a rising `clock`, unless `force` is high."""

    output: str
    data: Input
    clock: Input
    force: Input | None
    forced_bit: int
    setup_ps: int
    hold_ps: int
    recovery_ps: int
    clock_to_output: Span
    force_to_output: Span
    #: Whether `clock` is the cell's own inverse of a clock network, so that it takes that network's falling edge.
    is_inverted: bool = False


@dataclass(frozen=True)
class OutputPad:
    value: Input
    enable: Input


@dataclass(frozen=True)
class Netlist:
    """An input's net has the name of its chip pin, and is outside the pad. So are the ends of the outputs."""

    gates: tuple[Gate, ...]
    flip_flops: tuple[FlipFlop, ...]
    serials: Mapping[str, OutputPad]  # by pin
    parallel: tuple[OutputPad, ...]

    @cached_property
    def drivers(self) -> Mapping[str, Gate | FlipFlop]:
        cells: list[Gate | FlipFlop] = [*self.gates, *self.flip_flops]
        return {cell.output: cell for cell in cells}

    def paths(self, pin: str, *ends: Input | None) -> list[Span]:
        """Every way by which a change of `pin` reaches these inputs.

        A path passes through an open latch, and through a flip-flop from its clock or its force, but not from its data.
        """
        return [path + end.delay for end in ends if end for path in self._paths_to_net(pin, end.net)]

    def _paths_to_net(self, pin: str, net: str) -> list[Span]:
        match self.drivers.get(net):
            case Gate() as gate:
                return self.paths(pin, *(each for each in gate.inputs if each.net != net))
            case FlipFlop() as flop:
                clocked = [path + flop.clock_to_output for path in self.paths(pin, flop.clock)]
                return clocked + [path + flop.force_to_output for path in self.paths(pin, flop.force)]
        return [Span()] if net == pin else []

    def registers_before(self, end: Input) -> list[FlipFlop]:
        """The flip-flops whose outputs reach this input through gates alone, and through no latch."""
        match self.drivers.get(end.net):
            case Gate() as gate if not gate.feedback:
                return [flop for each in gate.inputs for flop in self.registers_before(each)]
            case FlipFlop() as flop:
                return [flop]
        return []
