"""Most hints go by a vote. A fault in a controller's code shows in most frames, and a stray event does not."""

from typing import SupportsInt


def is_majority(count: SupportsInt, of: SupportsInt) -> bool:
    return 2 * int(count) > int(of)
