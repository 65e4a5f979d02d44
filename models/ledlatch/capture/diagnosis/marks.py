"""The places in a capture that are worth a look."""

from collections.abc import Iterator
from itertools import islice, zip_longest
from typing import NamedTuple

from ledlatch.capture.replay.outputs import Mismatch

from .findings import Findings
from .hint import Evidence
from .signal_hints import glitches

MOST_MARKS = 300


class Mark(NamedTuple):
    kind: str  # violation, inconclusive, mismatch, frame or glitch
    name: str
    start_ps: int
    end_ps: int
    reach_ps: int  # how much of the waveform on each side explains it
    text: str


def find_marks(evidence: Evidence, findings: Findings, mismatches: list[Mismatch]) -> tuple[list[Mark], int]:
    """The first of each sort, in order of time; and how many there are in all."""
    slack_ps, frame_times = evidence.replay.settings.uncertainty_ps, evidence.replay.frames.table["time_ps"]
    longest_ps = max(evidence.part.delays_ps().values())

    def violations(rule: str, certain: bool) -> Iterator[Mark]:
        for batch in findings.batches:
            for index in range(len(batch.times_ps) * ((batch.check.rule, batch.certain) == (rule, certain))):
                found = findings.one(batch, index)
                start_ps, reach_ps = found.time_ps - abs(found.measured_ps), 4 * max(found.limit_ps, slack_ps, 50_000)
                yield Mark(
                    "violation" if certain else "inconclusive", rule, start_ps, found.time_ps, reach_ps, found.cause
                )

    def odd_frames(length: int) -> Iterator[Mark]:
        for time_ps in evidence.odd_frames[length].examples_ps:
            place = int(frame_times.searchsorted(time_ps))
            start_ps = int(frame_times[place - 1]) if place else evidence.replay.start_ps
            text = f"{length} clocks; the chain takes {evidence.bits}"
            yield Mark("frame", "odd frame", start_ps, time_ps, (time_ps - start_ps) // 8 + slack_ps, text)

    short = glitches(evidence)
    sorts = [
        *(violations(*key) for key in dict.fromkeys((batch.check.rule, batch.certain) for batch in findings.batches)),
        (
            Mark(
                "mismatch",
                f"{m.pin} {m.kind}",
                m.time_ps,
                m.time_ps,
                4 * (longest_ps + slack_ps),
                f"it is {m.actual} and should be {m.expected}",
            )
            for m in mismatches
        ),
        *map(odd_frames, evidence.odd_frames),
        *(
            [
                Mark("glitch", f"glitch on {pin}", ps - slack_ps, ps, 20 * slack_ps, "a pulse of one sample")
                for ps in seen.examples_ps
            ]
            for pin, seen in short.items()
        ),
    ]
    marks = islice((mark for turn in zip_longest(*sorts) for mark in turn if mark), MOST_MARKS)
    total = findings.certain_count + findings.inconclusive_count + len(mismatches)
    total += sum(seen.count for seen in (*evidence.odd_frames.values(), *short.values()))
    return sorted(marks, key=lambda mark: mark.end_ps), total
