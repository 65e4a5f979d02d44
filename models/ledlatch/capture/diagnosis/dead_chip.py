"""What is wrong with each recorded output, if anything is."""

from dataclasses import dataclass, replace

from ledlatch.capture.replay.outputs import Mismatch, OutputComparison
from ledlatch.units import counted, format_ns, format_time


@dataclass(frozen=True)
class OutputCheck:
    pin: str
    state: str  # ok, stuck, late, wrong, or unchecked if the model never knew its level
    compared: int  # stretches of time in which the model knew the level
    mismatch_count: int
    #: By arc: the shortest and the longest delay measured.
    delays_ps: dict[str, tuple[int, int]]
    text: str


def check_output(comparison: OutputComparison) -> tuple[OutputCheck, list[Mismatch]]:
    pin, found, count = comparison.pin, comparison.mismatches, comparison.counts.total()
    limits = {arc: f"at most {format_ns(ps)}" for arc, ps in comparison.limits_ps.items()}
    delays = "; ".join(
        f"{arc} takes {format_ns(least).removesuffix(' ns') + ' to ' if least != most else ''}{format_ns(most)} "
        f"({limits.get(arc, 'no maximum is given')})"
        for arc, (least, most) in comparison.delays_ps.items()
    )
    if not comparison.compared:
        state, text = "unchecked", "could not be compared: the model never had it driven to a known level"
    elif not count:
        state, text = "ok", f"agrees with the model at {counted(comparison.compared, 'level')}"
    else:
        first, moved_ps = found[0], comparison.last_move_ps
        if moved_ps is None or (count > 1 and moved_ps <= first.time_ps):
            state, what = "stuck", f"is stuck at {first.actual}"
            found = [replace(mismatch, kind=state) for mismatch in found]
        else:
            state = "late" if comparison.counts["late"] > 2 * comparison.counts["wrong"] else "wrong"
            what = f"is {state}"
        text = (
            f"{what}: it is {first.actual} at {format_time(first.time_ps)} and should be {first.expected} "
            f"({count:,} of {counted(comparison.compared, 'level')})"
        )
    text = f"{pin} {text}{f'; {delays}' * bool(delays)}."
    return OutputCheck(pin, state, comparison.compared, count, comparison.delays_ps, text), found
