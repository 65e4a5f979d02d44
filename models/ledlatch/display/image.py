"""Pictures as a PNG or an animated GIF that looks like LEDs."""

from collections.abc import Sequence
from io import BytesIO
from itertools import pairwise
from pathlib import Path

import numpy as np
from PIL import Image, ImageChops, ImageDraw, ImageFilter

from ledlatch.display_names import image_format
from ledlatch.files import replacing

from . import look
from .arrays import Array, has_a_flag
from .description import Display
from .picture import Picture

#: From one LED of a matrix to the next, in pixels: as near to this width in all as these two pitches allow.
_WANTED_WIDTH, _WIDEST_PITCH, _NARROWEST_PITCH = 768, 28, 4
_DOT_SHARE = 0.8
#: Shapes are drawn this many times too large and then shrunk, which smooths their edges.
_OVERSAMPLING = 4
_MARGIN = 12
_HALO_STRENGTH = 0.55
#: Browsers do not play a GIF faster, and the format has no longer frame.
_SHORTEST_FRAME_MS, _LONGEST_FRAME_MS = 40, 655_350
#: Pillow holds every frame until the file is written. Past this, the pictures are thinned out evenly.
_MOST_FRAMES, _MOST_GIF_PIXELS = 1000, 1 << 27


class Painter:
    def __init__(self, display: Display, full_duty: float) -> None:
        self._display, self._full_duty = display, full_duty
        has_led = look.has_led(display)
        shapes, self._halo_radius = _digit_shapes(len(has_led)) if display.kind == "digits" else _dots(*has_led.shape)
        owners, cover = shapes
        self._owners = np.pad(owners, _MARGIN)
        self._cover = Image.fromarray(np.pad(cover * has_led.take(owners), _MARGIN))
        self.size = self._cover.size

    def paint(self, picture: Picture) -> Image.Image:
        rgb = look.colours(self._display, picture, self._full_duty).reshape(-1, 3)
        is_shining = has_a_flag(np.nan_to_num(picture.duty).reshape(len(rgb), -1))
        leds = self._draw(rgb, over=look.BOARD_RGB)
        halo = self._draw((_HALO_STRENGTH * rgb * is_shining[:, None]).astype(np.uint8), over=(0, 0, 0))
        return ImageChops.lighter(leds, halo.filter(ImageFilter.GaussianBlur(self._halo_radius)))

    def _draw(self, rgb: Array, over: tuple[int, int, int]) -> Image.Image:
        colours = Image.fromarray(rgb.take(self._owners, axis=0))
        return Image.composite(colours, Image.new("RGB", self.size, over), self._cover)


def _dots(height: int, width: int) -> tuple[tuple[Array, Array], float]:
    """For each pixel of the image, the LED that is there and how much of it that covers; and the halo's radius."""
    pitch = min(_WIDEST_PITCH, max(_NARROWEST_PITCH, _WANTED_WIDTH // max(width, height)))
    large = Image.new("L", (_OVERSAMPLING * pitch,) * 2)
    ImageDraw.Draw(large).circle(((large.width - 1) / 2,) * 2, radius=_DOT_SHARE * large.width / 2, fill=255)
    owners = np.arange(height * width, dtype=np.int32).reshape(height, width).repeat(pitch, 0).repeat(pitch, 1)
    return (owners, np.tile(np.asarray(large.reduce(_OVERSAMPLING)), (height, width))), pitch / 4


def _digit_shapes(digits: int) -> tuple[tuple[Array, Array], float]:
    """The same as `_dots`, for segments."""
    covers = []
    for outline in look.segment_outlines():
        large = Image.new("L", (_OVERSAMPLING * look.DIGIT_WIDTH, _OVERSAMPLING * look.DIGIT_HEIGHT))
        ImageDraw.Draw(large).polygon([(_OVERSAMPLING * x, _OVERSAMPLING * y) for x, y in outline], fill=255)
        covers.append(np.asarray(large.reduce(_OVERSAMPLING)))
    across = min(digits, look.DIGITS_IN_A_LINE)
    numbers = np.arange(-(-digits // across) * across).reshape(-1, across)
    digit_at = numbers.repeat(look.DIGIT_HEIGHT, 0).repeat(look.DIGIT_WIDTH, 1)
    owners = len(covers) * digit_at.clip(max=digits - 1) + np.tile(np.argmax(covers, axis=0), numbers.shape)
    return (owners, np.tile(np.max(covers, axis=0), numbers.shape) * (digit_at < digits)), 5


def png_bytes(display: Display, picture: Picture, largest: tuple[int, int] | None = None) -> bytes:
    image = Painter(display, look.brightest([picture])).paint(picture)
    image.thumbnail(largest or image.size)
    image.save(file := BytesIO(), "PNG")
    return file.getvalue()


def write_image(path: Path, display: Display, pictures: Sequence[Picture], main: Picture) -> None:
    data = png_bytes(display, main) if image_format(path) == "png" else _gif_bytes(display, pictures)
    with replacing(path, "wb") as file:
        file.write(data)


def _gif_bytes(display: Display, pictures: Sequence[Picture]) -> bytes:
    painter = Painter(display, look.brightest(pictures))
    most_frames = max(2, min(_MOST_FRAMES, _MOST_GIF_PIXELS // (painter.size[0] * painter.size[1])))
    chosen = [pictures[round(place)] for place in np.linspace(0, len(pictures) - 1, min(most_frames, len(pictures)))]
    edges_ps = [*(picture.start_ps for picture in chosen), chosen[-1].end_ps]
    lengths_ms = np.clip(
        [(end - start) // 10**9 for start, end in pairwise(edges_ps)], _SHORTEST_FRAME_MS, _LONGEST_FRAME_MS
    )
    first, *others = (painter.paint(each).quantize(method=Image.Quantize.FASTOCTREE) for each in chosen)
    first.save(file := BytesIO(), "GIF", save_all=True, append_images=others, duration=lengths_ms.tolist(), loop=0)
    return file.getvalue()
