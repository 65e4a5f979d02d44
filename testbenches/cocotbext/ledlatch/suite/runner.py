"""Runs the suite against one design and gathers the verdict."""

import json
from dataclasses import replace
from math import ceil
from pathlib import Path
from time import monotonic
from xml.etree import ElementTree

from ledlatch.files import make_folder
from ledlatch.pins import idle_pins
from ledlatch.timing.intervals import data_rule
from ledlatch.timing.links import outruns_its_hold
from ledlatch_hdl.fpga.direct.verilog import module_of, timed_verilog
from ledlatch_hdl.fpga.sampling import NOMINAL_CLOCK_HZ, Sampling
from ledlatch_hdl.templating import render
from ledlatch_hdl.tools import Finished, run, scratch
from ledlatch_hdl.verilog import generate_verilog, module_name

from .clone_verdict import judge_clone
from .clones.adapter import load_clone
from .config import CONFIG_VARIABLE, REPORT_FILE, RunTotals
from .coverage import goals
from .job import SuiteJob, SuiteResult
from .scenarios import scenarios
from .simulators import Sources, cocotb_env

HARNESS = "ledlatch_tb"
_KEPT_FILES = ("sim.log", "results.xml", "waves.vcd")
#: Two primes. They bring any seed within a Verilog integer, and give neighbouring seeds distant clock phases.
_SEED_FACTOR, _SEED_MODULUS = 7919, 1_000_003


def at_each_sample_clock(job: SuiteJob) -> list[SuiteJob]:
    """An fpga form runs at its minimum sample clock, and at 100 MHz if that is faster."""
    if job.form != "fpga":
        return [job]
    slowest_hz = Sampling(job.part, job.corner).min_clock_hz
    clocks_hz = [slowest_hz, NOMINAL_CLOCK_HZ] if slowest_hz < NOMINAL_CLOCK_HZ else [slowest_hz]
    return [replace(job, sample_clock_hz=clock_hz) for clock_hz in clocks_hz]


def simulate(job: SuiteJob) -> SuiteResult:
    """Build the job's design and test it. Log, JUnit XML and waves go to a folder named `job.label`."""
    if job.dut:
        job = replace(job, clone=load_clone(job.part, job.form, job.dut, job.simulator))
    scenarios(job.config)  # refuse an unknown test name before building
    return judge_clone(job, _build_and_run) if job.clone else _build_and_run(job)


def _build_and_run(job: SuiteJob) -> SuiteResult:
    sources: Sources
    if job.routed:
        sources = {"routed.v": timed_verilog(job.routed, job.extreme)}
        return run_suite(job, build_harness(job, sources, module_of(job.routed)))
    top = module_name(job.part, job.form)
    if job.clone:
        sources, top = job.clone.sources, job.clone.top
    elif job.netlist:
        from ledlatch_hdl.fpga.netlist import ice40_netlist

        sources = ice40_netlist(job.part, job.corner)
    else:
        sources = {f"{top}.v": generate_verilog(job.part, job.form, job.corner)}
    return run_suite(job, build_harness(job, sources, top))


def build_harness(job: SuiteJob, sources: Sources, top: str) -> Path:
    part = job.part
    hold_times_ps = [part.limits_ps(corner.name)[data_rule(part, "hold")] for corner in part.corners]
    harness = render(
        "suite/bench/harness.v",
        "cocotbext.ledlatch",
        part=part,
        form=job.form,
        top=top,
        idle=idle_pins(part),
        data_lags=job.form == "core" and 0 in hold_times_ps,
        outruns_its_hold=outruns_its_hold(part.chained_by(part.serial), job.config.corner),
    )
    return job.simulator.build({"harness.v": harness, **sources}, HARNESS, job.build_dir / "cache")


def run_suite(job: SuiteJob, product: Path) -> SuiteResult:
    """`product` is what `build_harness` made."""
    started = monotonic()
    folder = make_folder(job.folder)
    finished, totals = _run_simulator(job, product, folder)
    tests = len(scenarios(job.config))
    wanted = set() if job.test else goals(job.part, job.config)
    holes = sorted(wanted.difference(totals.covered))

    timed_out = finished.status is None
    ended_early = len(totals.passed) < tests or finished.status != 0
    problem, failed_case = totals.failure, "run"
    if timed_out:
        problem = problem or f"the simulation did not end within {ceil(job.timeout_s)} s"
    elif ended_early:
        problem = (
            problem or f"the simulation ended after {len(totals.passed)} of {tests} tests; see {folder / 'sim.log'}"
        )
    elif holes:
        problem, failed_case = f"coverage holes: {', '.join(holes)}", "coverage"
    if problem:
        _record_failure(folder / "results.xml", failed_case, problem)
    return SuiteResult(
        job=job,
        totals=totals,
        tests=tests,
        goals=len(wanted),
        holes=holes,
        problem=problem,
        timed_out=timed_out,
        seconds=monotonic() - started,
    )


def _run_simulator(job: SuiteJob, product: Path, folder: Path) -> tuple[Finished, RunTotals]:
    """It runs in a scratch folder, so that runs with one label do not disturb each other. `folder` gets the results."""
    config = job.config
    env = cocotb_env(job.simulator, f"{__package__}.bench.tests", HARNESS)
    env |= {CONFIG_VARIABLE: config.dumps(), "COCOTB_MAX_FAILURES": "1", "COCOTB_RANDOM_SEED": str(job.seed)}
    command = job.simulator.command(product, waves=job.waves)
    command += [f"+period_ps={config.sample_period_ps}", f"+seed={job.seed * _SEED_FACTOR % _SEED_MODULUS}"]
    with scratch(folder) as workplace:
        finished = run(command, workplace, env, job.timeout_s)
        (workplace / "sim.log").write_text(finished.output)
        report = workplace / REPORT_FILE
        totals = RunTotals(**json.loads(report.read_text())) if report.exists() else RunTotals()
        for name in _KEPT_FILES:
            if (workplace / name).exists():
                (workplace / name).replace(folder / name)
            else:  # an earlier run's file must not pass for this one's
                (folder / name).unlink(missing_ok=True)
    return finished, totals


def _record_failure(results: Path, name: str, problem: str) -> None:
    """A run can fail though none of its tests did. Whoever reads only the JUnit XML must see that."""
    try:
        root = ElementTree.parse(results).getroot()
    except (OSError, ElementTree.ParseError):
        root = ElementTree.Element("testsuites")
    if root.find(".//failure") is None:
        suite = ElementTree.SubElement(root, "testsuite", name="ledlatch", tests="1", failures="1")
        case = ElementTree.SubElement(suite, "testcase", classname="ledlatch", name=name)
        ElementTree.SubElement(case, "failure", message=problem)
        for key in {"tests", "failures"} & root.attrib.keys():
            root.set(key, str(int(root.attrib[key]) + 1))
        ElementTree.ElementTree(root).write(results, encoding="utf-8")
