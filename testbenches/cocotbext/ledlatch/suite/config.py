"""What the runner tells the suite, and what the suite reports back. Both cross into the simulator as JSON."""

import json
from dataclasses import asdict, dataclass, field
from typing import Self

from ledlatch.pins import Edge
from ledlatch.units import FAR_FUTURE_PS

CONFIG_VARIABLE = "LEDLATCH_SUITE"
REPORT_FILE = "report.json"

#: The pin and edge of one change, those of another, and the time in ps within which the second may overtake the first.
OpenRace = tuple[str, Edge, str, Edge, int]


@dataclass(frozen=True, kw_only=True)
class SuiteConfig:
    """All that decides which tests run, and their traffic."""

    part: str
    form: str
    corner: str
    seed: int
    sample_period_ps: int = 0  # the fpga form's
    pad_delay_ps: int = 0  # of each of its delays, the part that a simulation leaves out
    test: str | None = None  # the only one to run
    has_x: bool = False  # whether the simulator does
    replay_command: str = ""  # it repeats this run
    left_out: list[str] = field(default_factory=list)  # pins that a clone lacks
    is_delayed_clone: bool = False
    # These are the direct form's, and come from its routed delays.
    races: list[OpenRace] = field(default_factory=list)
    flash_window_ps: int = 0
    least_serial_delay_ps: int = 0
    longest_serial_delay_ps: int = FAR_FUTURE_PS
    longest_parallel_delay_ps: int = FAR_FUTURE_PS

    @property
    def is_stand_in(self) -> bool:
        """Whether the design is for an FPGA. It must meet the datasheet, and owes nothing for illegal timing."""
        return self.form in ("fpga", "direct")

    @property
    def outputs_are_instant(self) -> bool:
        """Whether the design has no delays, and so no figures built in."""
        return self.form == "core" and not self.is_delayed_clone

    def dumps(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def loads(cls, text: str) -> Self:
        return cls(**json.loads(text))


@dataclass
class RunTotals:
    """Totals over the tests that have run."""

    passed: list[str] = field(default_factory=list)
    failure: str = ""  # the first, which ends the run
    random_pin_changes: int = 0
    comparisons: int = 0
    covered: list[str] = field(default_factory=list)  # the coverage goals met
    delays_ps: dict[str, int] = field(default_factory=dict)  # the longest measured, by arc
