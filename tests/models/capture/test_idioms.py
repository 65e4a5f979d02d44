"""Working idioms are clean, and the faults that look most like them are not."""

import pytest

from ledlatch import all_parts
from ledlatch.datasheet.function_table import opposite
from ledlatch.pin_names import roles
from waveforms import Board, faults, words

pytestmark = pytest.mark.usefixtures("chunk_rows")


@pytest.fixture
def part(either_sort_of_part):
    return either_sort_of_part


def assert_clean(report, note=""):
    assert report.verdict == "clean", (report.reasons, report.hints)
    assert note in " ".join(report.notices)


def with_channels(board, *extra):
    return {name: name for name in (*board.part.pins, *extra)}


@pytest.mark.parametrize("padding", ["00000000", "10100101", "1" * 16, "0110" * 20])
def test_constant_padding_is_clean(part, padding, tmp_path):
    board = Board(part, 3)
    report = board.send(*(padding + word for word in board.words)).check(tmp_path)
    assert_clean(report, "taken as padding")
    assert words(report) == board.words


def test_padding_is_found_though_the_capture_starts_within_it(part, tmp_path):
    board = Board(part)
    assert_clean(board.send("000" + board.words[0], *("0" * 8 + word for word in board.words)).check(tmp_path))


def test_a_still_picture_may_be_padded_but_not_pushed_out(part, tmp_path):
    word, blank = Board(part).words[0], "0" * part.bits
    assert_clean(Board(part).send(*[blank + word] * 3).check(tmp_path))
    for frames in ([word + blank] * 3, [word + word] * 3, [blank + word]):
        assert faults(Board(part).send(*frames).check(tmp_path)) == ["frame_length"]


def test_a_few_bits_of_padding_are_told_from_a_stray_clock(part, tmp_path):
    first_bit_is_dark = ["0" + word[1:] for word in Board(part).words * 4]
    assert_clean(Board(part).send(*("0" + word for word in first_bit_is_dark)).check(tmp_path))
    for stray in (lambda word: "0", lambda word: word[-1]):
        report = Board(part).send(*(word + stray(word) for word in first_bit_is_dark)).check(tmp_path)
        assert faults(report) == ["frame_length"]


def i2s(slots):
    board = Board("sn74hc595", 3)
    for left, right in slots:
        board.set(0, latch=1).shift(left).set(0, latch=0).shift(right)
    return board.set(0, latch=1).shift("00")


def test_a_word_select_marks_out_a_slot_only_if_the_word_fits_in_it(tmp_path):
    three = Board("sn74hc595", 3).words
    assert_clean(i2s((word + word[:8], "0" * 8 + word) for word in three).check(tmp_path), "had 32 clocks")
    report = i2s((word[:16], word[:16]) for word in three).check(tmp_path)
    assert faults(report) == ["frame_length"] and "3 with 32 (too many" in report.hints[0].text


def test_a_chaser_is_clean_but_one_stray_step_is_not(part, tmp_path):
    steps = ("1" + "0" * (part.bits - 1)) * 2
    assert_clean(Board(part).send(*steps).check(tmp_path), "chaser")
    assert_clean(Board(part).send(*Board(part).words * 4, *"10000").check(tmp_path), "chaser")
    assert faults(Board(part).send().send("1").send().send("1").check(tmp_path)) == ["frame_length"]


def test_a_chaser_that_has_not_filled_the_chain_shows_nothing_known(part, tmp_path):
    report = Board(part).send(*"1000").check(tmp_path)
    assert (report.verdict, faults(report)) == ("inconclusive", [])


def test_a_pause_between_bytes_is_not_a_latch_in_mid_word(part, tmp_path):
    paused, early = Board(part, 2), Board(part, 2)
    for word in paused.words:
        paused.shift(word[:8]).set(100_000).shift(word[8:]).pulse()
        early.set(100_000).shift(word[:8]).pulse().shift(word[8:])
    assert_clean(paused.set().check(tmp_path))
    assert faults(early.set().check(tmp_path)) == ["latch_mid_word"]


def test_an_interrupt_may_pause_a_word_anywhere(part, tmp_path):
    board = Board(part)
    for place, word in zip((1, 4, 7), board.words, strict=True):
        board.shift(word[:place]).set(100_000).shift(word[place:]).pulse()
    assert_clean(board.shift("0").check(tmp_path))


@pytest.mark.parametrize("padding", ["", "0" * 8])
def test_boards_may_share_a_bus_and_have_their_own_latches(part, padding, tmp_path):
    board = Board(part, other="0")
    for theirs, ours in zip(reversed(board.words), board.words, strict=True):
        board.shift(theirs).set(200, other=1).set(200, other=0).shift(padding + ours).pulse()
    assert_clean(board.set().check(tmp_path, with_channels(board, "other")), "padding" if padding else "by other")
    assert faults(board.check(tmp_path)) == ["frame_length"]  # without that channel it looks like a longer chain


def test_a_select_for_each_byte_does_not_hide_a_longer_chain(part, tmp_path):
    board = Board(part, other="1")
    for word in board.words:
        for _ in range(2):
            board.set(200, other=0).shift(word).set(200, other=1)
        board.pulse()
    assert faults(board.set().check(tmp_path, with_channels(board, "other"))) == ["frame_length"]


@pytest.mark.parametrize("count", [1, 3])
def test_a_chip_select_may_be_the_latch(part, count, tmp_path):
    resting = part.table.latch_active
    board = Board(part, **{part.table.latch: resting})
    for word in board.words[:count]:
        board.set(20_000, latch=opposite(resting)).shift(word).set(latch=resting)
    assert_clean(report := board.set(20_000).check(tmp_path))
    assert words(report)[-count:] == board.words[:count]


@pytest.mark.parametrize("is_tied", [False, True])
@pytest.mark.parametrize("chip", [part for part in all_parts() if part.table.transparent], ids=lambda part: part.name)
def test_a_latch_may_stay_open_if_the_outputs_are_blanked_while_shifting(chip, is_tied, tmp_path):
    table, enable = chip.table, roles(chip)["enable"]
    on, off = {enable: table.idle[enable]}, {enable: opposite(table.idle[enable])}
    board = Board(chip, **{table.latch: table.latch_active}, **off)
    for word in board.words:
        board.set(**off).shift(word).set(**on).set(9000, **off).set(9000, **on).set(9000)  # and dimmed
    ties = {table.latch: int(table.latch_active)} if is_tied else {}
    assert_clean(report := board.check(tmp_path, ties=ties), "leaves the latch open")
    assert words(report) == board.words
    assert faults(board.shift(board.words[0]).check(tmp_path, ties=ties)) == ["ghosting"]


def test_data_that_never_moves_gets_a_note(part, tmp_path):
    board = Board(part, **{part.table.data: "1"}).send(*["1" * part.bits] * 2)
    assert_clean(board.check(tmp_path), "never moves: every bit is 1")


def test_one_wrong_length_in_every_frame_is_not_blamed_on_the_analyser(part, tmp_path):
    board = Board(part, 2)
    report = board.send(*(word[2:] for word in board.words * 2)).check(tmp_path, sample_rate_hz=1e6)
    assert faults(report) == ["frame_length"]


def test_a_clock_that_rests_high_is_named(part, tmp_path):
    board = Board(part, **{part.table.clock: "1"})
    for word in board.words * 2:
        board.set(500_000).shift(word).pulse().set(clock=1)
    report = board.set().check(tmp_path)
    assert faults(report) == ["latch_mid_word"] and "rests high" in report.hints[0].text


def test_a_latch_in_mid_word_is_named_among_padded_words_too(part, tmp_path):
    board = Board(part)
    for word in board.words:
        board.set(100_000).shift("0" * 8 + word[:-3]).pulse().shift(word[-3:])
    assert faults(board.set().check(tmp_path)) == ["latch_mid_word"]


def test_a_walking_one_with_the_data_and_the_clock_swapped_is_no_chaser(part, tmp_path):
    board = Board(part).send(*(f"{2 << step % (part.bits - 2):0{part.bits}b}" for step in range(part.bits + 4)))
    names = {part.table.data: part.table.clock, part.table.clock: part.table.data, part.table.latch: part.table.latch}
    assert faults(board.check(tmp_path, names))[:1] == ["swapped_pins"]
