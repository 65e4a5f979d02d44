"""Writes two made-up analyser exports: a light sweeps along eight LEDs, with two planted faults."""

from pathlib import Path

RATE_HZ = 100_000_000
SAMPLES_A_BIT = 20
LATE_DATA = (6, 13)  # in these frames one bit changes just before the clock
SHORT_FRAME = 10  # this frame loses its last clock
#: By file, how many samples before the clock that is. panel.csv is for an M66312, and hc595.csv for a 74HC595.
SETUP_SAMPLES = {"panel.csv": 2, "hc595.csv": 1}


def changes(setup_samples: int) -> dict[int, dict[str, int]]:
    """The pins that change at each sample."""
    at: dict[int, dict[str, int]] = {0: {"a": 0, "cks": 0, "ckl": 0, "oe_n": 1}}
    positions = [*range(7), *range(5, -1, -1), *range(1, 7)]
    for frame, position in enumerate(positions):
        now = 30 + 600 * frame
        bits = format(0b11 << position, "08b")[: 7 if frame == SHORT_FRAME else 8]
        for index, bit in enumerate(bits):
            late = frame in LATE_DATA and index == bits.index("1")
            at.setdefault(now + (10 - setup_samples if late else 0), {})["a"] = int(bit)
            at.setdefault(now + 10, {})["cks"] = 1
            at.setdefault(now + SAMPLES_A_BIT, {})["cks"] = 0
            now += SAMPLES_A_BIT
        at[now + 5], at[now + 15] = {"ckl": 1}, {"ckl": 0, "oe_n": 0}
    at[600 * len(positions) + 200] = {}
    return at


def capture_text(name: str = "panel.csv") -> str:
    levels: dict[str, int] = {}
    lines = ["; Sample rate: 100 MHz", "Time [s],MOSI,SCK,LATCH,OE#"]
    for sample, changed in sorted(changes(SETUP_SAMPLES[name]).items()):
        levels |= changed
        lines.append(",".join([f"{sample / RATE_HZ:.8f}", *map(str, levels.values())]))
    return "\n".join(lines) + "\n"


if __name__ == "__main__":
    for name in SETUP_SAMPLES:
        Path(__file__).with_name(name).write_text(capture_text(name))
