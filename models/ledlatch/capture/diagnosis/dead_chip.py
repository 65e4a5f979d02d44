"""What is wrong with each recorded output, if anything is."""

from dataclasses import dataclass, replace

from ledlatch.capture.replay.outputs import Mismatch, OutputComparison
from ledlatch.units import counted, format_ns, format_rounded_ns, format_time

#: An output is "late" if its late mismatches outnumber the others by more than this. A slow output
#: also misses some short pulses altogether, and those count as wrong.
_LATE_TO_WRONG = 2


@dataclass(frozen=True)
class OutputCheck:
    """The verdict on one recorded output. `text` says it all in a sentence."""

    pin: str
    state: str  # ok, stuck, late, wrong, or unchecked if the model never knew its level
    compared: int  # stretches of time in which the model knew the level
    mismatch_count: int
    #: By arc: the shortest and the longest delay measured.
    delays_ps: dict[str, tuple[int, int]]
    text: str


def check_output(comparison: OutputComparison) -> tuple[OutputCheck, list[Mismatch]]:
    state, mismatches = _state(comparison), comparison.mismatches
    if state == "stuck":
        mismatches = [replace(mismatch, kind=state) for mismatch in mismatches]
    clauses = [_describe(comparison, state), *(_describe_delay(comparison, arc) for arc in comparison.delays_ps)]
    output = OutputCheck(
        pin=comparison.pin,
        state=state,
        compared=comparison.compared,
        mismatch_count=comparison.counts.total(),
        delays_ps=comparison.delays_ps,
        text=f"{comparison.pin} {'; '.join(clauses)}.",
    )
    return output, mismatches


def _state(comparison: OutputComparison) -> str:
    counts, last_move_ps = comparison.counts, comparison.last_move_ps
    if not comparison.compared:
        return "unchecked"
    if not counts.total():
        return "ok"
    if last_move_ps is None:
        return "stuck"
    is_still_since_first_mismatch = last_move_ps <= comparison.mismatches[0].time_ps
    if is_still_since_first_mismatch and counts.total() > 1:
        return "stuck"
    return "late" if counts["late"] > _LATE_TO_WRONG * counts["wrong"] else "wrong"


def _describe(comparison: OutputComparison, state: str) -> str:
    levels = counted(comparison.compared, "level")
    if state == "unchecked":
        return "could not be compared: the model never had it driven to a known level"
    if state == "ok":
        return f"agrees with the model at {levels}"
    first = comparison.mismatches[0]
    fault = f"stuck at {first.actual}" if state == "stuck" else state
    return (
        f"is {fault}: it is {first.actual} at {format_time(first.time_ps)} and should be {first.expected} "
        f"({comparison.counts.total():,} of {levels})"
    )


def _describe_delay(comparison: OutputComparison, arc: str) -> str:
    shortest_ps, longest_ps = comparison.delays_ps[arc]
    limit_ps = comparison.limits_ps.get(arc)
    shortest, longest = format_rounded_ns(shortest_ps), format_rounded_ns(longest_ps, beside_ps=limit_ps)
    measured = longest if shortest == longest else f"{shortest.removesuffix(' ns')} to {longest}"
    allowed = "no maximum is given" if limit_ps is None else f"at most {format_ns(limit_ps)}"
    return f"{arc} takes {measured} ({allowed})"
