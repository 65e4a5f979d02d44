"""The picture and the refresh rate, for each wiring and each way of scanning. All of these boards work."""

import numpy as np
import pytest
from pytest import approx

from ledlatch.capture import check_capture
from ledlatch.capture.replay import engine
from ledlatch.display import get_display
from ledlatch.display.light import album, meter
from scanned_boards import MS, P10, US, Controller, Hub08, Hub75, Shield, bits_of, noise, patterns
from support import ledlatch


def shown(report):
    assert (report.verdict, [hint for hint in report.hints if hint.fault]) == ("clean", []), report.reasons
    return report.display


def only_picture(report):
    (picture,) = shown(report).pictures
    return picture


def own_display(folder, text):
    (folder / "own.toml").write_text(f'version = 1\nclock = "clk"\nlatch = "lat"\n{text}')
    return folder / "own.toml"


def test_digits_are_read_as_text_with_each_segments_duty(tmp_path):
    board = Shield().scan("12.34", 5).scan("-  5.", 5).set(10 * US)
    display = shown(board.check("mfshield", tmp_path))
    scan_ns = 4 * (MS + 34 * 250)
    assert [picture.text for picture in display.pictures] == display.texts == ["12.34", "-  5."]
    assert display.refresh_hz == approx(1e9 / scan_ns)
    assert [picture.end_ps - picture.start_ps for picture in display.pictures] == [5000 * scan_ns] * 2
    one_and_two_point = [[0, 1, 1, 0, 0, 0, 0, 0], [1, 1, 0, 1, 1, 0, 1, 1]]
    assert display.pictures[0].duty[:2] == approx(np.array(one_and_two_point) / 4)


def test_the_four_digit_module_reads_its_drivers_words(tmp_path):
    board = Controller("SCLK", "RCLK", DIO=0)
    for word in [0xF908, 0x2404, 0xB002, 0x9901] * 3:
        board.shift(DIO=bits_of(*divmod(word, 256))).pulse().set(MS)
    assert shown(board.check("digits4", tmp_path)).texts == ["12.34"]


def test_a_shape_that_is_no_character_is_a_question_mark(tmp_path):
    board = Shield()
    for digit, pattern in [*enumerate([0x49, 0x77, 0x00, 0x80])] * 3:
        board.send(pattern, 1 << digit, MS)
    assert shown(board.check("mfshield", tmp_path)).texts == ["?A  ."]


@pytest.mark.parametrize("together", [True, False])
def test_modules_side_by_side_may_be_scanned_together_or_in_turn(together, tmp_path):
    board, (left, right) = Shield(), np.reshape(patterns("12345678"), (2, 4)).tolist()
    for step in [*range(4 if together else 8)] * 3:
        selects = [1 << step] * 2 if together else [1 << step & 15, 1 << step >> 4]
        board.shift(data=bits_of(~left[step % 4] & 255, selects[0], ~right[step % 4] & 255, selects[1])).pulse().set(MS)
    picture = only_picture(board.check("mfshield", tmp_path, chips=2))
    assert (picture.text, picture.duty.max()) == ("12345678", approx(1 / 4 if together else 1 / 8))


@pytest.mark.parametrize("panels", [1, 3])
def test_p10(panels, tmp_path):
    image = noise(16, 32 * panels)
    picture = only_picture(P10().scan(image, 3).check("p10", tmp_path, chips=panels))
    assert picture.duty == approx(image / 4, rel=0.002)
    assert picture.bitmap == ["".join(".#"[pixel] for pixel in line) for line in image]


def test_hub08(tmp_path):
    image = noise(16, 64)
    assert only_picture(Hub08().scan(image, 3).check("hub08", tmp_path)).duty == approx(image / 16, rel=0.002)


@pytest.mark.parametrize("rows_within_planes", [False, True])
@pytest.mark.parametrize(
    ("name", "pins", "width", "chain"), [("32x32", "abcd", 32, 1), ("64x32", "abcd", 128, 2), ("64x64", "abcde", 64, 1)]
)
def test_grey_levels_come_out_of_the_bit_planes_in_either_order(name, pins, width, chain, rows_within_planes, tmp_path):
    image = noise(2 << len(pins), width, 3, levels=8)
    board = Hub75(pins).scan(image, planes=3, count=3, rows_within_planes=rows_within_planes)
    display = shown(board.check(f"hub75-{name}", tmp_path, chips=chain))
    (picture,) = display.pictures
    assert display.refresh_hz == approx(3e9 / board.now, rel=0.001)
    assert picture.duty == approx(image * 10 * US * 3 / board.now, rel=0.001)


@pytest.mark.parametrize("rows_within_planes", [False, True])
@pytest.mark.parametrize("start", [0, 0.1, 0.5, 0.8])
def test_a_picture_that_changes_with_every_scan_is_never_torn(start, rows_within_planes, tmp_path):
    board, images = Hub75(), [noise(32, 32, 3, levels=8, seed=seed) for seed in range(5)]
    for image in images:
        board.scan(image, planes=3, rows_within_planes=rows_within_planes)
    scan_ns = board.now / 5
    display = shown(board.check("hub75-32x32", tmp_path, from_s=start * scan_ns / 1e9, to_s=4.6 * scan_ns / 1e9))
    levels = [picture.duty * scan_ns / (10 * US) for picture in display.pictures]
    assert np.array(levels) == approx(np.array(images[bool(start) : 4]), rel=0.001)


@pytest.mark.parametrize("short_by", [500, 2 * US, 8 * US])
def test_a_last_scan_that_lacks_only_its_briefest_planes_is_left_out(short_by, tmp_path):
    board, images = Hub75(), [noise(32, 32, 3, levels=256, seed=seed) for seed in range(2)]
    for image, row, plane in [(image, row, 7 - plane) for image in images for row in range(16) for plane in range(8)]:
        board.show(image, row, plane, lit=US << plane)
    picture = only_picture(board.check("hub75-32x32", tmp_path, to_s=(board.now - short_by) / 1e9))
    assert (picture.duty * 255 / picture.duty.max()).round().tolist() == images[0].tolist()


@pytest.mark.parametrize("order", [(0, 1, 2, 3), (3, 2, 1, 0), (2, 3, 0, 1), (1, 3, 2, 0)])
def test_a_scan_starts_where_the_controller_changes_the_picture(order, tmp_path):
    board = Shield().scan("1999", order=order[2:]).scan("1999", 4, order=order).scan("2000", 4, order=order)
    assert shown(board.check("mfshield", tmp_path)).texts == ["1999", "2000"]


def test_a_pwm_made_of_equal_passes_is_one_picture(tmp_path):
    board, levels = Shield(), (8, 1, 4, 6)
    for step in [*range(8)] * 4:
        for digit, pattern in enumerate(patterns("1234")):
            board.send(pattern if step < levels[digit] else 0, 1 << digit, 100 * US)
    report = board.check("mfshield", tmp_path)
    assert only_picture(report).duty.max(axis=1) == approx(np.array(levels) / 32)
    assert (report.display.texts, report.display.refresh_hz) == (["1234"], approx(4e9 / board.now))


def test_a_driver_may_scan_the_segments_in_place_of_the_digits(tmp_path):
    board = Shield()
    for segment in [*range(8)] * 4:
        digits = sum((pattern >> segment & 1) << digit for digit, pattern in enumerate(patterns("18.07")))
        board.send(1 << segment, digits, 500 * US)
    report = board.check("mfshield", tmp_path)
    assert (only_picture(report).text, only_picture(report).duty.max()) == ("18.07", approx(1 / 8))
    assert report.display.refresh_hz == approx(4e9 / board.now)


def test_a_driver_may_skip_its_dark_digits(tmp_path):
    board = Shield().scan("   9", 40, order=[3]).scan("  10", 20, order=[2, 3]).scan("   9", 40, order=[3])
    assert shown(board.check("mfshield", tmp_path)).texts == ["   9", "  10", "   9"]


def test_the_latch_may_stay_open_across_the_change_of_row(tmp_path):
    image, board = noise(32, 32, 3), Hub75()
    for row in [*range(16)] * 3:
        board.load(image, row, 0).set(oe=1).set(lat=1).address(row, "abcd").set(oe=0).set(lat=0).set(50 * US)
    assert only_picture(board.check("hub75-32x32", tmp_path)).lit.tolist() == image.astype(bool).tolist()


def test_one_word_may_serve_every_row(tmp_path):
    image, board = np.tile(noise(1, 64), (16, 1)), Hub08()
    board.load(image, 0).pulse()
    for row in [*range(16)] * 3:
        board.set(oe=1).address(row, "abcd").set(oe=0).set(100 * US)
    assert only_picture(board.check("hub08", tmp_path)).duty == approx(image / 16, rel=0.002)


def test_a_lane_may_mix_parts_and_each_keeps_its_own_outputs(tmp_path):
    """The 74HC595 drives PNP transistors, so a 0 selects a row. The TPIC6B595s sink, so a 1 lights a column."""
    display = own_display(
        tmp_path,
        """lanes.data = ["sn74hc595", "2 tpic6b595"]
        select = {lines = "data[0..7]", active = "low"}
        matrix = {rows = "data[23..8]", active = "low"}""",
    )
    image, board = noise(8, 32), Controller(data=0)
    for row in [*range(8)] * 3:
        select = bits_of(~(1 << row) & 255)
        board.shift(data=[*image[row, :16], *select, *image[row, 16:], *select]).pulse().set(500 * US)
    assert only_picture(board.check(display, tmp_path, chips=2)).duty == approx(image / 8)


def test_rows_may_be_on_the_controllers_pins_or_in_a_chain_of_their_own(tmp_path):
    image = noise(3, 8)
    matrix = 'enable = "oe"\nlanes.data = "sn74hc595"\nmatrix = {rows = "data[7..0]", active = "high"}\n'
    on_pins, in_a_chain = Controller(data=0, oe=1, x=1, y=1, z=0), Controller(data=0, oe=1, rows=0, step=0)
    for row in [*range(3)] * 4:
        on_pins.shift(data=image[row]).set(oe=1).pulse().set(x=int(row != 0), y=int(row != 1), z=int(row == 2))
        in_a_chain.shift(data=image[row]).set(oe=1).shift("step", rows=bits_of(1 << row)).pulse()
        for board in (on_pins, in_a_chain):
            board.set(oe=0).set(2 * MS)
    display = own_display(tmp_path, matrix + 'select = {lines = "x y !z", active = "low"}')
    assert only_picture(on_pins.check(display, tmp_path)).duty == approx(image / 3, rel=0.01)
    rows = 'lanes.rows = {chips = "m66312", clock = "step"}\nselect = {lines = "rows[0..2]", active = "high"}'
    assert only_picture(in_a_chain.check(own_display(tmp_path, matrix + rows), tmp_path)).duty == approx(
        image / 3, rel=0.01
    )


def test_an_address_may_come_from_the_chain_in_any_order(tmp_path):
    display = own_display(
        tmp_path,
        """lanes.data = "2 sn74hc595"
        select = {address = "data[0..2]", order = "5..0"}
        digits = {segments = "data[8..14]", active = "high"}""",
    )
    board = Controller(data=0)
    for address, pattern in [*enumerate(patterns("654321"))] * 3:
        board.shift(data=bits_of(pattern, address)).pulse().set(MS)
    assert only_picture(board.check(display, tmp_path)).text == "123456"


STATIC = """enable = "oe"
lanes.data = "2 tpic6b595"
digits = {segments = ["data[8..15]", "data[0..7]"], active = "low"}"""


def test_digits_need_not_be_scanned_at_all(tmp_path):
    board = Controller(data=0, oe=0)
    for text in ("41", "42", "  ", "42"):
        board.shift(data=bits_of(*patterns(text))).pulse().set(100 * MS)
    display = shown(board.check(own_display(tmp_path, STATIC), tmp_path))
    assert (display.texts, display.refresh_hz, display.pictures[0].duty.max()) == (["41", "42", "  ", "42"], None, 1)


def test_and_may_be_dimmed_by_the_enable(tmp_path):
    board = (
        Controller(data=0, oe=0).shift(data=bits_of(*patterns("42"))).pulse().set(100 * MS).with_pwm("oe", 2 * MS, 0.25)
    )
    report = board.check(own_display(tmp_path, STATIC), tmp_path)
    assert (only_picture(report).text, report.display.refresh_hz) == ("42", approx(500))
    assert only_picture(report).duty.max() == approx(0.25, rel=0.01)


def test_an_open_drain_output_that_lights_when_it_floats_also_does_so_when_blanked(tmp_path):
    board = Controller(data=0, oe=0).shift(data=bits_of(0xF9, 0xF9)).pulse().set(100 * MS, oe=1).set(100 * MS)
    assert shown(board.check(own_display(tmp_path, STATIC.replace("low", "high")), tmp_path)).texts == ["11", "8.8."]


def test_a_change_of_brightness_is_a_new_picture(tmp_path):
    image = noise(32, 32, 3)
    board = Hub75().scan(image, count=3, unit=2 * US).scan(image, count=3, unit=8 * US)
    dim, bright = shown(board.check("hub75-32x32", tmp_path)).pictures
    assert bright.duty.max() > 1.5 * dim.duty.max() and bright.bitmap == dim.bitmap


def test_so_it_is_when_a_dark_word_takes_up_the_rest_of_each_digits_time(tmp_path):
    board = Shield()
    for lit in [800 * US] * 3 + [200 * US] * 3:
        for digit, pattern in enumerate(patterns("1234")):
            board.send(pattern, 1 << digit, lit - 8500).send(0, 1 << digit, MS - lit - 8500)
    assert [each.duty.max() for each in shown(board.check("mfshield", tmp_path)).pictures] == approx([0.2, 0.05])


def test_unknown_is_not_dark(tmp_path):
    board = Shield().scan("1234", 3)
    for _ in range(3):
        board.scan("1234", order=[0]).shift(data=["x", *bits_of(0xA4, 0xF2)[1:]]).pulse().set(MS).scan(
            "1234", order=[2, 3]
        )
    ran = ledlatch("check", "mfshield", board.vcd(tmp_path / "x.vcd"), "--json")
    known, unknown = ran.json["display"]["pictures"]
    assert (known["text"], unknown["text"], ran.json["verdict"]) == ("1234", "1?34", "inconclusive")
    assert unknown["duty"][1] == [0.25, 0.25, 0, 0.25, 0.25, 0, 0.25, None]


def test_an_unknown_address_makes_both_its_rows_unknown(tmp_path):
    board = Hub08().scan(np.ones((16, 64), int), 3)
    board.rows = {
        time: levels | ({"a": "x"} if levels["d"] and time > 4 * MS else {}) for time, levels in board.rows.items()
    }
    report = board.check("hub08", tmp_path)
    assert report.verdict == "inconclusive" and "some LEDs are unknown in the picture at" in report.reasons[0]
    assert [line[0] for line in report.display.pictures[-1].bitmap] == ["#"] * 8 + ["?"] * 8


def test_less_than_a_scan_is_not_clean_and_its_other_rows_are_unknown(tmp_path):
    report = Hub08().scan(np.ones((16, 64), int)).check("hub08", tmp_path, to_s=0.001)
    assert report.reasons == ["the record holds no whole scan"]
    assert [line[0] for line in report.display.pictures[0].bitmap] == ["#"] * 5 + ["?"] * 11


def test_exactly_one_scan_is_enough(tmp_path):
    image = noise(32, 32, 3, levels=4)
    board = Hub75().scan(image, planes=2)
    assert only_picture(board.check("hub75-32x32", tmp_path)).duty == approx(image * 10 * US / board.now, rel=0.001)


@pytest.mark.parametrize("rows_within_planes", [False, True])
def test_no_result_depends_on_the_chunks_or_the_windows(rows_within_planes, tmp_path, monkeypatch):
    board = Hub75("ab")
    for seed in range(6):
        board.scan(
            noise(8, 32, 3, levels=4, seed=seed), planes=2, count=seed + 8, rows_within_planes=rows_within_planes
        )
    text = ledlatch("displays", "hub75-32x32").out.replace("a b c d", "a b")
    (tmp_path / "small.toml").write_text(text)
    whole = shown(board.check(tmp_path / "small.toml", tmp_path))
    monkeypatch.setattr(engine, "CHUNK_ROWS", 211)
    monkeypatch.setattr(meter, "WINDOW_STATES", 300)
    cut = shown(board.check(tmp_path / "small.toml", tmp_path))
    assert len(whole.pictures) == 6 and cut.refresh_hz == approx(whole.refresh_hz)
    for one, other in zip(whole.pictures, cut.pictures, strict=True):
        assert (one.start_ps, one.end_ps) == (other.start_ps, other.end_ps) and one.duty == approx(other.duty)


def test_past_the_cap_the_first_pictures_and_the_last_are_kept(tmp_path, monkeypatch):
    monkeypatch.setattr(album, "MOST_PICTURES", 3)
    board = Shield()
    for number in range(1000, 1008):
        board.scan(str(number), 2)
    report = board.check(get_display("mfshield"), tmp_path)
    assert (report.display.texts, report.display.picture_count) == (["1000", "1001", "1007"], 8)
    assert "Of 8 pictures, only the first 2 and the last are kept" in " ".join(report.notices)


def test_the_real_panel_is_clean_before_its_junk(captures):
    display = shown(check_capture("hub75-32x32", captures / "hub75.sr", to_s=9.997e-3))
    assert round(display.refresh_hz, 1) == 226.4
    with_junk = check_capture("hub75-32x32", captures / "hub75.sr")
    assert (with_junk.verdict, round(with_junk.display.refresh_hz, 1)) == ("violated", 226.4)
