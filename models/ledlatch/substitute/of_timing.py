"""Where the new part needs more time than the old one."""

from collections.abc import Iterator
from typing import NamedTuple

from ledlatch.pins import Event
from ledlatch.timing.intervals import TimingCheck, timing_checks
from ledlatch.timing.links import chain_caveats, chain_hold_ps
from ledlatch.timing.mode_stimulus import needs_mode_traffic
from ledlatch.timing.top_speed import TopSpeed, fastest
from ledlatch.units import SECOND, format_ns, format_quantity, format_rounded_ns

from .harm import Difference, Harm
from .swap import Swap


class FastClock(NamedTuple):
    """A use of the new part in which it cannot keep up."""

    use: str
    needed_hz: float
    top: TopSpeed


def of_timing(swap: Swap, fast_clocks: list[FastClock]) -> Iterator[Difference]:
    yield from _clock(fast_clocks)
    yield from _rules(swap)
    if swap.chips > 1 or swap.reads_serial:
        yield from _chain(swap)
    yield from _delays(swap)


def slowdown(fast_clocks: list[FastClock]) -> float:
    """How many times longer a clock period must be; 1 if it need not change."""
    return max((each.needed_hz / each.top.clock_hz for each in fast_clocks), default=1)


def too_fast(swap: Swap) -> Iterator[FastClock]:
    uses = {1: "in place of one chip"} | ({2: "in a longer chain"} if swap.reads_serial else {})
    for chips, use in uses.items():
        needed_hz = swap.board.clock_hz or fastest(swap.old, swap.old_corner.name, chips).clock_hz
        top = fastest(swap.new, swap.new_corner.name, chips * swap.chips)
        if top.clock_hz < needed_hz:
            yield FastClock(use, needed_hz, top)


def _clock(fast_clocks: list[FastClock]) -> Iterator[Difference]:
    told_hz = None
    for use, needed_hz, top in fast_clocks:
        if top.clock_hz != told_hz:  # a longer chain is told apart only if it is slower still
            now = format_quantity(top.clock_hz, "Hz", beside=needed_hz, rounding="down")
            was = format_quantity(needed_hz, "Hz", beside=top.clock_hz, rounding="down")
            sentence = f"Slower clock {use}: {now} ({top.limited_by}), not {was}."
            yield Difference(Harm.FIRMWARE, f"{now}, not {was}, {use}", sentence)
        told_hz = top.clock_hz


def _rules(swap: Swap) -> Iterator[Difference]:
    kept, found = timing_checks(swap.old, swap.old_corner.name), {}
    for check in timing_checks(swap.new, swap.new_corner.name):
        start, end = swap.on_the_board(check.start), swap.on_the_board(check.end)
        is_period = check.start == check.end  # which the clock's rate has told
        is_unreached = needs_mode_traffic(check) and not swap.old.table.modes  # the old firmware never switches
        if not (start and end) or is_period or is_unreached or _is_kept_by_the_clock(swap, check):
            continue
        same = [c for c in kept if _covers(c.start, start) and _covers(c.end, end)]
        same = [c for c in same if c.occasion == check.occasion or not needs_mode_traffic(c)]
        limit_ps = max((c.limit_ps for c in same), default=0)
        needs = f"{check.rule} needs {format_rounded_ns(check.limit_ps, beside_ps=limit_ps)}"
        if same and limit_ps < check.limit_ps:
            needs += f", not {format_rounded_ns(limit_ps, beside_ps=check.limit_ps)}"
            found[check.rule] = needs, f"Stricter rule: {needs}."
        elif limit_ps < check.limit_ps:
            found[check.rule] = needs, f"New rule: {needs} ({start} until {end})."
        if same and check.coincident and check.limit_ps and not any(c.coincident for c in same):
            together = f"{start.pin} and {end.pin} move together"
            found[f"{check.rule} together"] = (
                f"does not let {together}",
                f"Stricter rule: {check.rule} does not let {together}.",
            )
    return (Difference(Harm.FIRMWARE, brief, sentence) for brief, sentence in found.values())


def _is_kept_by_the_clock(swap: Swap, check: TimingCheck) -> bool:
    """The board's clock is taken to be square, with the data moving as it falls. It tells nothing of other pins."""
    table, clock_hz = swap.new.table, swap.board.clock_hz
    if not clock_hz or {check.start.pin, check.end.pin} - {table.clock, table.data}:
        return False
    if check.start.pin != check.end.pin and (table.clock, "fall") in (check.start[:2], check.end[:2]):
        return False  # the data moves with that very edge
    return check.limit_ps <= SECOND / clock_hz / 2


def _covers(known: Event, event: Event) -> bool:
    return known.pin == event.pin and known.edge in ("change", event.edge)


def _chain(swap: Swap) -> Iterator[Difference]:
    """No firmware puts these right."""
    least_ps, hold_ps = chain_hold_ps(swap.new, swap.new_corner.name)
    can_break_hold = least_ps is not None and least_ps < hold_ps
    brief = "a chain can break its hold time" if can_break_hold else "timing between chips is not guaranteed"
    return (Difference(Harm.BOARD, brief, caveat) for caveat in chain_caveats(swap.new, swap.new_corner.name))


def _delays(swap: Swap) -> Iterator[Difference]:
    old_ps, new_ps = swap.old.delays_ps(swap.old_corner.name), swap.new.delays_ps(swap.new_corner.name)
    slower, unbounded = {}, []
    for arc in swap.new.delays:
        pin = swap.pins[arc.pin].lstrip("!")
        # With a clock given, the serial delay that it causes has been judged as part of a chain's period.
        is_judged = swap.board.clock_hz and pin == swap.old.table.clock
        is_read = arc.target == swap.new.link.target and swap.reads_serial
        if pin in ("0", "1") or (arc.is_serial and (is_judged or not is_read)):
            continue
        old_target = swap.old.link.target if arc.is_serial else arc.target
        was_ps = old_ps.get(f"{pin}_to_{old_target}", old_ps.get(f"{pin}_to_on") if arc.target == "off" else None)
        if arc.mark:
            unbounded.append(arc.name)
        if was_ps and new_ps[arc.name] > was_ps and arc.basis != "missing":
            now = f"{format_ns(new_ps[arc.name])} {arc.mark}".rstrip()
            slower[f"{arc.name} {now}, not {format_ns(was_ps)}"] = new_ps[arc.name] - was_ps
    if slower:
        worst = max(slower, key=slower.__getitem__)
        yield Difference(Harm.MINOR, "slower outputs", f"Slower outputs, at worst {worst}.")
    if unbounded:
        yield Difference(Harm.MINOR, "some delays have no maximum", f"No maximum is given for {', '.join(unbounded)}.")
