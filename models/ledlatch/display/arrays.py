"""Small array operations that several steps share. A *packed* matrix has eight flags in each byte of a row."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

Array = NDArray[Any]


def has_a_flag(flags: Array) -> Array:
    """Along the last axis."""
    return np.asarray(flags.any(axis=-1))


def differs_from_the_row_before(matrix: Array) -> Array:
    """The first row counts as different."""
    return np.append(True, (matrix[1:] != matrix[:-1]).any(axis=1))


def starts_of_runs(values: Array) -> Array:
    return np.flatnonzero(np.append(True, values[1:] != values[:-1])[: len(values)])


def number_alike_rows(packed: Array) -> Array:
    """A number for each row, the same for equal rows. Among rows of one flag, an earlier flag has a higher number."""
    as_items = np.ascontiguousarray(packed).view(f"V{packed.shape[1]}")[:, 0]
    numbers: Array = np.unique(as_items, return_inverse=True)[1]
    return numbers


def count_flags(packed: Array) -> Array:
    """In each row."""
    flags_in_byte = np.unpackbits(np.arange(256, dtype=np.uint8)[:, None], axis=1).sum(axis=1, dtype=np.uint8)
    counts: Array = flags_in_byte.take(packed).sum(axis=1)
    return counts
