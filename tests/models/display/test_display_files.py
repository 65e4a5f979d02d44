"""Display files: each mistake gets one line that names its key, and a file reads the same however it was saved."""

import numpy as np
import pytest

from ledlatch import LedlatchError
from ledlatch.display import all_displays, get_display
from ledlatch.display.description import MAX_LEDS

MATRIX = """\
version = 1
clock = "clk"
latch = "lat"
[lanes]
data = ["sn74hc595", "2 tpic6b595"]
[select]
lines = "data[0..7]"
active = "high"
[matrix]
rows = "data[8..23]"
active = "low"
"""
SELECT = 'lines = "data[0..7]"\nactive = "high"'
ROWS = 'rows = "data[8..23]"'


def load(folder, text, encoding="utf-8"):
    (folder / "mine.toml").write_bytes(text.encode(encoding))
    return get_display(folder / "mine.toml")


def wiring(display):
    """For each LED, its output and its row."""

    def name(cell):
        row, column = divmod(cell, len(display.columns))
        return "-" if cell < 0 else f"{display.columns[column]}@{row}"

    return np.vectorize(name)(display.cells).tolist()


def test_the_built_in_displays_have_their_sizes_and_signals():
    hub75 = "r1 g1 b1 r2 g2 b2 clk lat oe a b c d"
    assert {each.name: (each.cells.shape, " ".join(each.signals)) for each in all_displays()} == {
        "mfshield": ((4, 8), "data clock latch"),
        "digits4": ((4, 8), "data clock latch"),
        "p10": ((16, 32), "r clk lat oe a b"),
        "hub08": ((16, 64), "r1 clk lat oe a b c d"),
        "hub75-32x32": ((32, 32, 3), hub75),
        "hub75-64x32": ((32, 64, 3), hub75),
        "hub75-64x64": ((64, 64, 3), f"{hub75} e"),
    }


def test_any_order_of_pixels_can_be_listed(tmp_path):
    rows = 'rows = ["data[9, 8]@3 - data[23]@0", "data[10]@2..0 !data[11]@7"]'
    assert wiring(load(tmp_path, MATRIX.replace(ROWS, rows))) == [
        ["data[9]@3", "data[8]@3", "-", "data[23]@0"],
        ["data[10]@2", "data[10]@1", "data[10]@0", "data[11]@7"],
    ]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("version = 1\n", "", "version: this key is missing"),
        ("version = 1", "version = 2", "version: expected the number 1, not 2. Upgrade"),
        ("version = 1", "version = true", "version: expected the number 1"),
        ('clock = "clk"', 'clok = "clk"', "clok: unknown key"),
        ('clock = "clk"\n', "", "clock: this key is missing"),
        ('clock = "clk"', "clock = 7", "clock: expected text in quotes, not 7"),
        ('clock = "clk"', "clock = clk", "not valid TOML. Invalid value (at line 2, column 9): clock = clk"),
        ('clock = "clk"', 'clock = "a\\nb"', "clock: expected a signal's name"),
        ('clock = "clk"', 'clock = "data"', "lanes.data: that is also the name of a clock"),
        (
            'clock = "clk"',
            'clock = "clk"\nreset = "r"\n[lanes.more]\nchips = "cat4016"',
            "lanes.more: not all of these",
        ),
        ("2 tpic6b595", "2 tpic6b596", 'lanes.data: unknown part "tpic6b596"'),
        ("2 tpic6b595", "evil.py", "lanes.data: expected a part with its count"),
        ("2 tpic6b595", "0 tpic6b595", "lanes.data: a chain has 1 to 4096 chips"),
        ("2 tpic6b595", "4096 tpic6b595", "lanes.data: a lane has at most 4,096 chips"),
        ("data[0..7]", "data[0..24]", "select.lines: there is no data[24]"),
        ("data[0..7]", "data[0..7] data[3]", "select.lines: an output or a pin is listed twice"),
        ("data[0..7]", "data", "select.lines: data is a lane"),
        ("data[0..7]", "lat", "select: lat is also the name of a clock, latch"),
        ("data[0..7]", " ".join(f"row{n}" for n in range(28)), "31 signals in all; the limit is 30"),
        ('active = "high"', 'active = "up"', 'select.active: expected "low" or "high", not up'),
        (SELECT, 'address = "a b"\nactive = "high"', "select.active: unknown key"),
        (SELECT, 'address = "a b"\norder = "0..4"', "select.order: an address of 2 bits goes up to 3"),
        (SELECT, 'address = "a b"\norder = "0 1 1"', "select.order: an address is listed twice"),
        ("data[8..23]", "dat[8..23]", "matrix.rows: there is no lane dat"),
        ("data[8..23]", "data[8-23]", 'matrix.rows: expected a number or a span such as 0..7, not "8-23"'),
        ("data[8..23]", "data[7..23]", "matrix.rows: data[7] is in [select] too"),
        ("data[8..23]", "data[8..23] data[9]", "matrix.rows: data[9]@0 is listed twice"),
        ("data[8..23]", "data[8]@8", "matrix.rows: there is no row @8"),
        ("data[8..23]", "data[8]@1 data[9]", "matrix.rows: either every item"),
        ("data[8..23]", "", "matrix.rows: expected outputs such as data[0..7]"),
        ("data[8..23]", "- -", "matrix.rows: it lists no LED"),
        (ROWS, 'rows = ["data[8..9]", "data[10]"]', "matrix.rows: entry 2 is 1 LEDs wide, but the first is 2"),
        (ROWS, 'red = "data[8..9]"\ngreen = "data[10]"', "matrix.green: it is 1 by 8, but red is 2 by 8"),
        (ROWS, 'red = "data[8..9]"\nblue = "data[9..10]"', "matrix.blue: data[9]@0 is listed twice"),
        (f"[matrix]\n{ROWS}", '[digits]\nsegments = "data[8..23]"', "digits.segments: a digit has 7 or 8 segments"),
        ('active = "low"', "", "matrix.active: this key is missing"),
        ("[matrix]", "[digits]\n[matrix]", "digits or matrix: exactly one"),
        ("[matrix]", '[uno]\nlatch = "D4"\n[matrix]', "uno.latch: there is no such signal"),
    ],
)
def test_a_mistake_gets_one_line_that_names_its_key(old, new, message, tmp_path):
    assert MATRIX.count(old) == 1
    with pytest.raises(LedlatchError) as caught:
        load(tmp_path, MATRIX.replace(old, new))
    assert message in str(caught.value) and "mine.toml: " in str(caught.value) and "\n" not in str(caught.value)


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "cp1252"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_a_file_reads_the_same_however_it_was_saved(encoding, newline, tmp_path):
    saved = f"# 8 × 16\n{MATRIX}".replace("data", "DATA").replace("= ", "=\N{NO-BREAK SPACE}").replace("\n", newline)
    assert wiring(load(tmp_path, saved, encoding)) == wiring(load(tmp_path, MATRIX))


def test_too_many_leds_are_refused_before_they_are_written_out(tmp_path):
    huge = MATRIX.replace("2 tpic6b595", "4000 m66313").replace(ROWS, f"rows = {['data[8..120000]'] * 100_000}")
    with pytest.raises(LedlatchError, match=f"matrix.rows: there are more LEDs than the limit of {MAX_LEDS:,}"):
        load(tmp_path, huge)
    assert get_display("hub75-64x64").side_by_side(85).whole_cells().shape == (64, 85 * 64, 3)
    with pytest.raises(LedlatchError, match="86 × hub75-64x64 has 1,056,768 LEDs; the limit is 1,048,576"):
        get_display("hub75-64x64").side_by_side(86)


def test_another_part_keeps_the_length_of_each_lane(tmp_path):
    assert [tuple(lane.runs[0])[1] for lane in get_display("hub75-64x32", part="dn8665s").lanes] == [8] * 6
    assert "opposite effect" in get_display("hub08", part="stp16cp05").note
    with pytest.raises(LedlatchError, match="no whole number of m66313s"):
        get_display("mfshield", part="m66313")
    with pytest.raises(LedlatchError, match="mixes parts"):
        get_display(load(tmp_path, MATRIX), part="m66312")
