"""The switches and current codes of a part with modes, as every form of the report gives them."""

from dataclasses import dataclass
from heapq import merge
from typing import Any, NamedTuple

from ledlatch.capture.replay.mode_log import ModeLog
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.model.mode_view import codes_by_chip, gain_of
from ledlatch.units import NS, counted

#: In a line of text.
_MOST_CHIPS_SHOWN = 4


class ModeSwitch(NamedTuple):
    time_ps: int  # of the clock that chose
    mode: str  # normal, special or unknown


class CodeWrite(NamedTuple):
    """Each list is from the first chip on. A code with unknown bits is None, and so is its gain."""

    time_ps: int
    codes: list[int | None]
    gains: list[float | None]


@dataclass(frozen=True)
class ModeReport:
    """The lists hold the first 10,000."""

    switches: list[ModeSwitch]
    switch_count: int
    code_writes: list[CodeWrite]
    code_write_count: int
    status_reads: int
    #: At the end of the record. If no code was written, they are those of power-up.
    codes: list[int | None]
    gains: list[float | None]


def report_modes(log: ModeLog, settings: ReplaySettings) -> ModeReport:
    part = settings.part
    assert part.table.modes

    def own_codes(word: str) -> list[int | None]:
        """A display's lane may hold other parts too."""
        codes = []
        for chip in settings.chain:
            word, own_bits = word[: -chip.part.bits], word[-chip.part.bits :]
            codes += codes_by_chip(own_bits, part.bits) if chip.part is part else []
        return codes

    def gains(codes: list[int | None]) -> list[float | None]:
        return [gain_of(part, code) for code in codes]

    written = [(time_ps, own_codes(word)) for time_ps, word in log.codes]
    at_power_up: list[int | None] = [part.table.modes.power_up_code for chip in settings.chain if chip.part is part]
    last_codes = own_codes(log.last_code) if log.last_code else at_power_up
    return ModeReport(
        switches=[ModeSwitch(*event) for event in log.switches],
        switch_count=log.switch_count,
        code_writes=[CodeWrite(time_ps, codes, gains(codes)) for time_ps, codes in written],
        code_write_count=log.code_count,
        status_reads=log.status_reads,
        codes=last_codes,
        gains=gains(last_codes),
    )


def mode_facts(report: ModeReport) -> dict[str, Any]:
    """For the JSON."""

    def with_ns(event: ModeSwitch | CodeWrite) -> dict[str, Any]:
        facts = event._asdict()
        return {"time_ns": facts.pop("time_ps") / NS, **facts}

    return vars(report) | {name: list(map(with_ns, getattr(report, name))) for name in ("switches", "code_writes")}


def mode_summary(report: ModeReport) -> str:
    switches = f"{report.switch_count:,} switch{'es' * (report.switch_count != 1)} of mode"
    counts = (
        f"{switches}, {counted(report.code_write_count, 'code')} written, {counted(report.status_reads, 'status read')}"
    )
    return f"{counts}. At the end: {_describe(report.codes, report.gains)}"


def mode_events(report: ModeReport) -> list[tuple[int, str]]:
    """In order of time, in words."""
    switches = ((time_ps, f"to {mode} mode") for time_ps, mode in report.switches)
    return list(merge(switches, ((time_ps, _describe(codes, gains)) for time_ps, codes, gains in report.code_writes)))


def _describe(codes: list[int | None], gains: list[float | None]) -> str:
    each = [
        "an unknown code" if code is None else f"code 0x{code:02X}" + (f", gain {gain:.3f}" if gain else "")
        for code, gain in zip(codes, gains, strict=True)
    ]
    if len(set(each)) == 1:
        return each[0]
    numbered = [f"chip {number} {text}" for number, text in enumerate(each[:_MOST_CHIPS_SHOWN], 1)]
    return "; ".join(numbered + ["..."] * (len(each) > _MOST_CHIPS_SHOWN))
