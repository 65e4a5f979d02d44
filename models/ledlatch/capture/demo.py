"""A made-up analyser export for `ledlatch check --demo`: a light sweeps along the LEDs, with two planted faults."""

from io import BytesIO
from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.timing.intervals import data_rule, timing_checks
from ledlatch.timing.stimulus import Stimulus
from ledlatch.units import NS, US

from .readers.capture_file import spool
from .readers.csv_export import CsvReader
from .readers.source import Source

LATE_DATA_FRAME, SHORT_FRAME = 4, 9


def demo_source(part: Part, chips: int, corner: str | None) -> Source:
    bits, stimulus = part.chain_bits(chips), Stimulus(part, corner, chips=chips, gap_ps=200 * NS)
    setup = next(check for check in timing_checks(part, corner) if check.rule == data_rule(part, "setup"))
    rows = [(0, stimulus.pins)]
    for frame in range(14):
        word = format(0b11 << abs((frame + 6) % 12 - 6) * (bits - 2) // 6, f"0{bits}b")
        stimulus.wait(20 * US)
        if frame == LATE_DATA_FRAME:
            stimulus.provoke(setup, setup.limit_ps // 2 // NS * NS, word[0])
        stimulus.send(word[frame in (LATE_DATA_FRAME, SHORT_FRAME) :], US)
    rows += [*stimulus.steps, (stimulus.time_ps + 20 * US, stimulus.pins)]
    places = [part.pins.index(pin) for pin in (part.table.data, part.table.clock, part.table.latch)]
    lines = [",".join([str(time_ps // NS), *(pins[place] for place in places)]) for time_ps, pins in rows]
    text = "\n".join(["; Sample rate: 1 GHz", "Time [ns],MOSI,SCK,LATCH", *lines, ""])
    return CsvReader(spool(Path("demo.csv"), BytesIO(text.encode())), "utf-8")
