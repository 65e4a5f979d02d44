"""What every simulator offers, and the build cache that they share."""

import hashlib
import importlib.metadata
import inspect
import shutil
from abc import ABC, abstractmethod
from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import NamedTuple

from filelock import FileLock

from ledlatch.files import make_folder
from ledlatch_hdl.tools import scratch

Sources = Mapping[str, str]  # file name: Verilog


class Port(NamedTuple):
    direction: str  # input, output or inout
    indices: range  # of its bits, from the right


Ports = dict[str, Port]


class Simulator(ABC):
    name: str
    has_x: bool
    version: str
    #: What a build needs in its environment to run under cocotb.
    env: dict[str, str]

    def build(self, sources: Sources, top: str, cache_dir: Path, *, cocotb: bool = True) -> Path:
        """The compiled simulation. It enters the cache only when it is complete."""
        our_build_steps = Path(inspect.getfile(type(self))).read_text()
        versions = (self.version, importlib.metadata.version("cocotb"))
        key = digest(versions, our_build_steps, cocotb, top, sorted(sources.items()))
        product = make_folder(cache_dir) / f"{self.name}-{key}"
        with FileLock(f"{product}.lock"):
            if not product.exists():
                with scratch() as folder:
                    for name, text in sources.items():
                        (folder / name).write_text(text, encoding="utf-8")
                    built = self._compile(list(sources), top, folder, cocotb=cocotb, cache_dir=product.parent)
                    draft = product.with_suffix(".tmp")  # a move between disks is not atomic, and a rename is
                    shutil.move(built, draft)
                    draft.replace(product)
        return product

    @abstractmethod
    def _compile(self, files: list[str], top: str, folder: Path, *, cocotb: bool, cache_dir: Path) -> Path:
        """Compile the files in `folder`, and return the one file that runs."""

    @abstractmethod
    def command(self, product: Path, *, cocotb: bool = True, waves: bool = False) -> list[str]:
        """What runs a build. Waves go to `waves.vcd` in the working folder."""

    @abstractmethod
    def preprocess(self, files: Sequence[Path], flags: Sequence[str]) -> str:
        """The files of one folder as one text. `flags` are -I and -D, which both simulators spell alike."""

    @abstractmethod
    def ports(self, files: Sequence[Path], flags: Sequence[str], top: str, parameters: Mapping[str, str]) -> Ports:
        """The top module's ports, as the simulator itself elaborates them."""


def digest(*ingredients: object) -> str:
    return hashlib.sha256(repr(ingredients).encode()).hexdigest()[:20]
