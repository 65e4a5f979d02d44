"""The module that cocotb loads: one test for each scenario."""

import json
import os
from pathlib import Path
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from cocotbext.ledlatch.suite import coverage
from cocotbext.ledlatch.suite.config import CONFIG_VARIABLE, REPORT_FILE, RunTotals, SuiteConfig
from cocotbext.ledlatch.suite.scenarios import DELAY_TEST, Scenario, scenarios
from ledlatch import get_part

from .bus import PinMonitor, StepDriver
from .delay_scoreboard import DelayScoreboard
from .scoreboard import GoldenScoreboard
from .settling_scoreboard import SettlingScoreboard

CONFIG = SuiteConfig.loads(os.environ[CONFIG_VARIABLE])
PART = get_part(CONFIG.part)
TOTALS = RunTotals()


async def run_scenario(dut: Any, scenario: Scenario) -> None:
    """The model starts unknown in every test, so each can be replayed alone."""
    dut.chained.value = scenario.chips > 1
    dut.second_link.value = scenario.link in PART.serial_pins[1:]
    await Timer(1, "us")
    monitor = PinMonitor(dut, PART, scenario.chips)
    scoreboard = _scoreboard_type(scenario)(dut, monitor, PART, scenario.corner, scenario.chips, CONFIG)
    counts_violations = CONFIG.form == "timed"
    reported_before = int(dut.violations.value) if counts_violations else 0

    await monitor.watch(StepDriver(dut).send(scenario.traffic(CONFIG)))
    scoreboard.judge_until(int(get_sim_time()))

    checker = scoreboard.checker
    broken_rules = {violation.rule for violation in checker.violations}
    assert scoreboard.comparisons, "nothing known was compared"
    if scenario.breaks:
        assert scenario.breaks in broken_rules, f"the timing monitor missed {scenario.breaks}"
    else:
        assert broken_rules <= {scenario.excused}, f"legal traffic was reported: {checker.violations[0]}"
    if counts_violations:
        reported = int(dut.violations.value) - reported_before
        assert reported == checker.count, f"the Verilog reported {reported} violations, not {checker.count}"
    _add_to_totals(scenario, scoreboard, broken_rules)


def _scoreboard_type(scenario: Scenario) -> type[GoldenScoreboard]:
    if scenario.name == DELAY_TEST:
        return SettlingScoreboard
    return GoldenScoreboard if CONFIG.outputs_are_instant else DelayScoreboard


def _add_to_totals(scenario: Scenario, scoreboard: GoldenScoreboard, broken_rules: set[str]) -> None:
    rules_at_limit = {rule for rule, slack_ps in scoreboard.checker.worst_slack_ps.items() if slack_ps == 0}
    covered = {coverage.rule_goal(rule, scenario.corner, broken=True) for rule in broken_rules}
    covered |= {coverage.rule_goal(rule, scenario.corner, broken=False) for rule in rules_at_limit}
    covered |= {coverage.row_goal(row) for rows in scoreboard.rows_seen for row in rows}
    covered |= {coverage.arc_goal(arc) for arc in scoreboard.delays_ps}
    if scenario.chips == 1:
        covered |= coverage.output_goals(PART, scoreboard.outputs_seen)
    TOTALS.covered = list(covered.union(TOTALS.covered))
    TOTALS.passed.append(scenario.name)
    TOTALS.comparisons += scoreboard.comparisons
    if scenario.name.startswith("random"):
        TOTALS.random_pin_changes += scoreboard.pin_changes
    for arc, delay_ps in scoreboard.delays_ps.items():
        TOTALS.delays_ps[arc] = max(TOTALS.delays_ps.get(arc, 0), delay_ps)


def _define(scenario: Scenario) -> Any:
    async def test(dut: Any) -> None:
        try:
            await run_scenario(dut, scenario)
        except AssertionError as error:
            TOTALS.failure = f"{error}\n  replay    {CONFIG.replay_command} --test {scenario.name}"
            raise AssertionError(TOTALS.failure) from None
        finally:
            Path(REPORT_FILE).write_text(json.dumps(vars(TOTALS)))

    return cocotb.test(name=scenario.name)(test)


# cocotb finds its tests among the names of this module.
globals().update({f"test_{scenario.name}": _define(scenario) for scenario in scenarios(CONFIG)})
