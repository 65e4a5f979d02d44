"""Provokes the rules that hold only in a switch of modes, or while the error status is read."""

from ledlatch.model.modes import switch_steps

from .intervals import TimingCheck
from .stimulus import Stimulus


def needs_mode_traffic(check: TimingCheck) -> bool:
    return check.occasion not in (None, "other_pulse")


def provoke_in_mode(stimulus: Stimulus, check: TimingCheck, measured_ps: int) -> None:
    """Make one interval of `check` last `measured_ps`, and keep every other rule. It ends idle, in normal mode."""
    if check.occasion == "status_pulse":
        stimulus.switch_mode(to_special=True)
        _read_status(stimulus, check, measured_ps)
    else:
        _switch(stimulus, check, measured_ps)
    stimulus.switch_mode(to_special=False)
    stimulus.rest()


def _read_status(stimulus: Stimulus, check: TimingCheck, measured_ps: int) -> None:
    table = stimulus.table
    assert table.modes
    enable, levels = check.start.pin, table.modes.status_levels
    stimulus.wait()
    stimulus.set({enable: levels[0]})
    began_ps = stimulus.time_ps
    for _ in levels[1:]:
        stimulus.pulse(table.clock)
    stimulus.force(began_ps + measured_ps, {table.clock: 1})


def _switch(stimulus: Stimulus, check: TimingCheck, measured_ps: int) -> None:
    table = stimulus.table
    is_hold = check.start.pin == table.clock
    pin_event = check.end if is_hold else check.start
    move = {pin_event.pin: "1" if pin_event.edge == "rise" else "0"}
    steps = switch_steps(table, to_special=False)
    choosing_clock, pulses_last_clock = len(steps) - 2, len(steps) - 4
    timed_clock = choosing_clock if check.occasion == "choice" else pulses_last_clock
    for levels in steps[:timed_clock]:
        stimulus.clock_with(levels)
    stimulus.wait()
    if is_hold:
        stimulus.set(steps[timed_clock])
        stimulus.wait()
    first, second = ({table.clock: "1"}, move) if is_hold else (move, {table.clock: "1"})
    stimulus.set(first)
    stimulus.force(stimulus.time_ps + measured_ps, second)
    stimulus.wait()
    for levels in steps[timed_clock + 1 :]:
        stimulus.clock_with(levels)
