"""Hints that need an oscilloscope's volts."""

from collections.abc import Iterator

import numpy as np

from ledlatch.capture.levels import Array, rises_in
from ledlatch.capture.probes.edge_quality import EdgeQuality
from ledlatch.units import counted, format_duration, format_time

from .hint import Evidence


def below_threshold(evidence: Evidence) -> str | None:
    return " ".join(filter(None, (_whole_levels_fall_short(evidence), _single_pulses_fall_short(evidence)))) or None


def _whole_levels_fall_short(evidence: Evidence) -> str | None:
    recording = evidence.recording
    pin_of = {connection.signal: pin for pin, connection in recording.connections.items()}
    found = []
    for is_high, falls_short in ((True, "high level never reaches"), (False, "low level never falls to")):
        shortfalls = [shortfall for shortfall in recording.flaws.shortfalls if shortfall.is_high == is_high]
        if shortfalls:
            levels = ", ".join(f"{pin_of[shortfall.signal]} {shortfall.level_v:.3g} V" for shortfall in shortfalls)
            found.append(f"the {falls_short} the input threshold of {shortfalls[0].threshold_v:.3g} V ({levels})")
    if not found:
        return None
    return (
        f"From {format_time(evidence.replay.start_ps)} on, {' and '.join(found)}, so we decoded at each signal's "
        "midpoint. The chip may not. Fit a level shifter, such as a 74AHCT125; or if the chip's supply is lower, "
        "give --vcc."
    )


def _single_pulses_fall_short(evidence: Evidence) -> str | None:
    wholly_short = {shortfall.signal for shortfall in evidence.recording.flaws.shortfalls}
    found = []
    for pin, quality in _edges_by_pin(evidence):
        if evidence.recording.connections[pin].signal in wholly_short:
            continue
        low_v, high_v = quality.thresholds
        if len(peaks := _that_matter(evidence, pin, quality.short_peaks)):
            found.append(_describe(pin, peaks, f"up to only {peaks['highest_v'].min():.2g} V", high_v))
        if len(dips := _that_matter(evidence, pin, quality.short_dips)):
            found.append(_describe(pin, dips, f"down to only {dips['lowest_v'].max():.2g} V", low_v))
    if not found:
        return None
    return (
        f"Some pulses fall short: {'; '.join(found)}. We decoded at the signal's midpoint, but the chip may miss "
        "them. Look for a weak driver, a sagging supply, or a second driver on the wire."
    )


def _describe(pin: str, pulses: Array, reach: str, threshold_v: float) -> str:
    return (
        f"{counted(len(pulses), 'pulse')} on {pin} {reach}, for a threshold of {threshold_v:.3g} V "
        f"(first at {format_time(int(pulses['start_ps'][0]))})"
    )


def _that_matter(evidence: Evidence, pin: str, pulses: Array) -> Array:
    """The data may do anything between two clocks. Beyond the first rows we cannot tell, so those pulses count."""
    if pin != evidence.table.data:
        return pulses
    times_ps, clock = evidence.recording.first_times_ps, evidence.recording.first_levels[evidence.table.clock]
    rises_ps = times_ps.take(rises_in(clock))
    spans_a_clock = np.searchsorted(rises_ps, pulses["start_ps"]) < np.searchsorted(rises_ps, pulses["end_ps"], "right")
    those: Array = pulses[spans_a_clock | (pulses["end_ps"] > times_ps[-1])]
    return those


def slow_edges(evidence: Evidence) -> str | None:
    table, inputs = evidence.table, evidence.part.ratings.inputs
    found, limit_ps = [], 0.0
    for pin, quality in _edges_by_pin(evidence):
        has_a_limit = pin == table.clock or not (inputs and inputs.clock_edge_only)
        # Any pin may drift while its driver lets go, but on a clock each slow edge may count twice.
        happens_again = pin in (table.clock, table.latch) and quality.slow_edge_count > 1
        is_habitual = quality.slow_edge_count >= max(1, quality.edge_count // 2)  # a pull-up slows only the rises
        if has_a_limit and (happens_again or is_habitual):
            edges, limit_ps = quality.slow_edges, quality.slowest_edge_ps
            longest = format_duration(int((edges["end_ps"] - edges["start_ps"]).max()))
            found.append(f"{pin} takes {longest} or more (first at {format_time(int(edges['start_ps'][0]))})")
    if not found:
        return None
    return (
        f"The part allows an edge {format_duration(round(limit_ps))} from 10 % to 90 %, but {', '.join(found)}. "
        "A slow clock edge may count twice. Shorten the wire, lessen its series resistor, or fit a Schmitt-trigger "
        "buffer."
    )


def _edges_by_pin(evidence: Evidence) -> Iterator[tuple[str, EdgeQuality]]:
    edges = evidence.recording.flaws.edges
    for pin, connection in evidence.recording.connections.items():
        if connection.signal and connection.signal in edges:
            yield pin, edges[connection.signal]
