"""A made-up analyser export for `ledlatch check --demo`: a light sweeps along the LEDs, with two planted faults."""

from io import BytesIO
from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.pin_names import essential_pins
from ledlatch.timing.intervals import data_rule, timing_checks
from ledlatch.timing.stimulus import Stimulus
from ledlatch.units import NS, US

from .readers.capture_file import spool
from .readers.csv_export import CsvReader
from .readers.source import Source

FRAMES = 14
LATE_DATA_FRAME, SHORT_FRAME = 4, 9
_STEPS_A_SWEEP = 6
_PAUSE_PS, _CLOCK_PERIOD_PS = 20 * US, 1 * US


def _sweep_word(frame: int, bits: int) -> str:
    """Two neighbouring LEDs, which go from one end of the chain to the other and back."""
    phase = frame % (2 * _STEPS_A_SWEEP)
    step = min(phase, 2 * _STEPS_A_SWEEP - phase)
    place = step * (bits - 2) // _STEPS_A_SWEEP
    return format(0b11 << place, f"0{bits}b")


def _traffic(part: Part, chips: int, corner: str | None) -> list[tuple[int, str]]:
    """The time of each change, and every input's level after it."""
    stimulus = Stimulus(part, corner, chips=chips, gap_ps=200 * NS)
    idle_pins = stimulus.pins
    setup = next(check for check in timing_checks(part, corner) if check.rule == data_rule(part, "setup"))
    half_the_setup_ps = setup.limit_ps // 2 // NS * NS  # the file has whole nanoseconds
    for frame in range(FRAMES):
        word = _sweep_word(frame, part.chain_bits(chips))
        stimulus.wait(_PAUSE_PS)
        if frame == LATE_DATA_FRAME:
            stimulus.provoke(setup, half_the_setup_ps, word[0])  # this sends the first bit
            word = word[1:]
        elif frame == SHORT_FRAME:
            word = word[1:]
        stimulus.send(word, _CLOCK_PERIOD_PS)
    return [(0, idle_pins), *stimulus.steps, (stimulus.time_ps + _PAUSE_PS, stimulus.pins)]


def demo_source(part: Part, chips: int, corner: str | None) -> Source:
    places = [part.pins.index(pin) for pin in essential_pins(part)]
    lines = ["; Sample rate: 1 GHz", "Time [ns],MOSI,SCK,LATCH"]
    for time_ps, pins in _traffic(part, chips, corner):
        levels = [pins[place] for place in places]
        lines.append(",".join([str(time_ps // NS), *levels]))
    text = "\n".join(lines) + "\n"
    return CsvReader(spool(Path("demo.csv"), BytesIO(text.encode())), "utf-8")
