"""cocotb tests of `LedDisplay`, started by test_display.py."""

import os
from pathlib import Path

import cocotb
import numpy as np
import pytest
from cocotb.triggers import Timer

from cocotbext.ledlatch import LedDisplay, ScanError, TimingError, recorder
from ledlatch import LedlatchError
from scanned_boards import MS, P10, Hub75, Shield, noise

SHIELD = {"data": "r", "clock": "clk", "latch": "lat"}
IMAGE = noise(32, 32, 3, levels=4)


async def play(dut, board, names=None):
    """`names` has the design's name for each signal whose own it is not."""
    now, before = 0, {}
    for time, levels in board.rows.items():
        if time > now:
            await Timer(time - now, "ns")
        for signal, level in levels.items() - before.items():
            getattr(dut, (names or {}).get(signal, signal)).value = level
        now, before = time, levels


async def attach(dut, board, display, names=None, **options):
    for signal, level in board.rows[0].items():
        getattr(dut, (names or {}).get(signal, signal)).value = level
    await Timer(1, "us")
    return LedDisplay(dut, display, **{"pins": names, **options})


@cocotb.test()
async def a_panels_signals_are_found_by_name_and_give_the_pictures_of_check(dut):
    board = Hub75().scan(IMAGE, planes=2, count=3).scan(3 - IMAGE, planes=2, count=2)
    panel = await attach(dut, board, "hub75-32x32")
    await play(dut, board)
    await Timer(1, "ns")
    checked = board.check("hub75-32x32", Path()).display
    assert len(panel.pictures) == 2 and panel.refresh_hz == checked.refresh_hz
    for live, recorded, image in zip(panel.pictures, checked.pictures, (IMAGE, 3 - IMAGE), strict=True):
        assert np.array_equal(live.duty, recorded.duty)
        assert np.array_equal((3 * live.duty / live.duty.max()).round(), image)


@cocotb.test()
async def asking_changes_nothing_and_gives_what_is_shown_so_far(dut):
    digits = await attach(dut, Shield(), "mfshield", SHIELD)
    assert digits.texts == ["????"]
    for number, text in enumerate(("12.34", "12.35", "12.36"), 1):
        await play(dut, Shield().scan(text, 3), SHIELD)
        assert (digits.texts[-1], len(digits.pictures), digits.hints) == (text, number, [])


@cocotb.test()
async def an_address_may_be_a_vector_and_a_signal_inverted(dut):
    image, board = noise(16, 32), P10()
    board.scan(image, 2)
    board.rows = {
        time: {"r": levels["r"], "clk": levels["clk"], "lat": levels["lat"], "oe": 1 - levels["oe"]}
        | {"row": levels["a"] + 2 * levels["b"]}
        for time, levels in board.rows.items()
    }
    sign = await attach(dut, board, "p10", pins={"address": dut.row, "enable": "!oe"})
    await play(dut, board)
    assert sign.pictures[0].lit.tolist() == image.astype(bool).tolist()
    with pytest.raises(LedlatchError, match="the address needs a vector of 4 bits"):
        LedDisplay(dut, "hub08", pins={"address": "row"})
    with pytest.raises(LedlatchError, match='no signal "e" for hub75-64x64'):
        LedDisplay(dut, "hub75-64x64")


def with_a_late_bit():
    return Shield().scan("1234", 2).set(data=1).set(5, clock=1).set(clock=0)


@cocotb.test(expect_error=TimingError)
async def a_violation_fails_the_test_though_nobody_asks(dut):
    await attach(dut, Shield(), "mfshield", SHIELD)
    await play(dut, with_a_late_bit(), SHIELD)


@cocotb.test(expect_error=TimingError)
async def even_in_the_tests_last_instant(dut):
    await attach(dut, Shield(), "mfshield", SHIELD)
    await play(dut, Shield().scan("1234", 2).set(data=1).set(5, clock=1), SHIELD)


@cocotb.test(expect_error=TimingError, timeout_time=1, timeout_unit="sec")
async def and_within_one_batch(dut):
    await attach(dut, Shield(), "mfshield", SHIELD)
    await play(dut, with_a_late_bit().scan("1234", recorder.BATCH_ROWS // 100, hold=0), SHIELD)
    await Timer(2, "sec")


@cocotb.test(expect_error=ScanError)
async def a_fault_of_the_scan_fails_the_test_at_its_end(dut):
    await attach(dut, Shield(), "mfshield", SHIELD)
    await play(dut, Shield().scan("1234", 4, hold=10 * MS), SHIELD)


@cocotb.test()
async def unless_it_is_waived_or_only_to_be_listed(dut):
    waived = await attach(dut, Shield(), "mfshield", SHIELD, waive=["flicker", "setup_ser_srclk"])
    listed = LedDisplay(dut, "mfshield", pins=SHIELD, fail_on_violation=False)
    await play(dut, Shield().scan("1234", 4, hold=10 * MS).set(data=1).set(5, clock=1).set(clock=0), SHIELD)
    listed.detach()
    assert [(hint.name, hint.waived) for hint in (*waived.hints, *listed.hints)] == [
        ("flicker", True),
        ("flicker", False),
    ]
    assert waived.violations == [] and "ser changed 5 ns before srclk rose" in str(*listed.violations)


@cocotb.test(skip="TRACE" not in os.environ)
async def the_pins_of_a_firmware(dut):
    """Plays the trace that `firmware --vcd` wrote, and leaves its pictures for the test outside to compare."""
    header, body = Path(os.environ["TRACE"]).read_text().split("$enddefinitions $end")
    signals = {words[3]: getattr(dut, words[4]) for words in map(str.split, header.splitlines()) if words[0] == "$var"}
    sign, now = LedDisplay(dut, "p10"), 0
    for word in body.split():
        if not word.startswith("#"):
            signals[word[1]].value = word[0]
        elif int(word[1:]) > now:
            await Timer(int(word[1:]) - now, "ps")
            now = int(word[1:])
    times = [(picture.start_ps, picture.end_ps) for picture in sign.pictures]
    np.savez("pictures.npz", times=times, duty=[picture.duty for picture in sign.pictures], refresh_hz=sign.refresh_hz)
