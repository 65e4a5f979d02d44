"""What the reader of a report should know about how it was made."""

from collections import Counter
from collections.abc import Iterator, Sequence

from ledlatch.capture.probes.connection import about_guesses
from ledlatch.capture.replay.timing import KEPT_PER_RULE
from ledlatch.errors import listing
from ledlatch.pin_names import roles
from ledlatch.pins import Event, clock_event
from ledlatch.timing.links import about_the_link, chain_caveats
from ledlatch.units import counted, format_duration, format_hz, format_time

from .contact_bounce import bounces
from .hint import Evidence, first_at
from .unseen_pin import about_the_unseen_pin

#: A capture may stop anywhere in a word, or just before a latch. More words' worth than this is worth a note.
_UNLATCHED_WORDS = 2


def notices(evidence: Evidence) -> Iterator[str]:
    replay = evidence.replay
    yield from evidence.recording.source.notices
    if not evidence.recording.stretch.is_everything:
        yield f"Only the stretch from {format_time(replay.start_ps)} to {format_time(replay.end_ps)} was judged."
    if replay.settings.has_alike_neighbours:
        yield from about_the_link(evidence.part)
        yield from chain_caveats(evidence.part, replay.settings.corner)
    if replay.gaps_ps:
        yield (
            f"The record has {counted(len(replay.gaps_ps), 'gap')}, from {format_time(replay.gaps_ps[0])} "
            "($dumpoff, or no data). Nothing is checked there, and the chip's contents are unknown afterwards."
        )
    if about_pins := " ".join(_about_pins(evidence)):
        yield about_pins
    if not evidence.firmware_sent_nothing:
        yield from _about_traffic(evidence)
    if evidence.unseen_pin:
        yield from about_the_unseen_pin(evidence, evidence.unseen_pin)
    elif evidence.firmware_sent_nothing:
        yield _about_silent_firmware(evidence)
    elif not evidence.traffic.clocks:
        advice = evidence.advice(
            capture="Is the right channel mapped to it?",
            trace="Is the right signal mapped to it?",
            firmware="It is tied: give it a pin with --pin.",
        )
        yield f"{evidence.table.clock} never rises, so nothing was checked. {advice}"
    if max(replay.timing.counts.values(), default=0) > KEPT_PER_RULE:
        yield f"Only the first {KEPT_PER_RULE:,} violations of each rule are listed; all are counted."


def _about_silent_firmware(evidence: Evidence) -> str:
    length = format_duration(evidence.replay.end_ps - evidence.replay.start_ps)
    rises = "rises only once" if evidence.traffic.clocks else "never rises"
    return f"Nothing was sent in {length}: {evidence.table.clock} {rises}. {evidence.recording.source.activity}"


def _about_pins(evidence: Evidence) -> Iterator[str]:
    """The sentences of one note, on all that was taken for granted about the pins."""
    connections, whole_words = evidence.recording.connections, evidence.framing.full_words
    if guesses := about_guesses(connections):
        yield guesses
    if assumed := [f"{pin}={connection.fixed_level}" for pin, connection in connections.items() if connection.assumed]:
        yield f"Not mapped, so assumed: {', '.join(assumed)}."
    if evidence.table.modes and not evidence.records_an_enable:
        yield f"Without {evidence.table.enables[0]}, no switch of modes can be seen, so normal mode is assumed."
    shows_power_up_contents = evidence.replay.leds.unknown_ps.any() and not evidence.records_an_enable
    if whole_words and shows_power_up_contents:
        enable = roles(evidence.part)["enable"]
        wired = "grounded" if evidence.table.idle[enable] == "0" else "tied high"
        yield (
            f"With {enable} {wired}, the LEDs show garbage from power-up until the first whole frame "
            f"(at {format_time(whole_words.first_ps)})."
        )


def _about_traffic(evidence: Evidence) -> Iterator[str]:
    traffic, table = evidence.traffic, evidence.table
    if shared := traffic.on_shared_bus:
        latched_by = f", latched by {listing(traffic.other_latches)}" if traffic.other_latches else ""
        yield (
            f"{counted(shared.count, 'whole word')} followed clocks that look like another device's on a shared "
            f"bus{latched_by} ({first_at(shared)}). Those bits only passed through."
        )
    if traffic.padded:
        yield _about_padding(evidence)
    if traffic.steps:
        yield (
            f"{counted(traffic.steps.count, 'frame')} had one clock each ({first_at(traffic.steps)}), as in a chaser "
            "or a row scanner: each moves the picture on by one LED."
        )
    if evidence.replay.settings.latch_left_open:
        yield f"{table.latch} leaves the latch open, so a frame is counted when the outputs come on after a word."
    if not traffic.tied and (bouncing := bounces(evidence, table.latch)):
        yield f"{table.latch} shows contact bounce ({first_at(bouncing)}). That only latches the same word again."
    if len(levels := evidence.levels(table.data) - {"u"}) == 1 and levels != {"x"} and traffic.clocks:
        yield f"{table.data} never moves: every bit is {levels.pop()}, and its setup and hold times were not checked."
    unlatched_clocks = evidence.replay.collector.clocks_since_frame
    if evidence.traffic.frames and unlatched_clocks > _UNLATCHED_WORDS * evidence.bits:
        yield f"The last {unlatched_clocks:,} clocks were never latched."


def _about_padding(evidence: Evidence) -> str:
    padded, length = evidence.traffic.padded, evidence.traffic.padded_length
    chips, spare_bits = divmod(length, evidence.replay.settings.chain_unit_bits)
    return (
        f"{counted(padded.count, 'frame')} had {length} clocks ({first_at(padded)}). What comes ahead of the last "
        f"{evidence.bits} bits never changes, so it is taken as padding, which falls off the end of the chain."
    ) + ("" if spare_bits else f" If it is meant for more chips, give --chain {chips}.")


def about_sampling(lanes: Sequence[Evidence]) -> Iterator[str]:
    """Of all a display's lanes together."""
    first = lanes[0]
    rate_hz, table = first.recording.sample_rate_hz, first.table
    fed_directly = (each for each in lanes if each.replay.settings.chain[0].part is each.part)
    together = (each.replay.having(Event(each.table.data, "change"), clock_event(each.part)) for each in fed_directly)
    if count := sum(instants.count for instants in together):
        where = f"one sample at {format_hz(rate_hz)}" if rate_hz else "one instant"
        value = "new" if first.replay.settings.reads_new_data else "old"
        yield (
            f"{table.data} and {table.clock} changed in {where} {count:,} times; the {value} value was "
            "read (see --same-sample)."
        )
    marginal = sum((each.replay.timing.marginal for each in lanes), Counter[str]())
    if counts := [f"{rule} ({count:,})" for rule, count in marginal.items()]:
        yield f"Some intervals pass as measured, but by less than one sample: {', '.join(counts)}."
