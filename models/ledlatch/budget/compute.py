"""A design against a part's ratings, step by step."""

from pathlib import Path

from ledlatch.datasheet.conditions import Range
from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import interpolate
from ledlatch.parts import get_part
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.links import about_the_link, chain_caveats, chain_hold_ps, link_arc
from ledlatch.timing.top_speed import fastest
from ledlatch.units import NS, format_quantity

from .code import add_code, at_code
from .leds import add_leds
from .operating_point import Design, check_sense, choose_corner, only_sources, supply_range
from .packages import best_package, choose_package
from .result import Budget, Caution, at_least, at_most


def compute_budget(
    part: str | Path | Part,
    *,
    chips: int = 1,
    corner: str | None = None,
    package: str | None = None,
    vcc_v: float | None = None,
    rc_ohms: float | None = None,
    current_ma: float | None = None,
    led_supply_v: float | None = None,
    led_vf_v: float | None = None,
    ambient_c: float = 25,
    lit: int | None = None,
    duty: float = 1,
    common_cathode: bool = False,
    logic_v: float | None = None,
    series_ohms: float | None = None,
    code: int | None = None,
) -> Budget:
    """Check a design against a part's datasheet. Raises `LedlatchError` for values that make no sense.

    >>> round(compute_budget("dn8665s", rc_ohms=183).current_ma, 1)
    60.1
    """
    typed, part = part if isinstance(part, str) else part.name, get_part(part)
    conditions = choose_corner(part, corner, vcc_v)
    vcc_v = conditions.nominal_v if vcc_v is None else vcc_v
    design = Design(
        corner=conditions,
        package=choose_package(part, typed, package, ambient_c),
        vcc_v=vcc_v,
        ambient_c=ambient_c,
        led_supply_v=vcc_v if led_supply_v is None else led_supply_v,
        led_vf_v=led_vf_v,
        current_ma=current_ma,
        rc_ohms=rc_ohms,
        lit=part.bits if lit is None else lit,
        duty=duty,
        common_cathode=common_cathode or only_sources(part),
        logic_v=logic_v,
        series_ohms=series_ohms,
    )
    check_sense(part, design)
    coded = at_code(part, code)
    budget = budget_of(coded, design, chips, conditions.vcc_v if corner else supply_range(part, conditions))
    add_code(part, coded, design, budget)
    return budget


def budget_of(part: Part, design: Design, chips: int, supplies_v: Range) -> Budget:
    """`supplies_v` is the range that VCC is held to: the corner's own if the user chose it, or else the part's."""
    conditions, ambient_c = design.corner, design.ambient_c
    single, chained = fastest(part, conditions.name), fastest(part, conditions.name, chips)
    budget = Budget(
        part=part.name,
        chain=chips,
        corner=conditions.name,
        package=design.package.name,
        vcc_v=design.vcc_v,
        ambient_c=ambient_c,
        max_clock_hz=chained.clock_hz,
        max_clock_limited_by=chained.limited_by,
        single_chip_clock_hz=single.clock_hz,
        single_chip_limited_by=single.limited_by,
        refresh_hz=chained.refresh_hz,
        dissipation_limit_w=None if design.package.power_w is None else design.package.limit_w(ambient_c),
        notes=list(part.ratings.notes),
    )
    _check_conditions(part, design, supplies_v, budget)
    can_run = budget.ok
    _check_inputs(part, design, budget)
    budget.notes += design.outside("its timing rules", conditions.rules_hold)
    budget.notes += design.outside("its output delays, which set a chain's clock,", conditions.delays_hold)
    if chips > 1:
        _check_chain(part, conditions.name, budget)
    if design.current_ma or design.rc_ohms or design.series_ohms:
        add_leds(part, design, budget, advise=can_run)
    else:
        budget.notes.append("No LED current was given, so current and dissipation were not checked.")
    return budget


def _check_chain(part: Part, corner: str, budget: Budget) -> None:
    least_ps, hold_ps = chain_hold_ps(part, corner)
    hold, setup = "hold time between chips", "setup time between chips"
    if data_rule(part, "hold") in part.marks:
        if not part.link.is_late:
            budget.add_caution(Caution(f"{hold} was not checked (no hold time is given)", unchecked=hold))
    elif least_ps is not None:
        budget.ratings.append(at_least(hold, least_ps / NS, hold_ps / NS, "ns"))
    elif hold_ps:
        budget.add_caution(Caution(f"{hold} was not checked (no least delay is given)", unchecked=hold))
    if link_arc(part).mark:
        budget.add_caution(Caution(f"{setup} was not checked (no longest delay is given)", unchecked=setup))
    budget.notes += [*about_the_link(part), *chain_caveats(part, corner)]


def _check_conditions(part: Part, design: Design, supplies_v: Range, budget: Budget) -> None:
    ratings = part.ratings
    for name, value, (least, most), unit in (
        ("supply voltage", design.vcc_v, supplies_v, "V"),
        ("ambient temperature", design.ambient_c, part.corner().ambient_c, "°C"),
    ):
        if value - least < most - value:
            budget.ratings.append(at_least(name, value, least, unit))
        else:
            budget.ratings.append(at_most(name, value, most, unit))
    # A dark LED drops next to nothing, so an output that is off sees the whole LED supply.
    limit_v = ratings.output_limit_v(design.vcc_v)
    budget.ratings.append(at_most("output voltage", design.led_supply_v, limit_v, "V"))
    if (recommended_v := ratings.recommended_output_v(design.vcc_v)) < design.led_supply_v <= limit_v:
        recommended = format_quantity(recommended_v, "V", beside=design.led_supply_v)
        budget.add_caution(Caution(f"the LED supply is above the {recommended} recommended for the outputs"))
    best = best_package(part, design.ambient_c)
    if best.power_w and (best_w := best.limit_w(design.ambient_c)) > design.package.limit_w(design.ambient_c):
        budget.notes.append(
            f"The dissipation limit is for package {design.package.name}; {best.name} allows "
            f"{format_quantity(best_w, 'W')}."
        )


def _check_inputs(part: Part, design: Design, budget: Budget) -> None:
    inputs, logic_v = part.ratings.inputs, design.logic_v
    if inputs is None:
        if logic_v:
            budget.add_caution(Caution("the logic level was not checked (no thresholds are given)", "input levels"))
        return
    budget.input_high_v, budget.input_low_v = (round(level.at(design.vcc_v), 6) for level in (inputs.high, inputs.low))
    if inputs.slowest_edge_ns:
        budget.slowest_edge_ns = interpolate(inputs.slowest_edge_ns, design.vcc_v)
    if logic_v is None:
        return
    budget.ratings.append(at_least("input high level", logic_v, budget.input_high_v, "V"))
    budget.ratings.append(at_most("input voltage", logic_v, inputs.limit_v(design.vcc_v), "V"))
    if logic_v < budget.input_high_v:
        budget.notes.append(
            f"The controller's high level, {logic_v:g} V, is too low: at {design.vcc_v:g} V this part needs "
            f"{budget.input_high_v:.3g} V. It may work on the bench and fail later. "
            "Fit a level shifter, such as a 74AHCT125."
        )
