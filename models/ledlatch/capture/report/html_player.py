"""The data behind the page's display, which `viewer/display.js` draws and plays."""

from base64 import b64encode
from typing import Any, NamedTuple

import numpy as np

from ledlatch.display import look
from ledlatch.display.image import png_bytes
from ledlatch.display.report import DisplayReport

from .timeline import pack

#: The pictures' share of the page.
PICTURE_BYTES = 1_500_000
#: Pictures are packed together, about this many LEDs at a time, since one often differs little from the next.
_BATCH_LEDS = 1 << 15
#: The picture for a reader whose browser runs no script is shrunk to fit this.
_STILL_SIZE = (640, 400)


class Player(NamedTuple):
    png: str  # in base64
    picture_count: int
    data: dict[str, Any]


def player_for(shown: DisplayReport, origin_ps: int) -> Player:
    display, main = shown.display, shown.main_picture
    is_capped = len(shown.pictures) < shown.picture_count
    pictures = shown.pictures[:-1] if is_capped else shown.pictures
    full_duty, has_led = look.brightest(pictures), look.has_led(display)
    size = max(1, _BATCH_LEDS // has_led.size)
    batches: list[str] = []
    for start in range(0, len(pictures), size):
        batch = pack(np.array([look.colours(display, each, full_duty) for each in pictures[start : start + size]]))
        if batches and len(batch) + sum(map(len, batches)) > PICTURE_BYTES:
            break
        batches.append(batch)
    pictures = pictures[: size * len(batches)]
    digits = {
        "outlines": look.segment_outlines(),
        "box": (look.DIGIT_WIDTH, look.DIGIT_HEIGHT),
        "perLine": look.DIGITS_IN_A_LINE,
    }
    data = {
        "shape": has_led.shape,
        "hasLed": pack(has_led),
        "digits": digits if display.kind == "digits" else None,
        "board": look.BOARD_RGB,
        "dark": look.DARK_RGB,
        "batches": batches,
        "batchSize": size,
        "pictures": [(each.start_ps - origin_ps, each.end_ps - origin_ps, each.text) for each in pictures],
        "count": shown.picture_count,
        "first": pictures.index(main) if main in pictures else 0,
    }
    return Player(b64encode(png_bytes(display, main, _STILL_SIZE)).decode(), len(pictures), data)
