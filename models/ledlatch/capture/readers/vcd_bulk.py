"""Ordinary stretches of a VCD's changes, parsed without a Python loop.

A block of text such as `#1200 1! 0" #1250 b101 $` is taken as one array of bytes:

1. The places where blank turns to non-blank and back give every word's start and end.
2. A word's first byte says what it is: a time, a one-bit change, or a value whose key is the next word.
3. The array is viewed a second time, as a 64-bit integer that starts at *every* byte. One lookup then
   fetches the last eight characters of every word at once. So a key is compared as a single integer,
   and eight digits of a time are converted with three multiplications.
4. Each change of a wanted signal becomes the bits that it flips in the code. A running XOR of those
   gives the code at each time.

Anything unusual returns None and goes to `vcd_changes.py`, which is slow but can name what is wrong.
"""

from collections.abc import Collection, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import LEVELS, LOW, UNKNOWN, Array, code_type, level_in, to_slot

from .source import SignalId

#: Characters in a 64-bit integer, and so in the longest key that is handled here.
_WIDE_BYTES = 8
#: Any time of this many digits fits in an int64.
_MOST_DIGITS = 18
#: Ahead of the text, so that the three lookups for such a time never reach before the array.
_PADDING = b" " * (3 * _WIDE_BYTES)

#: What a word is, going by its first byte. A lower number is a one-bit change, to that level.
_TIME, _VECTOR, _NOT_LOGIC, _UNUSUAL = 4, 5, 6, 7


def _word_types_by_first_byte() -> Array:
    types = np.full(256, _UNUSUAL, np.uint8)
    for character, word_type in (LEVELS | {"#": _TIME, "b": _VECTOR, "r": _NOT_LOGIC, "s": _NOT_LOGIC}).items():
        types[[ord(character), ord(character.upper())]] = word_type
    return types


_WORD_TYPES = _word_types_by_first_byte()
#: By a word's length, a mask for its own bytes among the eight that end with it. They are the high ones.
_OWN_BYTES = np.array([(1 << 64) - (1 << (64 - 8 * length)) for length in range(_WIDE_BYTES + 1)], np.uint64)
_EACH_BYTE = 0x0101010101010101


class _Entries(NamedTuple):
    """The times and the changes of a block, in order. All but `types` are places in its bytes."""

    types: Array
    starts: Array
    value_ends: Array  # of the first word
    key_starts: Array  # for a time, this is its digits
    key_ends: Array
    has_vectors: bool  # or other values of two words


class BulkParser:
    def __init__(self, keys: Collection[str], signals: Sequence[SignalId]) -> None:
        """`keys` are all that the file declares, and `signals` those that get a slot in the code."""
        self._declared_keys = np.sort(np.fromiter(map(_key_as_integer, keys), np.uint64, len(keys)))
        self._signals = [(np.uint64(_key_as_integer(key)), bit) for key, bit in signals]

    def parse(self, text: str, code: int) -> tuple[Array, Array] | None:
        """Each time, and the code just before it; and one more code, for the end. `code` holds at the start."""
        if not text.isascii():
            return None
        data = np.frombuffer(b"".join((_PADDING, text.encode(), b" ")), np.uint8)
        entries = None if _has_odd_blanks(data) else _find_entries(data)
        if entries is None:
            return None
        wide = np.ndarray(len(data) - _WIDE_BYTES + 1, "<u8", data, strides=(1,))
        times = np.flatnonzero(entries.types == _TIME)
        changes = np.flatnonzero((entries.types != _TIME) & (entries.types != _NOT_LOGIC))
        ticks = _read_decimals(wide, entries.key_starts.take(times), entries.key_ends.take(times))
        keys = _read_keys(wide, entries.key_starts.take(changes), entries.key_ends.take(changes))
        if ticks is None or keys is None:
            return None

        # Entry n flips flips[n + 1], so the running XOR at a time's own index is the code just before it.
        flips = np.zeros(len(entries.types) + 1, code_type(len(self._signals)))
        flips[0] = code
        is_unwanted = np.full(len(keys), True)
        for slot, (key, bit) in enumerate(self._signals):
            is_own = keys == key
            is_unwanted &= ~is_own
            own_changes = changes.compress(is_own)
            levels = _read_levels(data, entries, own_changes, bit)
            levels_before = np.append(np.uint8(level_in(code, slot)), levels[:-1])
            flips[own_changes + 1] |= to_slot((levels ^ levels_before).astype(flips.dtype), slot)
        if not self._are_declared(keys.compress(is_unwanted)):
            return None
        codes = np.bitwise_xor.accumulate(flips)
        return ticks, codes.take(np.append(times, len(entries.types)))

    def _are_declared(self, keys: Array) -> bool:
        nearest = self._declared_keys.take(np.searchsorted(self._declared_keys, keys), mode="clip")
        return bool((nearest == keys).all())


def _key_as_integer(key: str) -> int:
    """As `_read_keys` would find it. A key that it cannot find gets 0, which matches nothing."""
    if len(key) > _WIDE_BYTES or not key.isascii():
        return 0
    return int.from_bytes(key.encode().rjust(_WIDE_BYTES, b"\0"), "little")


def _has_odd_blanks(data: Array) -> bool:
    """Whether there is a control character that is a blank here, and not for `str.split` in the slow parser."""
    first_odd, odd_count = 0x0E, 0x1C - 0x0E
    return bool(((data < ord("\t")) | (data - np.uint8(first_odd) < odd_count)).any())


def _find_entries(data: Array) -> _Entries | None:
    is_filled = data > ord(" ")
    bounds = np.flatnonzero(is_filled[1:] != is_filled[:-1]) + 1
    starts, ends = bounds[::2], bounds[1::2]
    if not len(starts):
        return None
    types = _WORD_TYPES.take(data.take(starts))
    if types.max() <= _TIME:  # every entry is one word, whose key follows its first byte
        return _Entries(types, starts, value_ends=ends, key_starts=starts + 1, key_ends=ends, has_vectors=False)

    # A value's next word is its key, though that may itself look like a value. So in a run of words
    # that look like values, only the first, third and so on are.
    places = np.arange(len(types))
    looks_like_a_value = (types == _VECTOR) | (types == _NOT_LOGIC)
    place_in_run = places - np.maximum.accumulate(np.where(looks_like_a_value, -1, places))
    is_value = looks_like_a_value & (place_in_run % 2 == 1)
    if is_value[-1]:  # its key is in the next block
        return None
    first_words = np.flatnonzero(~np.append(False, is_value[:-1]))
    has_second_word = is_value.take(first_words)
    last_words = first_words + has_second_word
    entries = _Entries(
        types=types.take(first_words),
        starts=starts.take(first_words),
        value_ends=ends.take(first_words),
        key_starts=np.where(has_second_word, starts.take(last_words), starts.take(first_words) + 1),
        key_ends=ends.take(last_words),
        has_vectors=True,
    )
    leftmost_bits = _WORD_TYPES.take(data.take(entries.starts[entries.types == _VECTOR] + 1))
    is_ordinary = entries.types.max() != _UNUSUAL and (leftmost_bits <= UNKNOWN).all()
    return entries if is_ordinary else None


def _read_keys(wide: Array, starts: Array, ends: Array) -> Array | None:
    lengths = ends - starts
    if not _are_from_one_to(_WIDE_BYTES, lengths):
        return None
    keys: Array = wide[ends - _WIDE_BYTES] & _OWN_BYTES.take(lengths)
    return keys


def _read_levels(data: Array, entries: _Entries, changes: Array, bit: int) -> Array:
    """The level that each of these changes gives to one bit, counted from the right."""
    types = entries.types.take(changes)
    if not entries.has_vectors and bit == 0:
        return types
    is_vector = types == _VECTOR
    value_starts = entries.starts.take(changes) + is_vector  # past the b
    value_ends = np.where(is_vector, entries.value_ends.take(changes), value_starts + 1)
    places = value_ends - 1 - bit
    # A short value is extended with zeros, or with its leftmost bit if that is not 0 or 1.
    characters = data.take(np.maximum(places, value_starts))
    is_extended_one = (places < value_starts) & (characters == ord("1"))
    return np.where(is_extended_one, np.uint8(LOW), np.minimum(_WORD_TYPES.take(characters), UNKNOWN))


def _read_decimals(wide: Array, starts: Array, ends: Array) -> Array | None:
    """The numbers that stand there, eight digits at a time from the right."""
    lengths = ends - starts
    if not _are_from_one_to(_MOST_DIGITS, lengths):
        return None
    numbers = np.zeros(len(ends), np.uint64)
    for done in range(0, int(lengths.max(initial=0)), _WIDE_BYTES):
        characters = wide[ends - _WIDE_BYTES - done]
        digits = (characters ^ (ord("0") * _EACH_BYTE)) & _OWN_BYTES.take(lengths - done, mode="clip")
        # This sum sets the top bit of exactly those bytes that are above 9.
        if ((digits + (0x80 - 10) * _EACH_BYTE) & (0x80 * _EACH_BYTE)).any():
            return None
        numbers += _join_digits(digits) * 10**done
    return numbers.view(np.int64)


def _join_digits(digits: Array) -> Array:
    """From eight digits, the first in the lowest byte, to their number. Each step joins neighbours in pairs."""
    twos = (digits * (10 << 8 | 1) >> 8) & 0x00FF00FF00FF00FF
    fours = (twos * (100 << 16 | 1) >> 16) & 0x0000FFFF0000FFFF
    eights: Array = fours * (10_000 << 32 | 1) >> 32
    return eights


def _are_from_one_to(most: int, lengths: Array) -> bool:
    return bool(lengths.min(initial=1) >= 1 and lengths.max(initial=1) <= most)
