"""Hints about the signals themselves: their levels, and pulses at the limit of what can be seen."""

from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.pins import Event
from ledlatch.units import format_hz, format_time

from .hint import Evidence, since


def _mostly_single(evidence: Evidence, pin: str) -> Event | None:
    """The leading edge of a kind of pulse that often lasts one sample."""
    intervals = evidence.replay.timing
    edges = (
        edge
        for edge, seen in intervals.pulses.one_sample.items()
        if 4 * seen.count >= intervals.pulses.counts[edge] > 3
    )
    return next((edge for edge in edges if edge.pin == pin and not intervals.pulses.are_mostly_long(edge)), None)


def undersampled(evidence: Evidence) -> str | None:
    odd, bits, rate_hz = evidence.odd_frames, evidence.bits, evidence.recording.sample_rate_hz
    # One length that lacks a bit or whole bytes is a controller's mistake. Lost pulses leave any length.
    deliberate = len(odd) == 1 and all(bits - length == 1 or length % 8 == 0 for length in odd)
    edge = None
    if not deliberate and any(length < bits for length in odd):
        edge = _mostly_single(evidence, evidence.table.clock)
    if 3 * evidence.framing.whole_words.count >= evidence.framing.clocked_frames and any(
        length % bits == 0 for length in odd
    ):
        edge = edge or _mostly_single(evidence, evidence.table.latch)
    if not (edge and rate_hz):
        return None
    first = format_time(evidence.replay.timing.pulses.one_sample[edge].first_ps)
    return (
        f"Pulses on {edge.pin} often last one sample (first at {first}) "
        f"and frames have the wrong length: at {format_hz(rate_hz)} the analyser is probably missing edges. Sample at "
        f"{format_hz(4 * rate_hz)} or more, or slow the controller."
    )


def glitches(evidence: Evidence) -> dict[str, Occurrences]:
    """By pin, when each pulse of one sample ended. If most are nearly that short, the sampling is just slow."""
    intervals, found = evidence.replay.timing, dict[str, Occurrences]()
    for edge, seen in intervals.pulses.one_sample.items():
        if edge.pin in (evidence.table.clock, evidence.table.latch) and intervals.pulses.are_mostly_long(edge):
            found[edge.pin] = found.get(edge.pin, Occurrences()) | seen
    return {} if evidence.recording.source.rounded else found


def glitch(evidence: Evidence) -> str | None:
    found = [f"{seen.count:,} on {pin}, {since(seen)}" for pin, seen in glitches(evidence).items()]
    if not found:
        return None
    return (
        f"Some pulses last one sample only ({'; '.join(found)}): probably a glitch from ringing or crosstalk. If the "
        "chip sees it too, it is an extra clock. Shorten the wire, or fit a series resistor at the driver."
    )


def below_threshold(evidence: Evidence) -> str | None:
    found, pins = [], {connection.signal: pin for pin, connection in evidence.recording.connections.items()}
    for is_high, words in ((True, "high level never reaches"), (False, "low level never falls to")):
        if shorts := [short for short in evidence.recording.shortfalls if short.is_high == is_high]:
            levels = ", ".join(f"{pins[short.signal]} {short.level_v:.3g} V" for short in shorts)
            found.append(f"the {words} the input threshold of {shorts[0].threshold_v:.3g} V ({levels})")
    if not found:
        return None
    return (
        f"From {format_time(evidence.replay.start_ps)} on, {' and '.join(found)}, so we decoded at each signal's midpoint. "
        "The chip may not. Fit a level shifter, such as a 74AHCT125; or if the chip's supply is lower, give --vcc."
    )
