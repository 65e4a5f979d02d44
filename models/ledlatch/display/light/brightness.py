"""`uneven_brightness`: a row that is lit for longer than the others, scan after scan."""

from collections.abc import Iterator, Sequence
from typing import NamedTuple

import numpy as np

from ledlatch.display.arrays import Array
from ledlatch.display.description import Display
from ledlatch.units import format_time

from .finding import ScanFinding, percent, sentence
from .limits import MILLISECOND, UNEVEN
from .places import name_place
from .scan import Scan
from .showings import Showings
from .states import Window
from .visits import Visits

#: The scans are judged in stretches of this length, about as the eye does.
_GLANCE_PS = 100 * MILLISECOND
#: From so many enable pulses in a visit on, we take them for bit planes.
_LEAST_PLANES = 2


class _Contrast(NamedTuple):
    #: The bright row's, and then the dim one's: shares of the time, and flags.
    shares: tuple[float, float]
    rows: tuple[Array, Array]
    are_columns: bool
    #: Whether the other rows are like the bright one.
    is_a_dim_row: bool
    scan: Scan

    @property
    def ratio(self) -> float:
        return self.shares[0] / self.shares[1]


class BrightnessWatch:
    """Keeps the worst contrast. It goes by the time that each row is enabled, so a picture's own greys do not count."""

    def __init__(self) -> None:
        self._worst: _Contrast | None = None

    def add(self, window: Window, showings: Showings, visits: Visits, scans: Sequence[Scan]) -> None:
        """Each of `scans` has visits."""
        first = 0
        for stop, scan in enumerate(scans, 1):
            is_full = scan.end_ps - scans[first].start_ps >= _GLANCE_PS and stop - first > 1 and stop + 1 < len(scans)
            if is_full or stop == len(scans):
                self._judge(window, showings, visits, scans[first:stop])
                first = stop

    def _judge(self, window: Window, showings: Showings, visits: Visits, scans: Sequence[Scan]) -> None:
        chosen = np.concatenate([np.arange(scan.visits.start, scan.visits.stop) for scan in scans])
        scan_numbers = np.repeat(np.arange(len(scans)), [len(scan.visits) for scan in scans])
        _, examples, rows = np.unique(visits.keys[chosen], return_index=True, return_inverse=True)

        def by_scan_and_row(values: Array) -> Array:
            sums = np.bincount(scan_numbers * len(examples) + rows, values, len(scans) * len(examples))
            return sums.reshape(len(scans), -1)

        lengths_ps = np.array([scan.end_ps - scan.start_ps for scan in scans])
        exposures_ps = by_scan_and_row(np.concatenate([scan.exposures_ps for scan in scans]))
        counts = (by_scan_and_row(visits.has_light[chosen]) > 0) & (exposures_ps > 0)
        pulses = by_scan_and_row(visits.pulse_counts[chosen])
        if pulses.max() >= _LEAST_PLANES:  # a controller may skip a row's dark planes
            counts &= pulses == pulses.max(axis=1, keepdims=True)
        counts &= counts.sum(axis=1, keepdims=True) > 1
        lit_rows = np.flatnonzero(counts.any(axis=0))
        if not len(lit_rows):
            return
        # Each row is measured against the others of its own scans, since it may be lit in only some, while all fade.
        usual_ps = (exposures_ps * counts).sum(axis=1) / counts.sum(axis=1).clip(1)
        relative = (exposures_ps * counts).sum(axis=0)[lit_rows] / (usual_ps @ counts)[lit_rows]
        bright, dim = (
            lit_rows[np.flatnonzero(np.isclose(relative, end, 0.01))[-1]] for end in (max(relative), min(relative))
        )
        both = counts[:, bright] & counts[:, dim]
        bright_ps, dim_ps = exposures_ps[both, bright], exposures_ps[both, dim]
        uneven_scans = np.flatnonzero(both)[bright_ps >= UNEVEN * dim_ps]
        if len(uneven_scans) < min(2, len(scans)) or bright_ps.sum() < UNEVEN * dim_ps.sum():
            return
        contrast = _Contrast(
            shares=(bright_ps.sum() / lengths_ps[both].sum(), dim_ps.sum() / lengths_ps[both].sum()),
            rows=(visits.rows[chosen[examples[bright]]].copy(), visits.rows[chosen[examples[dim]]].copy()),
            are_columns=showings.scans_columns,
            is_a_dim_row=np.sort(relative)[(len(relative) - 1) // 2] ** 2 > relative.max() * relative.min(),
            scan=scans[uneven_scans[0]]._replace(contents=b""),
        )
        is_worse = self._worst is None or contrast.ratio > UNEVEN * self._worst.ratio
        if is_worse and _leds_differ(window, contrast):
            self._worst = contrast

    def findings(self, display: Display) -> Iterator[ScanFinding]:
        worst = self._worst
        if worst is None:
            return
        odd, other = (1, 0) if worst.is_a_dim_row else (0, 1)
        names = [name_place(display, flags, worst.are_columns) for flags in worst.rows]
        noun = "digit" if display.kind == "digits" else "row"
        text = (
            f"{names[odd]} {'are' if ' and ' in names[odd] else 'is'} lit for {percent(worst.shares[odd])} of the time "
            f"and {names[other]} for {percent(worst.shares[other])}, so one is {worst.ratio:.3g} times as bright "
            f"(from {format_time(worst.scan.start_ps)}). Light every {noun} for the same time: wait after each one, "
            "or turn the LEDs off before any other work."
        )
        yield ScanFinding("uneven_brightness", sentence(text), worst.scan.start_ps, worst.scan.end_ps)


def _leds_differ(window: Window, contrast: _Contrast) -> bool:
    """They do not if the longer time is spent on a dark word, or on more LEDs that are lit one by one."""
    light_ps = window.light_ps(*window.between(contrast.scan.start_ps, contrast.scan.end_ps))
    brightest_ps = light_ps.max(axis=1 if contrast.are_columns else 2).ravel()
    one, other = (brightest_ps[np.unpackbits(flags, count=len(brightest_ps)) > 0].max() for flags in contrast.rows)
    return bool(max(one, other) >= np.sqrt(UNEVEN) * min(one, other))
