"""Where the board's voltages, or its temperature, may not suit the new part."""

from collections.abc import Iterator

from ledlatch.budget.operating_point import supply_range
from ledlatch.datasheet.conditions import Range, span
from ledlatch.datasheet.ratings import Inputs, interpolate
from ledlatch.units import format_quantity

from .harm import Difference, Harm
from .swap import Swap

_SAME_LEVEL_V = 0.005


def of_voltages(swap: Swap) -> Iterator[Difference]:
    yield from _supply(swap)
    yield from _outputs(swap)
    old, new = swap.old.ratings.inputs, swap.new.ratings.inputs
    if new and swap.board.logic_v:
        yield from _logic_level(new, swap.board.logic_v, swap.vcc_v)
    if old and new:
        yield from _inputs(swap, old, new)
    else:
        yield Difference(
            Harm.BOARD, "input thresholds not known", "The input thresholds of one of the two are not known."
        )
    yield from _narrower("Temperature", "°C", swap.old_corner.ambient_c, swap.new_corner.ambient_c, Harm.BOARD)


def _narrower(what: str, unit: str, was: Range, now: Range, harm: Harm) -> Iterator[Difference]:
    if now[0] > was[0] or now[1] < was[1]:
        change = f"{span(now, unit)}, not {span(was, unit)}"
        yield Difference(harm, f"rated for {change}", f"{what} range: {change}.")


def _supply(swap: Swap) -> Iterator[Difference]:
    least_v, most_v = supplies = supply_range(swap.new, swap.new_corner)
    if not least_v <= swap.vcc_v <= most_v:
        needs = " or ".join(dict.fromkeys(span(supply_range(swap.new, each), "V") for each in swap.new.corners))
        brief = f"needs a supply of {needs}, not {swap.vcc_v:g} V"
        yield Difference(Harm.CANNOT_RUN, brief, f"It cannot run on {swap.vcc_v:g} V: it needs a supply of {needs}.")
    elif swap.board.vcc_v is None:
        yield from _narrower("Supply", "V", supply_range(swap.old, swap.old_corner), supplies, Harm.MINOR)


def _outputs(swap: Swap) -> Iterator[Difference]:
    old, new, supply_v = swap.old.ratings, swap.new.ratings, swap.board.led_supply_v
    limit_v, recommended_v = new.output_limit_v(swap.vcc_v), new.recommended_output_v(swap.vcc_v)
    if limit_v < (needed_v := supply_v or old.output_limit_v(swap.vcc_v)):
        against = f"for the board's {needed_v:g} V" if supply_v else f"not {needed_v:g} V"
        sentence = f"Lower rating for output voltage: {limit_v:g} V, {against}."
        yield Difference(Harm.DESTROYED, f"outputs rated {limit_v:g} V, {against}", sentence)
    elif recommended_v < (needed_v := supply_v or old.recommended_output_v(swap.vcc_v)):
        brief = f"outputs recommended up to {recommended_v:g} V, not {needed_v:g} V"
        yield Difference(
            Harm.BOARD, brief, f"Its outputs are recommended for up to {recommended_v:g} V, not {needed_v:g} V."
        )


def overvoltage(swap: Swap) -> float:
    """With no LED supply given: how many times its outputs' rating the old part allowed. 1 if there is no risk."""
    old_v, new_v = (part.ratings.output_limit_v(swap.vcc_v) for part in (swap.old, swap.new))
    return 1 if swap.board.led_supply_v else max(1, old_v / new_v)


def _logic_level(new: Inputs, logic_v: float, vcc_v: float) -> Iterator[Difference]:
    high_v, limit_v = round(new.high.at(vcc_v), 6), round(new.limit_v(vcc_v), 6)
    if logic_v < high_v:
        needs = f"a high must reach {format_quantity(high_v, 'V', rounding='up')}, not the board's {logic_v:g} V"
        yield Difference(Harm.CANNOT_RUN, needs, f"It cannot run without a level shifter: {needs}.")
    if logic_v > limit_v:
        rated = f"{limit_v:g} V, for the board's {logic_v:g} V"
        yield Difference(Harm.DESTROYED, f"inputs rated {rated}", f"Lower rating for input voltage: {rated}.")


def _inputs(swap: Swap, old: Inputs, new: Inputs) -> Iterator[Difference]:
    vcc_v = swap.vcc_v
    if swap.board.logic_v is None:
        yield from _levels(old, new, vcc_v)
    if old.schmitt and not new.schmitt:
        sentence = "Its inputs have no Schmitt triggers, so slow or noisy edges may count twice."
        yield Difference(Harm.BOARD, "no Schmitt triggers", sentence)
    if new.slowest_edge_ns:
        limit_ns = interpolate(new.slowest_edge_ns, vcc_v)
        if not old.slowest_edge_ns or limit_ns < interpolate(old.slowest_edge_ns, vcc_v):
            yield Difference(
                Harm.MINOR, f"edges within {limit_ns:.0f} ns", f"Input edges must take at most {limit_ns:.0f} ns."
            )


def _levels(old: Inputs, new: Inputs, vcc_v: float) -> Iterator[Difference]:
    # Any controller's low is near 0 V, but many a high is only just enough.
    for level, sign, was, now, harm in (
        ("high", 1, old.high, new.high, Harm.BOARD),
        ("low", -1, old.low, new.low, Harm.MINOR),
    ):
        if sign * (now.at(vcc_v) - was.at(vcc_v)) > _SAME_LEVEL_V:
            needs = f"a {level} must reach {now.at(vcc_v):.3g} V, not {was.at(vcc_v):.3g} V"
            yield Difference(harm, needs, f"Input threshold at {vcc_v:g} V: {needs}.")
    before_v, after_v = old.limit_v(vcc_v), new.limit_v(vcc_v)
    if after_v < before_v:
        rated = f"{after_v:g} V, not {before_v:g} V"
        yield Difference(Harm.MINOR, f"inputs rated {rated}", f"Its inputs are rated {rated}.")
