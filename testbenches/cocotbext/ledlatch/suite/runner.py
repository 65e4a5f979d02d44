"""Runs the suite against one design and gathers the verdict."""

import json
from dataclasses import dataclass, replace
from math import ceil
from pathlib import Path
from shlex import join
from time import monotonic
from xml.etree import ElementTree

from ledlatch import Part
from ledlatch.files import make_folder
from ledlatch.pins import idle_pins
from ledlatch.timing.intervals import data_rule
from ledlatch.units import SECOND
from ledlatch_hdl.fpga.sampling import NOMINAL_CLOCK_HZ, Sampling
from ledlatch_hdl.templating import render
from ledlatch_hdl.tools import DEFAULT_BUILD_DIR, run, scratch
from ledlatch_hdl.verilog import generate_verilog, module_name

from .clones.adapter import Clone, load_clone
from .clones.request import CloneRequest
from .config import REPORT_FILE, VARIABLE, RunTotals, SuiteConfig
from .coverage import goals
from .scenarios import scenarios
from .simulators import Simulator, Sources, cocotb_env

HARNESS = "ledlatch_tb"


@dataclass(frozen=True)
class SuiteJob:
    """One run of the suite."""

    part: Part
    simulator: Simulator
    form: str = "core"
    corner: str | None = None
    seed: int = 1
    sample_clock_hz: int = NOMINAL_CLOCK_HZ
    dut: CloneRequest | None = None
    clone: Clone | None = None  # that request, once it is loaded
    netlist: bool = False
    test: str | None = None
    waves: bool = False
    build_dir: Path = DEFAULT_BUILD_DIR
    timeout_s: float = 600

    @property
    def label(self) -> str:
        clock = f"{self.sample_clock_hz / 1e6:g}MHz" if self.form == "fpga" else None
        origin = "dut" if self.dut else "netlist" if self.netlist else None
        corner = self.corner and self.part.corner(self.corner).name
        return "-".join(
            filter(None, (self.part.name, self.form, origin, corner, clock, self.simulator.name, self.test))
        )

    @property
    def config(self) -> SuiteConfig:
        words = ["ledlatch", "sim", self.part.reference, "--sim", self.simulator.name, "--seed", str(self.seed)]
        clock = self.sample_clock_hz if self.form == "fpga" else None
        options = {
            "--form": None if self.form == "core" else self.form,
            "--corner": self.corner,
            "--sample-clock": clock,
        }
        for flag, value in options.items():
            words += [flag, str(value)] if value is not None else []
        replay = join(words + (self.dut.flags() if self.dut else []) + ["--netlist"] * self.netlist + ["--waves"])
        corner = self.part.corner(self.corner).name
        period_ps = SECOND // clock if clock else 0
        return SuiteConfig(
            self.part.reference,
            self.form,
            corner,
            self.seed,
            period_ps,
            self.test,
            self.simulator.has_x,
            replay,
            list(self.clone.left_out) if self.clone else [],
            bool(self.clone and self.clone.has_delays and self.form == "core"),
        )


@dataclass(frozen=True)
class SuiteResult:
    job: SuiteJob
    totals: RunTotals
    tests: int
    goals: int
    holes: list[str]
    problem: str  # empty if the run passed
    timed_out: bool
    seconds: float

    @property
    def passed(self) -> bool:
        return not self.problem


def at_each_sample_clock(job: SuiteJob) -> list[SuiteJob]:
    """An fpga form runs at its minimum sample clock, and at 100 MHz if that is faster."""
    if job.form != "fpga":
        return [job]
    slowest = Sampling(job.part, job.corner).min_clock_hz
    return [replace(job, sample_clock_hz=hz) for hz in sorted({slowest, max(slowest, NOMINAL_CLOCK_HZ)})]


def simulate(job: SuiteJob) -> SuiteResult:
    """Build the job's design and test it. Log, JUnit XML and waves go to a folder named `job.label`."""
    top = module_name(job.part, job.form)
    if job.dut:
        job = replace(job, clone=load_clone(job.part, job.form, job.dut, job.simulator))
    scenarios(job.config)  # refuse an unknown test name before building
    if job.clone:
        sources, top = job.clone.sources, job.clone.top
    elif job.netlist:
        from ledlatch_hdl.fpga.netlist import ice40_netlist

        sources = ice40_netlist(job.part, job.corner)
    else:
        sources = {f"{top}.v": generate_verilog(job.part, job.form, job.corner)}
    return run_suite(job, build_harness(job, sources, top))


def build_harness(job: SuiteJob, sources: Sources, top: str) -> Path:
    harness = render(
        "suite/bench/harness.v",
        "cocotbext.ledlatch",
        part=job.part,
        form=job.form,
        top=top,
        idle=idle_pins(job.part),
        data_lags=job.form == "core"
        and any(job.part.limits_ps(c.name)[data_rule(job.part, "hold")] == 0 for c in job.part.corners),
    )
    return job.simulator.build({"harness.v": harness, **sources}, HARNESS, job.build_dir / "cache")


def run_suite(job: SuiteJob, product: Path) -> SuiteResult:
    config, started = job.config, monotonic()
    env = cocotb_env(job.simulator, f"{__package__}.bench.tests", HARNESS)
    env |= {VARIABLE: config.dumps(), "COCOTB_MAX_FAILURES": "1", "COCOTB_RANDOM_SEED": str(job.seed)}
    command = job.simulator.command(product, waves=job.waves)
    command += [f"+period_ps={config.sample_period_ps}", f"+seed={job.seed * 7919 % 1_000_003}"]
    kept = make_folder(job.build_dir / job.label)
    with scratch(kept) as folder:
        finished = run(command, folder, env, job.timeout_s)
        (folder / "sim.log").write_text(finished.output)
        report = folder / REPORT_FILE
        totals = RunTotals(**json.loads(report.read_text())) if report.exists() else RunTotals()
        for name in ("sim.log", "results.xml", "waves.vcd"):
            if (folder / name).exists():
                (folder / name).replace(kept / name)
            else:
                (kept / name).unlink(missing_ok=True)

    tests = len(scenarios(config))
    wanted = set() if job.test else goals(job.part, config)
    holes = sorted(wanted.difference(totals.covered))
    problem = totals.failure
    if finished.status is None:
        problem = problem or f"the simulation did not end within {ceil(job.timeout_s)} s"
    elif len(totals.passed) < tests or finished.status != 0:
        problem = problem or f"the simulation ended after {len(totals.passed)} of {tests} tests; see {kept / 'sim.log'}"
    elif holes:
        problem = f"coverage holes: {', '.join(holes)}"
    if problem:
        _record_failure(kept / "results.xml", "coverage" if problem.startswith("coverage") else "run", problem)
    return SuiteResult(job, totals, tests, len(wanted), holes, problem, finished.status is None, monotonic() - started)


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
