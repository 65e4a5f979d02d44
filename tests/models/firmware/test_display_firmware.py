"""`ledlatch firmware` with a display: the examples, each also with its planted fault."""

import sys

import pytest

from ledlatch.firmware import run_firmware
from support import ledlatch, shell
from waveforms import faults

pytestmark = pytest.mark.needs("avr-gcc", "simavr", "arduino")
HUB75_ON_PORTS = """
#include <avr/io.h>
int main(void) {
    DDRA = DDRC = DDRL = 0xFF;
    for (uint8_t row = 0;; row = (row + 1) % 16) {
        for (uint8_t x = 0; x < 32; x++) PORTA = 1 << (x + row) % 8, PORTL |= 1, PORTL &= ~1;
        PORTL = 4, PORTC = row, PORTL = 6, PORTL = 4, PORTL = 0;
    }
}
"""


@pytest.mark.parametrize("board", [{"board": "uno"}, {"mcu": "atmega328p", "clock_hz": 16e6}])
def test_the_counter_counts_on_the_shields_own_pins(board, sketches):
    report = run_firmware("mfshield", sketches / "uno" / "counter.hex", duration_s=0.45, **board)
    assert (report.verdict, report.display.texts) == ("clean", ["12.30", "12.31", "12.32", "12.33", "12.34"])


def test_the_text_scrolls_a_pixel_at_a_time(sketches):
    report = run_firmware("p10", sketches / "uno" / "scroll.hex", board="uno", duration_s=0.3)
    lit = [bitmap for bitmap in report.display.bitmaps if "#" in "".join(bitmap)]
    assert report.verdict == "clean" and len(lit) >= 5 and lit[0][1].startswith("##..........####")
    for shift, bitmap in enumerate(lit):
        assert [line[: 32 - shift] for line in bitmap] == [line[shift:] for line in lit[0]]


@pytest.mark.parametrize(
    ("display", "sketch", "fault"),
    [("mfshield", "counter_uneven", "uneven_brightness"), ("p10", "scroll_ghost", "ghosting")],
)
def test_each_planted_fault_is_caught(display, sketch, fault, sketches):
    command = ("firmware", display, sketches / "uno" / f"{sketch}.hex", "--board", "uno", "--for", "0.1", "--strict")
    ran = ledlatch(*command, "--json")
    assert (ran.status, [hint["name"] for hint in ran.json["hints"] if hint["fault"]]) == (1, [fault])
    assert ledlatch(*command, "--waive", fault).status == 0


def test_the_examples_own_tests_pass(sketches):
    ran = shell([sys.executable, "-m", "pytest", "-q", "-p", "no:cacheprovider", "test_displays.py"], sketches.parent)
    assert "2 passed" in ran.out, ran


def test_a_panel_takes_thirteen_pins(tmp_path):
    (tmp_path / "main.c").write_text(HUB75_ON_PORTS)
    assert shell("avr-gcc -mmcu=atmega2560 -Os -std=gnu99 main.c -o main.elf", tmp_path).status == 0
    pins = {lane: f"PA{bit}" for bit, lane in enumerate(("r1", "g1", "b1", "r2", "g2", "b2"))}
    pins |= {"clock": "PL0", "latch": "PL1", "enable": "PL2", "a": "PC0", "b": "PC1", "c": "PC2", "d": "PC3"}
    report = run_firmware("hub75-32x32", tmp_path / "main.elf", board="mega", pins=pins, duration_s=0.02, from_s=0.001)
    expected = [
        [[(x + y % 16) % 8 == 3 * (y // 16) + colour for colour in range(3)] for x in range(32)] for y in range(32)
    ]
    assert faults(report) == [] and report.display.pictures[-1].lit.tolist() == expected
