"""Padding: bits ahead of the word that stay the same while the word changes."""

import numpy as np

from ledlatch.capture.levels import Array
from ledlatch.capture.majority import is_majority, middle_value
from ledlatch.capture.replay.words import SURPLUS_BITS
from ledlatch.units import BYTE_BITS


def find_padding(long_frames: Array, all_frames: Array, bits: int, clocked_frames: int) -> Array:
    """Which of the long frames are padded. A driver pads most of its frames, and all to one length."""
    lengths = long_frames["length"]
    length = middle_value(lengths)
    has_that_length = lengths == length
    is_cut_short = long_frames["is_first"] & (bits < lengths) & (lengths < length)
    frames = long_frames[has_that_length]
    is_usual = len(frames) > 1 and is_majority(len(frames), of=clocked_frames)
    if not (length > bits and is_usual):
        return np.zeros(len(lengths), bool)
    words = all_frames["word"].take(all_frames["time_ps"].searchsorted(frames["time_ps"]))
    is_padding: Array = (has_that_length | is_cut_short) & _looks_meant(frames["surplus"], length - bits, words)
    return is_padding


def _looks_meant(surpluses: Array, surplus_bits: int, words: Array) -> bool:
    all_ones = np.uint64((1 << min(surplus_bits, SURPLUS_BITS)) - 1)
    surpluses = surpluses & all_ones
    if (surpluses != surpluses[0]).any():
        return False
    if surplus_bits % BYTE_BITS:
        return _cannot_be_a_stray_clock(surplus_bits, words)
    if (words != words[0]).any():
        return True
    # Nothing changes. A blank ahead of a picture is still padding, but a picture ahead of a blank has fallen off.
    word_is_blank = len(set(words[0])) == 1
    return surpluses[0] in (0, all_ones) and not word_is_blank


def _cannot_be_a_stray_clock(surplus_bits: int, words: Array) -> bool:
    """One clock too many pushes out a word's first bit, and that bit is often constant, as a decimal point is.

    The stray clock then takes the data's idle level, or the last bit once more.
    """
    letters = np.ascontiguousarray(words).view(np.uint8).reshape(len(words), -1)
    last_bit_is_news = (letters[:, -1] != letters[0, -1]).any() and (letters[:, -2:-1] != letters[:, -1:]).any()
    is_no_coincidence = (len(words) - 1) * surplus_bits >= BYTE_BITS
    return bool(last_bit_is_news and is_no_coincidence)
