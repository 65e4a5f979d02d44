"""Random legal traffic, weighted so that most of it can be seen at the outputs."""

from random import Random

from ledlatch import Part
from ledlatch.datasheet.function_table import opposite
from ledlatch.timing.stimulus import Stimulus
from ledlatch.units import NS

#: In each of the two random tests, so that together they make over 5,000 pin changes.
RANDOM_STEPS = 2_600
#: In the relaxed test. Often enough to vary the timing, while most steps still come at a limit.
RELAXED_PAUSE_CHANCE = 0.4
#: Half of the pauses are up to this long, which is within most delays. The rest may outlast every delay.
_SHORT_PAUSE_PS = 20 * NS
#: How many pins move in one instant: mostly one.
_PINS_AT_ONCE = (1, 1, 1, 1, 2, 3)
#: How likely a pin is to be drawn, beside an enable's 1. A few bits are clocked in between latch pulses.
_CLOCK_WEIGHT, _DATA_WEIGHT, _LATCH_WEIGHT = 8, 5, 2
#: A pin away from its idle level has this weight at least, so it soon returns.
_RETURN_WEIGHT = 3


def random_traffic(stimulus: Stimulus, rng: Random, *, pause_chance: float) -> None:
    """Any pins, alone or together, as early as the rules allow unless a pause is drawn."""
    idle, usual_weights = stimulus.table.idle, _weights(stimulus.part)
    while len(stimulus.steps) < RANDOM_STEPS:
        weights = [
            weight if stimulus.level(pin) == idle[pin] else max(weight, _RETURN_WEIGHT)
            for pin, weight in usual_weights.items()
        ]
        pins = rng.choices(list(usual_weights), weights, k=rng.choice(_PINS_AT_ONCE))
        levels = {pin: opposite(stimulus.level(pin)) for pin in pins}
        time_ps = stimulus.earliest(levels)
        if time_ps is None:  # these pins may never move together
            continue
        if rng.random() < pause_chance:
            time_ps += rng.randrange(rng.choice((_SHORT_PAUSE_PS, stimulus.quiet_ps)))
        stimulus.force(time_ps, levels)


def _weights(part: Part) -> dict[str, float]:
    table = part.table
    weights = dict.fromkeys(part.pins, 1.0)
    weights |= {table.clock: _CLOCK_WEIGHT, table.data: _DATA_WEIGHT, table.latch: _LATCH_WEIGHT}
    if table.direct:
        weights[table.direct.pin] = 2 / part.bits  # rare enough for words to reach the last stage
    return weights
