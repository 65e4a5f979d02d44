"""A display's pictures in the terminal."""

import os
import sys

import numpy as np

from ledlatch.display import Display, DisplayReport, Picture, look
from ledlatch.display.arrays import Array, has_a_flag
from ledlatch.display.light.finding import percent
from ledlatch.units import counted, format_duration, format_time

from .output import say, table
from .wrapping import columns_of

SHOWN_PICTURES = 8
#: A picture that is wider than the terminal goes on in strips below, until it has taken this many lines.
_MOST_LINES = 140
#: Three lines for a digit. Each letter stands for its segment, and p for the point.
_DIGIT_LINES, _SEGMENT_LETTERS = (" a  ", "fgb ", "edcp"), "abcdefgp"
_STROKES = dict(zip(_SEGMENT_LETTERS, "_||_||_.", strict=True))
#: From the dimmest LED that is lit at all to the brightest.
_SHADES = "-+*#"
#: By the colours that stand out: red counts 1, green 2 and blue 4.
_HUES = ".RGYBMCW"


def show_display(shown: DisplayReport) -> None:
    display, picture = shown.display, shown.main_picture
    refresh = f"refreshed at {shown.refresh_hz:,.1f} Hz" if shown.refresh_hz else "not scanned"
    say(f"\n{counted(shown.picture_count, 'picture')}, {refresh}")
    if display.kind == "digits":
        _list_texts(shown)
    which = "The picture" if shown.picture_count == 1 else "The longest"
    say(f"\n{which}, from {format_time(picture.start_ps)}, for {format_duration(picture.end_ps - picture.start_ps)}:")
    if display.kind == "digits" and not picture.duty.any():
        say("  all dark")
    elif display.kind == "digits":
        _print_in_strips(_digit_cells(picture), cell_width=len(_DIGIT_LINES[0]))
    elif _has_colours():
        _print_in_strips(_coloured_cells(display, picture), cell_width=1)
    else:
        _print_in_strips(_lettered_cells(display, picture), cell_width=1)
    if unknown := int(np.count_nonzero(np.isnan(picture.duty))):
        say(f"Unknown, and drawn grey or as ?: {counted(unknown, 'LED')}.")


def _list_texts(shown: DisplayReport) -> None:
    rows = []
    for picture in shown.pictures[:SHOWN_PICTURES]:
        brightest = picture.duty.max(axis=1)[: look.DIGITS_IN_A_LINE]
        shares = " ".join("?" if np.isnan(share) else percent(share).removesuffix(" %") for share in brightest)
        length = format_duration(picture.end_ps - picture.start_ps)
        rows.append((format_time(picture.start_ps), length, f'"{picture.text}"', shares))
    table(("from", "for", "text", "time lit, in %"), rows)
    if shown.picture_count > len(rows):
        say(f'and {shown.picture_count - len(rows):,} more, which end with "{shown.pictures[-1].text}"')


def _has_colours() -> bool:
    is_wanted = sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    return is_wanted and "utf" in sys.stdout.encoding.lower()


def _digit_cells(picture: Picture) -> list[list[str]]:
    def cell(line: str, lit: Array, duty: Array) -> str:
        marks = {
            letter: "?" if np.isnan(duty[place]) else _STROKES[letter] if lit[place] else " "
            for place, letter in enumerate(_SEGMENT_LETTERS)
        }
        return line.translate(str.maketrans(marks))

    return [[cell(line, *digit) for digit in zip(picture.lit, picture.duty, strict=True)] for line in _DIGIT_LINES]


def _coloured_cells(display: Display, picture: Picture) -> list[list[str]]:
    """A cell is two pixels: a half block in the colour of the upper, on that of the lower."""
    rgb = look.colours(display, picture, look.brightest([picture]))
    rgb[~look.has_led(display)] = look.BOARD_RGB
    lines = [[";".join(map(str, pixel)) for pixel in line] for line in rgb.tolist()]
    lines += [[";".join(map(str, look.BOARD_RGB))] * len(lines[0])] * (len(lines) % 2)
    pairs = (zip(upper, lower, strict=True) for upper, lower in zip(lines[::2], lines[1::2], strict=True))
    return [[f"\x1b[38;2;{upper};48;2;{lower}m▀\x1b[0m" for upper, lower in line] for line in pairs]


def _lettered_cells(display: Display, picture: Picture) -> list[list[str]]:
    """Shades for one colour. For three, each pixel's hue, in lower case if it is dim."""
    glow, is_unknown = look.glow(picture, look.brightest([picture])), np.isnan(picture.duty)
    if glow.ndim == 3:
        strongest, is_unknown = glow.max(axis=2), has_a_flag(is_unknown) & ~has_a_flag(glow)
        hues = (2 * glow > strongest[:, :, None]) @ [1, 2, 4]
        letters = np.array([*_HUES, *_HUES.lower()]).take(hues + len(_HUES) * (strongest < 1 / 2))
    else:
        letters = np.array([".", *_SHADES]).take(np.ceil(glow * len(_SHADES)).astype(int))
    cells: list[list[str]] = np.where(is_unknown, "?", np.where(look.has_led(display), letters, " ")).tolist()
    return cells


def _print_in_strips(cells: list[list[str]], cell_width: int) -> None:
    across = max(1, (columns_of(sys.stdout) - 2) // cell_width)
    lines = []
    for start in range(0, len(cells[0]), across):
        lines += ["", *(f"  {''.join(line[start : start + across])}".rstrip() for line in cells)]
    print(*lines[:_MOST_LINES], sep="\n")
    if len(lines) > _MOST_LINES:
        say("and more; --image draws it all")
