from argparse import Namespace
from dataclasses import asdict

from ledlatch import Budget, compute_budget
from ledlatch.units import NS, format_hz, format_rounded_ns
from ledlatch_cli.output import print_json, say, table


def run(arguments: Namespace) -> bool:
    budget = compute_budget(
        arguments.part,
        chips=arguments.chain,
        corner=arguments.corner,
        package=arguments.package,
        vcc_v=arguments.vcc,
        rc_ohms=arguments.rc,
        current_ma=arguments.current,
        led_supply_v=arguments.led_supply,
        led_vf_v=arguments.led_vf,
        ambient_c=arguments.ambient,
        lit=arguments.lit,
        duty=arguments.duty,
        common_cathode=arguments.common_cathode,
        logic_v=arguments.logic,
    )
    if arguments.json:
        print_json({"ok": budget.ok, **{key: value for key, value in asdict(budget).items() if value is not None}})
    else:
        _summarise(budget)
    return budget.ok


def _summarise(budget: Budget) -> None:
    say(
        f"{budget.part}, package {budget.package}, corner {budget.corner}, "
        f"at {budget.vcc_v:g} V and {budget.ambient_c:g} °C"
    )
    if budget.current_ma is not None:
        say(f"\nLED current: {budget.current_ma:.3g} mA")
    if budget.current_range_ma:
        say("Spread between outputs: {:.3g} to {:.3g} mA".format(*budget.current_range_ma))
    for name, ohms in (("RC", budget.rc_ohms), ("Series resistor", budget.series_ohms)):
        if ohms is not None:
            say(f"{name}: {round(ohms, 1):g} Ω")
    for pick in budget.resistors:
        say(
            f"Nearest {pick.series} within the limits: {pick.ohms:g} Ω, "
            f"giving {pick.min_ma:.3g} to {pick.max_ma:.3g} mA"
        )
    say()
    rows = [
        (
            r.name,
            *(f"{figure:.4g} {r.unit}" for figure in (r.value, r.limit, r.margin)),
            "ok" if r.ok else "BROKEN",
        )
        for r in budget.ratings
    ]
    table(("rating", "value", "limit", "margin", "result"), rows)
    if budget.input_high_v is not None:
        slowest_edge_ps = round((budget.slowest_edge_ns or 0) * NS)
        edges = f"; edges within {format_rounded_ns(slowest_edge_ps)}" if slowest_edge_ps else ""
        say(f"\nInputs: high from {budget.input_high_v:.3g} V, low up to {budget.input_low_v:.3g} V{edges}")
    say(f"\nHighest clock, one chip: {format_hz(budget.single_chip_clock_hz)} ({budget.single_chip_limited_by})")
    if budget.chain > 1:
        say(f"Highest clock, chain of {budget.chain}: {format_hz(budget.max_clock_hz)} ({budget.max_clock_limited_by})")
    say(f"Refresh rate: {format_hz(budget.refresh_hz)}\n")
    for note in budget.notes:
        say(f"Note: {note}")
    broken = [f"{r.name} is out by {-r.margin:.3g} {r.unit}" for r in budget.ratings if not r.ok]
    say(f"Result: {'; '.join(broken) or 'within every rating checked'}")
