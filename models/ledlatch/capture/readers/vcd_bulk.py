"""Ordinary stretches of a VCD's changes, parsed without a Python loop.

Anything else returns None and goes to `vcd_changes.py`, which can name what is wrong.
"""

from collections.abc import Collection, Sequence

import numpy as np

from ledlatch.capture.levels import LEVELS, LOW, UNKNOWN, Array, code_type

from .source import SignalId

_PAD = b" " * 24
_TIME, _VECTOR, _OTHER, _ODD = 4, 5, 6, 7  # a lower kind of word is a scalar change, to that level
_KINDS = np.full(256, _ODD, np.uint8)
for _spelling, _kind in (LEVELS | {"#": _TIME, "b": _VECTOR, "r": _OTHER, "s": _OTHER}).items():
    _KINDS[[ord(_spelling), ord(_spelling.upper())]] = _kind
#: By a word's length, the bytes that it fills of the eight that end with it.
_LAST_BYTES = np.array([(1 << 64) - (1 << 64 - 8 * count) for count in range(9)], np.uint64)
_ZEROS = 0x3030303030303030


def _packed(key: str) -> int:
    return int.from_bytes(key.encode(), "little") << 64 - 8 * len(key) if len(key) <= 8 and key.isascii() else 0


class BulkParser:
    def __init__(self, keys: Collection[str], signals: Sequence[SignalId]) -> None:
        self._keys = np.sort(np.fromiter(map(_packed, keys), np.uint64, len(keys)))
        self._signals = [(np.uint64(_packed(key)), bit) for key, bit in signals]

    def parse(self, text: str, code: int) -> tuple[Array, Array] | None:
        """Each time, and the code just before it; and one more code, for the end."""
        if not text.isascii():
            return None
        data = np.frombuffer(b"".join((_PAD, text.encode(), b" ")), np.uint8)
        eights = np.ndarray(len(data) - 7, "<u8", data, strides=(1,))  # eight bytes from each place
        filled = data > ord(" ")
        bounds = np.flatnonzero(filled[1:] != filled[:-1]) + 1
        starts, ends = bounds[::2], bounds[1::2]
        kinds = _KINDS.take(data.take(starts))
        if not len(starts) or ((data < ord("\t")) | (data - np.uint8(14) < 14)).any():
            return None
        key_starts, has_vectors = starts + 1, kinds.max() > _TIME
        if has_vectors:
            # A value's next word is its key, though that may itself look like a value.
            places, opens = np.arange(len(kinds)), (kinds == _VECTOR) | (kinds == _OTHER)
            opens &= (places - np.maximum.accumulate(np.where(opens, -1, places))) % 2 == 1
            if opens[-1]:
                return None
            words = np.flatnonzero(~np.append(False, opens[:-1]))
            paired = opens.take(words)
            key_starts = np.where(paired, starts.take(words + paired), key_starts.take(words))
            starts, value_ends, ends, kinds = (
                starts.take(words),
                ends.take(words),
                ends.take(words + paired),
                kinds.take(words),
            )
            if kinds.max() == _ODD or (_KINDS.take(data.take(starts[kinds == _VECTOR] + 1)) > UNKNOWN).any():
                return None

        timed, changes = np.flatnonzero(kinds == _TIME), np.flatnonzero((kinds != _TIME) & (kinds != _OTHER))
        ticks = _decimal(eights, ends.take(timed), ends.take(timed) - key_starts.take(timed))
        key_ends = ends.take(changes)
        lengths = key_ends - key_starts.take(changes)
        if ticks is None or not 0 < lengths.min(initial=1) <= lengths.max(initial=1) <= 8:
            return None
        keys = eights[key_ends - 8] & _LAST_BYTES.take(lengths)
        flips, strangers = np.zeros(len(kinds) + 1, code_type(len(self._signals))), np.full(len(keys), True)
        for slot, (key, bit) in enumerate(self._signals):
            matches = keys == key
            strangers &= ~matches
            own = changes.compress(matches)
            levels = kinds.take(own)
            if has_vectors or bit:
                vector = levels == _VECTOR
                firsts = starts.take(own) + vector
                levels = _bit_of(
                    data, firsts, np.where(vector, value_ends.take(own), firsts + 1) if has_vectors else firsts + 1, bit
                )
            flips[own + 1] |= (levels ^ np.append(np.uint8(code >> 2 * slot & 3), levels[:-1])).astype(
                flips.dtype
            ) << 2 * slot
        others = keys.compress(strangers)
        if (self._keys.take(np.searchsorted(self._keys, others), mode="clip") != others).any():
            return None
        flips[0] = code
        return ticks, np.bitwise_xor.accumulate(flips).take(np.append(timed, len(kinds)))


def _bit_of(data: Array, firsts: Array, ends: Array, bit: int) -> Array:
    """A short vector is extended with zeros, or with its leftmost bit if that is not 0 or 1."""
    places = ends - 1 - bit
    characters = data.take(np.maximum(places, firsts))
    levels = np.minimum(_KINDS.take(characters), UNKNOWN)
    return np.where((places < firsts) & (characters == ord("1")), np.uint8(LOW), levels)


def _decimal(eights: Array, ends: Array, lengths: Array) -> Array | None:
    """The numbers of `lengths` digits that end there, eight digits at a time."""
    if not 0 < lengths.min(initial=1) <= lengths.max(initial=1) <= 18:
        return None
    numbers = np.zeros(len(ends), np.uint64)
    for done in range(0, int(lengths.max(initial=0)), 8):
        digits = (eights[ends - 8 - done] ^ _ZEROS) & _LAST_BYTES.take(lengths - done, mode="clip")
        if ((digits + 0x7676767676767676) & 0x8080808080808080).any():  # a byte above 9
            return None
        digits = (digits * 2561 >> 8) & 0x00FF00FF00FF00FF
        digits = (digits * 6553601 >> 16) & 0x0000FFFF0000FFFF
        numbers += (digits * 42949672960001 >> 32) * 10**done
    return numbers.view(np.int64)
