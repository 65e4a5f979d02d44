"""Everything about a swap that could break the board, in words."""

from collections.abc import Iterator

from ledlatch.datasheet.conditions import span
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import CurrentSink, interpolate
from ledlatch.pins import Event
from ledlatch.timing.intervals import timing_checks
from ledlatch.timing.links import chain_caveats
from ledlatch.timing.top_speed import fastest
from ledlatch.units import format_hz, format_ns, format_rounded_ns

from .swap import Swap

_OUTPUTS = {"HL": "drive high and low", "HZ": "only source", "LZ": "only sink"}


def of_function(swap: Swap) -> Iterator[str]:
    old, new = swap.old, swap.new
    if (now := _OUTPUTS[new.stored_1_gives + new.stored_0_gives]) != (
        was := _OUTPUTS[old.stored_1_gives + old.stored_0_gives]
    ):
        flipped = f", so a stored 1 gives {new.stored_1_gives}" * (new.stored_1_gives != old.stored_1_gives)
        yield f"Output type: its outputs {now}{flipped}; the old ones {was}."
    if new.table.transparent != old.table.transparent:
        kinds = ("an output register, loaded on an edge", "a transparent latch")
        yield f"Storage: it has {kinds[new.table.transparent]}, in place of {kinds[old.table.transparent]}."
    if direct := old.table.direct:
        job, theirs = "set" if direct.forces == "1" else "reset", new.table.direct
        reach = ("the shift register only", "both registers")
        if not theirs or theirs.forces != direct.forces:
            yield f"It has no {job}, so {direct.pin} does nothing."
        elif theirs.forces_store != direct.forces_store:
            yield f"Its {job} reaches {reach[theirs.forces_store]}, not {reach[direct.forces_store]}."
    for pin in old.table.enables:
        if pin not in (wire.lstrip("!") for wire in swap.pins.values()):
            yield f"It has no lamp test, so {pin} does nothing."
    if spare := swap.chips * new.bits - old.bits:
        yield f"Length: it has {spare} stages more, so the serial output comes {spare} clocks later."


def of_timing(swap: Swap) -> Iterator[str]:
    old, new, corner = swap.old, swap.new, swap.new_corner.name
    kept, texts = timing_checks(old, swap.old_corner.name), {}
    for check in timing_checks(new, corner):
        start, end = swap.on_the_board(check.start), swap.on_the_board(check.end)
        if not (start and end):
            continue
        same = [c for c in kept if _covers(c.start, start) and _covers(c.end, end)]
        limit_ps = max((c.limit_ps for c in same), default=0)
        needs = f"{check.rule} needs {format_rounded_ns(check.limit_ps, beside_ps=limit_ps)}"
        if limit_ps < check.limit_ps:
            stricter = f"Stricter rule: {needs}, not {format_rounded_ns(limit_ps, beside_ps=check.limit_ps)}."
            texts[check.rule] = stricter if same else f"New rule: {needs}, from when {start} until {end}."
        if same and check.coincident and check.limit_ps and not any(c.coincident for c in same):
            texts[check.rule + " together"] = (
                f"Stricter rule: {check.rule} does not let {start.pin} and {end.pin} move together."
            )
    yield from texts.values()
    for chips, what in ((1, "in place of one chip"), (2, "in a longer chain")):
        was, now = fastest(old, swap.old_corner.name, chips), fastest(new, corner, chips * swap.chips)
        if now.period_ps > was.period_ps:
            yield f"Slower clock {what}: {format_hz(now.clock_hz)} ({now.limited_by}), not {format_hz(was.clock_hz)}."
    yield from chain_caveats(new, corner)
    yield from _delays(swap)


def _covers(known: Event, event: Event) -> bool:
    return known.pin == event.pin and known.edge in ("change", event.edge)


def _delays(swap: Swap) -> Iterator[str]:
    old_ps, new_ps = swap.old.delays_ps(swap.old_corner.name), swap.new.delays_ps(swap.new_corner.name)
    slower, unbounded = [], []
    for arc in swap.new.delays:
        pin = swap.pins[arc.pin].lstrip("!")
        was_ps = old_ps.get(f"{pin}_to_{arc.target}", old_ps.get(f"{pin}_to_on") if arc.target == "off" else None)
        if arc.mark and pin not in ("0", "1"):
            unbounded.append(arc.name)
        if was_ps and new_ps[arc.name] > was_ps and arc.basis != "missing":
            slower.append(f"{arc.name} {format_ns(new_ps[arc.name])}{f' {arc.mark}'.rstrip()}, not {format_ns(was_ps)}")
    if slower:
        yield f"Slower outputs: {'; '.join(slower)}."
    if unbounded:
        yield f"No maximum is given for {', '.join(unbounded)}."


def of_ratings(swap: Swap) -> Iterator[str]:
    old, new, vcc_v = swap.old.ratings, swap.new.ratings, swap.old_corner.nominal_v
    for what, unit, was, now in (
        ("Supply", "V", _supplies(swap.old), _supplies(swap.new)),
        ("Temperature", "°C", swap.old_corner.ambient_c, swap.new_corner.ambient_c),
    ):
        if now[0] > was[0] or now[1] < was[1]:
            yield f"{what} range: {span(now, unit)}, not {span(was, unit)}."
    yield from _inputs(swap, vcc_v)
    yield from _drive(swap, vcc_v)
    old_total, new_total = (part.ratings.total_ma or part.bits * part.ratings.pin_ma for part in (swap.old, swap.new))
    old_w, new_w = (max(package.power_w or 0 for package in ratings.packages) for ratings in (old, new))
    for what, unit, before, after in (
        ("current for each pin", "mA", old.pin_ma, new.pin_ma),
        ("total current", "mA", old_total, swap.chips * new_total),
        ("output voltage", "V", old.output_limit_v(vcc_v), new.output_limit_v(vcc_v)),
        ("dissipation, in the best package", "W", old_w, swap.chips * new_w or old_w),
    ):
        if after < before:
            yield f"Lower rating for {what}: {after:g} {unit}, not {before:g} {unit}."
    if not new_w:
        yield "Its datasheet gives no limit for dissipation."


def _supplies(part: Part) -> tuple[float, float]:
    return min(corner.vcc_v[0] for corner in part.corners), max(corner.vcc_v[1] for corner in part.corners)


def _inputs(swap: Swap, vcc_v: float) -> Iterator[str]:
    old, new = swap.old.ratings.inputs, swap.new.ratings.inputs
    if not (old and new):
        yield "The input thresholds of one of the two are not known."
        return
    for level, sign, was, now in (("high", 1, old.high, new.high), ("low", -1, old.low, new.low)):
        if sign * (now.at(vcc_v) - was.at(vcc_v)) > 0.005:
            needs = f"{now.at(vcc_v):.3g} V, not {was.at(vcc_v):.3g} V"
            yield f"Input threshold at {vcc_v:g} V: a {level} must reach {needs}."
    if old.schmitt and not new.schmitt:
        yield "Its inputs have no Schmitt triggers, so slow or noisy edges may count twice."
    if new.slowest_edge_ns:
        limit_ns = interpolate(new.slowest_edge_ns, vcc_v)
        if not old.slowest_edge_ns or limit_ns < interpolate(old.slowest_edge_ns, vcc_v):
            yield f"Input edges must take at most {limit_ns:.0f} ns."
    before_v, after_v = old.limit_v(vcc_v), new.limit_v(vcc_v)
    if after_v < before_v:
        yield f"Lower rating for input voltage: {after_v:g} V, not {before_v:g} V."


def _drive(swap: Swap, vcc_v: float) -> Iterator[str]:
    old, new = swap.old.ratings.drive, swap.new.ratings.drive
    if isinstance(new, CurrentSink):
        change = (
            "the resistor that sets it changes" if isinstance(old, CurrentSink) else "it needs a resistor to set it"
        )
        yield f"It regulates the LED current, and {change}: {new.law}."
    elif isinstance(old, CurrentSink):
        yield "It does not regulate the current: each LED needs a series resistor."
    before_ma, after_ma = (
        drive.most_ma(vcc_v) if isinstance(drive, CurrentSink) else min(drive.drop_v[corner.name])
        for drive, corner in ((old, swap.old_corner), (new, swap.new_corner))
    )
    if after_ma < before_ma:
        yield f"Lower working current for each pin: {after_ma:g} mA, not {before_ma:g} mA."
