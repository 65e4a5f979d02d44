"""A broken board is never clean, and legal traffic always is, for every part and however the file is chunked."""

import pytest

from ledlatch import all_parts
from ledlatch.capture import check_capture
from ledlatch.datasheet.function_table import opposite
from ledlatch.pin_names import roles
from support import QUICK_PARTS, ledlatch, slow_unless
from waveforms import Board, document, faults, words

pytestmark = pytest.mark.usefixtures("chunk_rows")


@pytest.fixture(
    params=[slow_unless(part.name in QUICK_PARTS, part) for part in all_parts()], ids=lambda part: part.name
)
def part(request):
    return request.param


def blanked(part):
    return {roles(part)["enable"]: opposite(part.table.idle[roles(part)["enable"]])}


def assert_fault(report, *names, failed=False):
    assert (report.verdict, faults(report), report.failed) == ("inconclusive", list(names), failed), report.hints
    assert report.reasons and all(" at " in hint.text or "From" in hint.text for hint in report.hints if hint.fault)


@pytest.mark.parametrize("chips", [1, 3])
def test_plain_words_are_clean_though_the_outputs_are_on_from_the_start(part, chips, tmp_path):
    board = Board(part, chips).send()
    report = board.check(tmp_path)
    assert (report.verdict, report.reasons, report.failed, words(report)) == ("clean", [], False, board.words)


def test_starting_and_ending_in_mid_word_is_clean(part, tmp_path):
    assert Board(part).shift("101").pulse().send().shift("10").check(tmp_path).verdict == "clean"


def test_latching_a_word_again_is_clean(part, tmp_path):
    assert Board(part).pulse().send().pulse().check(tmp_path).verdict == "clean"


def test_enabling_only_after_the_last_word_is_clean(part, tmp_path):
    assert Board(part, **blanked(part)).send().set(**part.table.idle).set().check(tmp_path).verdict == "clean"


def test_a_shared_bus_is_clean(part, tmp_path):
    board = Board(part)
    for count, word in enumerate(board.words * 2):
        board.set(30_000).shift("11000011" * (count % 3)).send(word)
    assert board.check(tmp_path).verdict == "clean"
    if not part.table.transparent:  # a chip select for a latch
        board = Board(part, **{part.table.latch: "1"})
        for word in board.words:
            board.shift("11000011").set(latch=0).shift(word).set(latch=1)
        report = board.check(tmp_path)
        assert (report.verdict, words(report)) == ("clean", board.words) and "shared bus" in " ".join(report.notices)


def test_a_free_running_clock_and_a_multiplexed_display_are_clean(part, tmp_path):
    streaming, multiplexed = Board(part), Board(part)
    active, idle = part.table.latch_active, part.table.idle[part.table.latch]
    for word in streaming.words * 2:
        streaming.shift(word[:-1]).set(0, data=word[-1]).set(clock=1).set(400, latch=active).set(300, latch=idle)
        streaming.set(300, clock=0)
        multiplexed.shift(word).set(2_000_000).pulse()  # the next row is sent while this one shows
    assert [board.set().check(tmp_path).verdict for board in (streaming, multiplexed)] == ["clean"] * 2


def test_never_latched_exits_1(part, tmp_path):
    board = Board(part)
    assert_fault(board.shift("".join(board.words)).check(tmp_path), "never_latched", failed=True)
    assert ledlatch("check", part.name, tmp_path / "board.csv").status == 1
    assert (
        ledlatch("check", part.name, tmp_path / "board.csv", "--tie", f"latch={board.levels[part.table.latch]}").status
        == 0
    )


def test_a_clock_that_never_rises_exits_1(part, tmp_path):
    assert_fault(Board(part).set(data=1).pulse().pulse().check(tmp_path), failed=True)


def test_never_enabled(part, tmp_path):
    assert_fault(Board(part, **blanked(part)).send().check(tmp_path), "never_enabled")
    assert_fault(Board(part).set(**blanked(part)).send().check(tmp_path), "never_enabled")


def test_held_in_reset(part, tmp_path):
    if direct := part.table.direct:
        held = {direct.pin: direct.active}
        assert_fault(Board(part, **held).send().check(tmp_path), "held_in_reset")
        assert_fault(Board(part).send().set(**held).send().check(tmp_path), "held_in_reset")
        assert Board(part, **held).set(**part.table.idle).send().check(tmp_path).verdict == "clean"


def test_each_floating_pin_is_named(part, tmp_path):
    for pin in set(part.pins) - {part.table.clock, part.table.latch}:
        board = Board(part).send()
        for levels in board.rows.values():
            levels[pin] = "z"
        report = check_capture(part, board.vcd(tmp_path / "t.vcd"))
        assert_fault(report, "floating_pin")
        assert f": {pin} (first at" in report.hints[0].text


@pytest.mark.parametrize("swapped", [("clock", "latch"), ("data", "clock"), ("data", "latch")])
def test_swapped_pins_come_with_the_flags_that_fit(part, swapped, tmp_path):
    one, other = (roles(part)[role] for role in swapped)
    board = Board(part).send()
    for levels in board.rows.values():
        levels[one], levels[other] = levels[other], levels[one]
    report = board.check(tmp_path, waive=part.limits_ps())
    assert_fault(report, "swapped_pins")
    flags = report.hints[0].text.split("use ")[1].split(". ")[0].split()
    assert ledlatch("check", part.name, tmp_path / "board.csv", *flags, "--strict").status == 0


def test_a_latch_in_mid_word(part, tmp_path):
    board = Board(part)
    for word in board.words:
        board.set(100_000).shift(word[:2]).set(300, latch=part.table.latch_active)
        board.set(300, latch=part.table.idle[part.table.latch]).shift(word[2:])
    assert_fault(board.check(tmp_path), "latch_mid_word")


@pytest.mark.parametrize("pause", [2000, 1_000_000])
def test_an_inverted_latch(part, pause, tmp_path):
    table = part.table
    board = Board(part, **{table.latch: table.latch_active if table.transparent else "0"})
    for word in board.words:
        if table.transparent:
            board.shift(word).set(latch=board.closed).set(latch=board.open).set(pause)
        else:
            board.set(pause, latch=1).shift(word).set(latch=0)
    assert_fault(board.set(2 * pause).check(tmp_path), "latch_inverted", *["ghosting"] * table.transparent)


def test_latching_each_chip_of_a_chain(part, tmp_path):
    report = Board(part).send().send().check(tmp_path, chips=2)
    assert_fault(report, "frame_length")
    assert "once for the whole chain" in report.hints[0].text and "--chain 1" in report.hints[0].text


def test_a_longer_chain_is_not_taken_for_a_shared_bus(part, tmp_path):
    board = Board(part)
    for word in board.words:
        board.shift(word).send(word)
    assert_fault(report := board.check(tmp_path), "frame_length")
    assert "--chain 2" in report.hints[0].text


def test_one_short_word_is_not_clean_even_after_a_reset(tmp_path):
    assert_fault(Board("m66312").set(r_n=0).set(r_n=1).send("1010101").check(tmp_path))


def test_undersampling_is_not_blamed_on_ringing(part, tmp_path):
    board = Board(part).send().send().send()
    times = sorted(board.rows)
    board.rows = {t: board.rows[max(u for u in times if u <= t)] for t in range(0, board.now, 1300)}
    assert faults(board.check(tmp_path, sample_rate_hz=1e9 / 1300))[:1] == ["undersampled"]


@pytest.mark.parametrize("names", [("OE", "R"), ("G", "SRCLR"), ("/OE", "MR#"), ("Blank", "reset"), ("nOE", "CLR_N")])
def test_channels_that_look_like_an_assumed_pin_are_used(names, tmp_path):
    channels = {"a": "a", "cks": "cks", "ckl": "ckl", "oe_n": names[0], "r_n": names[1]}
    report = Board("m66312", oe_n="1", r_n="0").send().check(tmp_path, channels)
    assert_fault(report, "held_in_reset", "never_enabled")
    assert report.pins == channels and not any(report.on_time_ps)


def test_a_lookalike_that_cannot_be_trusted_gets_a_notice(tmp_path):
    report = Board("m66503a").send().check(tmp_path, {"a": "a", "cks": "cks", "le": "le", "oeb": "OE#"})
    assert report.pins["oeb"] == "assumed 1" and "OE# might be oeb" in report.notices[0]
    trace = Board("m66312", r_n="1").send().vcd(tmp_path / "t.vcd")
    trace.write_text(trace.read_text().replace("r_n $end", "rst $end").replace("1r_n", "0r_n"))
    report = check_capture("m66312", trace)
    assert report.verdict == "clean" and "rst might be r_n" in report.notices[0]


def test_a_grounded_enable_gets_a_note_on_power_up(tmp_path):
    report = Board("m66312").send().check(tmp_path, {pin: pin for pin in ("a", "cks", "ckl")})
    assert report.verdict == "clean" and any("oe_n grounded" in text and "garbage" in text for text in report.notices)


@pytest.mark.parametrize(("levels", "verdict"), [({}, "clean"), ({"oe_n": "1"}, "inconclusive")])
def test_terminal_json_html_and_python_give_one_verdict_and_strict_exits_on_it(levels, verdict, tmp_path):
    report = Board("m66312", **levels).send().check(tmp_path)
    ran = ledlatch("check", "m66312", tmp_path / "board.csv", "--html", tmp_path / "page.html")
    assert report.verdict == document(report)["verdict"] == verdict and f"Result: {verdict}" in ran.out
    assert f'class="verdict {verdict}"' in (tmp_path / "page.html").read_text()
    assert (ran.status, ledlatch("check", "m66312", tmp_path / "board.csv", "--strict").status) == (
        0,
        verdict != "clean",
    )
