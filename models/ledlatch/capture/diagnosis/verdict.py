"""The one verdict that the terminal, JSON, HTML and Python all give."""

from collections.abc import Callable, Iterator
from functools import partial
from typing import NamedTuple

from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.engine import Replay
from ledlatch.capture.replay.outputs import Mismatch, OutputComparison
from ledlatch.units import counted

from .dead_chip import OutputCheck, check_output
from .findings import Findings
from .hint import Evidence, Hint, since
from .hints import find_hints
from .marks import Mark, find_marks
from .notices import notices


class Diagnosis(NamedTuple):
    verdict: str
    reasons: list[str]  # why it is not clean
    failed: bool
    findings: Findings
    hints: list[Hint]
    notices: list[str]
    outputs: list[OutputCheck]
    mismatches: list[Mismatch]
    #: Only the HTML report wants these, so they are found when it asks.
    marks: Callable[[], tuple[list[Mark], int]]


def diagnose(recording: Recording, replay: Replay, comparisons: list[OutputComparison]) -> Diagnosis:
    evidence, table = Evidence(recording, replay), recording.part.table
    findings = Findings(replay.timing, recording.sample_rate_hz, bool(recording.source.doubt))
    hints = find_hints(evidence)
    checked = [check_output(comparison) for comparison in comparisons]
    outputs = [output for output, _ in checked]
    mismatches = sorted((mismatch for _, found in checked for mismatch in found), key=lambda m: m.time_ps)
    reasons = [*_reasons(evidence, findings, hints), *(f"{o.pin} is {o.state}" for o in outputs if o.state != "ok")]
    remarks = list(notices(evidence))
    if mismatches and (findings.batches or any(hint.fault for hint in hints)):
        remarks.append(
            "The inputs have faults too, and a sound chip may follow those otherwise than the model. Mend them first."
        )
    verdict = (
        "violated"
        if findings.certain_count or (mismatches and not recording.source.doubt)
        else "inconclusive"
        if reasons
        else "clean"
    )
    idle = (evidence.is_recorded(table.clock) and not evidence.clocks) or (
        evidence.is_recorded(table.latch) and not evidence.frames
    )
    return Diagnosis(
        verdict,
        reasons,
        verdict == "violated" or idle or bool(recording.source.faults),
        findings,
        hints,
        remarks,
        outputs,
        mismatches,
        partial(find_marks, evidence, findings, mismatches),
    )


def _reasons(evidence: Evidence, findings: Findings, hints: list[Hint]) -> Iterator[str]:
    """Clean needs evidence: whole, known words, latched and seen, with no rule broken and no fault in sight."""
    framing, table = evidence.framing, evidence.table
    if findings.certain_count or findings.inconclusive_count:
        yield f"{findings.certain_count:,} certain and {findings.inconclusive_count:,} inconclusive violations"
    if faults := [hint.name for hint in hints if hint.fault]:
        yield f"a hint points to a fault ({', '.join(faults)})"
    if not evidence.clocks:
        yield f"{table.clock} never rises, so nothing was checked"
    elif not evidence.frames:
        yield f"{table.latch} never latches, so nothing was checked"
    elif not (framing.known_word_latched if evidence.tied else framing.whole_words):
        yield f"no whole, known word of {evidence.bits} bits was latched"
    elif not (framing.known_word_shown if evidence.tied else framing.whole_word_shown):
        yield "no whole word could be seen at the outputs"
    if framing.unknown_words:
        yield f"unknown bits in {counted(framing.unknown_words.count, 'frame')} ({since(framing.unknown_words)})"
    if evidence.recording.source.rounded:
        yield "the times have been rounded"
    elif unsure := int((~evidence.replay.frames.table["certain"]).sum()):
        yield f"the order of changes within one sample decides {counted(unsure, 'frame')}"
