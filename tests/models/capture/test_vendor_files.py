"""Session files, packed numbers, volts and nameless channels: from the file to the frames."""

import gzip
import json
import re
import shlex
import struct
import sys
import zipfile
from itertools import groupby, pairwise
from random import Random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch.capture import check_capture
from ledlatch.capture.readers import capture_file, csv_rows, dsview, saleae, text_source, vcd_bulk
from support import PANEL, ledlatch, refused, shell
from waveforms import WORDS, Board, faults, words

NAMES = ("MOSI", "SCK", "CS")


def samples(board=None, step_ns=100):
    return (board or Board("m66312").send()).samples(step_ns)


def write_zip(path, members):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, data in members.items():
            archive.writestr(name, data)
    return path


def run_bytes(length):
    groups, rest = [], length - 1
    while rest > 0x3F:
        groups, rest = [rest & 0x7F | 0x80 * bool(groups), *groups], rest >> 7
    return bytes([rest | 0x40 * bool(groups), *groups])


def sal_members(columns, version, block):
    rows = [{"name": name, "channel": {"type": "Digital", "deviceChannel": n}} for n, name in enumerate(NAMES)]
    members = {"meta.json": json.dumps({"data": {"rowsSettings": rows}})}
    for number, column in enumerate(columns):
        edges = [*range(0, len(column), block), len(column)]
        data = struct.pack("<8si5xd16xBBqQ", b"<SALEAE>", version, 1e7, 0, 1, 77, len(edges) - 1)
        for first, end in pairwise(edges):
            runs = b"".join(run_bytes(len(list(run))) for _, run in groupby(column[first:end]))
            if version == 1:
                data += struct.pack("<QQ24xQ", first, end, len(runs)) + runs + struct.pack("<Q16xI", 1, column[first])
            else:
                data += struct.pack("<QQHQ", first, end, column[first], len(runs)) + runs
        members[f"digital-{number}.bin"] = data
    return members


def dsl_members(columns, block=100, version=3):
    packed = [np.packbits(column, bitorder="little").tobytes() for column in columns]
    count = -(-len(packed[0]) // block)
    header = f"[version]\nversion = {version}\n[header]\ntotal samples = {len(columns[0])}\ntotal blocks = {count}\n"
    header += "samplerate = 10 MHz\n" + "".join(f"probe{2 * n} = {name}\n" for n, name in enumerate(NAMES))
    blocks = {f"L-{2 * n}/{b}": data[b * block :][:block] for n, data in enumerate(packed) for b in range(count)}
    return {"header": header, **blocks}


def seen(report):
    return list(report.frames), report.violations, report.on_time_ps, report.worst_slack_ps, report.end_ps


@pytest.mark.slow
@settings(max_examples=15)
@given(st.integers(0, 2**32), st.sampled_from([1, 2]), st.sampled_from([5, 300, 10**6]), st.sampled_from([3, 1 << 16]))
def test_sal_and_dsl_read_as_the_same_samples_in_a_sigrok_file(tmp_path_factory, seed, version, block, batch):
    rng, folder = Random(seed), tmp_path_factory.mktemp("sessions")
    lengths = [1, 2, 3, 64, 65, 130, 200] + [8192, 8193, 20_000] * (block > 5)
    rows = np.repeat([[rng.randrange(2) for _ in NAMES] for _ in range(40)], rng.choices(lengths, k=40), axis=0)
    metadata = "[device 1]\nsamplerate=10 MHz\n" + "".join(f"probe{n + 1}={name}\n" for n, name in enumerate(NAMES))
    sr = write_zip(folder / "sr", {"metadata": metadata, "logic-1": (rows @ [1, 2, 4]).astype(np.uint8).tobytes()})
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(saleae, "BATCH_BYTES", batch)
        patch.setattr(dsview, "BLOCK_BYTES", 50 * batch)
        for members in (sal_members(rows.T.tolist(), version, block), dsl_members(rows.T, version=version + 1)):
            assert seen(check_capture("m66312", write_zip(folder / "c", members))) == seen(check_capture("m66312", sr))


SAL, DSL = sal_members(samples().T.tolist(), 2, 500), dsl_members(samples().T)


@pytest.mark.parametrize(
    ("members", "message"),
    [
        (SAL | {"digital-0.bin": b"<SALEAE>\x07" + SAL["digital-0.bin"][9:]}, "version 7 of Saleae's .sal format"),
        (SAL | {"digital-1.bin": SAL["digital-1.bin"][:-3]}, "truncated"),
        (SAL | {"digital-1.bin": SAL["digital-1.bin"][:-1] + b"\x01"}, "do not add up"),
        (SAL | {"meta.json": "[1]"}, "meta.json is damaged"),
        ({"meta.json": SAL["meta.json"], "analog-0.bin": ""}, "no digital channel"),
        (DSL | {"header": DSL["header"].replace("version = 3", "version = 9")}, "File > Export"),
        ({name: data for name, data in DSL.items() if name != "L-2/1"}, "L-2/1 is missing"),
        (DSL | {"L-0/1": b"1"}, "fewer samples"),
        ({"metadata": "[device 1]\ntotal analog=1\nanalog1=SDA", "analog-1-1-1": ""}, "analog channels only"),
        ({"[Content_Types].xml": ""}, "Save the sheet as CSV"),
    ],
)
def test_a_session_that_cannot_be_read_is_named(members, message, tmp_path):
    assert message in refused("check", "m66312", write_zip(tmp_path / "c", members))


@pytest.mark.parametrize("stated_blocks", [2, 500])
def test_a_dsview_session_saved_between_cursors(stated_blocks, tmp_path):
    header = re.sub(
        r"samples = \d+\ntotal blocks = \d+", f"samples = 400000\ntotal blocks = {stated_blocks}", DSL["header"]
    )
    members = dsl_members(samples().T[:, :1280]) | {"header": header}
    report = check_capture("m66312", write_zip(tmp_path / "c", members))
    assert (words(report), report.end_ps) == (list(WORDS), 127_900_000) and "between cursors" in report.notices[0]


def test_logic_1_sessions_are_named_with_the_export_step(tmp_path):
    (tmp_path / "c.logicdata").write_bytes(bytes(range(64)))
    assert "Export data" in refused("check", "m66312", tmp_path / "c.logicdata")


def test_gzip_and_standard_input(tmp_path, monkeypatch):
    (tmp_path / "c.gz").write_bytes(gzip.compress(PANEL.read_bytes()))
    assert seen(check_capture("m66312", tmp_path / "c.gz")) == seen(check_capture("m66312", PANEL))
    ran = shell(
        f"cat c.gz | {shlex.quote(sys.executable)} -m ledlatch_cli check m66312 --json - --html p.html", tmp_path
    )
    assert (ran.status, ran.json["certain_count"]) == (1, 2) and "standard input" in (tmp_path / "p.html").read_text()
    (tmp_path / "cut.gz").write_bytes((tmp_path / "c.gz").read_bytes()[:-30])
    assert "truncated" in refused("check", "m66312", tmp_path / "cut.gz")
    monkeypatch.setattr(capture_file, "MAX_BYTES", 5000)
    assert "limit of 5,000 bytes" in refused("check", "m66312", tmp_path / "c.gz")


def pasted(*arguments):
    """The report of the command that a refusal offers."""
    return ledlatch(*shlex.split(refused("check", *arguments, "--json").splitlines()[-1])[1:]).json


@pytest.mark.parametrize(
    ("heading", "form"),
    [("Data[Hex]", "{:X}"), ("Data", "{}"), ("Value", "0x{:04x}"), ("Data[Bin]", "{:08b}"), ("Data", "{:08b}")],
)
def test_all_channels_in_one_number(heading, form, tmp_path):
    numbers = [0] * 1500 + (samples() @ [16, 1, 8]).tolist()  # idle for longer than we look at first
    rows = (f"{n / 1e7:.9f}, {form.format(number)}" for n, number in enumerate(numbers))
    (tmp_path / "c").write_text("\n".join([f"Time[s], {heading}", *rows]))
    assert [frame["word"] for frame in pasted("m66312", tmp_path / "c")["frames"]] == list(WORDS)
    assert words(check_capture("m66312", tmp_path / "c", pins={"data": "4", "clock": "D0", "latch": "@3"})) == list(
        WORDS
    )


def volts(high_v, rows):
    """Noisy, with edges that take three samples and dither in the middle."""
    ramped = np.apply_along_axis(
        lambda column: np.convolve(np.pad(column, (2, 0), "edge"), [0.45, 0.1, 0.45], "valid"), 0, rows
    )
    return high_v * ramped + np.random.default_rng(1).uniform(-0.15, 0.15, rows.shape)


SCOPES = {
    "keysight": ("x-axis,1,2,3\nsecond,Volt,Volt,Volt", "{t:+.6E},{0:+.6E},{1:+.6E},{2:+.6E}"),
    "siglent": (
        "Record Length,Analog:9\nVertical Offset,0,0,0\nSource,CH1,CH2,CH3\nSecond,Volt,Volt,Volt",
        "{t:.11f},{0:.3f},{1:.3f},{2:.3f}",
    ),
    "rigol": ("X,CH1,CH2,CH3,Start,Increment,\nSequence,Volt,Volt,Volt,-1e-05,1e-07", "{n},{0:.2e},{1:.2e},{2:.2e},"),
    "newer rigol": ("CH1(V),CH2(V),CH3(V),t0 = -1e-05s, tInc = 1e-07,", "{0:.2e},{1:.2e},{2:.2e},,"),
    "tektronix": ("Model,MSO2024\nProbe Attenuation,1,1,1\n\nTIME,CH1,CH2,CH3", "{t:.6e},{0:.2f},{1:.2f},{2:.2f}"),
}


def write_scope(path, name, high_v):
    heading, form = SCOPES[name]
    rows = (form.format(*row, n=n, t=n / 1e7 - 1e-5) for n, row in enumerate(volts(high_v, samples())))
    path.write_text("\n".join([heading, *rows, ""]))
    return path


@pytest.mark.parametrize("name", SCOPES)
def test_an_oscilloscopes_volts_are_read_at_the_parts_thresholds(name, tmp_path):
    report = pasted("m66312", write_scope(tmp_path / "c.csv", name, 5))
    assert ([f["word"] for f in report["frames"]], report["verdict"]) == (list(WORDS), "clean")
    assert (report["frames"][0]["time_ns"], report["sample_rate_hz"]) == (27_200, 1e7)


def test_tektronix_files_of_one_channel_each(tmp_path):
    for number, column in enumerate(volts(5, samples()).T, 1):
        notes = ["Record Length,2500", "Sample Interval,1e-07", f"Source,CH{number}", *[","] * len(column)]
        rows = (f"{notes[n]},,{n / 1e7:.12f},  {value:.5f}," for n, value in enumerate(column))
        (tmp_path / f"F0001CH{number}.CSV").write_text("\n".join(rows))
    assert [frame["word"] for frame in pasted("m66312", tmp_path / "F0001CH2.CSV")["frames"]] == list(WORDS)


@pytest.mark.parametrize(
    ("name", "options", "found"),
    [
        ("m66312", {}, ["below_threshold"]),
        ("m66312", {"threshold_v": 2.4}, []),
        ("m66312", {"threshold_v": 4}, ["below_threshold"]),
    ],
)
def test_a_high_level_that_never_reaches_the_threshold(name, options, found, tmp_path):
    pins = {"data": "CH1", "clock": "CH2", "latch": "CH3"}
    report = check_capture(name, write_scope(tmp_path / "c", "rigol", 3.2), pins=pins, **options)
    assert (words(report), faults(report)) == (list(WORDS), found)
    low = check_capture("r8a66161", tmp_path / "c", pins=pins, vcc_v=3.3)
    assert low.corner == "3v3" and "below_threshold" not in faults(low)


@pytest.mark.parametrize(
    "names",
    [
        "MOSI SCK CS",
        "SER SRCLK RCLK",
        "DS SH_CP ST_CP",
        "DIN CLK LOAD",
        "SDI CLK LE",
        "data clock latch",
        "spi_mosi SPI_SCK CS#",
    ],
)
def test_the_usual_names_map_themselves_with_a_notice(part, names, tmp_path):
    board, table = Board(part).send(), part.table
    channels = dict(zip((table.data, table.clock, table.latch), names.split(), strict=True))
    report = board.check(tmp_path, channels)
    assert (words(report), report.verdict) == (board.words, "clean")
    assert all(f"{name} is {pin}" in report.notices[0] or name.lower() == pin for pin, name in channels.items())


def test_a_system_clock_is_not_taken_for_the_shift_clock(tmp_path):
    report = (
        Board("m66312").send().check(tmp_path, {"a": "mosi", "r_n": "clk", "cks": "sck", "oe_n": "cs", "ckl": "latch"})
    )
    assert (report.pins["cks"], report.pins["ckl"]) == ("sck", "latch")


@pytest.mark.parametrize("chips", [1, 3])
def test_nameless_channels_get_a_command_to_paste(part, chips, tmp_path):
    board = Board(part, chips).send()
    board.csv(tmp_path / "my c.csv", {pin: f"Channel {n}" for n, pin in enumerate(reversed(part.pins))})
    report = pasted(part.name, tmp_path / "my c.csv")
    assert ([frame["word"] for frame in report["frames"]], report["chain"]) == (board.words, chips)


def test_the_demo_shows_its_two_faults_on_every_part(part):
    ran = ledlatch("check", part.name, "--demo", "--json")
    assert (ran.status, ran.json["certain_count"], [h["name"] for h in ran.json["hints"]]) == (0, 1, ["frame_length"])
    assert "--demo" in refused("check", part.name)


def outcome(path, pins):
    ran = ledlatch("check", "m66312", path, "--json", *(f"--pin={pin}" for pin in pins))
    return ran.status, ran.out, ran.err


def damaged(text, rng):
    for _ in range(rng.choice((0, 0, 1, 2))):
        at = rng.randrange(len(text) // 2, len(text))
        text = text[:at] + rng.choice(["", *'0129,.-+e#bxz$" \n\t', "nan", "$dumpoff "]) + text[at + rng.randrange(2) :]
    return text


def random_vcd(rng):
    keys = rng.sample(["!", "#", "$", "b", "r1", "0", "b0", "x!", "long_key"], 5)
    declared = zip(keys, ("1", "1", "4", "1", "3"), ("a", "cks", "bus", "other", "more"), strict=True)
    words, time = [], rng.choice((0, 10**7, 10**13))
    for _ in range(120):
        time += rng.choice((0, 1, 40, 900))
        changes = [rng.choice("0101xZ") + key for key in (*keys[:2], keys[3])]
        changes += [f"b{''.join(rng.choices('0101xz', k=rng.randint(1, 4)))} {key}" for key in keys[1:3]] + [
            f"r1.5 {keys[4]}"
        ]
        words += [f"#{time}", *rng.sample(changes[: rng.choice((3, 3, 6))], 2)]
    head = "".join(f"$var wire {width} {key} {name} $end\n" for key, width, name in declared)
    return f"$timescale 1ns $end\n{head}$enddefinitions $end\n" + "".join(word + rng.choice("\n\n ") for word in words)


def random_csv(rng):
    form, delimiter, time = (
        rng.choice(["{:.9f}", "{:.15f}", "{:g}", "{:.6e}"]),
        rng.choice([",", ", ", ";", "\t"]),
        rng.choice((0, -500)),
    )
    rows = [["Time [s]", "a", "cks", "bus[2]", "other"]]
    for _ in range(120):
        time += rng.choice((10, 40, 900))
        rows.append([form.format(time / 1e9), *rng.choices("01", k=4)])
    return "".join(delimiter.join(row) + "\n" for row in rows)


@pytest.mark.slow
@pytest.mark.parametrize(
    ("write", "owner", "fast"), [(random_vcd, vcd_bulk.BulkParser, "parse"), (random_csv, csv_rows, "read_numbers")]
)
def test_the_bulk_parsers_equal_the_slow_ones_on_good_files_and_bad(write, owner, fast, tmp_path, monkeypatch):
    monkeypatch.setattr(text_source, "BLOCK_CHARACTERS", 300)
    original, results = getattr(owner, fast), []

    @settings(max_examples=80)
    @given(st.integers(0, 2**32))
    def compare(seed):
        (tmp_path / "c").write_text(damaged(write(rng := Random(seed)), rng))
        monkeypatch.setattr(owner, fast, lambda *given: results.append(original(*given)) or results[-1])
        quickly = outcome(tmp_path / "c", ["ckl=bus[2]"])
        monkeypatch.setattr(owner, fast, lambda *given: None)
        assert quickly == outcome(tmp_path / "c", ["ckl=bus[2]"])

    compare()
    assert 0.5 < np.mean([result is not None for result in results]) < 1


@pytest.mark.parametrize(("idle", "byte"), [("X", "hA5"), ("", "0xA5"), ("X", "165"), ("Idle", "Data: A5"), ("", "")])
@pytest.mark.parametrize("heading", ["{},DIO 0,DIO 1,DIO 2", "MOSI,SCK,CS,{}"], ids=["nameless", "named"])
def test_a_decoders_column_is_passed_over(idle, byte, heading, tmp_path):
    lines = ["Time [ns]," + heading.format("SPI MOSI")]
    for number, row in enumerate(samples()):
        cells = [str(level) for level in row]
        cells.insert(0 if heading[0] == "{" else 3, byte if row[2] else idle)
        lines.append(",".join([str(100 * number), *cells]))
    (tmp_path / "c").write_text("\n".join(lines))
    ran = ledlatch("check", "m66312", tmp_path / "c", "--json")
    if "DIO" in heading:
        ran = ledlatch(*shlex.split(ran.err.splitlines()[-1])[1:])
    assert [frame["word"] for frame in ran.json["frames"]] == list(WORDS)
