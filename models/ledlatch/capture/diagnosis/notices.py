"""What the reader of a report should know about how it was made."""

from collections.abc import Iterator

from ledlatch.capture.replay.timing import KEPT_PER_RULE
from ledlatch.pin_names import roles
from ledlatch.pins import Event, clock_event
from ledlatch.timing.links import chain_caveats
from ledlatch.units import counted, format_hz, format_time

from .hint import Evidence, since


def notices(evidence: Evidence) -> Iterator[str]:
    recording, replay, table, framing = evidence.recording, evidence.replay, evidence.table, evidence.framing
    yield from recording.source.notices
    if replay.settings.chips > 1:
        yield from chain_caveats(evidence.part, replay.settings.corner)
    if replay.gaps_ps:
        yield (
            f"The record has {counted(len(replay.gaps_ps), 'gap')}, from {format_time(replay.gaps_ps[0])} "
            "($dumpoff, or no data). Nothing is checked there, and the chip's contents are unknown afterwards."
        )
    if assumed := [
        f"{pin}={connection.level}" for pin, connection in recording.connections.items() if connection.assumed
    ]:
        yield f"Not in the capture, so assumed to be in normal operation: {', '.join(assumed)}."
    if framing.whole_words and replay.leds.unknown_ps.any() and not any(map(evidence.is_recorded, table.enables)):
        enable = roles(evidence.part)["enable"]
        yield (
            f"With {enable} {'grounded' if table.idle[enable] == '0' else 'tied high'}, the LEDs show garbage from "
            f"power-up until the first whole frame (here at {format_time(framing.whole_words.first_ps)})."
        )
    others = [
        framing.on_shared_bus,
        *(seen for length, seen in framing.bursts_by_length.items() if length not in evidence.odd_frames),
    ]
    if count := sum(seen.count for seen in others):
        yield (
            f"{counted(count, 'whole word')} followed clocks that look like another device's on a shared bus "
            f"({since(min(filter(None, others), key=lambda seen: seen.first_ps))}). Those bits only passed through."
        )
    if evidence.frames and replay.collector.clocks_since_frame > 2 * evidence.bits:
        yield f"The last {replay.collector.clocks_since_frame:,} clocks were never latched."
    if together := replay.having(Event(table.data, "change"), clock_event(evidence.part)):
        where = f"one sample at {format_hz(recording.sample_rate_hz)}" if recording.sample_rate_hz else "one instant"
        yield (
            f"{table.data} and {table.clock} changed in {where} {together.count:,} times; the "
            f"{'new' if replay.settings.reads_new_data else 'old'} value was read (see --same-sample)."
        )
    if marginal := [f"{rule} ({count:,})" for rule, count in replay.timing.marginal.items() if count]:
        yield f"Some intervals pass as measured, but by less than one sample: {', '.join(marginal)}."
    if not evidence.clocks:
        yield f"{table.clock} never rises, so nothing was checked. Is the right channel mapped to it?"
    if max(replay.timing.counts.values(), default=0) > KEPT_PER_RULE:
        yield f"Only the first {KEPT_PER_RULE:,} violations of each rule are listed; all are counted."
