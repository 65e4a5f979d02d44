"""Reading nextpnr's SDF and routed cells. What is not understood must be refused, not passed over."""

import json

import pytest

from ledlatch import get_part
from ledlatch_hdl.fpga.direct.netlist import Span
from ledlatch_hdl.fpga.direct.routed import read_routed
from ledlatch_hdl.fpga.direct.sdf import read_sdf
from ledlatch_hdl.fpga.wiring import Wire
from ledlatch_hdl.tools import ToolError

SDF = r"""(DELAYFILE
  (TIMESCALE 1ps)
  (CELL
    (INSTANCE )
        (INTERCONNECT in/D_IN_0 \$a.b\[1\]/I2 (900:950:1000) (800:1100:1200))
        (INTERCONNECT \$a.b\[1\]/O out/D_OUT_0 (100:300:400) (100:300:400))
        (INTERCONNECT one/O out/OUTPUT_ENABLE (500:500:500) (500:500:500))
  )
  (CELL
    (INSTANCE \$a.b\[1\])
        (IOPATH CLK O (540:540:540) (540:540:540))
      (SETUPHOLD (posedge I2) (posedge CLK) (300:350:400) (0:0:10))
      (SETUPHOLD (negedge I2) (posedge CLK) (100:150:200) (0:20:30))
  )
)"""
LUT = "$a.b[1]"


def test_the_sdf_gives_the_widest_span_and_the_worse_edge():
    delays = read_sdf(SDF)
    assert delays.routes[LUT, "I2"] == Span(800, 1200)
    assert delays.routes["out", "D_OUT_0"] == Span(100, 400)
    assert delays.through[LUT, "CLK"] == Span(405, 540)  # no least time is given, so three quarters
    assert (delays.setup_ps[LUT, "I2"], delays.hold_ps[LUT, "I2"]) == (400, 30)
    with pytest.raises(ToolError, match="picoseconds"):
        read_sdf(SDF.replace("1ps", "1ns"))


def read(sdf=SDF, kind="ICESTORM_LC", settings=None, nets=None):
    """A pad, an inverter on a LUT's third input, and a pad."""

    def cell(kind, settings, **nets):
        return {"type": kind, "parameters": settings, "connections": {port: [net] for port, net in nets.items()}}

    cells = {
        "in": cell("SB_IO", {"PIN_TYPE": "000001"}, PACKAGE_PIN=1, D_IN_0=3),
        LUT: cell(kind, {"LUT_INIT": "1111000000001111", **(settings or {})}, I2=3, O=4, **(nets or {})),
        "one": cell("ICESTORM_LC", {"LUT_INIT": "0000000000000001"}, O=5),
        "out": cell("SB_IO", {"PIN_TYPE": "101001"}, PACKAGE_PIN=2, D_OUT_0=4, OUTPUT_ENABLE=5),
    }
    design = {"ports": {"chip_0__io": {"bits": [1]}, "chip_1__io": {"bits": [2]}}, "cells": cells}
    wires = [Wire("ser", "", ""), Wire("qh_s", "", "")]
    (netlist,) = read_routed(json.dumps({"modules": {"top": design}}), sdf, get_part("sn74hc595"), wires, 8_000)
    return netlist


def test_a_path_has_both_pads_each_route_and_the_lut_on_any_of_its_inputs():
    netlist = read()
    assert netlist.paths("ser", netlist.serials["qh_s"].value) == [
        Span(1500 + 800 + 287 + 100 + 4500, 8000 + 1200 + 449 + 400)
    ]
    assert netlist.drivers["4"].truth == 0b01
    assert netlist.paths("ser", netlist.serials["qh_s"].enable) == []


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"kind": "ICESTORM_RAM"}, "a cell of type ICESTORM_RAM"),
        ({"settings": {"CARRY_ENABLE": "1"}}, "uses CARRY_ENABLE"),
        ({"nets": {"CEN": 3}}, "uses CEN"),
        ({"settings": {"DFF_ENABLE": "1", "ASYNC_SR": "0"}, "nets": {"SR": 3}}, "uses ASYNC_SR"),
        ({"sdf": SDF.replace("INTERCONNECT in/", "OTHER in/")}, "lacks .*I2"),
    ],
)
def test_what_cannot_be_timed_is_refused(change, message):
    with pytest.raises(ToolError, match=message):
        read(**change)
