"""What a user says about a clone."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path


@dataclass(frozen=True, kw_only=True)
class CloneRequest:
    files: tuple[Path, ...]
    top: str | None = None
    includes: tuple[Path, ...] = ()
    defines: tuple[str, ...] = ()  # NAME or NAME=TEXT
    parameters: Mapping[str, str] = field(default_factory=dict)
    pins: Mapping[str, str] = field(default_factory=dict)  # by the part's pin, the clone's port
    ties: Mapping[str, int] = field(default_factory=dict)  # by the clone's port

    def flags(self) -> list[str]:
        """The same request on the command line."""
        values_by_flag = {
            "--dut": [str(file) for file in self.files],
            "--top": [self.top] if self.top else [],
            "--include": [str(folder) for folder in self.includes],
            "--define": list(self.defines),
            "--parameter": _assignments(self.parameters),
            "--pin": _assignments(self.pins),
            "--tie": _assignments(self.ties),
        }
        return [word for flag, values in values_by_flag.items() for value in values for word in (flag, value)]


def _assignments(values: Mapping[str, object]) -> list[str]:
    return [f"{name}={value}" for name, value in values.items()]
