"""Directed traffic for a part with modes."""

from collections.abc import Iterator
from functools import partial
from itertools import product
from random import Random

from ledlatch.datasheet.function_table import opposite
from ledlatch.model.modes import power_up_state, switch_steps
from ledlatch.timing.stimulus import Stimulus
from ledlatch.units import NS

from .directed import Script, random_bits


def mode_scripts(is_stand_in: bool) -> Iterator[tuple[str, Script]]:
    yield "write_code", write_code
    yield "read_status", read_status
    for mode in ("normal", "special"):
        yield f"near_switches_from_{mode}", partial(near_switches, mode == "special")
        yield f"latch_in_a_switch_from_{mode}", partial(latch_in_a_switch, mode == "special")
    if not is_stand_in:  # whose model shows a pin that moves with the clock as unknown
        yield "rules_only_for_a_switch", rules_only_for_a_switch


def return_to_power_up(stimulus: Stimulus) -> None:
    """Each test's model starts in that state, and one design serves them all."""
    table, state = stimulus.table, power_up_state(stimulus.table)
    assert state
    stimulus.switch_mode(to_special=False)
    for level in state.noted:
        stimulus.clock_with({table.enables[0]: level})


def _show(stimulus: Stimulus) -> None:
    """Turn the outputs on with no clock, which the chip does not notice."""
    stimulus.rest()
    stimulus.set({stimulus.table.enables[0]: opposite(stimulus.table.idle[stimulus.table.enables[0]])})


def _find_out_the_mode(stimulus: Stimulus, rng: Random) -> None:
    """Only in normal mode do two opposite words reach the LEDs."""
    _show(stimulus)
    word = random_bits(rng, 2)
    for bits in (word, "".join(map(opposite, word))):
        stimulus.send(bits)
        _show(stimulus)


def write_code(stimulus: Stimulus, rng: Random) -> None:
    stimulus.send(random_bits(rng, stimulus.part.bits))
    for to_special in (True, True, False, False):
        stimulus.switch_mode(to_special)
        stimulus.send(random_bits(rng, stimulus.part.bits))
        _show(stimulus)


def read_status(stimulus: Stimulus, rng: Random) -> None:
    """Pulses from one clock too short to load it, with each output both on and off. In normal mode none loads it."""
    table, bits = stimulus.table, stimulus.part.bits
    assert table.modes
    enable, word = table.enables[0], random_bits(rng, bits)
    for stored, to_special, extra_clocks in product((word, "".join(map(opposite, word))), (True, False), (-1, 0, 2)):
        stimulus.switch_mode(to_special=False)
        stimulus.send(stored)
        stimulus.switch_mode(to_special)
        stimulus.shift("".join(map(opposite, stored)))
        for _ in range(len(table.modes.status) + extra_clocks):
            stimulus.clock_with({enable: table.idle[enable]})
        stimulus.set({enable: opposite(table.idle[enable])})
        stimulus.shift(random_bits(rng, 3 * bits))  # enough for a chain of three


def near_switches(from_special: bool, stimulus: Stimulus, rng: Random) -> None:
    """Every sequence on the enable that is as long as a switch's, followed by the choice of the other mode."""
    table = stimulus.table
    assert table.modes
    stimulus.send(random_bits(rng, stimulus.part.bits))
    for levels in product("01", repeat=len(table.modes.switch) + 1):
        stimulus.switch_mode(from_special)
        steps = switch_steps(table, not from_special)
        for level, step in zip([*levels, levels[-1]], steps, strict=True):
            stimulus.clock_with(step | {table.enables[0]: level})
        _find_out_the_mode(stimulus, rng)


def latch_in_a_switch(from_special: bool, stimulus: Stimulus, rng: Random) -> None:
    """A latch pulse after each clock of a switch, and then a latch that is open over each."""
    table = stimulus.table
    stimulus.send(random_bits(rng, stimulus.part.bits))
    steps = switch_steps(table, to_special=False)
    for stays_open, chosen in product((False, True), range(len(steps))):
        stimulus.switch_mode(from_special)
        for number, step in enumerate(steps):
            is_open = stays_open and number == chosen
            stimulus.clock_with(
                step | {table.data: rng.choice("01")} | ({table.latch: table.latch_active} if is_open else {})
            )
            if number == chosen and not stays_open:
                stimulus.pulse(table.latch)
        _find_out_the_mode(stimulus, rng)


def rules_only_for_a_switch(stimulus: Stimulus, rng: Random) -> None:
    """Legal, though each would break a rule on another occasion: pins that move beside a clock, and a quick switch."""
    table, part = stimulus.table, stimulus.part
    enable, clock = table.enables[0], table.clock
    stimulus.send(random_bits(rng, part.bits))
    always_timed = {rule.pin for rule in part.rules if rule.clock and not (rule.during or rule.pin_edge == "fall")}
    for pin, offset_ps in product(sorted({enable, table.latch} - always_timed), (-NS, NS)):
        stimulus.wait()
        for level in (opposite(table.idle[pin]), table.idle[pin])[: 2 if pin == enable else 1]:
            rise_ps = stimulus.time_ps + stimulus.quiet_ps
            for time_ps, levels in sorted([(rise_ps, {clock: "1"}), (rise_ps + offset_ps, {pin: level})]):
                stimulus.force(time_ps, levels)
            stimulus.set({clock: 0})
            stimulus.shift(random_bits(rng, part.bits))
        stimulus.rest()
    if any(rule.name == f"width_{enable}" and not rule.during for rule in part.rules):
        return
    for step in switch_steps(table, to_special=False):
        stimulus.force(stimulus.time_ps + part.limits_ps().get(f"hold_{enable}_{clock}_switch", NS), step)
        stimulus.pulse(clock)
