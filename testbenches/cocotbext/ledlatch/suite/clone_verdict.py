"""What one run of the suite cannot tell about a clone: whether it races, and whether it is merely reversed."""

from collections.abc import Callable
from dataclasses import replace
from shlex import quote

from ledlatch import LedlatchError
from ledlatch_hdl.tools import scratch

from .clones.adapter import DESIGN_FILE, load_clone
from .clones.block_order import in_fixed_order, may_race
from .job import SuiteJob, SuiteResult
from .simulators import get_simulator

Run = Callable[[SuiteJob], SuiteResult]

_RACE = (
    "the clone's blocking assignments race. One clocked block sets with = what another reads on the same edge, within "
    "the chip or in the next of a chain, so the result depends on which runs first. Assign registers with <=. "
    "In one of the orders that Verilog allows:"
)


def judge_clone(job: SuiteJob, run: Run) -> SuiteResult:
    """`run` builds and runs a job whose clone is loaded."""
    assert job.clone
    result = run(job)
    if job.form == "timed" or result.timed_out:
        return result
    if may_race(job.clone.sources[DESIGN_FILE]):
        try:
            if losing := _losing_order(job, run):
                lost = run(losing)  # again, for its log and waves
                return replace(lost, problem=f"{_RACE}\n{lost.problem}")
        except LedlatchError:
            result = _with_notice(result)
    if result.problem and (flag := _reversing_flag(job, run)):
        reason = f"the clone's outputs are in reversed order, and it is otherwise right. It passes with {flag}"
        return replace(result, problem=f"{reason}. As it stands:\n{result.problem}")
    return result


def _aside(job: SuiteJob, run: Run) -> SuiteResult:
    """A run that leaves the job's own folder as it is."""
    with scratch() as folder:
        return run(replace(job, results_dir=folder, waves=False))


def _losing_order(job: SuiteJob, run: Run) -> SuiteJob | None:
    """A job that fails, if the two orders end differently. Verilator cannot fix an order, so this takes Icarus."""
    assert job.clone
    problems = {}
    for backwards in (False, True):
        sources = {**job.clone.sources, DESIGN_FILE: in_fixed_order(job.clone.sources[DESIGN_FILE], backwards)}
        ordered = replace(job, simulator=get_simulator("icarus"), clone=replace(job.clone, sources=sources))
        problems[_aside(ordered, run).totals.failure] = replace(ordered, results_dir=job.folder)
    return next(each for problem, each in problems.items() if problem) if len(problems) > 1 else None


def _with_notice(result: SuiteResult) -> SuiteResult:
    clone = result.job.clone
    assert clone
    notice = (
        "The clone has blocking assignments in clocked blocks. Whether they race was not checked: that takes Icarus "
        "Verilog, which is missing or cannot compile the clone."
    )
    return replace(result, job=replace(result.job, clone=replace(clone, notices=(*clone.notices, notice))))


def _reversing_flag(job: SuiteJob, run: Run) -> str | None:
    """The flag that takes the parallel outputs the other way round, if the whole suite then passes."""
    assert job.dut and job.clone
    parallel, ports = job.part.parallel, job.clone.reversed_outputs
    pins = {pin: port for pin, port in job.dut.pins.items() if not pin.startswith(f"{parallel}[")}
    request = replace(job.dut, pins=pins | {parallel: ports})
    mended = replace(job, dut=request, clone=load_clone(job.part, job.form, request, job.simulator), test=None)
    return f"--pin {quote(f'{parallel}={ports}')}" if _aside(mended, run).passed else None
