from argparse import Namespace
from dataclasses import asdict

from ledlatch import compute_budget
from ledlatch_cli.budget_text import show_budget
from ledlatch_cli.output import print_json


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
        series_ohms=arguments.series,
        code=arguments.code,
    )
    if arguments.json:
        print_json({"ok": budget.ok, **{key: value for key, value in asdict(budget).items() if value is not None}})
    else:
        show_budget(budget, resistor_is_given=bool(arguments.rc or arguments.series))
    return budget.clean if arguments.strict else budget.ok
