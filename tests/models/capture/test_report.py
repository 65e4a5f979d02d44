"""The HTML report, as a file and in headless Chromium."""

import re
import zipfile

import numpy as np
import pytest

from ledlatch.capture import check_capture
from ledlatch.capture.replay import engine
from ledlatch.capture.report import html_page
from support import PANEL, in_a_browser
from waveforms import Board

AMBER, DARK, INK = [255, 176, 32], [24, 26, 33], [29, 35, 48]


def colour(page, canvas, time_ps, y):
    return page.evaluate(
        f"[...$('{canvas}').getContext('2d').getImageData(xOf({time_ps}), {y}, 1, 1).data.slice(0, 3)]"
    )


def test_the_page_is_self_contained_and_names_stay_text(tmp_path):
    capture = tmp_path / "<i>&.csv"
    capture.write_text(PANEL.read_text().replace("MOSI", "</script><b>alert(1)"))
    check_capture("m66312", capture, pins={"a": "@0"}).write_html(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "<b>alert" not in page and "<i>" not in page and "&lt;b&gt;alert(1)" in page and page.count("</script>") == 2
    assert page.count("a changed 20 ns before cks rose") == 2 and "-30 ns" in page and "left-out" not in page
    assert page.count("src=") == page.count('src="data:image/png') == 1 and not re.search("href|http:|https:", page)


def test_the_picture_adds_up_to_the_on_time(monkeypatch, tmp_path):
    drawn = []
    monkeypatch.setattr(engine, "CHUNK_ROWS", 50)
    monkeypatch.setattr(html_page, "overview_png", lambda lit, unknown: drawn.append(lit))
    report = check_capture("m66312", PANEL)
    report.write_html(tmp_path / "page.html")
    assert drawn[0].mean(axis=1) * report.end_ps == pytest.approx(report.on_time_ps, rel=1e-4)


@in_a_browser
def test_zooming_and_panning(visit):
    page = visit(check_capture("m66312", PANEL))
    assert page.inner_text("#range") == "0 ns to 116.0 µs"
    page.click("#zoom-in")
    assert page.evaluate("view") == [29e6, 87e6]
    box = page.locator("#pins").bounding_box()
    page.mouse.move(box["x"] + 600, box["y"] + 60)
    page.mouse.down()
    page.mouse.move(box["x"] + 400, box["y"] + 60, steps=4)
    page.mouse.up()
    start, end = page.evaluate("view")
    assert start > 35e6 and end - start == pytest.approx(58e6)
    page.mouse.wheel(0, -200)
    page.wait_for_timeout(300)
    assert page.evaluate("view[1] - view[0]") == pytest.approx(29e6)


@in_a_browser
def test_a_click_on_a_mark_shows_its_waveform(visit):
    page = visit(check_capture("m66312", PANEL))
    page.click("#pins", position={"x": page.evaluate("xOf(36.4e6)"), "y": 26})
    assert "setup_a_cks at 36.400 us: a changed 20 ns before cks rose" in page.inner_text("#caption")
    assert page.evaluate("view") == [36.18e6, 36.6e6]
    # Data is the top trace: low before it changes, high after.
    assert [colour(page, "pins", time_ps, 40) == INK for time_ps in (36.37e6, 36.43e6)] == [False, True]
    # The word before is 0x60.
    assert [colour(page, "leds", 36.5e6, 14 * led + 7) for led in (4, 5, 6, 7)] == [DARK, AMBER, AMBER, DARK]
    page.click("#marks tr:has-text('odd frame')")
    assert "7 clocks; the chain takes 8" in page.inner_text("#caption")


@in_a_browser
def test_words_are_in_hex_for_each_chip_and_glitches_are_marked(visit, tmp_path):
    board = Board("r8a66161", 2).send("1010", *[f"{0xBEEF0100 + n:032b}" for n in range(25)])
    page = visit(board.set(clock=1).set(10, clock=0).set().check(tmp_path))
    assert page.locator("#frames span").all_inner_texts()[:4] == ["xxxx", "xxxA", "BEEF", "0100"]
    assert "glitch on cks" in page.inner_text("#marks")
    page.click("#later")
    assert page.locator("#frames span").all_inner_texts()[-2:] == ["BEEF", "0118"]
    assert colour(page, "leds", 1e9, 16 * 14) not in (DARK, AMBER)  # the line between the chips


def random_words(path, frames, bits):
    """At four samples a bit. One data change in the last frame comes with the clock."""
    data = np.random.default_rng(1).integers(0, 2, (frames, bits, 1), np.uint8)
    samples = np.pad((data | np.array([0, 0, 2, 2], np.uint8)).reshape(frames, -1), ((0, 0), (0, 4)))
    samples[:, -3:-1] = 4
    samples[-1, 4:6] ^= 1
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED, compresslevel=1) as archive:
        archive.writestr("metadata", "[device 1]\nsamplerate=4 MHz\nprobe1=data\nprobe2=clock\nprobe3=latch\n")
        archive.writestr("logic-1", samples.tobytes())
    return path


@pytest.mark.slow
@in_a_browser
@pytest.mark.parametrize(("name", "chips", "frames"), [("m66312", 1, 100_000), ("m66313", 64, 1500)])
def test_a_large_report_stays_under_5_mb_and_says_what_it_left_out(name, chips, frames, visit, tmp_path):
    bits = chips * (8 if name == "m66312" else 32)
    capture = random_words(tmp_path / "c.sr", frames, bits)
    report = check_capture(name, capture, chips=chips, pins={"latch": "latch" if bits == 8 else "!latch"})
    page = visit(report)
    assert (tmp_path / "page.html").stat().st_size < 5_000_000
    assert page.evaluate("frameTimes.length") == frames
    assert ("Hatched" in page.inner_text("body")) == page.evaluate(
        "tiles.some((t, n) => t.end < (tiles[n + 1]?.start ?? data.span))"
    )
    page.click("#marks tr")
    assert page.evaluate("Boolean(tileAt(view[0]) && tileAt(view[1]))")
    assert (
        "".join(page.locator("#frames tr:last-child span").all_inner_texts())
        == f"{int(report.frames[-1].word, 2):0{bits // 4}X}"
    )
