"""Directed traffic: each table row, and what the datasheets' prose adds to the table."""

from collections.abc import Callable, Collection, Iterator
from functools import partial
from itertools import product
from random import Random

from ledlatch import Part
from ledlatch.datasheet.function_table import Row, opposite
from ledlatch.timing.stimulus import Stimulus
from ledlatch.units import BYTE_BITS, US

from .coverage import rows_tested

#: A script adds one test's traffic to a stimulus. It checks nothing itself: the scoreboard judges every step.
Script = Callable[[Stimulus, Random], None]
#: Over twenty times the longest delay of any of our parts.
_SETTLING_PS = 20 * US


def directed_scripts(part: Part, left_out: Collection[str]) -> Iterator[tuple[str, Script]]:
    table, rows = part.table, rows_tested(part, left_out)
    modes = {row.actions.get("outputs") for row in rows}
    yield "power_up", power_up
    yield "words", words
    for row in rows:
        yield f"row_{row.name}", partial(table_row, row)
    if "off" in modes:
        yield "shift_while_blanked", partial(shift_under, "off")
    if "on" in modes:
        yield "lamp_test", partial(shift_under, "on")
    yield "shift_while_latched", shift_while_latched
    if table.transparent:
        yield "shift_while_open", shift_while_open
    else:
        yield "tied_clocks", tied_clocks
    if table.direct and table.direct.pin not in left_out:
        kind = "set" if table.direct.forces == "1" else "reset"
        yield f"{kind}_in_mid_word", force_in_mid_word
        yield f"{kind}_with_latch_closed", force_with_latch_closed
        yield f"clocking_during_{kind}", clocking_while_forced


def random_bits(rng: Random, count: int) -> str:
    return format(rng.getrandbits(count), f"0{count}b")


def _inverse(bits: str) -> str:
    return "".join(map(opposite, bits))


def _load_opposites(stimulus: Stimulus, rng: Random) -> None:
    """Leave the store and the shift register known, and different in every bit."""
    word = random_bits(rng, stimulus.part.bits)
    stimulus.send(word)
    stimulus.shift(_inverse(word))
    stimulus.wait()


def _reveal(stimulus: Stimulus) -> None:
    """Show the store, then the shift register."""
    stimulus.rest()
    stimulus.pulse(stimulus.table.latch)
    stimulus.wait()


def _hold(stimulus: Stimulus, levels: dict[str, str]) -> None:
    for pin, level in levels.items():
        stimulus.set({pin: level})
    stimulus.wait()


def _levels_for(stimulus: Stimulus, mode: str) -> dict[str, str]:
    """The pins' levels that force the outputs "on" or "off"."""
    row = next(row for row in stimulus.table.rows if row.actions.get("outputs") == mode)
    return dict(row.levels)


def _direct_pin(stimulus: Stimulus) -> str:
    assert stimulus.table.direct
    return stimulus.table.direct.pin


def power_up(stimulus: Stimulus, rng: Random) -> None:
    """Blanking works on unknown contents, and a half-filled register shows its known half."""
    _hold(stimulus, _levels_for(stimulus, "off"))
    if stimulus.table.modes:  # the very first clock, with the outputs off, must not complete a switch
        stimulus.send("1")
    stimulus.rest()
    stimulus.send(random_bits(rng, stimulus.part.bits // 2 + 1))


def words(stimulus: Stimulus, rng: Random) -> None:
    bits = stimulus.part.bits
    for background in "01":
        stimulus.send(background * bits)
        for bit in opposite(background) + background * bits:  # walk one bit through every stage
            stimulus.wait()
            stimulus.send(bit)
    for pattern in ("01", "10", "0011"):
        stimulus.send((pattern * bits)[:bits])
        stimulus.wait()


def table_row(row: Row, stimulus: Stimulus, rng: Random) -> None:
    """The row, at every level of the pins that it says do not matter."""
    free = [pin for pin in stimulus.table.pins if pin not in row.levels]
    if row.actions.get("shift") == "shift":
        free.append(stimulus.table.data)
    combinations = list(product("01", repeat=len(free)))
    # A full load takes long on a wide part, so there only some combinations get one. The rest shift in a little.
    fully_loaded = combinations[:: max(1, stimulus.part.bits // BYTE_BITS)]
    for levels in combinations:
        if levels in fully_loaded:
            _load_opposites(stimulus, rng)
        else:
            stimulus.shift(random_bits(rng, 4) + "01")
        steady = {pin: level for pin, level in row.levels.items() if pin != row.edge}
        _hold(stimulus, dict(zip(free, levels, strict=True)))
        _hold(stimulus, steady)
        if row.edge:
            stimulus.pulse(row.edge, stimulus.quiet_ps)
        _reveal(stimulus)


def shift_under(mode: str, stimulus: Stimulus, rng: Random) -> None:
    """Shifting and latching go on while the outputs are forced on or off."""
    _load_opposites(stimulus, rng)
    _hold(stimulus, _levels_for(stimulus, mode))
    stimulus.send(random_bits(rng, stimulus.part.bits))
    stimulus.shift(random_bits(rng, stimulus.part.bits // 2 + 1))
    _reveal(stimulus)


def shift_while_latched(stimulus: Stimulus, rng: Random) -> None:
    _load_opposites(stimulus, rng)
    stimulus.shift(random_bits(rng, 3 * stimulus.part.bits))
    _reveal(stimulus)


def shift_while_open(stimulus: Stimulus, rng: Random) -> None:
    _load_opposites(stimulus, rng)
    stimulus.set({stimulus.table.latch: stimulus.table.latch_active})
    stimulus.shift(random_bits(rng, stimulus.part.bits) + "0101")
    stimulus.shift("0110", 2 * stimulus.quiet_ps)


def tied_clocks(stimulus: Stimulus, rng: Random) -> None:
    """One wire drives both clocks, so the outputs run one clock behind."""
    clock, latch = stimulus.table.clock, stimulus.table.latch
    _load_opposites(stimulus, rng)
    for bit in random_bits(rng, 64):
        stimulus.set({stimulus.table.data: bit})
        for level in "10":
            both_ready_ps = max(stimulus.earliest({pin: level}) or 0 for pin in (clock, latch))
            stimulus.force(both_ready_ps, {clock: level, latch: level})
        stimulus.wait(rng.randrange(stimulus.quiet_ps // 8))


def force_in_mid_word(stimulus: Stimulus, rng: Random) -> None:
    assert stimulus.table.direct
    half = opposite(stimulus.table.direct.forces) * (stimulus.part.bits // 2)
    stimulus.send(half * 2)
    stimulus.shift(half)
    stimulus.wait()
    stimulus.pulse(_direct_pin(stimulus))
    stimulus.wait()
    stimulus.send(half)


def force_with_latch_closed(stimulus: Stimulus, rng: Random) -> None:
    assert stimulus.table.direct
    stimulus.send(opposite(stimulus.table.direct.forces) * stimulus.part.bits)
    stimulus.wait()
    stimulus.pulse(_direct_pin(stimulus), stimulus.quiet_ps)
    _reveal(stimulus)


def clocking_while_forced(stimulus: Stimulus, rng: Random) -> None:
    assert stimulus.table.direct
    other = opposite(stimulus.table.direct.forces)
    stimulus.send(other * stimulus.part.bits)
    stimulus.set({_direct_pin(stimulus): stimulus.table.direct.active})
    stimulus.send(other * (stimulus.part.bits + 1))
    stimulus.set({stimulus.table.clock: 1})  # releasing with the clock high is no edge either
    stimulus.wait()
    stimulus.set({_direct_pin(stimulus): stimulus.table.idle[_direct_pin(stimulus)]})
    _reveal(stimulus)


def chain_of_three(stimulus: Stimulus, rng: Random) -> None:
    for _ in range(2):
        stimulus.send(random_bits(rng, 3 * stimulus.part.bits))
        stimulus.wait()
    _hold(stimulus, _levels_for(stimulus, "off"))
    stimulus.rest()
    if stimulus.table.direct:
        stimulus.pulse(_direct_pin(stimulus))
        stimulus.send(random_bits(rng, stimulus.part.bits + 3))


def every_arc(stimulus: Stimulus, rng: Random) -> None:
    """Each output, each way, through each delay; so slowly that even a far too slow clone keeps up."""
    stimulus.gap_ps = _SETTLING_PS
    for bit in "010":
        stimulus.send(bit * stimulus.part.bits)
        for pin in stimulus.table.enables:
            stimulus.pulse(pin)
    if stimulus.table.transparent:
        stimulus.set({stimulus.table.latch: stimulus.table.latch_active})
        stimulus.shift("1" * stimulus.part.bits + "0")
        stimulus.rest()
    if stimulus.table.direct:
        stimulus.send(opposite(stimulus.table.direct.forces) * stimulus.part.bits)
        stimulus.pulse(_direct_pin(stimulus))
    stimulus.wait(stimulus.gap_ps)
