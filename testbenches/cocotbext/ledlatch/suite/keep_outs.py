"""Timing that the datasheet allows, but for which a correct design need not match the golden model.

Each is written as one more timing check, so the traffic stays clear of it just as it does of the rules.
"""

from itertools import combinations, permutations, product

from ledlatch import Part
from ledlatch.datasheet.function_table import opposite
from ledlatch.pins import Event, clock_event, edge_to, frame_event
from ledlatch.timing.intervals import TimingCheck
from ledlatch.timing.output_delays import arc_cause, cause_of

from .config import SuiteConfig


def keep_outs(part: Part, config: SuiteConfig) -> list[TimingCheck]:
    if config.form == "fpga":
        from ledlatch_hdl.fpga.sampling import Sampling  # it brings Amaranth, which is slow to import

        return [race.as_check(config.sample_period_ps) for race in Sampling(part, config.corner).races]
    if config.form == "direct":
        return [*_routed_races(config), *_flashes(part, config.flash_window_ps), *_read_for_modes(part, config)]
    settling = _settling(part, config.corner) if config.is_delayed_clone else []
    return [*_races(part), *_read_for_modes(part, config), *settling]


def _races(part: Part) -> list[TimingCheck]:
    """Reset or set must not move in the very instant of a clock or a latch whose result it decides."""
    direct = part.table.direct
    if not direct:
        return []
    begins = Event(direct.pin, edge_to(direct.active))
    ends = Event(direct.pin, edge_to(opposite(direct.active)))
    pairs = [(ends, clock_event(part)), (ends if direct.forces_store else begins, frame_event(part))]
    return [TimingCheck(rule="race", start=start, end=end, limit_ps=1, coincident=True) for start, end in pairs]


def _read_for_modes(part: Part, config: SuiteConfig) -> list[TimingCheck]:
    """A pin that the logic for modes reads must not race the clock. The timed form settles the enable's race."""
    table = part.table
    pins = [table.latch, *table.enables * (config.form != "timed")] if table.modes else []
    pairs = (pair for pin in pins for pair in permutations((Event(pin, "change"), clock_event(part))))
    return [TimingCheck("race", start, end, max(1, config.flash_window_ps), coincident=True) for start, end in pairs]


def _routed_races(config: SuiteConfig) -> list[TimingCheck]:
    """The same instant is not among these: a direct stand-in must get that right."""
    return [
        TimingCheck("race", Event(first_pin, first_edge), Event(second_pin, second_edge), window_ps + 1)
        for first_pin, first_edge, second_pin, second_edge, window_ps in config.races
    ]


def _flashes(part: Part, window_ps: int) -> list[TimingCheck]:
    """A pin that overrides the outputs or the registers may be overtaken, for a moment, by what it overrides.

    A latch's enable and its data are not such a pair. They must not flash however they move.
    """
    table, direct = part.table, part.table.direct
    clock, latch = clock_event(part), cause_of(part, table.latch)
    enables = [cause_of(part, pin) for pin in table.enables]
    moving_the_store = [latch, clock] if table.transparent else [latch]
    pairs = list(combinations(enables, 2))
    if direct:
        begins = cause_of(part, direct.pin)
        pairs.append((begins, clock))
        if part.late_serial:
            pairs.append((begins, Event(table.clock, "fall")))
        if direct.forces_store or table.transparent:
            pairs.append((begins, latch))
            moving_the_store.append(begins)
    pairs += product(enables, moving_the_store)
    checks = [
        TimingCheck("flash", start, end, window_ps, coincident=True)
        for pair in pairs
        for start, end in permutations(pair)
    ]
    if table.transparent:  # the late copy of an enable repeats a very short closing
        checks.append(TimingCheck("flash", frame_event(part), latch, window_ps))
    return checks


def _settling(part: Part, corner: str) -> list[TimingCheck]:
    """A clone's delays may be inertial, so one pin's effect is left to settle before another's begins."""
    delays_ps = part.delays_ps(corner)

    def wait(start: Event, end: Event, limit_ps: int) -> TimingCheck:
        return TimingCheck(rule="settling", start=start, end=end, limit_ps=limit_ps, coincident=start.pin != end.pin)

    checks = []
    for first, second in product(part.delays, repeat=2):
        move_the_same_outputs = part.output_of(first) == part.output_of(second)
        are_two_clocks = first.pin == second.pin == part.table.clock  # those a clone must keep up with
        if move_the_same_outputs and not are_two_clocks:
            checks.append(wait(arc_cause(part, first), arc_cause(part, second), delays_ps[first.name] + 1))
    if direct := part.table.direct:  # the delay may be in the register, which the latch then has to wait for
        checks.append(wait(cause_of(part, direct.pin), frame_event(part), delays_ps[f"{direct.pin}_to_serial"]))
    return list(dict.fromkeys(checks))
