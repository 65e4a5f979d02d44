"""The user has the last word: on which hints count, and on which stretch of a file is judged."""

import pytest

from support import ledlatch, refused
from waveforms import Board, document, faults, words

pytestmark = pytest.mark.usefixtures("chunk_rows")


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


def with_junk_at_both_ends(part="sn74hc595"):
    """Returns the board, and the times in seconds between which it behaves."""
    board = Board(part).pulse().shift("101", half=10).pulse().shift("11").set(50_000)
    from_s = board.now * 1e-9
    to_s = board.send().now * 1e-9
    return board.set().shift("10101", half=10).pulse().set(), from_s, to_s


@pytest.mark.parametrize("part", ["sn74hc595", "m66313"])
def test_a_stretch_leaves_out_a_boot_and_an_analysers_junk(part, tmp_path):
    board, from_s, to_s = with_junk_at_both_ends(part)
    assert [board.check(tmp_path, **end).verdict for end in ({"from_s": from_s}, {"to_s": to_s})] == ["violated"] * 2
    report = board.check(tmp_path, from_s=from_s + 3e-9, to_s=to_s + 3e-9)  # between two samples
    assert (report.verdict, words(report)) == ("clean", board.words)
    assert (report.start_ps, report.end_ps) == (round(from_s * 1e12) + 3000, round(to_s * 1e12) + 3000)
    flags = ["--from", f"{from_s * 1e6:.3f}us", "--to", f"{to_s:.9f}", "--strict", "--html", tmp_path / "page.html"]
    ran = ledlatch("check", part, tmp_path / "board.csv", *flags)
    assert ran.status == 0 and "Only the stretch from" in ran.out


def test_what_came_before_the_stretch_still_sets_the_chips_state(tmp_path):
    board = Board("sn74hc595").send("10000001").shift("1100")
    from_ns = board.now
    latched_ns = board.shift("0010").set(latch=1).now
    report = board.set(latch=0).set(9000).check(tmp_path, from_s=from_ns * 1e-9)
    assert (report.verdict, [(frame.word, frame.clocks) for frame in report.frames]) == ("clean", [("11000010", 8)])
    assert report.on_time_ps[:2] == [(latched_ns - from_ns) * 1000, 10_000_000]


def test_the_first_frame_of_a_stretch_is_judged_if_its_start_is_known(tmp_path):
    board = Board("sn74hc595").send()
    from_s = board.now * 1e-9
    assert faults(board.send("1010101").send().check(tmp_path, from_s=from_s)) == ["frame_length"]


def test_a_recorded_output_is_compared_only_within_the_stretch(tmp_path):
    board = Board("sn74hc595", led="0").send("00000001")
    from_s = board.set(led=1).set().now * 1e-9
    board.send("00000011", "00000101")
    options = {"names": {name: name for name in board.levels}, "pins": {"q[0]": "led"}}
    assert [board.check(tmp_path, **options, from_s=start).verdict for start in (0, from_s)] == ["violated", "clean"]


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--from", "1s"], "ends at 134.000 us"),
        (["--to", "-1us"], "no data until 0"),
        (["--from", "2us", "--to", "1us"], "is not before --to"),
        (["--from", "1e30"], "within 26 days"),
        (["--to", "soon"], "cannot read"),
    ],
)
def test_an_empty_stretch_is_refused(flags, cause, tmp_path):
    assert cause in refused("check", "sn74hc595", Board("sn74hc595").send().csv(tmp_path / "c"), *flags)
