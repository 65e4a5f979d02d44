"""Controllers of displays, written from the wirings alone. They share nothing with `ledlatch.display`."""

import numpy as np

from ledlatch.capture import check_capture

US, MS = 1000, 1_000_000
#: Segments a to g, from bit 0.
FONT = dict(zip("0123456789 -E", bytes.fromhex("3f065b4f666d7d077f6f004079"), strict=True))
HUB75_LANES = ("r1", "g1", "b1", "r2", "g2", "b2")


class Controller:
    """Times are in ns."""

    def __init__(self, clock="clk", latch="lat", half=250, **levels):
        self.clock, self.latch, self.half = clock, latch, half
        self.levels = {clock: 0, latch: 0, **levels}
        self.now, self.rows = 0, {0: dict(self.levels)}

    def set(self, wait=None, **levels):
        self.now += self.half if wait is None else int(wait)
        self.levels |= levels
        self.rows[self.now] = dict(self.levels)
        return self

    def shift(self, clock=None, **bits_by_lane):
        clock = clock or self.clock
        for bits in zip(*bits_by_lane.values(), strict=True):
            self.set(0, **dict(zip(bits_by_lane, bits, strict=True))).set(**{clock: 1}).set(**{clock: 0})
        return self

    def pulse(self, latch=None):
        return self.set(**{latch or self.latch: 1}).set(**{latch or self.latch: 0})

    def address(self, value, pins, wait=None):
        return self.set(wait, **{pin: value >> bit & 1 for bit, pin in enumerate(pins)})

    def with_pwm(self, pin, period, duty, on=0):
        """Lays a timer's PWM, which takes no notice of the scan, over all that has been sent."""
        edges = dict.fromkeys(range(0, self.now, period), on)
        edges |= {start + round(duty * period): 1 - on for start in edges if start + duty * period < self.now}
        rows, levels, level = {}, None, on
        for time in sorted({*self.rows, *edges}):
            levels, level = self.rows.get(time, levels), edges.get(time, level)
            rows[time] = levels | {pin: level}
        self.rows, self.levels = rows, rows[time]
        return self

    def vcd(self, path, names=None):
        names = names or {signal: signal for signal in self.levels}
        lines = ["$timescale 1ns $end", *(f"$var wire 1 {key} {name} $end" for key, name in names.items())]
        lines.append("$enddefinitions $end")
        before = {}
        for time, levels in self.rows.items():
            lines.append(
                f"#{time} " + " ".join(f"{levels[key]}{key}" for key in names if levels[key] != before.get(key))
            )
            before = levels
        path.write_text("\n".join([*lines, ""]))
        return path

    def csv(self, path, names=None):
        names = names or {signal: signal for signal in self.levels}
        rows = (",".join([str(time), *(str(levels[key]) for key in names)]) for time, levels in self.rows.items())
        path.write_text("\n".join(["; Sample rate: 1 GHz", ",".join(["Time [ns]", *names.values()]), *rows, ""]))
        return path

    def check(self, display, folder, **options):
        return check_capture(display, self.vcd(folder / "board.vcd"), **options)


def bits_of(*values):
    """Bytes, high bit first."""
    return [value >> bit & 1 for value in values for bit in range(7, -1, -1)]


def patterns(text):
    found = []
    for character in text:
        if character == ".":
            found[-1] |= 0x80
        else:
            found.append(FONT[character])
    return found


class Shield(Controller):
    """The Multi-function shield: segments light on 0 and go first, and bit 0 selects the leftmost digit."""

    def __init__(self, half=250, **levels):
        super().__init__("clock", "latch", half, data=0, **levels)

    def send(self, pattern, selects, hold=0):
        return self.shift(data=bits_of(~pattern & 0xFF, 0xF0 | selects)).pulse().set(hold)

    def scan(self, text, count=1, hold=MS, order=range(4)):
        """`hold` may be a list, with a time for each digit."""
        holds = np.broadcast_to(hold, 4)
        for _ in range(count):
            for digit in order:
                self.send(patterns(text)[digit], 1 << digit, holds[digit])
        return self


class Hub75(Controller):
    """`image` is [y][x][colour], in whole grey levels."""

    def __init__(self, pins="abcd", half=50):
        super().__init__(half=half, oe=1, **dict.fromkeys([*HUB75_LANES, *pins], 0))
        self.pins, self.rows_in_a_scan = pins, 1 << len(pins)

    def load(self, image, row, plane):
        halves = np.hstack([image[row], image[row + self.rows_in_a_scan]]) >> plane & 1
        return self.shift(**dict(zip(HUB75_LANES, halves.T.tolist(), strict=True)))

    def show(self, image, row, plane, lit):
        return self.load(image, row, plane).pulse().address(row, self.pins).set(oe=0).set(lit, oe=1)

    def scan(self, image, planes=1, count=1, unit=10 * US, rows_within_planes=False):
        steps = [(row, plane) for row in range(self.rows_in_a_scan) for plane in range(planes)]
        for _ in range(count):
            for row, plane in sorted(steps, key=lambda step: step[1]) if rows_within_planes else steps:
                self.show(image, row, plane, lit=unit << plane)
        return self


class Hub08(Controller):
    """`image` is [y][x], true for lit. A 0 lights the LED, and the leftmost pixel goes first."""

    def __init__(self, half=50):
        super().__init__(half=half, r1=0, oe=1, a=0, b=0, c=0, d=0)

    def load(self, image, row):
        return self.shift(r1=(1 - image[row]).tolist())

    def scan(self, image, count=1, hold=200 * US):
        """The next row is sent while this one is lit."""
        for row in [*range(16)] * count:
            self.load(image, row).set(oe=1).pulse().address(row, "abcd").set(oe=0).set(np.broadcast_to(hold, 16)[row])
        return self


class P10(Controller):
    def __init__(self):
        super().__init__(r=0, oe=0, a=0, b=0)

    def scan(self, image, count=1):
        for row in [*range(4)] * count:
            places = [(row + 4 * (3 - k // 8 % 4), 8 * (k // 32) + k % 8) for k in range(4 * image.shape[1])]
            self.shift(r=[1 - int(image[place]) for place in places])
            self.set(oe=0).pulse().set(a=row & 1).set(b=row >> 1).set(oe=1).set(MS)
        return self


def noise(*shape, levels=2, seed=1):
    return np.random.default_rng(seed).integers(0, levels, shape)
