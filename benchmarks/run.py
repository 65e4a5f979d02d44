"""`make bench`: every speed and memory target, as a ratio measured in this one run."""

import sys

import captures
import displays
import firmware
import simulation

from ledlatch_cli.output import table
from ledlatch_hdl.tools import scratch

BENCHMARKS = {
    "suite": simulation.suite_overhead,
    "timed": simulation.timed_overhead,
    "chain": simulation.chain_overhead,
    "sigrok": captures.beside_sigrok,
    "formats": captures.each_format,
    "panel": displays.beside_one_lane,
    "display": displays.beside_a_chain,
    "firmware": firmware.beside_simavr,
}


def main(names: list[str]) -> int:
    rows = []
    for name in names or BENCHMARKS:
        print(f"measuring {name}", file=sys.stderr)
        with scratch() as folder:
            rows += BENCHMARKS[name](folder)
    verdicts = {True: "pass", False: "FAIL", None: ""}
    table(("figure", "measured", "target", "result"), [(*row[:3], verdicts[row[3]]) for row in rows])
    return any(row[3] is False for row in rows)


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
