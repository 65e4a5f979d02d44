"""Merging scans that look alike into pictures, and keeping a bounded number of those."""

from collections.abc import Iterator, Sequence
from copy import copy
from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.display.description import NO_LED, Display
from ledlatch.display.picture import Picture

from .limits import ALIKE, SLOWEST_CYCLE_PS
from .scan import Scan

#: No more pictures are kept than this, nor than hold so many LEDs together. An LED takes nine bytes.
MOST_PICTURES, MOST_LEDS_KEPT = 10_000, 1 << 21
_LEAST_PICTURES = 4
#: An interrupt may stretch a scan. If one of the next so many is as before, the picture has not changed.
_SCANS_TO_RECOVER = 3
#: Different words make one picture only if no LED's light differs by more than this share.
_SAME_LIGHT = 0.002
#: An LED reads as lit if it has this share of the light of the brightest in its digit.
_READABLE_SHARE = 1 / 8


class Exposure(NamedTuple):
    """The light of some scans that follow each other. The arrays are by bank, row and column."""

    start_ps: int
    end_ps: int
    #: A scan that is typical of them.
    model: Scan
    light_ps: Array
    #: The part of that which is not ghosts.
    meant_ps: Array
    is_unknown: Array


def group_alike(scans: Sequence[Scan]) -> Iterator[tuple[Sequence[Scan], Scan]]:
    """Scans with the same words and brightness, and a typical one. The light of each group is then summed at once."""
    first, model = 0, scans[0]
    for number, scan in enumerate(scans[1:], 1):
        if _continues(scans[number - 1], scan):
            if _are_as_bright(scan, model) or _is_a_hiccup(scans, number, model):
                continue
            first_was_the_hiccup = number == first + 1 and np.isclose(scan.shares.sum(), model.shares.sum(), rtol=ALIKE)
            if first_was_the_hiccup:
                model = scan
                continue
        yield scans[first:number], model
        first, model = number, scan
    yield scans[first:], model


def _continues(before: Scan, scan: Scan) -> bool:
    return scan.start_ps == before.end_ps and scan.contents == before.contents


def _are_as_bright(scan: Scan, other: Scan) -> bool:
    return bool(abs(scan.shares - other.shares).max() <= ALIKE * other.shares.max())


def _is_a_hiccup(scans: Sequence[Scan], number: int, model: Scan) -> bool:
    scan, later = scans[number], scans[number + 1 : number + 1 + _SCANS_TO_RECOVER]
    if scan.end_ps - scan.start_ps > SLOWEST_CYCLE_PS:
        return False
    is_the_last = not (later and _continues(scan, later[0]))
    return is_the_last or any(each.contents == model.contents and _are_as_bright(each, model) for each in later)


class Album:
    """Past its cap it keeps the first pictures, and the very last."""

    def __init__(self, display: Display) -> None:
        self._display, self._cells = display, display.whole_cells()
        self._is_led = self._cells != NO_LED
        self.cap = min(MOST_PICTURES, max(_LEAST_PICTURES, MOST_LEDS_KEPT // self._cells.size))
        self.pictures: list[Picture] = []
        self.count = 0
        #: The first time at which some LED was unknown, though all had been known before.
        self.lost_ps: int | None = None
        self.has_a_known_picture = False
        self._was_known = False
        self._open: Exposure | None = None

    def __deepcopy__(self, memo: dict[int, object]) -> "Album":
        twin = copy(self)  # pictures and exposures never change
        twin.pictures = list(self.pictures)
        return twin

    def add(self, exposure: Exposure) -> None:
        before = self._open
        if before and before.end_ps == exposure.start_ps and _look_alike(before, exposure):
            self._open = before._replace(
                end_ps=exposure.end_ps,
                light_ps=before.light_ps + exposure.light_ps,
                meant_ps=before.meant_ps + exposure.meant_ps,
            )
        else:
            self._close()
            self._open = exposure

    def stop(self, end_ps: int) -> None:
        """The record ends here, or has a gap."""
        self._close(end_ps)
        self._was_known = False

    def _close(self, last_ps: int | None = None) -> None:
        exposure, self._open = self._open, None
        if exposure is None:
            return
        is_unknown = exposure.is_unknown.take(self._cells) & self._is_led if exposure.is_unknown.any() else None
        if is_unknown is None or not is_unknown.any():
            self.has_a_known_picture = self._was_known = True
        elif self._was_known and self.lost_ps is None:
            self.lost_ps = exposure.start_ps
        self.count += 1
        if self.count < self.cap or last_ps is not None:
            self.pictures[self.cap - 1 :] = [self._develop(exposure, is_unknown, last_ps or exposure.end_ps)]

    def _develop(self, exposure: Exposure, is_unknown: Array | None, last_ps: int) -> Picture:
        duty = exposure.light_ps.take(self._cells) * (self._is_led / max(1, exposure.end_ps - exposure.start_ps))
        meant = duty if exposure.meant_ps is exposure.light_ps else exposure.meant_ps.take(self._cells) * self._is_led
        has_digits = self._display.kind == "digits"
        is_lit = meant > (_READABLE_SHARE * meant.max(axis=1, keepdims=True) if has_digits else 0)
        if is_unknown is not None:
            duty[is_unknown], is_lit[is_unknown] = np.nan, False
        return Picture(exposure.start_ps, min(exposure.end_ps, last_ps), duty, is_lit, _has_digits=has_digits)


def _look_alike(one: Exposure, other: Exposure) -> bool:
    if not np.array_equal(one.is_unknown, other.is_unknown):
        return False
    if one.model.contents == other.model.contents:
        return _are_as_bright(other.model, one.model)
    if not np.array_equal(one.light_ps > 0, other.light_ps > 0):  # the usual case, and quick to tell
        return False
    duty, other_duty = (each.light_ps / max(1, each.end_ps - each.start_ps) for each in (one, other))
    return bool((abs(duty - other_duty) <= _SAME_LIGHT * duty).all())
