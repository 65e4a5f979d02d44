"""Random matrices with random ways of scanning them, and perhaps one planted fault. Run it for a larger sample."""

import sys
from collections import Counter
from pathlib import Path
from random import Random
from tempfile import TemporaryDirectory

import numpy as np

from scanned_boards import MS, US, Controller, bits_of, noise
from waveforms import faults

FAULTS = ("ghosting", "uneven_brightness", "flicker", "scan_stalled")
WIDTH = 16


class RandomDisplay:
    def __init__(self, seed, fault=None):
        self.rng = rng = Random(seed)
        self.fault = fault
        self.select = rng.choice(["address", "pins"] + ["chain"] * (fault != "ghosting"))
        self.rows = rng.choice([2, 4, 8]) if self.select == "address" else rng.randint(2, 8)
        self.planes = rng.choice([1, 1, 2, 3, 4])
        self.has_enable = self.select != "chain" or self.planes > 1 or rng.random() < 0.5
        self.part = rng.choice(["sn74hc595", "m66312", "tpic6b595", "dn8665s"])
        rows = rng.choice([range(self.rows), range(self.rows)[::-1], rng.sample(range(self.rows), self.rows)])
        planes = range(self.planes)[:: rng.choice([1, -1])]
        self.steps = [(row, plane) for row in rows for plane in planes]
        if rng.random() < 0.5:
            self.steps = [(row, plane) for plane in planes for row in rows]
        scan_ns = rng.uniform(20, 90) * MS if fault == "flicker" else rng.uniform(2, 8) * MS
        self.unit = round(scan_ns / self.rows / (2**self.planes - 1))
        self.jitter, self.sends_while_lit = rng.choice([0, 0.01]), rng.random() < 0.3
        self.pins = {"address": "abc"[: self.rows.bit_length() - 1], "pins": "stuvwxyz"[: self.rows], "chain": ""}[
            self.select
        ]
        self.board = Controller(data=0, **dict.fromkeys(self.pins, 0), **({"oe": 1} if self.has_enable else {}))
        self.images = [self._image(rng.getrandbits(32)) for _ in range(rng.choice([1, 2, 3]))]
        self._run()

    def _image(self, seed):
        image = noise(self.rows, WIDTH, levels=2**self.planes, seed=seed)
        image *= noise(self.rows, WIDTH, seed=seed + 1) if self.rng.random() < 0.5 else 1
        image[:, 0], image[:, 1 : 1 + self.rows] = (
            2**self.planes - 1,
            np.eye(self.rows, dtype=int) * (2**self.planes - 1),
        )
        return image

    def _run(self):
        rng = self.rng
        scans = (
            [self.images[0]] * 2 + [each for each in self.images for _ in range(rng.randint(2, 4))] + self.images[-1:]
        )
        steps = [(image, *step) for image in scans for step in self.steps]
        steps = steps[rng.randrange(len(self.steps)) : len(steps) - rng.randrange(len(self.steps))]
        odd_row, stall_at = rng.randrange(self.rows), rng.randrange(3 * len(self.steps), len(steps))
        for number, (image, row, plane) in enumerate(steps):
            lit = (self.unit << plane) * rng.uniform(1 - self.jitter, 1 + self.jitter)
            lit *= 2 if self.fault == "uneven_brightness" and row == odd_row else 1
            lit += 60 * MS if self.fault == "scan_stalled" and number == stall_at else 0
            self._show(image[row] >> plane & 1, row, lit)
        self.board.set(US)

    def _show(self, word, row, lit):
        board = self.board
        board.shift(data=[*word, *bits_of(1 << row)] if self.select == "chain" else word)
        if self.has_enable and self.fault != "ghosting":
            board.set(oe=1)
        board.pulse()
        if self.fault == "ghosting":
            board.set(oe=0).set(self.unit / 20)
        for bit, pin in enumerate(self.pins):
            board.set(**{pin: int(row >> bit & 1 if self.select == "address" else row == bit)})
        if not self.has_enable:
            board.set(lit)
        elif self.sends_while_lit:
            board.set(oe=0).set(lit - (WIDTH + 8 * (self.select == "chain")) * 2 * board.half)
        else:
            board.set(oe=0).set(lit, oe=1)

    def file(self):
        active = "high" if self.part in ("sn74hc595", "m66312") else "low"
        selects = {
            "address": f'address = "{" ".join(self.pins)}"',
            "pins": f'lines = "{" ".join(self.pins)}", active = "high"',
            "chain": f'lines = "data[0..{self.rows - 1}]", active = "{active}"',
        }
        first = 8 * (self.select == "chain")
        return f"""version = 1
            clock = "clk"
            latch = "lat"
            {'enable = "oe"' * self.has_enable}
            lanes.data = "{2 + first // 8} {self.part}"
            select = {{{selects[self.select]}}}
            matrix = {{rows = "data[{first + WIDTH - 1}..{first}]", active = "{active}"}}"""

    def check(self, folder):
        (folder / "random.toml").write_text(self.file())
        return self.board.check(folder / "random.toml", folder)

    def mistake(self, folder):
        """What the check gets wrong, if anything."""
        report = self.check(folder)
        if self.fault:
            return None if self.fault in faults(report) else f"missed {self.fault}"
        if report.verdict != "clean":
            return f"false alarm: {report.reasons}"
        full = 2**self.planes - 1
        levels = [(each.duty * full / each.duty[:, :1]).round().tolist() for each in report.display.pictures]
        return None if levels == [image.tolist() for image in self.images] else "wrong pictures"


if __name__ == "__main__":
    outcomes = Counter()
    with TemporaryDirectory() as folder:
        for seed in range(int(sys.argv[1])):
            for fault in (None, FAULTS[seed % len(FAULTS)]):
                if mistake := RandomDisplay(seed, fault).mistake(Path(folder)):
                    print(seed, fault, mistake)
                outcomes[fault, mistake] += 1
    print(outcomes)
