"""Runs library_cases.py in each simulator, and at a coarse precision too."""

from xml.etree import ElementTree

import pytest

from cocotbext.ledlatch.suite.simulators import cocotb_env
from ledlatch_hdl.tools import run
from support import BUILD


@pytest.mark.parametrize("timescale", ["1ns/1ps", pytest.param("1ns/1ns", marks=pytest.mark.slow)])
def test_the_cocotb_library(simulator, timescale, tmp_path):
    ports = ["w0", "w1", "w2", "w3", "w4", "back", "[3:0] wide", "[1:4] rising"]
    declared = ", ".join(f"input wire {port} /*verilator public_flat_rw*/" for port in ports)
    product = simulator.build(
        {"w.v": f"`timescale {timescale}\nmodule wires({declared}); endmodule\n"}, "wires", BUILD / "cache"
    )
    output = run(simulator.command(product), tmp_path, cocotb_env(simulator, "library_cases", "wires"), 300).output
    results = ElementTree.parse(tmp_path / "results.xml")
    assert len(results.findall(".//testcase")) >= 24, output
    assert not [
        (case.get("name"), item.get("message"))
        for case in results.iter("testcase")
        for item in case
        if item.tag in ("failure", "error", "skipped")
    ]
