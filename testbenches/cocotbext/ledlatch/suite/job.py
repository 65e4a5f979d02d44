"""One run of the suite: what is asked for, and what came of it."""

from dataclasses import dataclass, replace
from pathlib import Path
from shlex import join

from ledlatch import Part
from ledlatch.units import SECOND
from ledlatch_hdl.fpga.direct.closure import Routed
from ledlatch_hdl.fpga.direct.figures import least_serial_delay_ps
from ledlatch_hdl.fpga.sampling import NOMINAL_CLOCK_HZ, PAD_DELAY_PS
from ledlatch_hdl.tools import DEFAULT_BUILD_DIR

from .clones.adapter import Clone
from .clones.request import CloneRequest
from .config import RunTotals, SuiteConfig
from .simulators import Simulator


@dataclass(frozen=True)
class SuiteJob:
    """Which design to test, and how. It is our own Verilog of `form`, unless a field below says otherwise."""

    part: Part
    simulator: Simulator
    form: str = "core"
    corner: str | None = None
    seed: int = 1
    sample_clock_hz: int = NOMINAL_CLOCK_HZ
    dut: CloneRequest | None = None
    clone: Clone | None = None  # that request, once it is loaded
    netlist: bool = False
    routed: Routed | None = None  # the design, if the form is "direct"
    extreme: str = ""  # how its delays are skewed
    routing_flags: tuple[str, ...] = ()  # those that asked for it
    test: str | None = None
    waves: bool = False
    build_dir: Path = DEFAULT_BUILD_DIR
    results_dir: Path | None = None  # in place of its own folder in there
    timeout_s: float = 600

    @property
    def folder(self) -> Path:
        """Where its log, its JUnit XML and its waves go."""
        return self.results_dir or self.build_dir / self.label

    @property
    def label(self) -> str:
        """The name of its folder, such as `m66312-fpga-100MHz-icarus`."""
        words = [self.part.name, self.form]
        if self.dut or self.netlist:
            words.append("dut" if self.dut else "netlist")
        if self.corner:
            words.append(self.part.corner(self.corner).name)
        if self.form == "fpga":
            words.append(f"{self.sample_clock_hz / 1e6:g}MHz")
        if self.routed:
            words += [self.routed.request.board.name, self.extreme]
        words.append(self.simulator.name)
        if self.test:
            words.append(self.test)
        return "-".join(words)

    @property
    def config(self) -> SuiteConfig:
        clone = self.clone
        config = SuiteConfig(
            part=self.part.reference,
            form=self.form,
            corner=self.part.corner(self.corner).name,
            seed=self.seed,
            sample_period_ps=SECOND // self.sample_clock_hz if self.form == "fpga" else 0,
            pad_delay_ps=PAD_DELAY_PS if self.form == "fpga" else 0,
            test=self.test,
            has_x=self.simulator.has_x,
            replay_command=self._replay_command(),
            left_out=list(clone.left_out) if clone else [],
            is_delayed_clone=clone is not None and clone.has_delays and self.form == "core",
        )
        if not self.routed:
            return config
        timing = self.routed.timing
        analysed_ps = {figure.name: figure.limit_ps - figure.slack_ps for figure in timing.figures}
        arcs = self.part.delays
        return replace(
            config,
            races=[(r.first.pin, r.first.edge, r.second.pin, r.second.edge, r.needs_ps) for r in timing.races],
            flash_window_ps=timing.flash_window_ps,
            least_serial_delay_ps=least_serial_delay_ps(self.part, self.corner) or 0,
            longest_serial_delay_ps=max(analysed_ps[arc.name] for arc in arcs if arc.is_serial),
            longest_parallel_delay_ps=max(analysed_ps[arc.name] for arc in arcs if not arc.is_serial),
        )

    def _replay_command(self) -> str:
        words = ["ledlatch", "sim", self.part.reference, "--sim", self.simulator.name, "--seed", str(self.seed)]
        if self.form != "core":
            words += ["--form", self.form]
        if self.corner is not None:
            words += ["--corner", self.corner]
        if self.form == "fpga":
            words += ["--sample-clock", str(self.sample_clock_hz)]
        if self.dut:
            words += self.dut.flags()
        if self.netlist:
            words.append("--netlist")
        return join([*words, *self.routing_flags, "--waves"])


@dataclass(frozen=True)
class SuiteResult:
    job: SuiteJob
    totals: RunTotals
    tests: int  # how many were to run
    goals: int  # of coverage
    holes: list[str]  # the goals that were not met
    problem: str  # empty if the run passed
    timed_out: bool
    seconds: float

    @property
    def passed(self) -> bool:
        return not self.problem
