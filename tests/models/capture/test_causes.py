"""The hint names the true cause, and not its symptom."""

import pytest

from waveforms import Board, faults, words

pytestmark = pytest.mark.usefixtures("chunk_rows")


@pytest.fixture
def part(either_sort_of_part):
    return either_sort_of_part


def shift_after_the_rise(board, bits, delay):
    for bit in bits:
        board.set(clock=1).set(delay, data=bit).set(1000 - delay, clock=0)
    return board


@pytest.mark.parametrize(("delay", "rate"), [(0, 10e6), (2, 500e6), (10, 100e6), (100, 10e6), (300, 100e6)])
@pytest.mark.parametrize("idle", [None, "1"], ids=["keeps the last bit", "idles high"])
def test_spi_mode_1_is_named_at_any_rate(part, delay, rate, idle, tmp_path):
    board = Board(part)
    for word in board.words:
        shift_after_the_rise(board.set(20_000), word, delay)
        board.set(100, **({"data": idle} if idle else {})).pulse()
    assert faults(board.set().check(tmp_path, sample_rate_hz=rate)) == ["spi_mode"]


def test_spi_mode_2_is_named(part, tmp_path):
    board = Board(part, **{part.table.clock: "1"})
    for word in board.words:
        board.set(20_000, data=word[0])
        for following in word[1:] + word[-1]:
            board.set(clock=0).set(clock=1).set(10, data=following)
        board.pulse()
    assert faults(board.set().check(tmp_path)) == ["spi_mode"]


@pytest.mark.parametrize("delay", [10, 300])
def test_a_design_that_shifts_on_the_rise_but_sets_its_first_bit_up_is_clean(delay, tmp_path):
    board = Board("sn74hc595")
    for word in ("10100101", "00111100", "11000011"):
        shift_after_the_rise(board.set(20_000, data=word[0]), word[1:] + "0", delay).pulse()
    report = board.set().check(tmp_path)
    assert (report.verdict, words(report)) == ("clean", ["10100101", "00111100", "11000011"])


@pytest.mark.parametrize("ours_is_wrong", [False, True])
def test_only_our_own_words_count_for_the_mode_on_a_shared_bus(ours_is_wrong, tmp_path):
    board = Board("sn74hc595", rclk="1")
    senders = [board.shift, lambda bits: shift_after_the_rise(board, bits, delay=10)]
    for word in board.words:
        senders[not ours_is_wrong]("01010101" * 3).set(latch=0)
        senders[ours_is_wrong](word).set(latch=1)
    assert faults(board.set().check(tmp_path)) == ["spi_mode"] * ours_is_wrong


def press(board, bounces, **level):
    """A hand works a switch, whose contacts open again so many times."""
    ((pin, to),) = level.items()
    board.set(300_000_000, **level)
    for count in range(bounces):
        board.set(150_000 + 7000 * count, **{pin: 1 - to}).set(190_000, **level)
    return board


@pytest.mark.parametrize("bounces", [(2, 0), (0, 1), (7, 7)], ids=["on closing", "on opening", "a byte's worth"])
def test_contact_bounce_on_the_clock_is_called_that(part, bounces, tmp_path):
    board, opened = Board(part), int(part.table.latch_active)
    for bit in board.words[0]:
        press(press(press(board, 0, data=int(bit)), bounces[0], clock=1), bounces[1], clock=0)
    report = press(press(board, 0, latch=opened), 0, latch=1 - opened).set().check(tmp_path)
    assert faults(report) == ["contact_bounce"] and "bounce" in report.hints[0].text


def test_bounce_on_the_latch_alone_is_harmless(part, tmp_path):
    board, opened = Board(part), int(part.table.latch_active)
    for word in board.words:
        press(press(board.set(300_000_000).shift(word), 2, latch=opened), 1, latch=1 - opened)
    report = board.set().check(tmp_path)
    assert report.verdict == "clean" and "contact bounce" in " ".join(report.notices)


def test_slow_words_of_constant_data_are_not_bounce(part, tmp_path):
    board = Board(part)
    for _ in range(3):
        board.set(300_000_000).shift("0" * part.bits, half=200_000).set(300_000_000).pulse()
    report = board.set().check(tmp_path)
    assert report.verdict == "clean" and "bounce" not in " ".join(report.notices)


def test_a_capture_is_not_told_about_code(tmp_path):
    early = Board("sn74hc595")
    for word in early.words:
        early.set(100_000).shift(word[:3]).pulse().shift(word[3:])
    for board in (early, Board("sn74hc595").shift("1" * 9)):
        (hint,) = (hint for hint in board.check(tmp_path).hints if hint.fault)
        assert "SPI" not in hint.text and "an output" not in hint.text


def test_data_that_is_gated_with_the_clock_is_not_said_to_follow_it(tmp_path):
    board = Board("sn74hc595")
    for word in board.words:
        for bit in word:
            board.set(clock=1, data=bit).set(clock=0, data=0)
        board.pulse()
    assert faults(board.set().check(tmp_path)) == []
