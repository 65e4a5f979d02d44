"""Hints about how words are sent and latched."""

from ledlatch.capture.majority import is_majority
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.links import LinkRules, link_arc
from ledlatch.timing.top_speed import fastest
from ledlatch.units import BYTE_BITS, SECOND, counted, format_hz, format_ns, format_time

from .hint import Evidence, first_at

#: More lengths than this would make the hint too long to read.
_LISTED_LENGTHS = 4


def latch_mid_word(evidence: Evidence) -> str | None:
    latch, table = evidence.traffic.latch, evidence.table
    if not latch.mid_word:
        return None
    if latch.clock_rests_high:
        return (
            f"{table.clock} rests high, so the first bit of each word gets no rising edge and is lost "
            f"({first_at(latch.mid_word)}). The rise back to rest takes its place. "
            f"Take {table.clock} low before each word."
        )
    latches = "closes the latch" if table.transparent else "rises"
    return (
        f"{table.latch} {latches} while bits are still being sent ({first_at(latch.mid_word)}), so each frame "
        "mixes two words. Latch only after the word's last clock."
    )


def latch_inverted(evidence: Evidence) -> str | None:
    latch = evidence.table.latch
    if not evidence.is_recorded(latch) or not evidence.traffic.latch.is_inverted:
        return None
    first = first_at(evidence.traffic.frames)
    advice = f"Invert {latch} in the controller. {evidence.advice_on_an_inverter(latch)}"
    if evidence.table.transparent:
        return f"{latch} rests with the latch open and only pulses it closed ({first}). {advice}"
    return (
        f"{latch} rises before each word and falls after it ({first}). The chip latches on the rise, so the "
        f"LEDs are always one word behind. {advice}"
    )


def frame_length(evidence: Evidence) -> str | None:
    odd_frames, bits = evidence.traffic.odd_frames, evidence.bits
    if not odd_frames:
        return None
    lengths = [
        f"{frames.count:,} with {length} (too {'few' if length < bits else 'many'}; {first_at(frames)})"
        for length, frames in odd_frames.items()
    ]
    if len(lengths) > _LISTED_LENGTHS:
        lengths[_LISTED_LENGTHS:] = ["and more"]
    return (
        f"The chain takes {bits} clocks a frame, but there are frames of other lengths: {', '.join(lengths)}. "
        f"{_length_advice(evidence)}"
    )


def _length_advice(evidence: Evidence) -> str:
    bits, unit_bits = evidence.bits, evidence.replay.settings.chain_unit_bits
    length, frames = next(iter(evidence.traffic.odd_frames.items()))  # the commonest
    advice = []
    # One more, for the first frame: if that is short it is not counted, since a capture may begin in mid-word.
    if is_majority(frames.count + 1, of=evidence.traffic.clocked_frames):
        latches_in_pieces = length < bits and bits % length == 0 and length % BYTE_BITS == 0
        if latches_in_pieces:
            advice.append(f"Latch once for the whole chain, after all {bits} bits, and not after every {length}.")
        if length % unit_bits == 0:
            advice.append(f"{'Or did' if advice else 'Did'} you mean --chain {length // unit_bits}?")
        elif evidence.replay.settings.lane and advice:
            advice.append("Or is it a smaller display?")
    return " ".join(advice) or f"Send {bits} bits before each latch."


def ghosting(evidence: Evidence) -> str | None:
    shifts = evidence.traffic.latch.visible_shifts
    if not shifts:
        return None
    return (
        f"{counted(shifts.count, 'bit')} shifted while {evidence.table.latch} held the latch open and the outputs "
        f"were on ({first_at(shifts)}), so every bit flickers along the LEDs (ghosting). Close the latch, or blank, "
        "while shifting."
    )


def tied_clocks(evidence: Evidence) -> str | None:
    tied = evidence.traffic.tied
    if not tied:
        return None
    return (
        f"{evidence.table.clock} and {evidence.table.latch} rise together ({first_at(tied)}): with tied "
        "clocks the outputs run one clock behind. Send one more clock after each word."
    )


def chain_too_fast(evidence: Evidence) -> str | None:
    part, settings, timing = evidence.part, evidence.replay.settings, evidence.replay.timing
    period_rule = f"period_{part.table.clock}"
    links_are_judged = settings.has_alike_neighbours and data_rule(part, "setup") not in settings.waived
    if not links_are_judged or period_rule not in timing.worst_slack_ps:
        return None
    shortest_period_ps = part.limits_ps(settings.corner)[period_rule] + timing.worst_slack_ps[period_rule]
    top_speed = fastest(part, settings.corner, settings.chips)
    link_violations_ps = [int(batch.times_ps[0]) for batch in timing.batches if batch.chip]
    when = f" (first at {format_time(min(link_violations_ps))})" if link_violations_ps else ""
    if part.link.is_late:  # then the clock's low time counts, and its period proves nothing
        low_ps = part.delays_ps(settings.corner)[link_arc(part).name] + LinkRules.of(part, settings.corner).setup_ps
        advice = f"Keep it low for {format_ns(low_ps)}; a square clock may run at {format_hz(top_speed.clock_hz)}."
        cause = f"{part.link.pin} moves on the falling clock, and the clock rises again too soon for a chain{when}."
        return f"{cause} {advice}" if link_violations_ps else None
    if shortest_period_ps >= top_speed.period_ps:
        return None
    return (
        f"The clock reaches {format_hz(SECOND / shortest_period_ps)}, too fast for a chain{when}. Slow it to "
        f"{format_hz(top_speed.clock_hz)} or less ({top_speed.limited_by})."
    )
