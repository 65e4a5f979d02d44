"""The display in the HTML report, in headless Chromium."""

import numpy as np

from ledlatch.capture.report import html_player
from scanned_boards import MS, Hub75, Shield, noise
from support import in_a_browser, ledlatch

TOP_OF_LAST_DIGIT = (12 + 3 * 76 + 37, 12 + 16)


def screen_at(page, x, y):
    return page.evaluate(f"[...$('screen').getContext('2d').getImageData({x}, {y}, 1, 1).data.slice(0, 3)]")


def counter(folder):
    return Shield().scan("12.34", 25).scan("12.35", 15).check("mfshield", folder)


@in_a_browser
def test_a_click_on_the_waveform_shows_the_picture_of_that_time(visit, tmp_path):
    page = visit(counter(tmp_path))
    page.wait_for_selector("#player")
    assert page.is_hidden("#still") and 'picture 1 of 2, "12.34"' in page.inner_text("#shown")
    assert screen_at(page, *TOP_OF_LAST_DIGIT) == [38, 37, 40]
    x = page.evaluate(f"xOf({130_000 * MS})")
    page.click("#pins", position={"x": x, "y": 60})
    assert page.inner_text("#shown").endswith('picture 2 of 2, "12.35"')
    assert screen_at(page, *TOP_OF_LAST_DIGIT) == [255, 48, 32]
    under_the_playhead = page.evaluate("[...$('pins').getContext('2d').getImageData(xOf(playhead), 30, 1, 1).data]")
    assert under_the_playhead[:3] == [31, 111, 235] and abs(page.evaluate("xOf(playhead)") - x) < 1.5


@in_a_browser
def test_it_plays_to_the_end_and_the_waveform_follows(visit, tmp_path):
    page = visit(counter(tmp_path))
    page.wait_for_selector("#player")
    for _ in range(4):
        page.click("#zoom-in")
    page.select_option("#speed", "1")
    page.click("#play")
    page.wait_for_selector("#shown:has-text('12.35')")
    page.wait_for_selector("#play:text-is('Play')")
    assert page.evaluate("view[0] <= playhead && playhead <= view[1] && view[0] > 0.8 * data.span")
    page.click("#picture-before")
    assert '"12.34"' in page.inner_text("#shown") and page.evaluate("view[0] <= playhead")


@in_a_browser
def test_a_panel_is_drawn_pixel_by_pixel_beside_all_its_signals(visit, tmp_path):
    image = noise(32, 32, 3)
    page = visit(Hub75().scan(image, count=2).check("hub75-32x32", tmp_path))
    page.wait_for_selector("#player")
    centre = "$('screen').getContext('2d').getImageData(26 + 28 * (n % 32), 26 + 28 * (n >> 5), 1, 1).data"
    drawn = page.evaluate(f"[...Array(1024).keys()].map((n) => [...{centre}.slice(0, 3)])")
    assert (np.reshape(drawn, image.shape) > 200).tolist() == image.astype(bool).tolist()
    assert page.evaluate("data.pins.map((pin) => pin.name).join(' ')") == "r1 g1 b1 r2 g2 b2 clk lat oe a b c d"


@in_a_browser
def test_a_finding_is_a_mark_that_shows_its_picture(visit, tmp_path):
    page = visit(Shield().scan("1234", 25).scan("1234", order=[0]).set(50 * MS).check("mfshield", tmp_path))
    page.wait_for_selector("#player")
    page.click("#marks tr:has-text('scan_stalled')")
    assert page.inner_text("#shown").endswith('"1   "')


def test_the_page_says_what_it_leaves_out_and_a_files_words_stay_text(tmp_path, monkeypatch):
    monkeypatch.setattr(html_player, "PICTURE_BYTES", 1)
    monkeypatch.setattr(html_player, "_BATCH_LEDS", 1)
    (mine := tmp_path / "<b>.toml").write_text('note = "</script><i>"\n' + ledlatch("displays", "mfshield").out)
    Shield().scan("12.34", 3).scan("12.35", 3).check(mine, tmp_path).write_html(tmp_path / "page.html")
    page = (tmp_path / "page.html").read_text()
    assert "Only the first 1 of 2 pictures are played" in page and 'alt="12.3' in page
    assert "<i>" not in page and "through &lt;b&gt;" in page and page.count("</script>") == 2
