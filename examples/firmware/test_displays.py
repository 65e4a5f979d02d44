"""With pytest, after `make`."""

from pathlib import Path

from ledlatch.firmware import run_firmware

BUILD = Path(__file__).parent / "build" / "uno"
LED = [
    "................................",
    "##..........##########..######..",
    "##..........##########..######..",
    "##..........##..........##....##",
    "##..........##..........##....##",
    "##..........##..........##......",
    "##..........##..........##......",
    "##..........########....##......",
    "##..........########....##......",
    "##..........##..........##......",
    "##..........##..........##......",
    "##..........##..........##....##",
    "##..........##..........##....##",
    "##########..##########..######..",
    "##########..##########..######..",
    "................................",
]


def test_the_counter_reaches_12_34():
    report = run_firmware("mfshield", BUILD / "counter.hex", board="uno", duration_s=0.5)
    assert report.verdict == "clean"
    assert "12.34" in report.display.texts


def test_the_sign_says_led():
    report = run_firmware("p10", BUILD / "scroll.hex", board="uno", duration_s=0.1)
    assert report.verdict == "clean"
    assert LED in report.display.bitmaps
