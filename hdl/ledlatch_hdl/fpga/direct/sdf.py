"""The delays in an SDF file, as nextpnr writes it."""

import re
from dataclasses import dataclass

from ledlatch_hdl.tools import ToolError

from .netlist import Span

_TIMES = r"((?: \(-?\d+:-?\d+:-?\d+\))+)"


@dataclass(frozen=True)
class Delays:
    """Each is found by the name of a cell, and of one of its inputs."""

    routes: dict[tuple[str, str], Span]  # to that input
    through: dict[tuple[str, str], Span]  # from it to the cell's output
    setup_ps: dict[tuple[str, str], int]
    hold_ps: dict[tuple[str, str], int]


def read_sdf(text: str) -> Delays:
    if "(TIMESCALE 1ps)" not in text:
        raise ToolError("nextpnr's SDF file is not in picoseconds")
    delays = Delays(routes={}, through={}, setup_ps={}, hold_ps={})
    for sink, times in re.findall(rf"\(INTERCONNECT \S+ (\S+){_TIMES}", text):
        cell, _, port = _unescaped(sink).rpartition("/")
        delays.routes[cell, port] = _span(times)
    for entry in text.split("(INSTANCE ")[1:]:
        cell = _unescaped(entry.partition("\n")[0].removesuffix(")"))
        for port, times in re.findall(rf"\(IOPATH (\w+) \w+{_TIMES}", entry):
            delays.through[cell, port] = _span(times)
        for port, times in re.findall(rf"\(SETUPHOLD \(\w+ (\w+)\) \(\w+ \w+\){_TIMES}", entry):
            setup, hold = times.split()  # there is a line for each edge of the input, and the worse one counts
            delays.setup_ps[cell, port] = max(delays.setup_ps.get((cell, port), 0), _span(setup).most_ps)
            delays.hold_ps[cell, port] = max(delays.hold_ps.get((cell, port), 0), _span(hold).most_ps)
    return delays


def _unescaped(name: str) -> str:
    return re.sub(r"\\(.)", r"\1", name)


def _span(times: str) -> Span:
    """From a least, typical and longest time, for a rise and for a fall."""
    figures_ps = [int(figure) for figure in re.findall(r"-?\d+", times)]
    return Span.up_to(max(figures_ps), min(figures_ps))
