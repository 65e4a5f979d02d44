"""How LEDs look: their colours and shapes, for the terminal, the images and the HTML report alike."""

from collections.abc import Sequence

import numpy as np

from .arrays import Array, has_a_flag
from .description import NO_LED, Display
from .picture import Picture

BOARD_RGB, DARK_RGB, UNKNOWN_RGB = (12, 12, 14), (38, 37, 40), (108, 122, 150)
LED_RGB = {
    "red": (255, 48, 32),
    "green": (48, 255, 80),
    "blue": (64, 128, 255),
    "amber": (255, 176, 32),
    "white": (255, 255, 255),
}
#: A screen's, so that a pixel gives as much light as its LED.
_GAMMA = 2.2

DIGIT_WIDTH, DIGIT_HEIGHT = 76, 120
#: More digits than this go on in another line.
DIGITS_IN_A_LINE = 16
_HALF_THICKNESS, _GAP, _SLANT = 5, 1.5, 0.08
_LEFT, _RIGHT, _TOP, _MIDDLE, _BOTTOM = 14, 54, 16, 60, 104
Point = tuple[float, float]


def brightest(pictures: Sequence[Picture]) -> float:
    """The duty that is drawn at full brightness, since the eye adapts to a display."""
    return max(float(np.nan_to_num(picture.duty).max()) for picture in pictures) or 1


def glow(picture: Picture, full_duty: float) -> Array:
    """Shaped as the picture: from 0 for a dark or unknown LED, to 1."""
    levels: Array = (np.nan_to_num(picture.duty) / full_duty).clip(0, 1) ** (1 / _GAMMA)
    return levels


def colours(display: Display, picture: Picture, full_duty: float) -> Array:
    """Red, green and blue for each pixel or segment."""
    levels, is_unknown = glow(picture, full_duty), np.isnan(picture.duty)
    if levels.ndim == 2:
        unlit = np.where(is_unknown[:, :, None], UNKNOWN_RGB, DARK_RGB)
        rgb = unlit + (LED_RGB[display.colour] - unlit) * levels[:, :, None]
    else:  # the known colours of a pixel shine through its unknown ones
        unlit = np.where(has_a_flag(is_unknown)[:, :, None], UNKNOWN_RGB, DARK_RGB)
        rgb = np.maximum(255 * levels, unlit * (1 - levels.max(axis=2, keepdims=True) / (1 + is_unknown)))
    colours: Array = rgb.round().astype(np.uint8)
    return colours


def has_led(display: Display) -> Array:
    """For each pixel or segment."""
    cells = display.whole_cells()
    return has_a_flag(cells.reshape(*cells.shape[:2], -1) != NO_LED)


def segment_outlines() -> list[list[Point]]:
    """Within one digit's box: a to g, and then the point."""
    bars = [
        _bar((_LEFT, _TOP), (_RIGHT, _TOP)),
        _bar((_RIGHT, _TOP), (_RIGHT, _MIDDLE)),
        _bar((_RIGHT, _MIDDLE), (_RIGHT, _BOTTOM)),
        _bar((_LEFT, _BOTTOM), (_RIGHT, _BOTTOM)),
        _bar((_LEFT, _MIDDLE), (_LEFT, _BOTTOM)),
        _bar((_LEFT, _TOP), (_LEFT, _MIDDLE)),
        _bar((_LEFT, _MIDDLE), (_RIGHT, _MIDDLE)),
    ]
    slanted = [[(x + _SLANT * (_MIDDLE - y), y) for x, y in bar] for bar in bars]
    centre = complex(_RIGHT + 2.4 * _HALF_THICKNESS, _BOTTOM)
    circle = centre + _HALF_THICKNESS * np.exp(2j * np.pi * np.arange(16) / 16)
    return [*slanted, [(round(point.real, 2), round(point.imag, 2)) for point in circle.tolist()]]


def _bar(start: Point, end: Point) -> list[Point]:
    """A hexagon with pointed ends. Points are complex numbers here, so that a quarter turn is a product with 1j."""
    first, last = complex(*start), complex(*end)
    along = (last - first) / abs(last - first)
    first, last, step = first + _GAP * along, last - _GAP * along, _HALF_THICKNESS * along
    corners = [first, first + step + 1j * step, last - step + 1j * step, last, last - step - 1j * step]
    return [(corner.real, corner.imag) for corner in (*corners, first + step - 1j * step)]
