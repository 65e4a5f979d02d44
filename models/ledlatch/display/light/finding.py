"""What the watchers of a scan have to say."""

from typing import NamedTuple

#: In the order in which they are given.
SCAN_HINTS = ("ghosting", "scan_stalled", "uneven_brightness", "flicker")


class ScanFinding(NamedTuple):
    """`name` is a hint's. One that is no fault is given as a note."""

    name: str
    text: str
    #: A stretch of the record that shows it.
    start_ps: int
    end_ps: int
    is_fault: bool = True


def percent(share: float) -> str:
    return f"{float(f'{100 * share:.2g}') if share < 0.1 else round(100 * share):g} %"


def sentence(text: str) -> str:
    return text[0].upper() + text[1:]
