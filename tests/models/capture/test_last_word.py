"""The user has the last word: on which hints count, and on which stretch of a file is judged."""

import pytest

from ledlatch.capture.replay import engine
from support import ledlatch, refused
from waveforms import Board, document, faults, words


@pytest.fixture(autouse=True, params=[23, 1 << 17], ids=["chunked", "whole"])
def chunk_rows(request, monkeypatch):
    monkeypatch.setattr(engine, "CHUNK_ROWS", request.param)


def with_frames_of(length):
    board = Board("sn74hc595", 2)
    return board.send(*((word * 2)[:length] for word in board.words))


def with_an_inverted_latch():
    board = Board("sn74hc595")
    for word in board.words:
        board.set(100_000, latch=1).shift(word).set(latch=0)
    return board.set(200_000)


@pytest.mark.parametrize(
    ("hint", "board"),
    [
        ("frame_length", with_frames_of(14)),
        ("frame_length", with_frames_of(32)),
        ("latch_inverted", with_an_inverted_latch()),
        ("never_enabled", Board("sn74hc595", oe_n="1").send()),
        ("ghosting", Board("stp16cp05").send().set(latch=1).shift("1" * 16).set(latch=0)),
    ],
)
def test_a_waived_hint_is_listed_and_no_longer_bars_clean(hint, board, tmp_path):
    assert faults(board.check(tmp_path)) == [hint]
    report = board.check(tmp_path, waive=hint.upper())
    assert report.verdict == "clean"
    assert {"name": hint, "text": report.hints[0].text, "fault": False, "waived": True} in document(report)["hints"]
    flags = ["--chain", board.chips, "--waive", hint, "--strict", "--html", tmp_path / "page.html"]
    ran = ledlatch("check", board.part.name, tmp_path / "board.csv", *flags)
    assert ran.status == 0 and f"Waived ({hint}): " in ran.out and "Waived hint" in (tmp_path / "page.html").read_text()


def test_a_waived_hint_hides_no_other(tmp_path):
    board = Board("sn74hc595").send().set(srclr_n=0).send().set(srclr_n=1).send("101", "101")
    assert faults(board.check(tmp_path)) == ["held_in_reset"]
    assert faults(board.check(tmp_path, waive=["held_in_reset"])) == ["frame_length"]


def test_no_waiver_makes_a_capture_clean_in_which_nothing_was_latched(tmp_path):
    report = Board("sn74hc595").shift("1" * 24).check(tmp_path, waive=["never_latched", "frame_length"])
    assert (report.verdict, report.failed, words(report)) == ("inconclusive", True, [])


def test_an_unknown_name_gets_the_rules_and_the_hints():
    error = refused("check", "--demo", "--waive", "frame_lenght")
    assert "hold_ser_srclk" in error and "frame_length" in error and "crash" not in error
