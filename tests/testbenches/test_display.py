"""Runs display_cases.py, and holds the three sources of pictures against each other."""

from xml.etree import ElementTree

import numpy as np
import pytest

from cocotbext.ledlatch.suite.simulators import cocotb_env, get_simulator
from ledlatch.capture import check_capture
from ledlatch.firmware import run_firmware
from ledlatch_hdl.tools import run
from scanned_boards import HUB75_LANES
from support import BUILD

FROM_A_FIRMWARE = "the_pins_of_a_firmware"


def outcomes(simulator, folder, **env):
    """By cocotb test, what went wrong in it."""
    ports = [*HUB75_LANES, "r", "clk", "lat", "oe", *"abcd", "[1:0] row"]
    declared = ", ".join(f"input wire {port} /*verilator public_flat_rw*/" for port in ports)
    product = simulator.build(
        {"p.v": f"`timescale 1ns/1ps\nmodule panel({declared}); endmodule\n"}, "panel", BUILD / "cache"
    )
    output = run(simulator.command(product), folder, cocotb_env(simulator, "display_cases", "panel") | env, 300).output
    cases = list(ElementTree.parse(folder / "results.xml").iter("testcase"))
    return {case.get("name"): [item.tag for item in case if item.tag != "properties"] for case in cases}, output


def test_the_cocotb_display(simulator, tmp_path):
    found, output = outcomes(simulator, tmp_path)
    assert found.pop(FROM_A_FIRMWARE) == ["skipped"]
    assert len(found) >= 8 and not any(found.values()), output


@pytest.mark.needs("icarus", "avr-gcc", "simavr", "arduino")
def test_firmware_a_capture_and_cocotb_give_the_same_pictures_for_the_same_pins(sketches, tmp_path):
    trace = tmp_path / "pins.vcd"
    ran = run_firmware("p10", sketches / "uno" / "scroll.hex", board="uno", duration_s=0.07, vcd=trace).display
    checked = check_capture("p10", trace).display
    found, output = outcomes(get_simulator("icarus"), tmp_path, TRACE=str(trace), COCOTB_TEST_FILTER=FROM_A_FIRMWARE)
    assert found == {FROM_A_FIRMWARE: []}, output
    live = np.load(tmp_path / "pictures.npz")
    assert ran.refresh_hz == checked.refresh_hz == live["refresh_hz"] == pytest.approx(500, rel=1e-3)
    assert len(ran.bitmaps) >= 2
    for shown in (ran, checked):
        assert [[picture.start_ps, picture.end_ps] for picture in shown.pictures] == live["times"].tolist()
        assert np.array_equal([picture.duty for picture in shown.pictures], live["duty"])
