"""Hints about pulses that nobody meant, and those at the limit of what can be seen."""

from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.pins import Event
from ledlatch.units import BYTE_BITS, format_hz

from .hint import Evidence, first_at

#: Pulses are "often" one sample long if one in this many is, which also takes this many pulses.
#: Sampling that is too slow shortens a steady share of them; a glitch is far rarer.
_OFTEN = 4
#: Lost latch pulses join some frames, but leave at least one in this many whole. A wrong --chain leaves none.
_WHOLE_DESPITE_LOST_LATCHES = 3
_FRAMES_THAT_SHOW_A_HABIT = 3
#: A pulse that was near one sample then gets about four, which is past the length that counts as long.
_ADVISED_SPEED_UP = 4


def _often_one_sample(evidence: Evidence, pin: str) -> Event | None:
    """The leading edge of the pin's high or low pulses, if those are mostly short and often last one sample."""
    pulses = evidence.replay.timing.pulses
    for edge, one_sample in pulses.one_sample.items():
        is_often = _OFTEN <= pulses.counts[edge] <= _OFTEN * one_sample.count
        if edge.pin == pin and is_often and not pulses.are_mostly_long(edge):
            return edge
    return None


def _length_looks_deliberate(evidence: Evidence) -> bool:
    """Lost pulses leave any length. A controller's mistake leaves one: a bit or some bytes short, or in every frame."""
    traffic = evidence.traffic
    if len(traffic.odd_frames) != 1:
        return False
    ((length, frames),) = traffic.odd_frames.items()
    is_in_every_frame = frames.count >= max(_FRAMES_THAT_SHOW_A_HABIT, traffic.clocked_frames - 1)
    # A rate that we inferred is the coarsest that fits, so at that rate even pulses always last one sample.
    rate_is_inferred = evidence.recording.source.period_ps is None
    return length == evidence.bits - 1 or length % BYTE_BITS == 0 or is_in_every_frame or rate_is_inferred


def undersampled(evidence: Evidence) -> str | None:
    traffic, bits = evidence.traffic, evidence.bits
    lengths = list(traffic.odd_frames)
    clocks_seem_lost = any(length < bits for length in lengths) and not _length_looks_deliberate(evidence)
    many_are_whole = _WHOLE_DESPITE_LOST_LATCHES * traffic.whole_word_count >= traffic.clocked_frames
    latches_seem_lost = many_are_whole and any(length % bits == 0 for length in lengths)
    edge = _often_one_sample(evidence, evidence.table.clock) if clocks_seem_lost else None
    if latches_seem_lost and not edge:
        edge = _often_one_sample(evidence, evidence.table.latch)
    rate_hz = evidence.recording.sample_rate_hz
    if not (edge and rate_hz):
        return None
    return (
        f"Pulses on {edge.pin} often last one sample ({first_at(evidence.replay.timing.pulses.one_sample[edge])}) "
        f"and frames have the wrong length: at {format_hz(rate_hz)} the analyser is probably missing edges. Sample at "
        f"{format_hz(_ADVISED_SPEED_UP * rate_hz)} or more, or slow the controller."
    )


def glitches(evidence: Evidence) -> dict[str, Occurrences]:
    """By pin, when each pulse of one sample ended. Where most highs or lows are nearly as short, none counts."""
    if evidence.recording.source.rounded:  # rounding makes such pulses itself
        return {}
    pulses, table = evidence.replay.timing.pulses, evidence.table
    by_pin: dict[str, Occurrences] = {}
    for edge, one_sample in pulses.one_sample.items():
        both_levels = (Event(edge.pin, "rise"), Event(edge.pin, "fall"))
        if edge.pin in (table.clock, table.latch) and all(map(pulses.are_mostly_long, both_levels)):
            by_pin[edge.pin] = by_pin.get(edge.pin, Occurrences()) | one_sample
    return by_pin


def glitch(evidence: Evidence) -> str | None:
    found = [f"{pulses.count:,} on {pin}, {first_at(pulses)}" for pin, pulses in glitches(evidence).items()]
    if not found:
        return None
    return (
        f"Some pulses last one sample only ({'; '.join(found)}): probably a glitch from ringing or crosstalk. If the "
        "chip sees it too, it is an extra clock. Shorten the wire, or fit a series resistor at the driver."
    )
