"""The module that cocotb loads: one test for each scenario."""

import json
import os
from pathlib import Path
from typing import Any

import cocotb
from cocotb.simtime import get_sim_time
from cocotb.triggers import Timer

from cocotbext.ledlatch.suite import coverage
from cocotbext.ledlatch.suite.config import REPORT_FILE, VARIABLE, RunTotals, SuiteConfig
from cocotbext.ledlatch.suite.scenarios import DELAY_TEST, Scenario, scenarios
from ledlatch import get_part

from .bus import PinMonitor, StepDriver
from .delay_scoreboard import DelayScoreboard, SettlingScoreboard
from .scoreboard import GoldenScoreboard

CONFIG = SuiteConfig.loads(os.environ[VARIABLE])
PART = get_part(CONFIG.part)
TOTALS = RunTotals()


async def run_scenario(dut: Any, scenario: Scenario) -> None:
    """The model starts unknown in every test, so each can be replayed alone."""
    dut.chained.value = scenario.chips > 1
    await Timer(1, "us")
    monitor = PinMonitor(dut, PART, scenario.chips)
    kind = GoldenScoreboard if CONFIG.form == "core" and not CONFIG.slow else DelayScoreboard
    board = (SettlingScoreboard if scenario.name == DELAY_TEST else kind)(
        dut, monitor, PART, scenario.corner, scenario.chips, CONFIG
    )
    reported_before = int(dut.violations.value) if CONFIG.form == "timed" else 0

    await monitor.watch(StepDriver(dut).send(scenario.traffic(CONFIG)))
    board.finish(int(get_sim_time()))

    checker = board.checker
    broken = {violation.rule for violation in checker.violations}
    assert board.comparisons, "nothing known was compared"
    if scenario.breaks:
        assert scenario.breaks in broken, f"the timing monitor missed {scenario.breaks}"
    else:
        assert broken <= {scenario.excused}, f"legal traffic was reported: {checker.violations[0]}"
    if CONFIG.form == "timed":
        reported = int(dut.violations.value) - reported_before
        assert reported == checker.count, f"the Verilog reported {reported} violations, not {checker.count}"
    _count(scenario, board, broken)


def _count(scenario: Scenario, board: GoldenScoreboard, broken: set[str]) -> None:
    at_limit = {rule for rule, slack_ps in board.checker.worst_slack_ps.items() if slack_ps == 0}
    covered = {coverage.rule_goal(rule, scenario.corner, rule in broken) for rule in broken | at_limit}
    covered |= {coverage.row_goal(row) for rows in board.rows_seen for row in rows}
    covered |= set(map(coverage.arc_goal, board.delays_ps))
    if scenario.chips == 1:
        covered |= coverage.output_goals(PART, board.outputs_seen)
    TOTALS.covered = list(covered.union(TOTALS.covered))
    TOTALS.passed.append(scenario.name)
    TOTALS.random_pin_changes += board.pin_changes * scenario.name.startswith("random")
    TOTALS.comparisons += board.comparisons
    for arc, delay_ps in board.delays_ps.items():
        TOTALS.delays_ps[arc] = max(TOTALS.delays_ps.get(arc, 0), delay_ps)


def _define(scenario: Scenario) -> Any:
    async def test(dut: Any) -> None:
        try:
            await run_scenario(dut, scenario)
        except AssertionError as error:
            TOTALS.failure = f"{error}\n  replay    {CONFIG.replay} --test {scenario.name}"
            raise AssertionError(TOTALS.failure) from None
        finally:
            Path(REPORT_FILE).write_text(json.dumps(vars(TOTALS)))

    return cocotb.test(name=scenario.name)(test)


globals().update({f"test_{scenario.name}": _define(scenario) for scenario in scenarios(CONFIG)})
