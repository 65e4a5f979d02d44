"""The hint for data that changes on the edge that reads it. `replay/data_phase.py` explains the terms."""

from ledlatch.capture.majority import is_majority
from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.pins import Event, clock_event
from ledlatch.timing.intervals import data_rule

from .hint import Evidence, first_at

_ADVICE = "probably the wrong SPI mode. The chip samples on the rising edge, so use mode 0 or 3."


def spi_mode(evidence: Evidence) -> str | None:
    table = evidence.table
    all_changes = evidence.replay.having(Event(table.data, "change"))
    on_the_edge = _changes_on_the_edge(evidence)
    if is_majority(on_the_edge.count, of=all_changes.count):
        return (
            f"{table.data} changes on the sampling edge of {table.clock} in {on_the_edge.count:,} of "
            f"{all_changes.count:,} changes ({first_at(on_the_edge)}): {_ADVICE}"
        )
    if late := _changes_too_late_for_their_clock(evidence):
        return (
            f"{table.data} follows the sampling edge of {table.clock} in {late.count:,} of {all_changes.count:,} "
            f"changes ({first_at(late)}), and is never set up ahead of a word's first clock: {_ADVICE}"
        )
    return None


def _changes_on_the_edge(evidence: Evidence) -> Occurrences:
    """In the same instant as a rising clock, or within its hold time."""
    replay = evidence.replay
    with_the_clock = replay.having(Event(evidence.table.data, "change"), clock_event(evidence.part))
    hold_rule = data_rule(evidence.part, "hold")
    broken_holds = Occurrences()
    for batch in replay.timing.batches:
        if batch.check.rule == hold_rule and batch.certain and not batch.chip:
            broken_holds.add(batch.times_ps)
    if replay.settings.reads_new_data:
        return with_the_clock | broken_holds
    # A change with the clock then breaks the hold time, if there is one, and must not count twice.
    return max(with_the_clock, broken_holds, key=lambda changes: changes.count)


def _changes_too_late_for_their_clock(evidence: Evidence) -> Occurrences:
    """These keep the hold time, so no rule is broken, and yet each bit is read by the wrong clock."""
    phase = evidence.replay.data_phase
    sets_first_bits_up = phase.leads > phase.returns or len(phase.levels_set_while_low) > 1
    if sets_first_bits_up:
        return Occurrences()
    if phase.quick.count > 1 and is_majority(phase.quick.count, of=phase.while_high):
        return phase.quick
    if evidence.recording.rests_high(evidence.table.clock):  # code may set the data, and then pulse such a clock low
        return Occurrences()
    # Slower changes take more proof. A design that shifts zeros in behind its word needs no lead for a first 0.
    if phase.ends_high and not phase.leads and is_majority(phase.early.count, of=phase.moves):
        return phase.early
    return Occurrences()
