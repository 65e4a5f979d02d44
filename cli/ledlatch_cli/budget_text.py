"""A budget for the terminal. Figures have three digits, and advice is rounded to the safe side."""

from collections.abc import Iterator

from ledlatch import Budget
from ledlatch.budget.load import HEADROOM, HEAT
from ledlatch.units import NS, format_quantity, format_rounded_ns

from .output import say, table


def show_budget(budget: Budget, resistor_is_given: bool) -> None:
    where = f"at {budget.vcc_v:g} V and {budget.ambient_c:g} °C"
    say(f"{budget.part}, package {budget.package}, corner {budget.corner}, {where}\n")
    if budget.code is not None:
        say(f"Current code: 0x{budget.code:02X}, gain {budget.code_gain:.3f}" + "\n" * (budget.current_ma is None))
    if budget.current_ma is not None:
        say("\n".join(_leds(budget, budget.current_ma, resistor_is_given)) + "\n")
    table(("rating", "value", "limit", "margin", "result"), _rows(budget))
    say("\n" + "\n".join(_other_figures(budget)) + "\n")
    for note in budget.notes:
        say(f"Note: {note}")
    say(f"Result: {_result(budget)}")


def _milliamps(least_ma: float, most_ma: float) -> str:
    return f"{format_quantity(least_ma, 'mA').removesuffix(' mA')} to {format_quantity(most_ma, 'mA')}"


def _leds(budget: Budget, current_ma: float, resistor_is_given: bool) -> Iterator[str]:
    is_switched = budget.output_drop_v is not None
    if is_switched and budget.current_range_ma:
        yield f"LED current: {_milliamps(*budget.current_range_ma)}"
    else:
        yield f"LED current: {format_quantity(current_ma, 'mA')}"
    if resistor_is_given or (budget.current_can_be_had and budget.possible_ma):
        yield from _series_resistor(budget, resistor_is_given) if is_switched else _setting_resistor(budget)
    if not budget.possible_ma:
        yield "No resistor can put this design right."
    elif not budget.current_can_be_had:
        yield _what_can_be_had(budget, current_ma, budget.possible_ma)
    for pick in budget.resistors:
        heading = (
            f"Nearest {pick.series} within the limits" if budget.current_can_be_had else f"For that, in {pick.series}"
        )
        estimated = " (estimate)" * bool(budget.drop_is_estimate and budget.current_can_be_had)
        yield f"{heading}: {format_quantity(pick.ohms, 'Ω')}, giving {_milliamps(pick.min_ma, pick.max_ma)}{estimated}"


def _setting_resistor(budget: Budget) -> Iterator[str]:
    if budget.current_range_ma:
        yield f"Spread between outputs: {_milliamps(*budget.current_range_ma)}"
    if budget.rc_ohms:
        yield f"RC: {format_quantity(budget.rc_ohms, 'Ω')}"


def _series_resistor(budget: Budget, is_given: bool) -> Iterator[str]:
    drop = format_quantity(budget.output_drop_v or 0, "V")
    yield f"Output drop: about {drop} (estimate)" if budget.drop_is_estimate else f"Output drop: at most {drop}"
    ohms, least_ohms = budget.series_ohms, budget.least_series_ohms
    if ohms and (is_given or (least_ohms and ohms >= least_ohms)):
        yield f"Series resistor: {format_quantity(ohms, 'Ω')}"
    elif ohms and least_ohms:
        least, exact = format_quantity(least_ohms, "Ω", rounding="up"), format_quantity(ohms, "Ω", beside=least_ohms)
        yield f"Series resistor: {least} or more; {exact} suits that drop, but passes too much if it is less"


def _what_can_be_had(budget: Budget, current_ma: float, possible_ma: tuple[float, float]) -> str:
    least_ma, most_ma = possible_ma
    if current_ma < least_ma:
        return f"{format_quantity(current_ma, 'mA', beside=least_ma)} cannot be had. The least is {least_ma:g} mA."
    wanted, most = format_quantity(current_ma, "mA", beside=most_ma), format_quantity(most_ma, "mA", rounding="down")
    if budget.most_lit:
        fewer = f"{wanted} with {budget.most_lit} lit"
        return f"{wanted} cannot be had with {budget.lit} lit. You can have {most}, or {fewer}."
    return f"{wanted} cannot be had. You can have {most}."


def _rows(budget: Budget) -> Iterator[tuple[str, ...]]:
    for rating in budget.ratings:
        result = "BROKEN" if not rating.ok else "unchecked" if rating.name in budget.unchecked else "ok"
        margin = "" if result == "unchecked" else format_quantity(rating.margin, rating.unit)
        yield rating.name, *rating.value_and_limit(), margin, result
    rated = {rating.name for rating in budget.ratings}
    for name in (name for name in budget.unchecked if name not in rated):
        value = format_quantity(budget.dissipation_w or 0, "W") if name == HEAT else ""
        yield name, value, "not given", "", "unchecked"


def _other_figures(budget: Budget) -> Iterator[str]:
    def rate(hz: float) -> str:
        return format_quantity(hz, "Hz", rounding="down")

    if budget.junction_c is not None:
        is_least = budget.output_drop_v is None and not any(r.name == HEADROOM for r in budget.ratings)
        how = "at least" if is_least else "about"
        yield f"Junction: {how} {budget.junction_c:.0f} °C; the limit is {budget.junction_limit_c:g} °C"
    if budget.input_high_v is not None and budget.input_low_v is not None:
        slowest_edge_ps = round((budget.slowest_edge_ns or 0) * NS)
        edges = f"; edges within {format_rounded_ns(slowest_edge_ps)}" if slowest_edge_ps else ""
        high = format_quantity(budget.input_high_v, "V", rounding="up")
        yield f"Inputs: high from {high}, low up to {format_quantity(budget.input_low_v, 'V', rounding='down')}{edges}"
    yield f"Highest clock, one chip: {rate(budget.single_chip_clock_hz)} ({budget.single_chip_limited_by})"
    if budget.chain > 1:
        yield f"Highest clock, chain of {budget.chain}: {rate(budget.max_clock_hz)} ({budget.max_clock_limited_by})"
    yield f"Refresh rate: {rate(budget.refresh_hz)}"


def _result(budget: Budget) -> str:
    broken = [
        "{} is out by {} ({}; {})".format(r.name, format_quantity(-r.margin, r.unit), *r.value_and_limit())
        for r in budget.ratings
        if not r.ok
    ]
    if broken:
        return "; ".join([*broken, *budget.cautions])
    if budget.cautions:
        return f"no rating is broken, but {', and '.join(budget.cautions)}"
    return "within every rating checked" + "; give the LED current to check current and heat" * (not budget.current_ma)
