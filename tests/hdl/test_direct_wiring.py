"""Which pins the direct style takes, and where its delay cells go."""

from pathlib import Path

import pytest

from ledlatch import get_part
from ledlatch_hdl.fpga.boards import BOARDS, get_board
from ledlatch_hdl.fpga.direct.design import clock_pins
from ledlatch_hdl.fpga.direct.padding import MOST_FAR_CELLS, Cells, Line, plan_sites
from ledlatch_hdl.fpga.wiring import plan_wiring, read_pin_map

pytestmark = pytest.mark.needs("amaranth_boards")


def balls(name, board, chosen=None, chips=1):
    part = get_part(name)
    wires = plan_wiring(part, chips, get_board(board), chosen or {}, clock_pins(part))
    assert len({wire.ball for wire in wires}) == len(wires)
    return {wire.chip_pin: wire.ball for wire in wires}


@pytest.mark.parametrize(("board", "clock_balls"), [("hx8k", ("H16", "R9")), ("ulx3s", ("B11", "A10"))])
def test_both_clocks_get_pins_of_the_global_network(board, clock_balls):
    placed = balls("sn74hc595", board)
    assert (placed["srclk"], placed["rclk"]) == clock_balls


def test_a_latch_enable_is_no_clock_and_stays_beside_the_outputs():
    part, board = get_part("stp16cp05"), get_board("hx8k")
    wires = plan_wiring(part, 1, board, {}, clock_pins(part))
    assert {wire.header_pin.partition(".")[0] for wire in wires} == {"J2"}


def test_the_clock_goes_to_the_connector_that_the_user_has_wired():
    assert balls("stp16cp05", "hx8k", {"sdi": ("J4.4",), "le": ("J4.5",)})["clk"] == "G1"


def test_a_clock_pin_that_the_user_has_taken_is_left_alone():
    placed = balls("sn74hc595", "hx8k", {"ser": ("H16",), "rclk": ("J1.10",)})
    assert (placed["ser"], placed["srclk"], placed["rclk"]) == ("H16", "R9", "B11")


def test_a_stored_table_keeps_every_pin():
    table = Path(__file__).parent.parent / "release" / "59d3121" / "sn74hc595-icestick-wiring.csv"
    stored = dict(line.split(",")[0:3:2] for line in table.read_text().splitlines()[1:])
    assert balls("sn74hc595", "icestick", read_pin_map(table), chips=2) == stored


@pytest.mark.parametrize("board", BOARDS, ids=lambda board: board.name)
def test_the_longest_delay_lines_all_find_room(board):
    assert set(board.clock_pins) <= board.header_pins().keys()
    lines = plan_sites(dict.fromkeys(Line, Cells(far=MOST_FAR_CELLS)), board)
    pinned = [site for sites in lines.values() for site in sites if site]
    assert len(set(pinned)) == len(pinned) == len(Line) * MOST_FAR_CELLS
    assert len({site.rpartition("/")[0] for site in pinned}) == 12  # the six rows at each corner
    assert lines[Line.DATA][-1] == ""


def test_a_line_grows_by_near_cells_and_then_by_far_ones_up_to_a_limit():
    board = get_board("hx8k")
    assert Cells().longer(1, board, finely=False) == Cells(near=1)
    assert Cells().longer(2_000, board, finely=False) == Cells(far=1)
    assert Cells().longer(2_000, board, finely=True) == Cells(near=3)
    assert Cells(far=2).longer(10**9, board, finely=False) == Cells(far=MOST_FAR_CELLS)
