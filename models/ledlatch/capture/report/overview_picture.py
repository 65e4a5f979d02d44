"""The LEDs over the whole capture as a PNG, for a reader whose browser runs no script."""

import struct
import zlib
from base64 import b64encode

import numpy as np

from ledlatch.capture.levels import Array

_DARK, _LIT, _UNKNOWN = np.array([(24, 26, 33), (255, 176, 32), (108, 122, 150)])
#: The palette has a colour for each step of brightness with each step of doubt. Few colours keep the file small.
_LIT_STEPS, _UNKNOWN_STEPS = 16, 4
_SIGNATURE = b"\x89PNG\r\n\x1a\n"
_BITS_A_PIXEL, _INDEXED_COLOUR = 8, 3
_NO_FILTER = b"\0"


def overview_png(lit: Array, unknown: Array) -> str:
    """In base64. Both arrays hold shares of time, with a row for each LED."""
    # The square root keeps a briefly lit LED visible, much as the eye does.
    brightness = _in_steps(np.sqrt(lit), _LIT_STEPS)
    pixels = (brightness * _UNKNOWN_STEPS + _in_steps(unknown, _UNKNOWN_STEPS)).astype(np.uint8)
    height, width = pixels.shape
    sections = [
        _section(b"IHDR", struct.pack(">IIBB3x", width, height, _BITS_A_PIXEL, _INDEXED_COLOUR)),
        _section(b"PLTE", _palette().tobytes()),
        _section(b"IDAT", zlib.compress(b"".join(_NO_FILTER + row.tobytes() for row in pixels))),
        _section(b"IEND", b""),
    ]
    return b64encode(_SIGNATURE + b"".join(sections)).decode()


def _in_steps(shares: Array, steps: int) -> Array:
    levels: Array = np.round(shares.clip(0, 1) * (steps - 1))
    return levels


def _palette() -> Array:
    lit_step, unknown_step = np.divmod(np.arange(_LIT_STEPS * _UNKNOWN_STEPS)[:, None], _UNKNOWN_STEPS)
    lit = lit_step / (_LIT_STEPS - 1)
    unknown = unknown_step / (_UNKNOWN_STEPS - 1)
    colours: Array = _DARK + (_LIT - _DARK) * lit + (_UNKNOWN - _DARK) * unknown * (1 - lit)
    return colours.round().astype(np.uint8)


def _section(name: bytes, data: bytes) -> bytes:
    return struct.pack(">I", len(data)) + name + data + struct.pack(">I", zlib.crc32(name + data))
