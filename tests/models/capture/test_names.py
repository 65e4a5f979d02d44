"""A name is only a clue: a channel is taken for a pin only if it also behaves like that pin."""

import shlex
from random import Random

import pytest

from ledlatch import all_parts
from ledlatch.capture.probes import survey
from ledlatch.pin_names import essential_pins
from support import ledlatch, refused
from waveforms import Board


@pytest.fixture
def part(either_sort_of_part):
    return either_sort_of_part


def named(board, data, clock, latch, **others):
    return dict(zip(essential_pins(board.part), (data, clock, latch), strict=True)) | others


def offers(board, path, *flags):
    """The report of each command that is offered."""
    error = refused("check", board.part.name, path, *flags, "--json")
    commands = [shlex.split(line)[1:] for line in error.splitlines() if line.startswith("    ledlatch")]
    reports = [ledlatch(*command).json for command in commands]
    return [
        ([report["pins"][pin] for pin in essential_pins(board.part)], report["verdict"], report["chain"])
        for report in reports
    ]


def panel(part, chips=1):
    """Two lanes, a row address that changes in mid-row, and an enable that dims at a pace of its own."""
    board, random = Board(part, chips, green="0", row="0", dimming="0"), Random(1)
    for row in range(6):
        for column in range(part.bits * chips):
            board.set(0, green=random.randrange(2), row=(row + (column > 2)) % 2).shift(str(random.randrange(2)))
        board.pulse().set(5000)
    for time, levels in board.rows.items():
        levels["dimming"] = str(time // 4700 % 2)
    return board


@pytest.mark.parametrize("address", ["A", "D", "a"])
def test_a_row_address_is_not_taken_for_the_data(part, address, tmp_path):
    board = panel(part)
    path = board.csv(tmp_path / "c", named(board, "R1", "CLK", "LAT", green="G1", row=address))
    assert offers(board, path) == [([lane, "CLK", "LAT"], "clean", 1) for lane in ("R1", "G1")]


def test_a_row_address_is_not_taken_even_if_no_lane_was_recorded(tmp_path):
    board = panel(all_parts()[0])
    path = board.csv(tmp_path / "c", {"row": "A", board.table.clock: "CLK", board.table.latch: "LAT"})
    assert "moves as a row address does" in refused("check", board.part.name, path)
    assert offers(board, path) == [(["A", "CLK", "LAT"], "clean", 1)]


def test_lanes_called_r_and_g_are_not_taken_for_a_reset_and_an_enable(part, tmp_path):
    board = panel(part, 2)
    path = board.csv(tmp_path / "c", named(board, "R", "CLK", "SCLK", green="G", row="A"))
    expected = [([lane, "CLK", "SCLK"], "clean", 2) for lane in ("R", "G")]
    assert offers(board, path) == offers(board, path, "--chain", 2, "--pin", "latch=SCLK") == expected


def test_an_enable_called_g_may_dim(tmp_path):
    board = Board("tpic6b595").send().send()
    board.rows = {time: board.rows[max(row for row in board.rows if row <= time)] for time in range(0, board.now, 100)}
    board.rows = {time: levels | {"g_n": str(time // 4700 % 2)} for time, levels in board.rows.items()}
    assert board.check(tmp_path, named(board, "MOSI", "SCK", "RCK", g_n="G")).pins["g_n"] == "G"


@pytest.mark.parametrize(
    "lanes", [("DIN", "DIN2"), ("data", "data_b"), ("D", "CH3"), ("ser1", "ser2"), ("MOSI", "MOSI_TOP")]
)
def test_each_of_several_lanes_is_offered(part, lanes, tmp_path):
    board = panel(part)
    path = board.csv(tmp_path / "c", named(board, lanes[0], "SCK", "LATCH", green=lanes[1]))
    assert [pins[0] for pins, _, _ in offers(board, path)] == list(lanes)


@pytest.mark.parametrize("names", [("MOSI", "CH3"), ("MOSI", "data"), ("data", "MISO"), ("D", "MISO")])
def test_a_name_that_nothing_contradicts_is_taken(part, names, tmp_path):
    board = panel(part)
    channels = named(board, names[0], "CLK", "CS", green=names[1], row="CH4", dimming="CH5")
    if names[1] == part.table.data:  # the datasheet's own name for the pin does contradict it
        assert [pins[0] for pins, _, _ in offers(board, board.csv(tmp_path / "c", channels))] == list(names)
        return
    report = board.check(tmp_path, channels)
    assert (report.verdict, report.pins[part.table.data]) == ("clean", names[0])


def test_a_parts_own_names_go_on_mapping(part, tmp_path):
    board = panel(part)
    names = {pin: pin for pin in part.pins} | {"green": "CH3", "row": "CH4"}
    assert board.check(tmp_path, names).verdict == "clean"


def test_a_dead_wire_with_a_sure_name_is_a_fault_and_no_puzzle(part, tmp_path):
    board = panel(part)
    for levels in board.rows.values():
        levels["dead"] = part.table.idle[part.table.latch]
    names = named(board, "MOSI", "SCK", "CH3", dead="LATCH")
    assert [hint.name for hint in board.check(tmp_path, names).hints] == ["never_latched"]


def with_own_latches(part):
    active, idle = part.table.latch_active, part.table.idle[part.table.latch]
    board = Board(part, second=idle, third=idle, reset="1")
    for _ in range(3):
        board.set(9000, reset=0).set(reset=1)
        for word, latch in zip(board.words, ("latch", "second", "third"), strict=True):
            board.shift(word).set(**{latch: active}).set(**{latch: idle})
    return board.set()


@pytest.mark.parametrize(
    "latches", [("latch1", "latch2", "latch3"), ("LE", "LE2", "LE3"), ("CH2", "CH3", "CH4"), ("CS", "lcd_load", "SS")]
)
def test_each_of_several_latches_is_offered(part, latches, tmp_path):
    board = with_own_latches(part)
    names = named(board, "MOSI", "SCK", latches[0], second=latches[1], third=latches[2], reset="CH5")
    expected = [(["MOSI", "SCK", latch], "clean", 1) for latch in latches]
    assert offers(board, board.csv(tmp_path / "c", names)) == expected


def test_another_devices_select_does_not_unseat_the_latch(part, tmp_path):
    board = Board(part, select="1")
    for word in board.words:
        board.set(select=0).shift(word[::-1]).set(select=1).shift(word).pulse()
    report = board.set().check(tmp_path, named(board, "MOSI", "SCK", "LATCH", select="CS"))
    assert (report.verdict, report.pins[part.table.latch]) == ("clean", "LATCH")


@pytest.mark.parametrize(
    ("panel_clock", "boot_ns", "lost_bits"), [("panel_clk", 0, 0), ("shift", 2_000_000, 0), ("panel_clk", 0, 1)]
)
def test_a_designs_own_clock_is_not_taken_for_the_panels(part, panel_clock, boot_ns, lost_bits, tmp_path, monkeypatch):
    monkeypatch.setattr(survey, "SURVEYED_ROWS", 1000)
    board = Board(part)
    board.set(boot_ns).send(*(word[lost_bits:] for word in board.words))
    names = named(board, "mosi", panel_clock, "panel_lat", system="clk")
    lines = ["$timescale 1ns $end", *(f"$var wire 1 {name} {name} $end" for name in names.values())]
    lines.append("$enddefinitions $end")
    for time in range(0, board.now, 500):
        levels = board.rows.get(time, {}) | {"system": str(time // 500 % 2)}
        lines += [f"#{time}", *(levels[pin] + name for pin, name in names.items() if pin in levels)]
    (tmp_path / "t.vcd").write_text("\n".join(lines))
    verdict = "inconclusive" if lost_bits else "clean"
    assert offers(board, tmp_path / "t.vcd")[0] == (["mosi", panel_clock, "panel_lat"], verdict, 1)


def test_two_nameless_channels_get_a_guess(tmp_path):
    board = Board("sn74hc595").send()
    for pins in (["CH1", "CH2", "not recorded"], ["not recorded", "CH2", "CH1"]):
        names = {pin: name for pin, name in zip(essential_pins(board.part), pins, strict=True) if name[0] == "C"}
        assert offers(board, board.csv(tmp_path / "c", names)) == [(pins, "inconclusive", 1)]


def test_a_spare_column_that_turns_unreadable_does_not_stop_the_check(tmp_path):
    board = Board("sn74hc595", spare="0").send().set(spare="oops").set(spare=0)
    assert board.check(tmp_path, named(board, "MOSI", "SCK", "CS", spare="CH3")).verdict == "clean"


def test_the_same_bits_a_clock_sooner_are_no_second_lane(tmp_path):
    board, bits = Board("sn74hc595", early="0"), "0001001000110101101001110"
    for number, bit in enumerate(bits[:-1], 1):
        board.set(0, early=bits[number]).shift(bit)
        if number % 8 == 0:
            board.pulse()
    assert board.check(tmp_path, named(board, "mosi", "sck", "latch", early="mosi_next")).verdict == "clean"
