"""`ledlatch check` beside sigrok-cli's SPI decoder and pywellen, whole process against whole process."""

import json
import shutil
import sys
from collections.abc import Iterator
from pathlib import Path

from capture_files import PIECE_CLOCKS, WRITERS, write_sr, write_vcd
from processes import LEDLATCH, measure
from simulation import Row

CLOCKS = 1_000_000
PARTS = {8: "m66312", 32: "m66313"}
LOAD_WITH_PYWELLEN = "import sys, pywellen; [len(v.signal) for v in pywellen.Waveform(sys.argv[1]).all_vars()]"


def _check(path: Path, rounds: int, bits: int = 8) -> tuple[float, float]:
    return measure([*LEDLATCH, "check", PARTS[bits], str(path), "--json"], path.with_name("output"), rounds)


def _words(folder: Path) -> list[int]:
    return [int(frame["word"], 2) for frame in json.loads((folder / "output").read_text())["frames"]]


def beside_sigrok(folder: Path) -> Iterator[Row]:
    sigrok = shutil.which("sigrok-cli")
    if sigrok is None:
        sys.exit("error: this benchmark needs sigrok-cli (apt install sigrok-cli)")
    for bits, target in ((8, 20), (32, 30)):
        write_sr(path := folder / "one.sr", CLOCKS, bits)
        decoder = f"spi:clk=clock:mosi=data:cs=latch:wordsize={bits}"
        theirs = ours = float("inf")
        for _ in range(3):  # in turn, so that a busy spell slows both
            theirs = min(
                theirs,
                measure([sigrok, "-i", str(path), "-P", decoder, "-A", "spi=mosi-data"], folder / "output", 1)[0],
            )
            decoded = [int(line.split()[-1], 16) for line in (folder / "output").read_text().splitlines()]
            ours = min(ours, _check(path, 5, bits)[0])
        assert _words(folder) == decoded[:-1], "the two decoders disagree"
        figure = f"sigrok-cli ({theirs:.1f} s) / check ({ours:.2f} s), {bits}-bit frames"
        yield figure, f"{theirs / ours:.0f}×", f"≥ {target}×", theirs >= target * ours


def each_format(folder: Path) -> Iterator[Row]:
    seconds = dict.fromkeys([*WRITERS, "pywellen"], float("inf"))
    for name, write in WRITERS.items():
        write(folder / name, CLOCKS, 8)
    for _ in range(3):
        load = [sys.executable, "-c", LOAD_WITH_PYWELLEN, str(folder / "vcd")]
        seconds["pywellen"] = min(seconds["pywellen"], measure(load, folder / "output", 2)[0])
        words = []
        for name in WRITERS:
            seconds[name] = min(seconds[name], _check(folder / name, 2)[0])
            words.append(_words(folder))
        assert words.count(words[0]) == len(words), "the formats disagree"
    for name, base, target in (("vcd", "pywellen", 5), ("csv", "pywellen", 5), ("sal", "sr", 2), ("dsl", "sr", 2)):
        ratio = seconds[name] / seconds[base]
        figure = f"{name} ({seconds[name]:.2f} s) / {base} ({seconds[base]:.2f} s)"
        yield figure, f"{ratio:.1f}×", f"≤ {target}×", ratio <= target
    for name, write in WRITERS.items():
        write(folder / name, 10 * CLOCKS, 8)
        longer, peak_mb = _check(folder / name, 2)
        (folder / name).unlink()
        ratio = longer / seconds[name]
        yield (
            f"{name}, 10M clocks / 1M",
            f"{ratio:.1f}×, {peak_mb:.0f} MB",
            "≤ 12×, < 200 MB",
            ratio <= 12 and peak_mb < 200,
        )
    write_vcd(folder / "wide", PIECE_CLOCKS, 8, spare_signals=100_000)
    wide = _check(folder / "wide", 2)[0]
    yield "a VCD with 100,000 signals", f"{wide:.1f} s", "< 3 s", wide < 3
