"""What the runner tells the suite, and what the suite reports back."""

import json
from dataclasses import asdict, dataclass, field
from typing import Self

VARIABLE = "LEDLATCH_SUITE"
REPORT_FILE = "report.json"


@dataclass(frozen=True)
class SuiteConfig:
    part: str
    form: str
    corner: str
    seed: int
    sample_period_ps: int = 0  # the fpga form's
    test: str | None = None
    has_x: bool = False  # whether the simulator does
    replay: str = ""  # the command that repeats this run
    left_out: list[str] = field(default_factory=list)  # pins that a clone lacks
    slow: bool = False  # a clone with delays

    def dumps(self) -> str:
        return json.dumps(asdict(self))

    @classmethod
    def loads(cls, text: str) -> Self:
        return cls(**json.loads(text))


@dataclass
class RunTotals:
    """Totals over the tests that have run."""

    passed: list[str] = field(default_factory=list)
    failure: str = ""
    random_pin_changes: int = 0
    comparisons: int = 0
    covered: list[str] = field(default_factory=list)
    delays_ps: dict[str, int] = field(default_factory=dict)  # the longest measured, by arc
