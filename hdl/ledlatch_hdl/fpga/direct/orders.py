"""How far apart two pin changes must be, at the pads, for the routed design to take them in that order.

Nothing here knows the datasheet's figures. `figures.py` holds these times against them.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from math import ceil

from ledlatch.pins import Event
from ledlatch_hdl.circuit import Circuit

from .netlist import FASTEST_CHIP, FlipFlop, Gate, Input, Netlist, Span, earliest, latest
from .padding import Line
from .stages import Stage, find_stages, late_stages, mode_registers

#: The shortest pulse that we count on a pad and a clock network to pass: half a period at 250 MHz.
SHORTEST_PULSE_PS = 2_000


@dataclass(frozen=True)
class Order:
    """`second` must come at least `needs_ps` after `first`. If that is negative, it may even come a little before."""

    name: str
    first: Event
    second: Event
    needs_ps: int
    otherwise: str = ""  # what goes wrong; empty if nothing does
    remedy: Line | None = None  # the delay line that makes `second` later
    is_of_modes: bool = False  # it matters only to a switch of modes, or to the error status


@dataclass(frozen=True)
class Contest:
    """The two orders in which a pair of changes can come, where each gives a result of its own.

    The function table gives changes in the same instant the result of `at_once`.
    """

    at_once: Order
    other: Order
    #: Whether `at_once` is kept even where a rule forbids the same instant.
    always_matters: bool = True


def worst_on_any_chip(needs_ps: Iterable[int]) -> int:
    """From times on the slowest chip. A time that is needed is longest there, but time to spare is not."""
    worst_ps = max(needs_ps)
    return worst_ps if worst_ps > 0 else ceil(worst_ps * FASTEST_CHIP)


class Orders:
    def __init__(self, netlist: Netlist, circuit: Circuit) -> None:
        self._netlist, self._circuit = netlist, circuit
        self._paths = netlist.paths
        self._stages = find_stages(netlist, circuit)
        self._shift = Event(circuit.clock, "rise")
        self._mode_flops = [flop for flops in mode_registers(netlist, circuit).values() for flop in flops]
        #: All that the rising clock moves.
        self._clocked = [*(stage.shift for stage in self._stages), *self._mode_flops]

    def contests(self) -> Iterator[Contest]:
        direct = self._circuit.direct
        yield self._data_against_shift()
        yield self._against_store("shift", self._shift, Line.CLOCK)
        if direct:
            yield self._release_against_shift(direct.when.ends)
        if direct and not direct.reaches_store:
            yield self._against_store("force", direct.when.begins, Line.FORCE)

    def shift_before_opening(self) -> Order:
        """A latch that opens with a shift, or just after, must wait for the new bit.

        A clock that ends a switch of modes can open it too. That takes the same way, and comes to it later.
        """
        circuit = self._circuit
        needs_ps = worst_on_any_chip(
            latest(self._paths(circuit.clock, stage.offered)) - self._opening(stage).least_ps for stage in self._stages
        )
        otherwise = "the word from before the shift may flash"
        return Order("shift_before_opening", self._shift, circuit.store.begins, needs_ps, otherwise, Line.OPENING)

    def of_modes(self) -> Iterator[Order]:
        """The setup and hold times of the two pins that the logic for modes reads at the clock."""
        if not (circuit := self._circuit).modes:
            return
        # The latch pin reaches the shift register too, through the store, but not in the mode that loads from there.
        for pin, readers in ((circuit.enable.pin, self._clocked), (circuit.store.pin, self._mode_flops)):
            moves = Event(pin, "change")
            setup_ps, hold_ps = self._setup_and_hold_ps(pin, [flop for flop in readers if self._paths(pin, flop.data)])
            yield Order(f"{pin}_before_mode", moves, self._shift, setup_ps, remedy=Line.CLOCK, is_of_modes=True)
            yield Order(f"mode_before_{pin}", self._shift, moves, hold_ps, is_of_modes=True)

    def release_before_store(self, release: Event) -> Order:
        """Where the store is forced too. It gets the forced word in either order, so nothing can go wrong."""
        needs_ps = worst_on_any_chip(
            latest(self._paths(release.pin, *self._inputs_of(stage.store)))
            + (stage.store.recovery_ps if isinstance(stage.store, FlipFlop) else self._setup_ps(stage))
            - self._latching(stage).least_ps
            for stage in self._stages
        )
        return Order("release_before_store", release, self._circuit.latching_edge, needs_ps)

    def stage_to_stage_hold_ps(self) -> int:
        """How much too soon a bit may reach the next stage. All share one global network, so only its skew counts."""
        needs_ps = []
        pairs = [(before, flop) for flop in self._clocked for before in self._netlist.registers_before(flop.data)]
        for before, flop in pairs:
            skew_ps = flop.clock.delay.most_ps - before.clock.delay.most_ps
            clock_ps = earliest(self._paths(self._circuit.clock, before.clock))
            travel_ps = earliest(self._paths(self._circuit.clock, flop.data)) - clock_ps
            needs_ps.append(skew_ps + flop.hold_ps - travel_ps)
        return worst_on_any_chip(needs_ps or [0])

    def width_ps(self, pin: str) -> int:
        """The shortest pulse that acts in full. One edge may take the slowest way in, and the other the quickest."""
        ends = [each for stage in self._stages for each in self._inputs_of(stage.store)]
        if pin == self._circuit.clock:
            ends = [stage.shift.clock for stage in self._stages]
        elif pin == self._circuit.data:
            ends = [self._stages[0].shift.data]
        paths = self._paths(pin, *ends, *(stage.shift.force for stage in self._stages))
        paths = paths or self._paths(pin, *self._parallel_inputs())
        settling_ps = max(SHORTEST_PULSE_PS, *map(self._setup_ps, self._stages))
        width_ps = latest(paths) - earliest(paths) + settling_ps
        # A bit has only the clock's high time to reach a late stage.
        return max([width_ps, *self._trips_ps(pin, late_stages(self._netlist))])

    def period_ps(self, pin: str) -> int:
        """Two pulses, and for the shift clock, time for a bit to reach the next stage."""
        return max([2 * self.width_ps(pin), *self._trips_ps(pin, self._clocked)])

    def _trips_ps(self, pin: str, flops: list[FlipFlop]) -> list[int]:
        """If `pin` is the shift clock: the time from its rise until each of these may take what the rise has sent."""
        return [
            latest(self._paths(pin, flop.data)) + flop.setup_ps - earliest(self._paths(pin, flop.clock))
            for flop in flops
            if pin == self._circuit.clock and self._paths(pin, flop.data)
        ]

    def flash_window_ps(self, pins: Iterable[str]) -> int:
        """Changes of two pins that are further apart than this meet in the right order, wherever they meet."""
        pins = list(pins)
        meetings = [[pad.value, pad.enable] for pad in self._netlist.parallel]
        meetings += [self._inputs_of(flop) for flop in self._netlist.flip_flops]
        arrivals = [[path for pin in pins for path in self._paths(pin, *inputs)] for inputs in meetings]
        return max(latest(paths) - earliest(paths) for paths in arrivals) + max(map(self._setup_ps, self._stages))

    def _setup_and_hold_ps(self, pin: str, flops: list[FlipFlop]) -> tuple[int, int]:
        """What these flip-flops need of a pin that they read, against the shift clock."""
        setups_ps, holds_ps = [], []
        for flop in flops:
            clock_paths, data_paths = self._paths(self._shift.pin, flop.clock), self._paths(pin, flop.data)
            setups_ps.append(latest(data_paths) + flop.setup_ps - earliest(clock_paths))
            holds_ps.append(latest(clock_paths) + flop.hold_ps - earliest(data_paths))
        return worst_on_any_chip(setups_ps), worst_on_any_chip(holds_ps)

    def _data_against_shift(self) -> Contest:
        data = Event(self._circuit.data, "change")
        setup_ps, hold_ps = self._setup_and_hold_ps(data.pin, [self._stages[0].shift])
        return Contest(
            at_once=Order("shift_before_data", self._shift, data, hold_ps, "the next bit may be taken", Line.DATA),
            other=Order("data_before_shift", data, self._shift, setup_ps, "the bit before may be taken", Line.CLOCK),
        )

    def _against_store(self, action: str, event: Event, line: Line) -> Contest:
        """`event` changes the shift register, as the store's clock rises or its latch closes."""
        latching = self._circuit.latching_edge
        holds_ps, setups_ps = [], []
        for stage in self._stages:
            bit_paths, edge = self._paths(event.pin, stage.offered), self._latching(stage)
            hold_ps = stage.store.hold_ps if isinstance(stage.store, FlipFlop) else 0
            holds_ps.append(edge.most_ps + hold_ps - earliest(bit_paths))
            setups_ps.append(latest(bit_paths) + self._setup_ps(stage) - edge.least_ps)
        hold_ps, setup_ps = worst_on_any_chip(holds_ps), worst_on_any_chip(setups_ps)
        too_new, too_old = (f"bits from {when} that edge of {event.pin} may be stored" for when in ("after", "before"))
        return Contest(
            at_once=Order(f"store_before_{action}", latching, event, hold_ps, too_new, line),
            other=Order(f"{action}_before_store", event, latching, setup_ps, too_old, Line.STORE),
        )

    def _release_against_shift(self, release: Event) -> Contest:
        removals_ps, recoveries_ps = [], []
        for flop in (stage.shift for stage in self._stages):
            clock_paths, force_paths = self._paths(self._shift.pin, flop.clock), self._paths(release.pin, flop.force)
            removals_ps.append(latest(clock_paths) - earliest(force_paths))
            recoveries_ps.append(latest(force_paths) + flop.recovery_ps - earliest(clock_paths))
        removal_ps, recovery_ps = worst_on_any_chip(removals_ps), worst_on_any_chip(recoveries_ps)
        return Contest(
            at_once=Order("shift_before_release", self._shift, release, removal_ps, "the clock may act", Line.FORCE),
            other=Order("release_before_shift", release, self._shift, recovery_ps, "the clock may be lost", Line.CLOCK),
            always_matters=False,  # no datasheet gives a removal time, so the real chips have this race too
        )

    def _strobe_paths(self, stage: Stage) -> list[Span]:
        return self._paths(self._circuit.store.pin, *self._inputs_of(stage.store))

    def _latching(self, stage: Stage) -> Span:
        """When the store takes its bit. A latch closes as soon as the first copy of its enable says so."""
        paths = self._strobe_paths(stage)
        return Span(earliest(paths), min(path.most_ps for path in paths))

    def _opening(self, stage: Stage) -> Span:
        """A latch opens only when the last copy of its enable says so."""
        paths = self._strobe_paths(stage)
        return Span(max(path.least_ps for path in paths), latest(paths))

    @staticmethod
    def _setup_ps(stage: Stage) -> int:
        """A latch's setup time is one trip round its loop: by then it holds the new bit whether it is open or not."""
        if isinstance(stage.store, FlipFlop):
            return stage.store.setup_ps
        assert stage.store.feedback
        return stage.store.feedback.delay.most_ps

    @staticmethod
    def _inputs_of(cell: FlipFlop | Gate) -> list[Input]:
        if isinstance(cell, FlipFlop):
            return [each for each in (cell.data, cell.clock, cell.force) if each]
        return [each for each in cell.inputs if each != cell.feedback]

    def _parallel_inputs(self) -> list[Input]:
        return [each for pad in self._netlist.parallel for each in (pad.value, pad.enable)]
