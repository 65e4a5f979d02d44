"""Hints for a part with modes."""

from ledlatch.units import counted, format_time

from .hint import Evidence, first_at


def left_in_special_mode(evidence: Evidence) -> str | None:
    """One code is enough for a controller that means to write it, and a record may end just after that."""
    log = evidence.replay.modes
    if not (log and log.switches and log.switches[-1].value == "special" and log.switch_count == len(log.switches)):
        return None
    entered_ps = log.switches[-1].time_ps
    writes = sum(code.time_ps > entered_ps for code in log.codes)
    if writes < 2:
        return None
    return (
        f"The chip enters special mode at {format_time(entered_ps)} and never leaves it, so the {writes:,} words that "
        "follow all set the current, and none reaches the LEDs. Switch back to normal mode after writing the code."
    )


def accidental_mode_switch(evidence: Evidence) -> str | None:
    log, table = evidence.replay.modes, evidence.table
    if not (log and table.modes and (log.accidents or log.lost_pulses)):
        return None
    enable, clocks = table.enables[0], table.modes.switch_clocks
    accidents = log.accidents or log.lost_pulses
    sentences = [
        f"A pulse on {enable} spans exactly {counted(clocks, 'clock')} while a word is being sent "
        f"({counted(accidents.count, 'time')}, {first_at(accidents)}). The chip takes that as a switch of modes, and "
        f"for two clocks {table.latch} latches nothing."
    ]
    if log.lost_pulses:
        sentences.append(f"That lost {counted(log.lost_pulses.count, 'latch pulse')} ({first_at(log.lost_pulses)}).")
    sentences.append(
        f"If {table.latch} is active then, the next words become the current code. If the pulse is PWM, hold "
        f"{enable} still while each word is shifted."
    )
    return " ".join(sentences)
