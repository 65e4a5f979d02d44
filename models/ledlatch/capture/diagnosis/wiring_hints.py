"""Hints about pins that are not connected or not driven as they should be."""

from ledlatch.capture.majority import is_majority
from ledlatch.capture.probes.activity import Activity
from ledlatch.capture.probes.readings import find_readings
from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.capture.replay.pin_changes import PinChange
from ledlatch.datasheet.function_table import opposite
from ledlatch.pin_names import essential_pins
from ledlatch.pins import is_forced
from ledlatch.units import BYTE_BITS, counted, format_duration, format_time

from .hint import Evidence, first_at, pin_flag

_LEVEL_NAMES = {"0": "low", "1": "high"}


def floating_pin(evidence: Evidence) -> str | None:
    floating = {pin: _harmful_floating(evidence, pin) for pin in evidence.part.pins if pin != evidence.unseen_pin}
    found = [f"{pin} ({first_at(instants)})" for pin, instants in floating.items() if instants]
    if not found:
        return None
    return (
        f"Floating or unknown: {', '.join(found)}. The chip may read either level there. Drive the pin, or fit a "
        "pull resistor; if the board has one, say so with --tie."
    )


def _harmful_floating(evidence: Evidence, pin: str) -> Occurrences:
    """The instants at which the pin had no level and that matters. Any pin may float while a controller boots."""
    place = evidence.part.pins.index(pin)
    words_are_spoilt = bool(evidence.framing.unknown_words)

    def is_unknown(change: PinChange) -> bool:
        return change.after[place] in "xu"

    def is_unknown_at_a_clock(change: PinChange) -> bool:
        return is_unknown(change) and change.transition.clocks

    if pin == evidence.table.data:  # it may float between words too
        return evidence.replay.when(is_unknown_at_a_clock) if words_are_spoilt else Occurrences()
    if evidence.is_never_driven(pin):
        return evidence.replay.when(is_unknown)
    if words_are_spoilt and pin not in evidence.table.enables:  # it may have been driven too late
        return evidence.replay.when(is_unknown_at_a_clock)
    return evidence.replay.when(lambda change: change.after[place] == "x")


def swapped_pins(evidence: Evidence) -> str | None:
    recording, traffic, pins = evidence.recording, evidence.traffic, essential_pins(evidence.part)
    frames_look_right = traffic.whole_word_count > 1 and not traffic.odd_frames
    if traffic.is_bit_by_bit or frames_look_right or not all(map(evidence.is_recorded, pins)):
        return None
    activity = Activity(evidence.part, recording.first_times_ps, {pin: recording.first_levels[pin] for pin in pins})
    readings = find_readings(activity, multiple=min(BYTE_BITS, evidence.part.bits))
    orders = [reading.channels for reading in readings]
    if not orders or pins in orders:
        return None
    moved = {
        pin: recording.connections[other].label for pin, other in zip(pins, orders[0], strict=True) if pin != other
    }
    flags = " ".join(pin_flag(pin, label) for pin, label in moved.items())
    ours = evidence.advice(capture="the probes are", trace="the signals' names are", firmware="your flags are")
    return (
        f"From {format_time(evidence.replay.start_ps)} on, {' and '.join(moved)} each do the other's job: the other "
        f"way round, frames have {readings[0].cadence.clocks} clocks. If {ours} swapped, use {flags}. "
        "If not, the wires are."
    )


def held_in_reset(evidence: Evidence) -> str | None:
    direct, framing = evidence.table.direct, evidence.framing
    if not direct:
        return None
    ignored = evidence.replay.when(lambda change: change.transition.clocks and is_forced(evidence.part, change.after))
    every_clock_is_ignored = bool(ignored) and ignored.count == evidence.traffic.clocks.count
    most_words_are_wiped = is_majority(framing.wiped_by_force.count, of=framing.clocked_frames)
    if not (framing.latched_while_forced or most_words_are_wiped or every_clock_is_ignored):
        return None
    if ignored:
        when = f"during {counted(ignored.count, 'clock')} ({first_at(ignored)})"
    else:
        when = f"before each latch ({first_at(framing.wiped_by_force)})"
    job = "set" if direct.forces == "1" else "reset"
    return (
        f"{direct.pin} is {_LEVEL_NAMES[direct.active]} {when}, so the chip is held in {job} and those bits are lost. "
        f"Keep {direct.pin} {_LEVEL_NAMES[opposite(direct.active)]} while sending."
    )


def never_latched(evidence: Evidence) -> str | None:
    table, clocks = evidence.table, evidence.traffic.clocks
    if (
        evidence.traffic.frames
        or not clocks
        or evidence.is_never_driven(table.latch)
        or evidence.unseen_pin == table.latch
    ):
        return None
    if not table.transparent:
        fault = "never rises, so nothing reaches the LEDs"
    elif table.latch_active in evidence.levels(table.latch):
        fault = "never closes the latch, so no word is held"
    else:
        fault = "never opens the latch, so nothing reaches the LEDs"
    advice = evidence.advice(
        capture=f"Check that the probe is on {table.latch}. If it is, the controller must pulse it after each word.",
        trace=f"Check that the right signal is taken for {table.latch}, and pulse it after each word.",
        firmware=f"Make its pin an output and pulse it after each word, and check that --pin {table.latch} names it.",
    )
    return f"There are {counted(clocks.count, 'clock')} ({first_at(clocks)}), but {table.latch} {fault}. {advice}"


def never_enabled(evidence: Evidence) -> str | None:
    full_words, visibility, table = evidence.framing.full_words, evidence.replay.visibility, evidence.table
    was_ever_on = bool(evidence.replay.when(lambda change: "stored" in change.transition.modes))
    hides_known_words = visibility.known_word_latched and not visibility.known_word_shown
    hides_whole_words = bool(full_words) and not visibility.full_word_shown
    hides_the_store = not was_ever_on or hides_known_words or hides_whole_words
    culprits = [pin for pin in table.enables if evidence.last_level(pin) == opposite(table.idle[pin])]
    if not (evidence.traffic.clocks and hides_the_store and culprits):
        return None
    start_ps = full_words.first_ps if was_ever_on and full_words else evidence.replay.start_ps
    wanted = " and ".join(f"{pin} {_LEVEL_NAMES[table.idle[pin]]}" for pin in culprits)
    text = f"From {format_time(start_ps)} to the end the outputs never show what was latched. Drive or tie {wanted}."
    if evidence.is_recorded(culprits[0]):
        text += f" {evidence.advice_on_an_inverter(culprits[0])}"
    return text


def enabled_unknown(evidence: Evidence) -> str | None:
    unknown_ps = int(evidence.replay.leds.unknown_ps.max())
    if not unknown_ps or not evidence.records_an_enable or evidence.unseen_pin:
        return None
    starts_cold = evidence.advice(capture="If the capture starts at", trace="If the trace starts at", firmware="At")
    return (
        f"The outputs were enabled before anything known was latched, for {format_duration(unknown_ps)}. "
        f"{starts_cold} power-up, that shows garbage: keep them blanked until the first whole frame."
    )
