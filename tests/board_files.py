"""A random board as a simulator, a logic analyser or an oscilloscope would have recorded it."""

from itertools import pairwise
from random import Random

import numpy as np

from ledlatch.pin_names import essential_pins

NAMES = [
    ("MOSI", "SCK", "CS"),
    ("DATA", "CLK", "LATCH"),
    ("DIN", "CLK", "LOAD"),
    ("spi_mosi", "spi_sck", "strobe"),
    None,
]
VCC_V = 5.0


def write_record(recipe, board, path):
    """Returns the pins that a user would have to give."""
    random = Random(recipe.seed + 4)
    usual = random.choice(NAMES)
    names = {pin: pin for pin in recipe.part.pins} | dict(zip(essential_pins(recipe.part), usual or (), strict=False))
    if recipe.bus == "own latches":
        names["other"] = "lcd_load" if recipe.record == "trace" else "CH7"
    write = {"trace": _trace, "analyser": _analyser, "scope": _scope}[recipe.record]
    path.write_text("\n".join([*write(recipe, board, names, random), ""]))
    return {"latch": names[recipe.part.table.latch]} if "other" in names else {}


def _trace(recipe, board, names, random):
    yield "$timescale 1ns $end"
    yield from (f"$var wire 1 {pin} {name} $end" for pin, name in names.items())
    yield "$enddefinitions $end"
    yield from (f"#{time} " + " ".join(levels[pin] + pin for pin in names) for time, levels in board.rows.items())


def _analyser(recipe, board, names, random):
    """Its clock has nothing to do with the controller's, and it may not state its rate."""
    period_ns = max(1, int(min(recipe.half_ns, 400_000) / random.uniform(8, 60)))
    rows = {-(-time // period_ns): levels for time, levels in board.rows.items()}
    if recipe.fault == "glitch":
        clock, samples = recipe.part.table.clock, list(rows)
        quiet = [(start, end) for start, end in pairwise(samples) if end - start > 6]
        start, end = random.choice([(start, end) for start, end in quiet[4:] if rows[start][clock] == "0"])
        rows |= {(start + end) // 2: rows[start] | {clock: "1"}, (start + end) // 2 + 1: rows[start]}
    if random.random() < 0.5:
        yield f"; Sample rate: {1e9 / period_ns:.6f} Hz"
    yield ",".join(["Time [ns]", *names.values()])
    yield from (",".join([str(sample * period_ns), *map(rows[sample].get, names)]) for sample in sorted(rows))


def _scope(recipe, board, names, random):
    period_ns = recipe.half_ns // 10
    times = np.arange(min(board.rows), board.now, period_ns)
    levels = np.array([[int(row[pin]) for pin in names] for row in board.rows.values()])
    volts = VCC_V * levels[np.searchsorted(list(board.rows), times, "right") - 1]
    clock = volts[:, list(names).index(recipe.part.table.clock)]
    if recipe.fault == "slow_edges":
        clock[:] = np.convolve(np.pad(clock, 3, "edge"), np.ones(7) / 7, "valid")
    if recipe.fault == "below_threshold":
        edges = np.flatnonzero(np.diff(clock)) + 1
        pulses = [(start, end) for start, end in pairwise(edges) if clock[start] == 0]
        start, end = random.choice(pulses)
        clock[start:end] = recipe.part.ratings.inputs.low.at(VCC_V) + 0.25
    volts += np.random.default_rng(recipe.seed).normal(0, 0.03, volts.shape)
    yield ",".join(["x-axis", *names.values()])
    yield ",".join(["second", *["Volt"] * len(names)])
    row_format = ",".join(["%.9f", *["%.2f"] * len(names)])
    yield from (row_format % tuple(row) for row in np.column_stack([times * 1e-9, volts]).tolist())
