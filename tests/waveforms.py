"""Synthetic captures, built the way firmware builds them: set a pin, wait."""

import io
import json

import numpy as np

from ledlatch import get_part
from ledlatch.capture import check_capture

WORDS = ("00010010", "00110101", "10100111")  # 12 35 A7


class Board:
    """A controller wired to one part. Times are in ns."""

    def __init__(self, part, chips=1, **levels):
        self.part, self.table, self.chips = get_part(part), get_part(part).table, chips
        self.levels = {pin: self.table.idle[pin] for pin in self.part.pins} | levels
        self.now, self.rows = 0, {0: dict(self.levels)}
        self.words = [word * (self.part.bits * chips // 8) for word in WORDS]
        #: The latch pin's level after the edge that ends a frame, and before it.
        self.closed = self.table.idle[self.table.latch] if self.table.transparent else "1"
        self.open = "10"[int(self.closed)]

    def set(self, wait=1000, **levels):
        self.now += wait
        roles = {"data": self.table.data, "clock": self.table.clock, "latch": self.table.latch}
        self.levels |= {roles.get(pin, pin): str(level) for pin, level in levels.items()}
        self.rows[self.now] = dict(self.levels)
        return self

    def shift(self, bits, half=1000):
        for bit in bits:
            self.set(0, data=bit).set(half, clock=1).set(half, clock=0)
        return self

    def pulse(self):
        return self.set(latch=self.table.latch_active).set(latch=self.table.idle[self.table.latch])

    def send(self, *words):
        for word in words or self.words:
            self.set(20_000).shift(word).pulse()
        return self.set(20_000)

    def samples(self, step_ns=100):
        """A row of data, clock and latch for each sample."""
        pins, times = (self.table.data, self.table.clock, self.table.latch), [*self.rows, self.now + step_ns]
        levels = [[int(row[pin]) for pin in pins] for row in self.rows.values()]
        return np.repeat(np.array(levels, np.uint8), np.diff(times) // step_ns, axis=0)

    def csv(self, path, names=None):
        """`names` gives the channels to record, by pin."""
        names = names or {pin: pin for pin in self.part.pins}
        rows = (",".join([str(time), *map(levels.get, names)]) for time, levels in self.rows.items())
        path.write_text("\n".join(["; Sample rate: 100 MHz", ",".join(["Time [ns]", *names.values()]), *rows, ""]))
        return path

    def vcd(self, path):
        pins = self.part.pins
        lines = ["$timescale 1ns $end", *(f"$var wire 1 {pin} {pin} $end" for pin in pins), "$enddefinitions $end"]
        lines += [f"#{time} " + " ".join(levels[pin] + pin for pin in pins) for time, levels in self.rows.items()]
        path.write_text("\n".join([*lines, ""]))
        return path

    def check(self, folder, names=None, **options):
        return check_capture(self.part, self.csv(folder / "board.csv", names), **{"chips": self.chips, **options})


def faults(report):
    return [hint.name for hint in report.hints if hint.fault]


def words(report):
    return [frame.word for frame in report.frames]


def document(report):
    report.write_json(file := io.StringIO())
    return json.loads(file.getvalue())
