"""The list of tests: their traffic, and the violations that each must and must not bring."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial
from itertools import product
from random import Random

from ledlatch import Part, get_part
from ledlatch.datasheet.function_table import opposite
from ledlatch.errors import unknown
from ledlatch.pins import Event, clock_event, edge_to, frame_event
from ledlatch.timing.intervals import TimingCheck, timing_checks, unknown_rules
from ledlatch.timing.output_delays import cause_of
from ledlatch.timing.stimulus import Step, Stimulus
from ledlatch.units import NS
from ledlatch_hdl.fpga.sampling import Sampling

from .config import SuiteConfig
from .coverage import corners_tested, rules_tested
from .directed import Script, chain_of_three, directed_scripts, every_arc, random_bits

DELAY_TEST = "delays"
RANDOM_STEPS = 2_600  # in each of the two random tests


@dataclass(frozen=True)
class Scenario:
    name: str
    script: Script
    corner: str
    chips: int = 1
    breaks: str | None = None  # the rule that must be reported; otherwise none may be,
    excused: str | None = None  # except this one

    def traffic(self, config: SuiteConfig) -> tuple[list[Step], int]:
        """The steps, and the time at which all is quiet again. They depend on the seed and name alone."""
        part = get_part(config.part)
        gap_ps = 1 if config.form == "fpga" else 2 * NS  # a clone may have `#1` delays
        stimulus = Stimulus(
            part,
            self.corner,
            chips=self.chips,
            extra=[*_races(part, config), *_settling(part, config)],
            gap_ps=gap_ps,
            frozen=config.left_out,
        )
        rng = Random(f"{config.seed} {self.name}")
        stimulus.wait()
        self.script(stimulus, rng)
        stimulus.rest()
        return stimulus.steps, stimulus.time_ps


def scenarios(config: SuiteConfig) -> list[Scenario]:
    found = list(_all_scenarios(get_part(config.part), config))
    chosen = [scenario for scenario in found if config.test in (None, scenario.name)]
    if not chosen:
        raise unknown("test", config.test, (scenario.name for scenario in found))
    return chosen


def _all_scenarios(part: Part, config: SuiteConfig) -> Iterator[Scenario]:
    table, corner = part.table, config.corner
    tied = next((r for r in part.rules if (r.pin, r.clock) == (table.clock, table.latch)), None)
    if config.slow:  # first, so that a slow clone is told so before it seems to be wrong
        yield Scenario(DELAY_TEST, every_arc, corner)
    for name, script in directed_scripts(part, config.left_out):
        illegal = name == "tied_clocks" and tied and not tied.may_coincide
        yield Scenario(name, script, corner, breaks=tied.name if tied and illegal else None)
    if part.serial not in config.left_out:
        yield Scenario("chain_of_three", chain_of_three, corner, chips=3)
    if config.form == "timed" and config.has_x:
        for pin, name in unknown_rules(part).items():
            yield Scenario(name, partial(_unknown_pulse, pin), corner, breaks=name)
    # An emulator's verdict depends on where the edges fall between samples, so it gets many tries.
    tries = 12 if config.form == "fpga" else 2
    for rule_corner in corners_tested(part, config):
        for rule in rules_tested(part, config.left_out):
            checks = [check for check in timing_checks(part, rule_corner) if check.rule == rule.name]
            name = f"{rule.name}_{rule_corner}"
            # Where two minimum widths exceed the minimum period, a period at its limit breaks a width.
            limits, width = part.limits_ps(rule_corner), f"width_{rule.pin}"
            excused = width if rule.kind == "period" and 2 * limits.get(width, 0) > limits[rule.name] else None
            yield Scenario(f"{name}_at_limit", partial(_provoke, checks, 0, tries), rule_corner, excused=excused)
            if config.form != "fpga" and limits[rule.name]:
                yield Scenario(
                    f"{name}_1ns_short",
                    partial(_provoke, checks, min(NS, limits[rule.name] - 1), 2),
                    rule_corner,
                    1,
                    rule.name,
                )
    yield Scenario("random_at_limits", partial(_random_traffic, 0.0), corner)
    yield Scenario("random_relaxed", partial(_random_traffic, 0.4), corner)


def _races(part: Part, config: SuiteConfig) -> list[TimingCheck]:
    """Near-coincidences that the datasheet leaves open, which the traffic stays clear of."""
    if config.form == "fpga":
        return [race.as_check(config.sample_period_ps) for race in Sampling(part, config.corner).races]
    if not (direct := part.table.direct):
        return []
    begins, ends = (Event(direct.pin, edge_to(level)) for level in (direct.active, opposite(direct.active)))
    races = [(ends, clock_event(part)), (ends if direct.forces_store else begins, frame_event(part))]
    return [TimingCheck("race", start, end, 1, True) for start, end in races]


def _settling(part: Part, config: SuiteConfig) -> list[TimingCheck]:
    """A clone's delays may be inertial, so one pin's effect is left to settle before another's begins."""
    if not config.slow:
        return []
    delays, checks = part.delays_ps(config.corner), []
    for first, second in product(part.delays, repeat=2):
        if (first.target == "serial") == (second.target == "serial") and {first.pin, second.pin} != {part.table.clock}:
            start, end = (cause_of(part, arc.pin) for arc in (first, second))
            checks.append(TimingCheck("settling", start, end, delays[first.name] + 1, start.pin != end.pin))
    if direct := part.table.direct:  # the delay may be in the register, which the latch then has to wait for
        checks.append(
            TimingCheck(
                "settling", cause_of(part, direct.pin), frame_event(part), delays[f"{direct.pin}_to_serial"], True
            )
        )
    return list(dict.fromkeys(checks))


def _provoke(checks: list[TimingCheck], short_ps: int, tries: int, stimulus: Stimulus, rng: Random) -> None:
    """Each interval of a rule, with both levels of data and of a latch enable, then show the result."""
    stimulus.send(random_bits(rng, stimulus.part.bits))
    for check in checks:
        for attempt in range(tries):
            bit = str(attempt % 2)
            stimulus.wait(stimulus.quiet_ps + rng.randrange(50 * NS))
            stimulus.provoke(check, check.limit_ps - short_ps, bit + opposite(bit), level=bit)
            stimulus.wait()
            stimulus.send("01")


def _unknown_pulse(pin: str, stimulus: Stimulus, rng: Random) -> None:
    for level in ("x", stimulus.table.idle[pin]):
        stimulus.wait()
        stimulus.set({pin: level})
    stimulus.wait()
    stimulus.send(random_bits(rng, stimulus.part.bits))


def _random_traffic(pause_chance: float, stimulus: Stimulus, rng: Random) -> None:
    """Any pins, alone or together, as early as the rules allow unless a pause is drawn."""
    table = stimulus.table
    weights = dict.fromkeys(stimulus.part.pins, 1.0) | {table.clock: 8, table.data: 5, table.latch: 2}
    if table.direct:
        weights[table.direct.pin] = 2 / stimulus.part.bits  # rare enough for words to reach the last stage
    while len(stimulus.steps) < RANDOM_STEPS:
        # A pin away from its idle level soon returns, so most traffic is visible at the outputs.
        odds = [max(weight, 3) if stimulus.level(pin) != table.idle[pin] else weight for pin, weight in weights.items()]
        pins = rng.choices(list(weights), odds, k=rng.choice((1, 1, 1, 1, 2, 3)))
        levels = {pin: opposite(stimulus.level(pin)) for pin in pins}
        time_ps = stimulus.earliest(levels)
        if time_ps is not None:
            pause_ps = rng.randrange(rng.choice((20 * NS, stimulus.quiet_ps))) if rng.random() < pause_chance else 0
            stimulus.force(time_ps + pause_ps, levels)
