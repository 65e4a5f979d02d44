"""`ledlatch check` beside sigrok-cli's SPI decoder, whole process against whole process."""

import json
import os
import shutil
import subprocess
import sys
import zipfile
from collections.abc import Iterator
from pathlib import Path
from time import perf_counter

import numpy as np
from simulation import Row

CLOCKS = 1_000_000
RATE_HZ = 8_000_000


def _samples(clocks: int, seed: int) -> np.ndarray:
    """Bytes at 8 samples a clock on a (bit 0) and cks (bit 1), with ckl (bit 2) high between bytes."""
    bits = np.random.default_rng(seed).integers(0, 2, (clocks // 8, 8, 1), np.uint8)
    words = (bits | np.array([0, 0, 0, 0, 2, 2, 2, 2], np.uint8)).reshape(-1, 64)
    words[:, :2] |= 4
    return words.ravel()


def write_sigrok(path: Path, clocks: int) -> None:
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("version", "2")
        device = f"capturefile=logic-1\ntotal probes=3\nsamplerate={RATE_HZ}\n"
        device += "probe1=a\nprobe2=cks\nprobe3=ckl\nunitsize=1"
        archive.writestr("metadata", f"[global]\nsigrok version=0.5.2\n\n[device 1]\n{device}\n")
        for number in range(clocks // 500_000):
            archive.writestr(f"logic-1-{number + 1}", _samples(500_000, number).tobytes())


def write_text_forms(folder: Path) -> None:
    samples = _samples(CLOCKS, 0)
    rows = np.flatnonzero(np.diff(samples, prepend=255))
    with (folder / "one.csv").open("w") as csv, (folder / "one.vcd").open("w") as vcd:
        csv.write("Time [s],a,cks,ckl\n")
        declared = "".join(
            f"$var wire 1 {key} {pin} $end\n" for key, pin in zip("acl", ("a", "cks", "ckl"), strict=True)
        )
        vcd.write(f"$timescale 1ns $end\n{declared}$enddefinitions $end\n")
        before = ~int(samples[0])
        for row, now in zip(rows.tolist(), samples[rows].tolist(), strict=True):
            csv.write(f"{row / RATE_HZ:.9f},{now & 1},{now >> 1 & 1},{now >> 2}\n")
            changes = "".join(f"{now >> bit & 1}{key}\n" for bit, key in enumerate("acl") if (now ^ before) >> bit & 1)
            vcd.write(f"#{row * 125}\n{changes}")
            before = now


def measure(command: list[str], output: Path, rounds: int) -> tuple[float, float]:
    """The best wall time in seconds, and the peak memory in MB."""
    # A child starts as a copy of its parent, so a small parent keeps our own memory out of the figure.
    timer = "import os, sys; _, status, usage = os.wait4(os.spawnv(os.P_NOWAIT, sys.argv[1], sys.argv[1:]), 0); "
    timer += "print(usage.ru_maxrss, file=sys.stderr); sys.exit(status != 0)"
    # An installed package has its bytecode compiled; a checkout must be allowed to cache it too.
    env = {name: value for name, value in os.environ.items() if name != "PYTHONDONTWRITEBYTECODE"}
    best = float("inf")
    for _ in range(rounds):
        with output.open("w") as file:
            started = perf_counter()
            done = subprocess.run(
                [sys.executable, "-S", "-c", timer, *command],
                stdout=file,
                stderr=subprocess.PIPE,
                env=env,
                check=True,
            )
            best = min(best, perf_counter() - started)
    return best, int(done.stderr.split()[-1]) / (1e6 if sys.platform == "darwin" else 1e6 / 1024)


def capture_speed(folder: Path) -> Iterator[Row]:
    sigrok = shutil.which("sigrok-cli")
    if sigrok is None:
        sys.exit("error: this benchmark needs sigrok-cli (apt install sigrok-cli)")
    write_sigrok(folder / "one.sr", CLOCKS)
    write_sigrok(folder / "ten.sr", 10 * CLOCKS)
    write_text_forms(folder)
    output = folder / "output"

    def check(name: str, rounds: int) -> tuple[float, float]:
        return measure(
            [sys.executable, "-m", "ledlatch_cli", "check", "m66312", os.fspath(folder / name), "--json"],
            output,
            rounds,
        )

    decode = [sigrok, "-i", os.fspath(folder / "one.sr"), "-P", "spi:clk=cks:mosi=a:cs=ckl", "-A", "spi=mosi-data"]
    theirs = ours = float("inf")
    for _ in range(3):  # in turn, so that a busy spell slows both
        theirs = min(theirs, measure(decode, output, 1)[0])
        decoded = [int(line.split()[-1], 16) for line in output.read_text().splitlines()]
        ours = min(ours, check("one.sr", 5)[0])
    frames = json.loads(output.read_text())["frames"]
    assert [int(frame["word"], 2) for frame in frames] == decoded[:-1], "the two decoders disagree"
    yield (
        f"sigrok-cli ({theirs:.1f} s) / check ({ours:.2f} s), 1M clocks",
        f"{theirs / ours:.0f}×",
        "≥ 20×",
        theirs >= 20 * ours,
    )
    longer, peak_mb = check("ten.sr", 3)
    yield "check, 10M clocks / 1M clocks", f"{longer / ours:.1f}×", "≤ 12×", longer <= 12 * ours
    yield "check, 10M clocks, peak memory", f"{peak_mb:.0f} MB", "< 500 MB", peak_mb < 500
    for name in ("one.vcd", "one.csv"):
        seconds, _ = check(name, 1)
        megabytes = (folder / name).stat().st_size / 1e6
        yield (
            f"check, {name[-3:].upper()}",
            f"{CLOCKS / seconds / 1e3:.0f}k clocks/s, {megabytes / seconds:.0f} MB/s",
            "",
            None,
        )
