"""The places in a capture that are worth a look."""

from collections.abc import Iterable, Iterator, Sequence
from itertools import islice, zip_longest
from typing import TYPE_CHECKING, NamedTuple

from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.capture.replay.outputs import Mismatch
from ledlatch.units import NS

from .findings import Findings
from .hint import Evidence
from .signal_hints import glitches

if TYPE_CHECKING:
    from ledlatch.display.light.finding import ScanFinding

#: Each mark keeps the waveform around it in the page, which must stay small.
MOST_MARKS = 300
#: How much waveform a mark shows on each side. Four limits or delays take in the neighbouring edges,
_REACH_IN_LIMITS = 4
#: if a very short limit is taken as this long.
_SHORTEST_LIMIT_PS = 50 * NS
#: An odd frame gets this fraction of its own length, and a glitch this many samples: about a clock each.
_FRAME_REACH_DIVISOR = 8
_GLITCH_REACH_SAMPLES = 20


class Mark(NamedTuple):
    kind: str  # violation, inconclusive, mismatch, frame, glitch or scan
    name: str
    start_ps: int
    end_ps: int
    reach_ps: int  # how much of the waveform on each side explains it
    text: str


def find_marks(
    evidence: Evidence, findings: Findings, mismatches: list[Mismatch], scan_findings: Sequence["ScanFinding"]
) -> tuple[list[Mark], int]:
    """Some marks, in order of time; and how many there could be in all.

    The sorts take turns, so that a flood of one sort does not crowd out the first of another.
    """
    rules = dict.fromkeys((batch.check.rule, batch.certain) for batch in findings.batches)
    glitches_by_pin = glitches(evidence)
    scan_marks = [_scan_mark(each) for each in scan_findings if each.is_fault]
    sorts = [
        iter(scan_marks),
        *(_violation_marks(evidence, findings, rule, certain) for rule, certain in rules),
        _mismatch_marks(evidence, mismatches),
        *(_odd_frame_marks(evidence, length) for length in evidence.traffic.odd_frames),
        *(_glitch_marks(evidence, pin, pulses) for pin, pulses in glitches_by_pin.items()),
    ]
    in_turn = (mark for turn in zip_longest(*sorts) for mark in turn if mark)
    marks = sorted(islice(in_turn, MOST_MARKS), key=lambda mark: mark.end_ps)
    total = findings.certain_count + findings.inconclusive_count + len(mismatches) + len(scan_marks)
    total += sum(each.count for each in (*evidence.traffic.odd_frames.values(), *glitches_by_pin.values()))
    return marks, total


def _scan_mark(finding: "ScanFinding") -> Mark:
    reach_ps = (finding.end_ps - finding.start_ps) // 2
    return Mark("scan", finding.name, finding.start_ps, finding.end_ps, reach_ps, text=finding.text.partition(" (")[0])


def _violation_marks(evidence: Evidence, findings: Findings, rule: str, certain: bool) -> Iterator[Mark]:
    sample_ps = evidence.replay.settings.uncertainty_ps
    for batch in findings.batches_of(rule, certain):
        for index in range(len(batch.times_ps)):
            finding = findings.one(batch, index)
            yield Mark(
                kind="violation" if certain else "inconclusive",
                name=rule,
                start_ps=finding.time_ps - abs(finding.measured_ps),
                end_ps=finding.time_ps,
                reach_ps=_REACH_IN_LIMITS * max(finding.limit_ps, sample_ps, _SHORTEST_LIMIT_PS),
                text=finding.cause,
            )


def _mismatch_marks(evidence: Evidence, mismatches: Iterable[Mismatch]) -> Iterator[Mark]:
    longest_delay_ps = max(evidence.part.delays_ps().values()) + evidence.replay.settings.uncertainty_ps
    for mismatch in mismatches:
        yield Mark(
            kind="mismatch",
            name=f"{mismatch.pin} {mismatch.kind}",
            start_ps=mismatch.time_ps,
            end_ps=mismatch.time_ps,
            reach_ps=_REACH_IN_LIMITS * longest_delay_ps,
            text=f"it is {mismatch.actual} and should be {mismatch.expected}",
        )


def _odd_frame_marks(evidence: Evidence, length: int) -> Iterator[Mark]:
    replay = evidence.replay
    frames_ps = replay.frames.table["time_ps"]
    for time_ps in evidence.traffic.odd_frames[length].examples_ps:
        earlier_frames = int(frames_ps.searchsorted(time_ps))
        if earlier_frames > (replay.collector.cap or earlier_frames):  # so the frame before it was not kept
            return
        start_ps = int(frames_ps[earlier_frames - 1]) if earlier_frames else replay.start_ps
        yield Mark(
            kind="frame",
            name="odd frame",
            start_ps=start_ps,
            end_ps=time_ps,
            reach_ps=(time_ps - start_ps) // _FRAME_REACH_DIVISOR + replay.settings.uncertainty_ps,
            text=f"{length} clocks; the chain takes {evidence.bits}",
        )


def _glitch_marks(evidence: Evidence, pin: str, pulses: Occurrences) -> Iterator[Mark]:
    sample_ps = evidence.replay.settings.uncertainty_ps
    for end_ps in pulses.examples_ps:
        yield Mark(
            kind="glitch",
            name=f"glitch on {pin}",
            start_ps=end_ps - sample_ps,
            end_ps=end_ps,
            reach_ps=_GLITCH_REACH_SAMPLES * sample_ps,
            text="a pulse of one sample",
        )
