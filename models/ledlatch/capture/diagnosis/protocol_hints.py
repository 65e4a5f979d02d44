"""Hints about how words are sent and latched."""

from ledlatch.pins import Event, clock_event
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.top_speed import fastest
from ledlatch.units import SECOND, counted, format_hz, format_time

from .hint import Evidence, since


def spi_mode(evidence: Evidence) -> str | None:
    replay, table = evidence.replay, evidence.table
    data, hold = Event(table.data, "change"), data_rule(evidence.part, "hold")
    changes, together = replay.having(data), replay.having(data, clock_event(evidence.part))
    just_after = [b for b in replay.timing.batches if (b.check.rule, b.certain, b.chip) == (hold, True, 0)]
    suspect = max(
        together.count, sum(len(b.times_ps) for b in just_after) + together.count * replay.settings.reads_new_data
    )
    if 2 * suspect <= changes.count:
        return None
    first_ps = together.first_ps if together else int(just_after[0].times_ps[0])
    return (
        f"{table.data} changes on the sampling edge of {table.clock} in {suspect:,} of {changes.count:,} changes "
        f"(first at {format_time(first_ps)}): probably the wrong SPI mode. "
        "The chip samples on the rising edge, so use mode 0 or 3."
    )


def latch_mid_word(evidence: Evidence) -> str | None:
    seen, table = evidence.framing.placement.mid_word, evidence.table
    if evidence.tied or 2 * seen.count <= evidence.framing.placement.judged_frames:
        return None
    return (
        f"{table.latch} {'closes the latch' if table.transparent else 'rises'} while bits are still being sent "
        f"({since(seen)}), so each frame mixes two words. Wait until SPI has finished sending, then latch."
    )


def latch_inverted(evidence: Evidence) -> str | None:
    framing, table, replay = evidence.framing, evidence.table, evidence.replay
    if evidence.tied or not evidence.frames or not evidence.is_recorded(table.latch):
        return None
    rests_open = framing.clocks_since_opening == 0 and framing.opened_ps is not None and _ends_open(evidence)
    advice = f"Invert {table.latch} in the controller; if an inverter follows the probe, use {evidence.inverting(table.latch)}."
    if table.transparent:
        starts_open = str(evidence.recording.first_levels[table.latch][0]) == table.latch_active
        if not (
            starts_open and rests_open and framing.selected_frames == framing.clocked_frames and ghosting(evidence)
        ):
            return None
        return f"{table.latch} rests with the latch open and only pulses it closed ({since(evidence.frames)}). {advice}"
    # The last word is still waiting, longer than any latch pulse before it has lasted.
    waits = rests_open and replay.end_ps - (framing.opened_ps or 0) >= framing.longest_open_ps
    unlatched = (
        waits
        and replay.collector.clocks_since_frame >= evidence.bits
        and framing.unselected_frames == framing.clocked_frames
    )
    if not unlatched and 2 * framing.placement.late.count <= framing.placement.judged_frames:
        return None
    return (
        f"{table.latch} rises before each word and falls after it ({since(evidence.frames)}). The chip latches on the "
        f"rise, so the LEDs are always one word behind. {advice}"
    )


def _ends_open(evidence: Evidence) -> bool:
    level = evidence.replay.last_pins[evidence.part.pins.index(evidence.table.latch)]
    return level == (evidence.table.latch_active if evidence.table.transparent else "0")


def frame_length(evidence: Evidence) -> str | None:
    odd, bits, chip = evidence.odd_frames, evidence.bits, evidence.part.bits
    if not odd:
        return None
    groups = [
        f"{seen.count:,} with {length} (too {'few' if length < bits else 'many'}; {since(seen)})"
        for length, seen in list(odd.items())[:4]
    ]
    text = f"The chain takes {bits} clocks a frame, but there are frames of other lengths: {', '.join(groups)}"
    text += ", and more." if len(odd) > 4 else "."
    usual, seen = next(iter(odd.items()))
    advice = []
    if 2 * (seen.count + 1) > evidence.framing.clocked_frames:
        if usual < bits and bits % usual == 0 and usual % 8 == 0:
            advice.append(f"Latch once for the whole chain, after all {bits} bits, and not after every {usual}.")
        if usual % chip == 0:
            advice.append(f"{'Or did' if advice else 'Did'} you mean --chain {usual // chip}?")
    return " ".join([text, *(advice or [f"Send {bits} bits before each latch."])])


def ghosting(evidence: Evidence) -> str | None:
    shown = evidence.replay.when(
        lambda kind: (
            "stored" in kind.transition.modes and {("0", "follow"), ("1", "follow")} & set(kind.transition.outcomes)
        )
    )
    if not shown:
        return None
    return (
        f"{counted(shown.count, 'bit')} shifted while {evidence.table.latch} held the latch open and the outputs were on "
        f"({since(shown)}), so every bit flickers along the LEDs (ghosting). Close the latch, or blank, while shifting."
    )


def tied_clocks(evidence: Evidence) -> str | None:
    if not evidence.tied:
        return None
    return (
        f"{evidence.table.clock} and {evidence.table.latch} rise together ({since(evidence.tied)}): with tied clocks the outputs "
        "run one clock behind. Send one more clock after each word."
    )


def chain_too_fast(evidence: Evidence) -> str | None:
    setup, intervals, rule = evidence.replay.settings, evidence.replay.timing, f"period_{evidence.table.clock}"
    if setup.chips == 1 or rule not in intervals.worst_slack_ps or data_rule(evidence.part, "setup") in setup.waived:
        return None
    period_ps = intervals.worst_slack_ps[rule] + evidence.part.limits_ps(setup.corner)[rule]
    top = fastest(evidence.part, setup.corner, setup.chips)
    if period_ps >= top.period_ps:
        return None
    first = [int(batch.times_ps[0]) for batch in intervals.batches if batch.chip]
    return (
        f"The clock reaches {format_hz(SECOND / period_ps)}, too fast for a chain"
        f"{f' (first at {format_time(min(first))})' if first else ''}. Slow it to {format_hz(top.clock_hz)} or "
        f"less ({top.limited_by})."
    )
