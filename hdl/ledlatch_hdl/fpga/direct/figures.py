"""Holds the routed design against the datasheet: the slack of each figure, and the races that no figure settles."""

from collections.abc import Collection, Iterator, Sequence
from dataclasses import dataclass
from typing import NamedTuple

from ledlatch import Part
from ledlatch.datasheet.timing_figures import Delay
from ledlatch.pins import Event
from ledlatch.timing.intervals import TimingCheck, data_rule, timing_checks
from ledlatch_hdl.circuit import circuit_of

from .netlist import FASTEST_CHIP, Netlist, Span, earliest, latest
from .orders import Order, Orders
from .padding import Line

#: The serial output is slowed to a least delay only if its own longest delay is this many times
#: that. The fastest chip takes half as long as the slowest, and delay lines come in coarse steps.
_ROOM_FOR_SERIAL_HOLD = 3
_SAFEGUARDS = (
    *("store_before_shift", "shift_before_store", "shift_before_opening"),
    *("shift_before_release", "release_before_shift", "store_before_force", "force_before_store"),
    *("stage_to_stage_hold", "serial_least_delay"),
)


@dataclass(frozen=True)
class Figure:
    """A time that the stand-in must keep. It is missed if the slack is negative."""

    name: str
    limit_ps: int
    slack_ps: int
    pins: tuple[str, ...]  # the chip pins whose places decide it
    remedy: Line | None = None  # the delay line that would give it more slack
    mark: str = ""  # says so if the datasheet's figure is not a maximum


@dataclass(frozen=True)
class Timing:
    figures: list[Figure]  # each rule and each delay of the datasheet
    safeguards: list[Figure]  # what the function table and the next chip need besides
    races: list[Order]  # orders that the datasheet allows, and that are kept only from `needs_ps` apart
    flash_window_ps: int
    earliest_serial_ps: int  # after the clock, on the fastest chip

    @property
    def missed(self) -> list[Figure]:
        return [figure for figure in (*self.figures, *self.safeguards) if figure.slack_ps < 0]

    def missed_unless(self, waived: Collection[str]) -> list[Figure]:
        return [figure for figure in self.missed if figure.name not in waived]


def figure_names(part: Part) -> list[str]:
    """Those that a build of the part can have, which is known before it is routed."""
    return [*part.limits_ps(), *part.delays_ps(), *_SAFEGUARDS]


def judge_timing(netlists: Sequence[Netlist], part: Part, corner: str | None, outside_ps: int = 0) -> Timing:
    """The netlists are one design with different delays. Each figure is the worst that any of them gives.

    `outside_ps` is how much of their pad delay is outside the FPGA. A level shifter may be far quicker than its
    longest delay, so none of that is counted on to hold the serial output back.
    """
    timings = [_judge_one(netlist, part, corner, outside_ps) for netlist in netlists]

    def tightest(lists: list[list[Figure]]) -> list[Figure]:
        return [min(alike, key=lambda figure: figure.slack_ps) for alike in zip(*lists, strict=True)]

    races = sorted((race for timing in timings for race in timing.races), key=lambda race: (race.name, race.needs_ps))
    return Timing(
        figures=tightest([timing.figures for timing in timings]),
        safeguards=tightest([timing.safeguards for timing in timings]),
        races=list({race.name: race for race in races}.values()),  # the last of each name is the widest
        flash_window_ps=max(timing.flash_window_ps for timing in timings),
        earliest_serial_ps=min(timing.earliest_serial_ps for timing in timings),
    )


def _judge_one(netlist: Netlist, part: Part, corner: str | None, outside_ps: int) -> Timing:
    circuit, checks = circuit_of(part), timing_checks(part, corner)
    orders = Orders(netlist, circuit)

    def has_rule(order: Order) -> bool:
        return any(_times(check, order) for check in checks)

    to_keep, others = _sort_orders(orders, part, checks)
    rules = [_rule_figure(rule.name, checks, [*to_keep, *others]) for rule in part.rules]
    safeguards = [_order_figure(order.name, 0, order) for order in to_keep if not has_rule(order)]
    safeguards.append(Figure("stage_to_stage_hold", 0, -orders.stage_to_stage_hold_ps(), ()))
    serial_ps = (
        earliest(netlist.paths(circuit.clock, netlist.serials[part.serial].value)) - Span.up_to(outside_ps).least_ps
    )
    earliest_serial_ps = int(serial_ps * FASTEST_CHIP)
    if (least_ps := least_serial_delay_ps(part, corner)) is not None:
        slack_ps = earliest_serial_ps - least_ps
        safeguards.append(Figure("serial_least_delay", least_ps, slack_ps, (part.serial,), Line.SERIAL))
    return Timing(
        figures=[*rules, *_delay_figures(netlist, part, corner)],
        safeguards=safeguards,
        races=[order for order in others if order.otherwise and order.needs_ps > 0 and not has_rule(order)],
        flash_window_ps=orders.flash_window_ps(part.pins),
        earliest_serial_ps=earliest_serial_ps,
    )


def _sort_orders(orders: Orders, part: Part, checks: Sequence[TimingCheck]) -> tuple[list[Order], list[Order]]:
    """Those that must be kept whether the datasheet has a rule for them or not; and the others.

    Where it has none, two changes may come in the same instant or a hair apart, and no circuit can get both orders
    right. We keep the one that firmware brings about with one write to a port, and the other too if a rule leaves room.
    """
    circuit = circuit_of(part)

    def has_room(order: Order) -> bool:
        return any(check.limit_ps and _times(check, order) for check in checks)

    to_keep = [orders.shift_before_opening()] if circuit.transparent else []
    others = [*_pulses(orders, part), *orders.of_modes()]
    if circuit.direct and circuit.direct.reaches_store:
        others.append(orders.release_before_store(circuit.direct.when.ends))
    for contest in orders.contests():
        (to_keep if contest.always_matters or not has_room(contest.other) else others).append(contest.at_once)
        (to_keep if has_room(contest.at_once) else others).append(contest.other)
    return to_keep, others


def least_serial_delay_ps(part: Part, corner: str | None) -> int | None:
    """How long the serial output must wait after the clock: the datasheet's minimum, or else the next chip's hold.

    None if the longest delay leaves room for neither, or if the clock's high time sees to the hold.
    """
    arc, column = part.arc(f"{circuit_of(part).clock}_to_serial"), part.column(corner)
    hold_ps = part.limits_ps(corner)[data_rule(part, "hold")]
    wishes_ps = list(arc.least_ps[column : column + 1])
    if circuit_of(part).falling_edge_output != part.serial:
        wishes_ps.append(hold_ps)
    longest_ps = _delay_limit(part, arc, corner).limit_ps
    return next((least_ps for least_ps in wishes_ps if _ROOM_FOR_SERIAL_HOLD * least_ps <= longest_ps), None)


class _DelayLimit(NamedTuple):
    limit_ps: int
    mark: str


def _delay_limit(part: Part, arc: Delay, corner: str | None) -> _DelayLimit:
    """Where the chip staggers its outputs, all of ours are held to the limit of its first.

    A serial output with a least delay and no longest one must keep what is promised, and may pass what is only
    typical. It then has until the next chip's setup time, at the highest clock rate.
    """
    limits_ps, clock = part.limits_ps(corner), circuit_of(part).clock
    is_late = circuit_of(part).falling_edge_output == part.serial
    if (
        arc.name == f"{clock}_to_serial"
        and arc.mark
        and arc.least_ps
        and f"period_{clock}" in limits_ps
        and not is_late
    ):
        return _DelayLimit(limits_ps[f"period_{clock}"] - limits_ps[data_rule(part, "setup")], "period less setup")
    return _DelayLimit(arc.first_output_ps[part.column(corner)], arc.mark)


def _pulses(orders: Orders, part: Part) -> Iterator[Order]:
    """Both widths and the period of every pin. Only a pulse that acts on a register does harm by being missed."""
    circuit = circuit_of(part)
    acting = [Event(circuit.clock, "rise"), Event(circuit.clock, "fall"), circuit.store.begins]
    acting += [] if circuit.transparent else [circuit.store.ends]
    acting += [circuit.direct.when.begins] if circuit.direct else []
    for pin in part.pins:
        rise, fall, width_ps = Event(pin, "rise"), Event(pin, "fall"), orders.width_ps(pin)
        for level, first, second in (("high", rise, fall), ("low", fall, rise)):
            otherwise = "the pulse may be missed" if first in acting else ""
            yield Order(f"short_{pin}_{level}", first, second, width_ps, otherwise)
        yield Order(f"short_{pin}_period", rise, rise, orders.period_ps(pin))


def _times(check: TimingCheck, order: Order) -> bool:
    def overlap(one: Event, other: Event) -> bool:
        return one.pin == other.pin and (one.edge == other.edge or "change" in (one.edge, other.edge))

    if check.occasion and not check.is_width and not order.is_of_modes:  # it holds only now and then
        return False
    return overlap(check.start, order.first) and overlap(check.end, order.second)


def _order_figure(name: str, limit_ps: int, order: Order) -> Figure:
    pins = tuple(dict.fromkeys((order.first.pin, order.second.pin)))
    return Figure(name, limit_ps, limit_ps - order.needs_ps, pins, order.remedy)


def _rule_figure(name: str, checks: tuple[TimingCheck, ...], orders: list[Order]) -> Figure:
    """A rule between changes whose order makes no difference here, such as a falling clock's, is all slack."""
    own = [check for check in checks if check.rule == name]
    limit_ps = own[0].limit_ps
    timed = [_order_figure(name, limit_ps, order) for order in orders if any(_times(check, order) for check in own)]
    return min(timed, key=lambda figure: figure.slack_ps, default=Figure(name, limit_ps, limit_ps, ()))


def _delay_figures(netlist: Netlist, part: Part, corner: str | None) -> Iterator[Figure]:
    parallel = {f"{part.parallel}[{bit}]": pad for bit, pad in enumerate(netlist.parallel)}
    for arc in part.delays:
        limit_ps, mark = _delay_limit(part, arc, corner)
        output = part.output_of(arc)
        pads = {output.pin: netlist.serials[output.pin]} if output else parallel
        paths = {name: netlist.paths(arc.pin, pad.value, pad.enable) for name, pad in pads.items()}
        delays_ps = {name: latest(each) for name, each in paths.items() if each}
        late = [name for name, delay_ps in delays_ps.items() if delay_ps > limit_ps]
        slack_ps = limit_ps - max(delays_ps.values(), default=0)
        yield Figure(arc.name, limit_ps, slack_ps, (arc.pin, *late), mark=mark)
