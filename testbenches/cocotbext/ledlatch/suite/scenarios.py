"""The list of tests: their traffic, and the violations that each must and must not bring."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from random import Random

from ledlatch import Part, get_part
from ledlatch.datasheet.function_table import opposite
from ledlatch.datasheet.timing_figures import Rule
from ledlatch.errors import unknown
from ledlatch.timing.intervals import TimingCheck, timing_checks, unknown_rules
from ledlatch.timing.mode_stimulus import needs_mode_traffic, provoke_in_mode
from ledlatch.timing.stimulus import Step, Stimulus
from ledlatch.units import NS

from .config import SuiteConfig
from .coverage import corners_tested, has_modes, is_broken_on_purpose, rules_tested
from .directed import Script, chain_of_three, directed_scripts, every_arc, random_bits
from .keep_outs import keep_outs
from .mode_scripts import mode_scripts, read_status, return_to_power_up
from .random_traffic import RELAXED_PAUSE_CHANCE, random_traffic

DELAY_TEST = "delays"
#: Steps are this far apart at least, so that a clone with `#1` delays settles between them.
_LEAST_GAP_PS = 2 * NS
#: Each interval is tried once with each level of data. But an emulator's verdict depends on where the
#: edges fall between its samples, so it gets many tries,
_TRIES, _FPGA_TRIES = 2, 12
#: each after a random wait of up to this, which is longer than any of its sample periods.
_PHASE_SPREAD_PS = 50 * NS


@dataclass(frozen=True)
class Scenario:
    """One test. Its traffic must be reported as legal, unless it `breaks` a rule."""

    name: str
    script: Script
    corner: str
    chips: int = 1
    link: str = ""  # in a chain, the serial output that feeds the next chip
    breaks: str | None = None  # the rule that must be reported
    excused: str | None = None  # one that legal traffic may be reported for

    def traffic(self, config: SuiteConfig) -> tuple[list[Step], int]:
        """The steps, and the time at which all is quiet again. They depend on the seed and name alone."""
        part = get_part(config.part)
        stimulus = Stimulus(
            part.chained_by(self.link) if self.link else part,
            self.corner,
            chips=self.chips,
            extra=keep_outs(part, config),
            gap_ps=1 if config.is_stand_in else _LEAST_GAP_PS,
            frozen=config.left_out,
        )
        stimulus.wait()
        self.script(stimulus, Random(f"{config.seed} {self.name}"))
        if has_modes(part, config.left_out):
            return_to_power_up(stimulus)
        stimulus.rest()
        return stimulus.steps, stimulus.time_ps


def scenarios(config: SuiteConfig) -> list[Scenario]:
    found = list(_all_scenarios(get_part(config.part), config))
    chosen = [scenario for scenario in found if config.test in (None, scenario.name)]
    if not chosen:
        raise unknown("test", config.test, (scenario.name for scenario in found))
    return chosen


def _all_scenarios(part: Part, config: SuiteConfig) -> Iterator[Scenario]:
    corner = config.corner
    if config.is_delayed_clone:  # first, so that a slow clone is told so before it seems to be wrong
        yield Scenario(DELAY_TEST, every_arc, corner)
    for name, script in directed_scripts(part, config.left_out):
        breaks = _rule_against_tied_clocks(part) if name == "tied_clocks" else None
        yield Scenario(name, script, corner, breaks=breaks)
    for link in (pin for pin in part.serial_pins if pin not in config.left_out):
        name = "chain_of_three" if link == part.serial else f"chain_of_three_by_{link}"
        yield Scenario(name, chain_of_three, corner, chips=3, link=link)
    if has_modes(part, config.left_out):
        yield from (Scenario(name, script, corner) for name, script in mode_scripts(config.is_stand_in))
        if part.serial not in config.left_out:
            yield Scenario("status_of_three", read_status, corner, chips=3)
    if config.form == "timed" and config.has_x:
        for pin, rule_name in unknown_rules(part).items():
            yield Scenario(rule_name, partial(_unknown_pulse, pin), corner, breaks=rule_name)
    for rule_corner in corners_tested(part, config):
        for rule in rules_tested(part, config.left_out):
            yield from _rule_scenarios(part, config, rule, rule_corner)
    yield Scenario("random_at_limits", partial(random_traffic, pause_chance=0), corner)
    yield Scenario("random_relaxed", partial(random_traffic, pause_chance=RELAXED_PAUSE_CHANCE), corner)


def _rule_against_tied_clocks(part: Part) -> str | None:
    between_clocks = (rule for rule in part.rules if (rule.pin, rule.clock) == (part.table.clock, part.table.latch))
    rule = next(between_clocks, None)
    return rule.name if rule and not rule.may_coincide else None


def _rule_scenarios(part: Part, config: SuiteConfig, rule: Rule, corner: str) -> Iterator[Scenario]:
    checks = [check for check in timing_checks(part, corner) if check.rule == rule.name]
    limits_ps = part.limits_ps(corner)
    width_rule = f"width_{rule.pin}"
    widths_exceed_the_period = rule.kind == "period" and 2 * limits_ps.get(width_rule, 0) > limits_ps[rule.name]
    yield Scenario(
        name=f"{rule.name}_{corner}_at_limit",
        script=partial(_provoke, checks=checks, short_ps=0, tries=_FPGA_TRIES if config.form == "fpga" else _TRIES),
        corner=corner,
        excused=width_rule if widths_exceed_the_period else None,
    )
    if is_broken_on_purpose(part, config, rule, corner):
        yield Scenario(
            name=f"{rule.name}_{corner}_1ns_short",
            script=partial(_provoke, checks=checks, short_ps=min(NS, limits_ps[rule.name] - 1), tries=_TRIES),
            corner=corner,
            breaks=rule.name,
        )


def _provoke(stimulus: Stimulus, rng: Random, *, checks: list[TimingCheck], short_ps: int, tries: int) -> None:
    """Each interval of a rule, with both levels of data and of a latch enable, then show the result."""
    stimulus.send(random_bits(rng, stimulus.part.bits))
    for check in checks:
        for attempt in range(tries):
            bit = str(attempt % 2)
            stimulus.wait(stimulus.quiet_ps + rng.randrange(_PHASE_SPREAD_PS))
            if needs_mode_traffic(check):
                provoke_in_mode(stimulus, check, check.limit_ps - short_ps)
            else:
                stimulus.provoke(check, check.limit_ps - short_ps, bits=bit + opposite(bit), level=bit)
            stimulus.wait()
            stimulus.send("01")


def _unknown_pulse(pin: str, stimulus: Stimulus, rng: Random) -> None:
    for level in ("x", stimulus.table.idle[pin]):
        stimulus.wait()
        stimulus.set({pin: level})
    stimulus.wait()
    stimulus.send(random_bits(rng, stimulus.part.bits))
