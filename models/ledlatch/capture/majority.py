"""Most judgements of a capture go by a vote. A habit shows in most frames or rows, and a stray event does not."""

from typing import SupportsInt


def is_majority(count: SupportsInt, of: SupportsInt) -> bool:
    return 2 * int(count) > int(of)
