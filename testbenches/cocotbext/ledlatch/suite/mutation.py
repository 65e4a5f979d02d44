"""Runs the real suite against each mutant and says what became of it."""

from dataclasses import dataclass, replace
from random import Random

from ledlatch_hdl.formal.mutants import Mutant, netlist_mutants, timing_mutants
from ledlatch_hdl.formal.proofs import prove
from ledlatch_hdl.tools import ToolError, scratch
from ledlatch_hdl.verilog import module_name

from .job import SuiteJob
from .runner import build_harness, run_suite

FATES = ("killed", "equivalent", "survived", "timed_out", "broken")


@dataclass(frozen=True)
class MutantOutcome:
    mutant: Mutant
    fate: str  # one of FATES; "broken" did not build, or crashed the simulator
    detail: str


def choose_mutants(job: SuiteJob, count: int, sample: int | None) -> list[Mutant]:
    """`count` netlist mutants and every timing mutant, or a seeded `sample` of each kind."""
    timing = list(timing_mutants(job.part, job.corner, job.simulator.has_x))
    if sample is not None:
        timing = Random(f"{job.seed} {job.part.name}").sample(timing, min(sample, len(timing)))
    return netlist_mutants(job.part, sample or count, job.seed) + timing


def judge(mutant: Mutant, job: SuiteJob) -> MutantOutcome:
    """Only a failed check kills. The suite stops at its first."""
    with scratch(job.build_dir) as folder:
        job = replace(job, part=mutant.part, form=mutant.form, build_dir=folder)
        try:
            product = build_harness(job, {"mutant.v": mutant.verilog}, module_name(mutant.part, mutant.form))
        except ToolError as error:
            return MutantOutcome(mutant, fate="broken", detail=str(error))
        result = run_suite(job, product)
        if result.timed_out:
            return MutantOutcome(mutant, fate="timed_out", detail=result.problem)
        if result.totals.failure:
            return MutantOutcome(mutant, fate="killed", detail=result.problem.splitlines()[0])
        if not result.passed:
            return MutantOutcome(mutant, fate="broken", detail=result.problem)
        if mutant.form == "core":
            proof = prove(mutant.part, "core", verilog=mutant.verilog, build_dir=folder)
            if proof.status == "proved":
                return MutantOutcome(mutant, fate="equivalent", detail="proved to obey the function table")
        return MutantOutcome(mutant, fate="survived", detail="the suite passed")
