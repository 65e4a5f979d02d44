from argparse import Namespace
from dataclasses import replace
from typing import Any

from cocotbext.ledlatch.suite.clones.request import CloneRequest
from cocotbext.ledlatch.suite.job import SuiteJob, SuiteResult
from cocotbext.ledlatch.suite.runner import at_each_sample_clock, simulate
from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import LedlatchError, Part
from ledlatch.errors import unknown
from ledlatch.units import NS, format_hz, format_ns
from ledlatch_cli.arguments import levels_of, once_each
from ledlatch_cli.batch import chosen_parts, in_parallel
from ledlatch_cli.output import print_json, say, table
from ledlatch_cli.routing import refuse_routing_flags, route_each, routing_flags
from ledlatch_hdl import FORMS
from ledlatch_hdl.fpga.direct.verilog import EXTREMES
from ledlatch_hdl.fpga.sampling import Sampling

SUITE_FORMS = (*FORMS, "direct")
CLONE_FLAGS = ("top", "include", "define", "parameter", "pin", "tie")


def run(arguments: Namespace) -> bool:
    jobs = _jobs(arguments)
    results = in_parallel("simulating", simulate, jobs)
    passed = all(result.passed for result in results)
    if arguments.json:
        print_json({"passed": passed, "runs": [_facts(result) for result in results]})
        return passed
    for result in results:
        for notice in result.job.clone.notices if result.job.clone else ():
            say(f"Note: {notice}")
        if result.problem:
            say(f"{result.job.label}: {result.problem}\n")
        elif result.job.form == "timed" or result.job.config.is_delayed_clone:
            stated = result.job.part.delays_ps(result.job.corner)
            measured = {arc: format_ns(ps) for arc, ps in result.totals.delays_ps.items()}
            rows = [
                (arc, measured.get(arc, ""), f"{format_ns(ps)} {result.job.part.arc(arc).mark}".strip())
                for arc, ps in stated.items()
            ]
            table((f"{result.job.part.name} delay", "measured", "datasheet"), rows)
            say()
    folder = arguments.build_dir / (jobs[0].label if len(jobs) == 1 else "*")
    say(f"Seed {arguments.seed}. In {folder}: results.xml, sim.log{', waves.vcd' * arguments.waves}\n")
    table(("part", "form", "simulator", "tests", "comparisons", "coverage", "result"), map(_row, results))
    return passed


def _jobs(arguments: Namespace) -> list[SuiteJob]:
    form = "fpga" if arguments.netlist and arguments.form != "direct" else arguments.form
    if form not in SUITE_FORMS:
        raise unknown("form", form, SUITE_FORMS)
    parts = chosen_parts(arguments.part, form, arguments.corner)
    for wrong, message in (
        (arguments.dut and len(parts) > 1, "--dut needs one part, not all"),
        *((getattr(arguments, flag) and not arguments.dut, f"--{flag} needs --dut") for flag in CLONE_FLAGS),
        (
            arguments.netlist and (arguments.dut or arguments.form in ("timed", "direct")),
            "--netlist tests our own fpga form",
        ),
        (arguments.dut and form == "direct", "--form direct tests our own stand-in, not a --dut"),
        (arguments.sample_clock is not None and form != "fpga", "--sample-clock needs --form fpga"),
    ):
        if wrong:
            raise LedlatchError(message)
    if form == "direct":
        return _direct_jobs(parts, arguments)
    refuse_routing_flags(arguments)
    simulator, jobs = get_simulator(arguments.sim), []
    passed_on = ("corner", "seed", "netlist", "test", "waves", "build_dir")
    for part in parts:
        part.corner(arguments.corner)
        job = SuiteJob(
            part, simulator, form, dut=_clone(arguments), **{name: getattr(arguments, name) for name in passed_on}
        )
        if arguments.sample_clock is None:
            jobs += at_each_sample_clock(job)
        else:
            Sampling(part, arguments.corner).require(arguments.sample_clock)
            jobs.append(replace(job, sample_clock_hz=round(arguments.sample_clock)))
    return jobs


def _direct_jobs(parts: tuple[Part, ...], arguments: Namespace) -> list[SuiteJob]:
    simulator = get_simulator(arguments.sim or "icarus")
    if not simulator.has_x:
        raise LedlatchError("--form direct needs Icarus: it shows a broken setup or hold time as X")
    passed_on = {name: getattr(arguments, name) for name in ("corner", "seed", "test", "waves", "build_dir")}
    flags = routing_flags(arguments)
    return [
        SuiteJob(
            routed.request.part, simulator, "direct", routed=routed, extreme=extreme, routing_flags=flags, **passed_on
        )
        for routed in route_each(parts, arguments)
        for extreme in EXTREMES
    ]


def _clone(arguments: Namespace) -> CloneRequest | None:
    if not arguments.dut:
        return None
    return CloneRequest(
        files=tuple(dict.fromkeys(arguments.dut)),
        top=arguments.top,
        includes=tuple(arguments.include),
        defines=tuple(arguments.define),
        parameters=once_each(arguments.parameter),
        pins=once_each(arguments.pin),
        ties=levels_of(arguments.tie),
    )


def _row(result: SuiteResult) -> tuple[str, ...]:
    job, totals = result.job, result.totals
    form = "netlist" if job.netlist else f"direct {job.extreme}" if job.routed else job.form
    return (
        job.part.name,
        f"{form} {format_hz(job.sample_clock_hz)}" if job.form == "fpga" else form,
        job.simulator.name,
        f"{len(totals.passed)}/{result.tests}",
        f"{totals.comparisons:,}",
        f"{result.goals - len(result.holes)}/{result.goals}" if result.goals else "",
        "pass" if result.passed else "FAIL",
    )


def _facts(result: SuiteResult) -> dict[str, Any]:
    job, totals = result.job, result.totals
    return {
        "part": job.part.name,
        "form": job.form,
        "simulator": job.simulator.name,
        "extreme": job.extreme or None,
        "sample_clock_hz": job.sample_clock_hz if job.form == "fpga" else None,
        "passed": result.passed,
        "problem": result.problem or None,
        "tests": result.tests,
        "tests_passed": len(totals.passed),
        "comparisons": totals.comparisons,
        "random_pin_changes": totals.random_pin_changes,
        "coverage_goals": result.goals,
        "coverage_holes": result.holes,
        "delays_ns": {arc: ps / NS for arc, ps in totals.delays_ps.items()},
        "left_out": job.config.left_out,
        "notices": job.clone.notices if job.clone else [],
        "folder": job.folder,
    }
