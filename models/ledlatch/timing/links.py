"""The wires between the chips of a chain, each judged as the next chip's serial input.

A link is a serial output, after its longest delay. It must keep the next chip's setup and hold
times. A bit still on its way when the next clock comes has a negative setup time. A *late* link sends its
bit on the falling clock, which gives the next chip much hold time and little setup time.

`link_monitor.py` applies these rules an instant at a time, and `capture/replay/links.py` in bulk.
"""

from typing import NamedTuple

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.timing_figures import Delay
from ledlatch.model.transitions import Transition
from ledlatch.pins import Event
from ledlatch.units import format_ns, format_rounded_ns

from .intervals import data_rule, shifting_edge
from .output_delays import governing_delays


class LinkRules(NamedTuple):
    """The names and limits of the two rules that a link must keep."""

    setup: str
    hold: str
    setup_ps: int
    hold_ps: int
    clock: Event  # the edge that takes a bit
    longest_ps: int  # of the serial delays

    @classmethod
    def of(cls, part: Part, corner: str, is_from_alike: bool = True) -> "LinkRules":
        """For a link into a chip of `part`."""
        setup, hold = data_rule(part, "setup"), data_rule(part, "hold")
        limits_ps, delays_ps = part.limits_ps(corner), part.delays_ps(corner)
        # If every chain of the part breaks its hold time, that is one of `chain_caveats`, and no controller's fault.
        is_excused = is_from_alike and outruns_its_hold(part, corner)
        return cls(
            setup=setup,
            hold=hold,
            setup_ps=limits_ps[setup],
            hold_ps=delays_ps[link_arc(part).name] if is_excused else limits_ps[hold],
            clock=shifting_edge(part),
            longest_ps=max(delays_ps[arc.name] for arc in part.delays if arc.target == part.link.target),
        )


class LinkViolation(NamedTuple):
    rule: str
    chip: int  # the one that takes the bit, counted from 0
    time_ps: int
    measured_ps: int
    limit_ps: int


def link_arc(part: Part) -> Delay:
    """The delay from the clock to the serial output that feeds the next chip."""
    return part.arc(f"{part.table.clock}_to_{part.link.target}")


def may_move_late_stage(step: Transition) -> bool:
    return step.late != {"hold"}


def surely_moves_late_stage(step: Transition) -> bool:
    """If so, it equals the last stage afterwards. If it only may have moved, it is taken as unknown."""
    return "hold" not in step.late


def serial_delay_ps(part: Part, corner: str, before: str, after: str) -> int:
    """The delay that this change of the pins gives the link; the clock's, if the cause is unknown."""
    governing = governing_delays(part, corner, before, after).get(part.link.target)
    return governing.delay_ps if governing else part.delays_ps(corner)[link_arc(part).name]


def chain_hold_ps(part: Part, corner: str) -> tuple[int | None, int]:
    """How long the link keeps still after the rising clock, if the datasheet says; and the hold time to be covered."""
    limits_ps, least_by_corner_ps = part.limits_ps(corner), link_arc(part).least_ps
    least_ps = least_by_corner_ps[part.column(corner)] if least_by_corner_ps else None
    width = f"width_{part.table.clock}"
    if part.link.is_late and (high_ps := limits_ps.get(f"{width}_high", limits_ps.get(width))):
        least_ps = high_ps + (least_ps or 0)
    return least_ps, limits_ps[data_rule(part, "hold")]


def outruns_its_hold(part: Part, corner: str) -> bool:
    """Whether even the longest serial delay that we know is shorter than the next chip's hold time."""
    hold_ps = part.limits_ps(corner)[data_rule(part, "hold")]
    return not part.link.is_late and part.delays_ps(corner)[link_arc(part).name] < hold_ps


def about_the_link(part: Part) -> list[str]:
    """A note for a chain, if the user has not said which of two serial outputs feeds the next chip."""
    return [
        f"Each chip is taken to feed the next from {part.serial}. If it is from {pin}, type {part.reference}:{pin}."
        for pin in part.serial_pins[1:]
        if not part.chosen_link
    ]


def chain_caveats(part: Part, corner: str) -> list[str]:
    """What no controller can put right in a chain of this part."""
    least_ps, hold_ps = chain_hold_ps(part, corner)
    arc = link_arc(part)
    caveats = []
    if least_ps is None and outruns_its_hold(part, corner):
        least_ps = arc.delays_ps[part.column(corner)]
    if least_ps is not None and least_ps < hold_ps:
        caveats.append(
            f"On paper a chain of {part.name} can break {data_rule(part, 'hold')} at any clock rate: "
            f"{part.link.pin} may move {format_ns(least_ps)} after the clock, "
            f"and the next chip needs {format_ns(hold_ps)}."
        )
    if arc.mark:
        caveats.append(f"The datasheet gives no maximum for {arc.name}, so timing between chips is not guaranteed.")
    return caveats


def explain_link(rule: str, chip: int, measured_ps: int, limit_ps: int) -> str:
    """`chip` takes the bit, and counts from 0. The text counts from 1."""
    if rule.startswith("hold"):
        side = "after the"
    elif measured_ps > 0:
        side = "before the"
    else:
        side = "too late for its"
    measured = format_rounded_ns(abs(measured_ps), beside_ps=limit_ps)
    limit = format_rounded_ns(limit_ps, beside_ps=measured_ps)
    return f"between chips {chip} and {chip + 1}, data changes {measured} {side} clock; needs {limit}"
