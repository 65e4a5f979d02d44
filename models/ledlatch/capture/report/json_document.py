"""The JSON report. Its long lists are streamed: the json module would take most of a run's time."""

import json
from collections.abc import Iterable
from typing import Any, TextIO

import numpy as np

from ledlatch.capture.diagnosis.dead_chip import OutputCheck
from ledlatch.capture.diagnosis.findings import Finding
from ledlatch.capture.levels import Array
from ledlatch.capture.replay.outputs import Mismatch
from ledlatch.units import NS

from .mode_report import mode_facts
from .summary import Summary

#: Both five bytes wide, by the value of a bool.
_FALSE_AND_TRUE = np.frombuffer(b"false true", np.uint8).reshape(2, 5)


def write_json(report: Summary, findings: Iterable[Finding], file: TextIO) -> None:
    head = {
        "part": report.part.name,
        "chain": report.chips,
        "corner": report.corner,
        "verdict": report.verdict,
        "reasons": report.reasons,
        "failed": report.failed,
        "sample_rate_hz": report.sample_rate_hz,
        "start_ns": report.start_ps / NS,
        "end_ns": report.end_ps / NS,
        "pins": report.pins,
        "notices": report.notices,
        "hints": [vars(hint) for hint in report.hints],
        "frame_count": report.frame_count,
        "certain_count": report.certain_count,
        "inconclusive_count": report.inconclusive_count,
        "marginal_counts": report.marginal_counts,
        "worst_slack_ns": {rule: ps if ps is None else ps / NS for rule, ps in report.worst_slack_ps.items()},
        "on_time_ns": [time_ps / NS for time_ps in report.on_time_ps],
        "outputs": [_output_facts(output) for output in report.outputs],
    }
    if report.serial_output is not None:
        head["serial_output"] = report.serial_output
    if report.modes:
        head["modes"] = mode_facts(report.modes)
    unclosed_head = json.dumps(head, indent=1).removesuffix("\n}")
    file.write(unclosed_head)
    if report.display:
        from .json_pictures import display_object  # a chain's check must not wait for this

        file.write(',\n "display": ')
        file.writelines(display_object(report.display))
    _write_list(file, "frames", map(frame_objects, report.frames.batches()))
    _write_list(file, "violations", map(_finding_object, findings))
    _write_list(file, "mismatches", map(_mismatch_object, report.mismatches))
    file.write("\n}\n")


def _output_facts(output: OutputCheck) -> dict[str, Any]:
    facts = dict(vars(output))
    delays_ps = facts.pop("delays_ps")
    facts["delays_ns"] = {arc: {"min": least / NS, "max": most / NS} for arc, (least, most) in delays_ps.items()}
    return facts


def _mismatch_object(mismatch: Mismatch) -> str:
    facts = {
        "pin": mismatch.pin,
        "time_ns": mismatch.time_ps / NS,
        "expected": mismatch.expected,
        "actual": mismatch.actual,
        "kind": mismatch.kind,
    }
    return "\n  " + json.dumps(facts)


def _finding_object(finding: Finding) -> str:
    lane = f', "lane": "{finding.lane}"' if finding.lane else ""
    return (
        f'\n  {{"rule": "{finding.rule}", "time_ns": {finding.time_ps / NS}, '
        f'"measured_ns": {finding.measured_ps / NS}, "limit_ns": {finding.limit_ps / NS}, '
        f'"certain": {str(finding.certain).lower()}, "settling_rate_hz": {finding.settling_rate_hz or "null"}, '
        f'"chip": {finding.chip}{lane}}}'
    )


def _write_list(file: TextIO, key: str, pieces: Iterable[str]) -> None:
    file.write(f',\n "{key}": [')
    for number, piece in enumerate(pieces):
        file.write("," + piece if number else piece)
    file.write("\n ]")


def frame_objects(frames: Array) -> str:
    """Every frame's object has the same width, so the text is one table of bytes."""
    columns: list[bytes | Array] = [
        b',\n  {"time_ns": ',
        _decimal(frames["time_ps"], decimals=3),
        b', "word": "',
        np.ascontiguousarray(frames["word"]).view(np.uint8).reshape(len(frames), -1),
        b'", "clocks": ',
        _decimal(frames["clocks"], decimals=0),
        b', "certain": ',
        _FALSE_AND_TRUE.take(frames["certain"], axis=0),
        b"}",
    ]
    blocks = [_in_every_row(column, len(frames)) if isinstance(column, bytes) else column for column in columns]
    return np.hstack(blocks).tobytes().decode().removeprefix(",")


def _in_every_row(text: bytes, rows: int) -> Array:
    return np.broadcast_to(np.frombuffer(text, np.uint8), (rows, len(text)))


def _decimal(values: Array, decimals: int) -> Array:
    """values / 10**decimals as right-aligned ASCII, one row for each, built by columns from the right."""
    rest = np.abs(values)
    needs_sign = values < 0
    digits = max(len(str(rest.max())), decimals + 1)
    places = digits + 1 if needs_sign.any() else digits
    columns = []
    for place in range(places):
        if decimals and place == decimals:
            columns.append(np.full(len(values), ord(".")))
        higher = rest // 10
        column = rest - higher * 10 + ord("0")
        is_left_of_the_units = place > decimals
        if is_left_of_the_units and not rest.all():  # JSON forbids leading zeros, so those become a sign or spaces
            is_spent = rest == 0
            column[is_spent] = np.where(needs_sign[is_spent], ord("-"), ord(" "))
            needs_sign &= ~is_spent
        columns.append(column)
        rest = higher
    return np.array(columns[::-1], np.uint8).T
