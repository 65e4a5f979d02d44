"""Writes a made-up analyser export: the Multi-function shield shows 12.34, and then 12.35."""

from pathlib import Path

#: Each word is a digit's segments, which light on 0, and then the bit that selects that digit.
SCANS = 2 * [(0xF901, 0x2402, 0xB004, 0x9908)] + 2 * [(0xF901, 0x2402, 0xB004, 0x9208)]
DIGIT_US, HALF_CLOCK_US = 2000, 4


def capture_text() -> str:
    lines = ["; Sample rate: 1 MHz", "Time [us],DATA,CLOCK,LATCH"]
    words = [word for scan in SCANS for word in scan]
    for number, word in enumerate(words):
        steps = [f"{bit},{clock},0" for bit in format(word, "016b") for clock in (0, 1)] + ["0,0,1", "0,0,0"]
        lines += [f"{number * DIGIT_US + step * HALF_CLOCK_US},{levels}" for step, levels in enumerate(steps)]
    return "\n".join([*lines, f"{len(words) * DIGIT_US + 1000},0,0,0", ""])


if __name__ == "__main__":
    Path(__file__).with_name("digits.csv").write_text(capture_text())
