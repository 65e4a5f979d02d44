"""The commands, with a display: the terminal, the JSON and the images."""

import numpy as np
import pytest
from PIL import Image, ImageSequence

from ledlatch.capture import check_capture
from ledlatch.display import all_displays
from ledlatch_cli import display_drawing
from scanned_boards import P10, Hub75, Shield, noise
from support import PANEL, ledlatch, refused


@pytest.fixture
def counter(tmp_path):
    return Shield().scan("12.34", 25).scan("12.35", 15).vcd(tmp_path / "counter.vcd")


def test_each_built_in_display_is_listed_and_its_copy_is_the_same_display(tmp_path):
    listed = ledlatch("displays", "--json").json["displays"]
    assert [each["name"] for each in listed] == [each.name for each in all_displays()]
    for each in listed:
        assert each["summary"] in ledlatch("displays").out
        (copy := tmp_path / f"{each['name']}.toml").write_text(ledlatch("displays", each["name"].upper()).out)
        assert ledlatch("displays", copy, "--json").json == each


def test_the_terminal_gives_digits_as_text_and_draws_them(counter):
    out = ledlatch("check", "mfshield", counter).out
    assert "2 pictures, refreshed at 247.9 Hz" in out and '"12.34"' in out and '"12.35"' in out
    assert "\n       _   _\n    |  _|  _| |_|\n    | |_ . _|   |\n" in out


def test_the_terminal_draws_a_matrix_in_strips_that_fit(tmp_path):
    image = noise(16, 64)
    out = ledlatch("check", "p10", P10().scan(image, 2).vcd(tmp_path / "t.vcd"), "--chain", 2, columns=42).out
    lines = ["".join(".#"[pixel] for pixel in line) for line in image]
    for strip in (slice(0, 40), slice(40, 64)):
        assert "".join(f"  {line[strip]}\n" for line in lines) in out


def test_colours_are_letters_in_a_pipe_and_half_blocks_on_a_terminal(tmp_path, monkeypatch):
    image = np.zeros((32, 32, 3), int)
    image[0, :4], image[1, 0] = [(7, 0, 0), (7, 7, 0), (0, 0, 1), (7, 7, 7)], (0, 7, 0)
    path = Hub75().scan(image, planes=3, count=2).vcd(tmp_path / "t.vcd")
    assert "\n  RYbW....." in ledlatch("check", "hub75-32x32", path).out
    monkeypatch.setattr(display_drawing, "_has_colours", lambda: True)
    assert "\n  \x1b[38;2;255;0;0;48;2;0;255;0m▀" in ledlatch("check", "hub75-32x32", path).out


def test_the_json_has_every_duty_of_every_picture(tmp_path):
    board = Hub75()
    for seed in (1, 2):
        board.scan(noise(32, 32, 3, levels=8, seed=seed), planes=3, count=2)
    path = board.vcd(tmp_path / "t.vcd")
    listed, shown = (
        ledlatch("check", "hub75-32x32", path, "--json").json["display"],
        check_capture("hub75-32x32", path).display,
    )
    assert (listed["refresh_hz"], listed["picture_count"]) == (shown.refresh_hz, 2)
    for entry, picture in zip(listed["pictures"], shown.pictures, strict=True):
        assert list(entry) == ["start_ns", "end_ns", "duty"] and entry["end_ns"] == picture.end_ps / 1000
        assert np.array(entry["duty"]) == pytest.approx(picture.duty, abs=1e-8)
    assert "display" not in ledlatch("check", "m66312", PANEL, "--json").json


def test_a_steady_led_has_a_duty_of_1(tmp_path):
    path = Shield().send(0x01, 0b0001, 10**8).vcd(tmp_path / "t.vcd")
    (picture,) = ledlatch("check", "mfshield", path, "--json").json["display"]["pictures"]
    assert picture["duty"] == [[1, 0, 0, 0, 0, 0, 0, 0], *[[0] * 8] * 3]


def test_a_png_has_a_dot_for_each_led(tmp_path):
    image = noise(32, 32, 3)
    ran = ledlatch(
        "check", "hub75-32x32", Hub75().scan(image, count=2).vcd(tmp_path / "t.vcd"), "--image", tmp_path / "p.PNG"
    )
    assert f"Wrote {tmp_path / 'p.PNG'}" in ran.out
    pixels = np.asarray(Image.open(tmp_path / "p.PNG"))
    margin, pitch = 12, 24
    centres = pixels[margin + pitch // 2 : -margin : pitch, margin + pitch // 2 : -margin : pitch]
    assert (centres > 200).tolist() == image.astype(bool).tolist()
    assert pixels[margin::pitch, margin::pitch].max() < 128  # between the dots


def test_a_gif_plays_the_pictures_in_their_own_time(counter, tmp_path):
    assert ledlatch("check", "mfshield", counter, "--image", tmp_path / "c.gif").status == 0
    frames = [
        (frame.info["duration"], np.asarray(frame.convert("RGB")))
        for frame in ImageSequence.Iterator(Image.open(tmp_path / "c.gif"))
    ]
    top_of_last_digit = (12 + 16, 12 + 3 * 76 + 37, 0)
    assert [(length_ms, pixels[top_of_last_digit] > 200) for length_ms, pixels in frames] == [(100, False), (60, True)]


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("check mfshield FILE --image x.jpg", "must end in .png, or in .gif"),
        ("check mfshield FILE --image x.png --html x.png", "--html and --image name the same file"),
        ("check mfshield FILE --part nothing", 'unknown part "nothing"'),
        ("check mfshield FILE --pin oe=latch", 'unknown mfshield signal "oe". Choose from: data, clock, latch'),
        ("check mfshield FILE --pin data=data --pin ser=data", "signal data is given twice"),
        ("check mfshield FILE --chain 300", "has 1,200 rows; the limit is 1,024"),
        ("check mfshield --demo", "--demo takes a part"),
        ("check hub75-32x32 FILE --pin data=x", "Name one: r1, g1"),
        ("check hub75-32x32 FILE --tie address=0", "one by one"),
        ("check hub75 FILE", "Or a display: digits4"),
        ("check absent.toml FILE", "cannot read absent.toml"),
        ("check sn74hc595 FILE --image x.png", "--image needs a display"),
        ("check sn74hc595 FILE --part m66312", "--part needs a display"),
        ("firmware hub75-32x32 FILE --board mega", "with --pin g1=PIN --pin b1=PIN"),
        ("firmware mfshield FILE --mcu attiny85 --clock 8MHz", "--pin data=PIN --pin clock=PIN --pin latch=PIN"),
        ("displays sn74hc595", 'unknown display "sn74hc595"'),
        ("budget p10", "p10 is a display"),
    ],
)
def test_bad_input_is_refused_and_writes_nothing(arguments, message, counter, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    assert message in refused(*arguments.replace("FILE", counter.name).split())
    assert list(tmp_path.iterdir()) == [counter]


def test_a_report_does_not_overwrite_the_display_file(counter, tmp_path):
    (mine := tmp_path / "mine.toml").write_text(ledlatch("displays", "mfshield").out)
    assert "would overwrite" in refused("check", mine, counter, "--html", mine)


def test_a_mistake_in_a_file_stays_one_line_on_a_narrow_terminal(counter, tmp_path):
    (mine := tmp_path / "mine.toml").write_text(ledlatch("displays", "mfshield").out.replace("0..3", "0..30"))
    ran = ledlatch("check", mine, counter, columns=40)
    cause = "select.lines: there is no data[30]: that lane's outputs count from 0 to 15"
    assert (ran.status, ran.err) == (2, f"error: {mine}: {cause}\n")
