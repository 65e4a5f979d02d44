"""Which replays a display needs, and which rules each of them checks."""

from collections.abc import Hashable, Iterator, Mapping
from typing import NamedTuple

from ledlatch.budget.operating_point import choose_corner
from ledlatch.capture.levels import Rewiring, to_slot
from ledlatch.capture.replay.settings import ChainedChip, LaneSettings
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Corner
from ledlatch.display.description import Display, Lane, Wire
from ledlatch.timing.intervals import timing_checks, unknown_rules


class LanePart(NamedTuple):
    """All the chips of one part in one lane. Each such has a replay of its own."""

    lane: Lane
    part: Part
    corner: Corner
    #: By pin. A pin that is missing is tied for normal operation.
    wires: Mapping[str, Wire]
    settings: LaneSettings
    #: From codes with a slot for each of the display's signals, to codes with one for each of the part's pins.
    rewiring: Rewiring
    #: The number of an earlier one with the same part, clock, latch and length, if there is any.
    twin: int | None


def plan_lanes(display: Display, corner: str | None, vcc_v: float | None) -> list[LanePart]:
    corners = _choose_corners(display.parts, corner, vcc_v)
    shared_wires = set.intersection(*(set(lane.wires.values()) for lane in display.lanes))
    checked: set[Hashable] = set()
    framings: dict[Hashable, int] = {}
    plan: list[LanePart] = []
    for lane in display.lanes:
        board = [ChainedChip(run.part, corners[run.part].name) for run in lane.runs for _ in range(run.chips)]
        for part in dict.fromkeys(run.part for run in lane.runs):
            wires = lane.wires_to(part)
            first_alike = framings.setdefault((part, lane.bits, lane.wires["clock"], lane.wires["latch"]), len(plan))
            twin = first_alike if first_alike < len(plan) else None
            settings = LaneSettings(
                name=lane.name,
                chips=tuple(board * display.chain),
                board_bits=lane.bits,
                own_pins=frozenset(pin for pin, wire in wires.items() if wire not in shared_wires),
                skipped_rules=frozenset(_skipped_rules(lane, part, checked)),
                shares_its_framing=twin is not None,
            )
            plan.append(LanePart(lane, part, corners[part], wires, settings, _rewiring(display, part, wires), twin))
    return plan


def _choose_corners(parts: list[Part], name: str | None, vcc_v: float | None) -> dict[Part, Corner]:
    """A name counts for the parts that have such a corner. It is an error only if none has."""
    having = [part for part in parts if name and name.lower() in (corner.name for corner in part.corners)]
    return {part: choose_corner(part, name if part in having or not having else None, vcc_v) for part in parts}


def _skipped_rules(lane: Lane, part: Part, checked: set[Hashable]) -> Iterator[str]:
    """Adds the others to `checked`."""
    wires, data = lane.wires_to(part), part.table.data
    jobs: dict[str, Hashable] = {rule: wires[pin] for pin, rule in unknown_rules(part).items()}
    for check in timing_checks(part):
        pins = sorted({check.start.pin, check.end.pin})
        if data in pins and part is not lane.runs[0].part:  # its data comes from a chip, and is checked as a link
            yield check.rule
        else:
            jobs[check.rule] = (part, check.rule, *map(wires.get, pins), lane.wires.get("reset"))
    yield from (rule for rule, job in jobs.items() if job in checked)
    checked.update(jobs.values())


def _rewiring(display: Display, part: Part, wires: Mapping[str, Wire]) -> Rewiring:
    slots = {pin: slot for slot, pin in enumerate(part.pins)}
    return Rewiring(
        sources={slots[pin]: display.signals.index(wire.signal) for pin, wire in wires.items()},
        fixed=sum(to_slot(int(part.table.idle[pin]), slot) for pin, slot in slots.items() if pin not in wires),
        inverted=sum(to_slot(1, slots[pin]) for pin, wire in wires.items() if wire.inverted),
        slots=len(slots),
    )
