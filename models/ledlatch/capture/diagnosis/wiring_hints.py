"""Hints about pins that are not connected or not driven as they should be."""

from shlex import quote

from ledlatch.capture.probes.activity import role_assignments
from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.datasheet.function_table import opposite
from ledlatch.pins import is_forced
from ledlatch.units import counted, format_time

from .hint import Evidence, since


def floating_pin(evidence: Evidence) -> str | None:
    found = []
    for place, pin in enumerate(evidence.part.pins):
        unknown = (
            "xu"
            if evidence.levels(pin) == {"u"} or (evidence.framing.unknown_words and pin not in evidence.table.enables)
            else "x"
        )
        # Data and reset may float until they are needed, and data between words too.
        at_clocks = pin == evidence.table.data or (unknown == "xu" and evidence.levels(pin) != {"u"})
        seen = _unknown(evidence, place, unknown, at_clocks)
        if seen and (pin != evidence.table.data or evidence.framing.unknown_words):
            found.append(f"{pin} ({since(seen)})")
    if not found:
        return None
    return (
        f"Floating or unknown: {', '.join(found)}. The chip may read either level there. Drive the pin, or fit a "
        "pull resistor; if the board has one, say so with --tie."
    )


def _unknown(evidence: Evidence, place: int, levels: str, at_clocks: bool) -> Occurrences:
    return evidence.replay.when(lambda kind: kind.after[place] in levels and (kind.transition.clocks or not at_clocks))


def swapped_pins(evidence: Evidence) -> str | None:
    table, connections = evidence.table, evidence.recording.connections
    pins = (table.data, table.clock, table.latch)
    if (
        evidence.tied
        or not all(map(evidence.is_recorded, pins))
        or (evidence.framing.whole_words.count > 1 and not evidence.odd_frames)
    ):
        return None
    found = role_assignments(
        evidence.part, {pin: evidence.recording.first_levels[pin] for pin in pins}, min(8, evidence.part.bits)
    )
    orders = [(fit.data, fit.clock, fit.latch) for fit in found]
    if not found or pins in orders:
        return None
    moved = {pin: connections[other].label for pin, other in zip(pins, orders[0], strict=True) if pin != other}
    flags = " ".join(f"--pin {quote(f'{pin}={label}')}" for pin, label in moved.items())
    return (
        f"From {format_time(evidence.replay.start_ps)} on, {' and '.join(moved)} each do the other's job: the other way "
        f"round, frames have {found[0].clocks} clocks. If the probes are swapped, use {flags}. If not, the wires are."
    )


def held_in_reset(evidence: Evidence) -> str | None:
    direct, framing = evidence.table.direct, evidence.framing
    lost = evidence.replay.when(lambda kind: kind.transition.clocks and is_forced(evidence.part, kind.after))
    if not direct or not (
        framing.latched_while_forced
        or 2 * framing.wiped_by_force.count > framing.clocked_frames
        or 0 < lost.count == evidence.clocks.count
    ):
        return None
    level, job = "low" if direct.active == "0" else "high", "set" if direct.forces == "1" else "reset"
    seen = (
        f"during {counted(lost.count, 'clock')} ({since(lost)})"
        if lost
        else f"before each latch ({since(framing.wiped_by_force)})"
    )
    return (
        f"{direct.pin} is {level} {seen}, so the chip is held in {job} and those bits are lost. "
        f"Keep {direct.pin} {'high' if level == 'low' else 'low'} while sending."
    )


def never_latched(evidence: Evidence) -> str | None:
    latch = evidence.table.latch
    if evidence.frames or not evidence.clocks or evidence.levels(latch) == {"u"}:
        return None
    if not evidence.table.transparent:
        seen = "never rises, so nothing reaches the LEDs"
    elif evidence.table.latch_active in evidence.levels(latch):
        seen = "never closes the latch, so no word is held"
    else:
        seen = "never opens the latch, so nothing reaches the LEDs"
    return (
        f"There are {counted(evidence.clocks.count, 'clock')} ({since(evidence.clocks)}), but {latch} {seen}. "
        f"Pulse {latch} after each word, and check that it is an output and that the probe is on it."
    )


def never_enabled(evidence: Evidence) -> str | None:
    framing, table = evidence.framing, evidence.table
    showing = evidence.replay.when(lambda kind: "stored" in kind.transition.modes)
    hidden = (
        not showing
        or (framing.known_word_latched and not framing.known_word_shown)
        or (framing.whole_words and not framing.whole_word_shown)
    )
    last = dict(zip(evidence.part.pins, evidence.replay.last_pins, strict=True))
    wrong = [pin for pin in table.enables if last[pin] == opposite(table.idle[pin])]
    if not (evidence.clocks and hidden and wrong):
        return None
    wanted = " and ".join(f"{pin} {'high' if table.idle[pin] == '1' else 'low'}" for pin in wrong)
    start = format_time(framing.whole_words.first_ps if showing and framing.whole_words else evidence.replay.start_ps)
    invert = f" If an inverter follows the probe, use {evidence.inverting(wrong[0])}." * evidence.is_recorded(wrong[0])
    return f"From {start} to the end the outputs never show what was latched. Drive or tie {wanted}.{invert}"


def enabled_unknown(evidence: Evidence) -> str | None:
    unknown_ps = int(evidence.replay.leds.unknown_ps.max())
    if not unknown_ps or not any(map(evidence.is_recorded, evidence.table.enables)):
        return None
    return (
        f"The outputs were enabled before anything known was latched, for {format_time(unknown_ps)}. If the "
        "capture starts at power-up, that shows garbage: keep them blanked until the first whole frame."
    )
