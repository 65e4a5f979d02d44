"""The part of a record that is to be judged, as `--from` and `--to` give it."""

from math import isfinite
from typing import NamedTuple

import numpy as np

from ledlatch.capture.levels import Array, Stream
from ledlatch.capture.readers.source import MAX_TIME_PS, Source
from ledlatch.errors import LedlatchError
from ledlatch.units import FAR_FUTURE_PS, LONG_AGO_PS, SECOND, format_time


class Stretch(NamedTuple):
    """All that happens after `from_ps`, up to and including `to_ps`. By default that is the whole record."""

    from_ps: int = LONG_AGO_PS
    to_ps: int = FAR_FUTURE_PS

    @classmethod
    def between(cls, from_s: float | None, to_s: float | None) -> "Stretch":
        stretch = cls(from_ps=_time_ps("--from", from_s, LONG_AGO_PS), to_ps=_time_ps("--to", to_s, FAR_FUTURE_PS))
        if stretch.from_ps >= stretch.to_ps:
            raise LedlatchError(
                f"--from {format_time(stretch.from_ps)} is not before --to {format_time(stretch.to_ps)}"
            )
        return stretch

    @property
    def has_start(self) -> bool:
        return self.from_ps != LONG_AGO_PS

    @property
    def is_everything(self) -> bool:
        return self == Stretch()

    def holds(self, times_ps: Array) -> Array:
        is_inside: Array = (times_ps > self.from_ps) & (times_ps <= self.to_ps)
        return is_inside

    def clip(self, rows: Stream, source: Source) -> Stream:
        """Where the record goes on beyond an end, that end gets a row which changes nothing."""
        return rows if self.is_everything else _until(self.to_ps, self._since_start(rows, source))

    def lead_in(self, rows: Stream) -> Stream:
        """The rows that come before the stretch."""
        return _until(self.from_ps, rows)

    def _since_start(self, rows: Stream, source: Source) -> Stream:
        code_at_start: Array | None = None
        for chunk in rows:
            if chunk is None:
                code_at_start = None
                continue
            times, codes = chunk
            skipped = int(np.searchsorted(times, self.from_ps, "right"))
            if skipped:
                code_at_start = codes[skipped - 1]
            if skipped == len(times):
                continue
            if code_at_start is not None:
                yield np.append(self.from_ps, times[skipped:]), np.append(code_at_start, codes[skipped:])
            elif times[0] <= self.to_ps:
                yield chunk
            else:
                raise source.error(f"it has no data until {format_time(int(times[0]))}, which is after --to")
            yield from rows
            return
        raise source.error(f"it ends at {format_time(int(times[-1]))}, so nothing comes after --from")


def _time_ps(flag: str, time_s: float | None, default_ps: int) -> int:
    if time_s is None:
        return default_ps
    if not isfinite(time_s) or abs(time_s) * SECOND > MAX_TIME_PS:
        raise LedlatchError(f"{flag} must be within 26 days of time 0, not {time_s:g} s")
    return round(time_s * SECOND)


def _until(end_ps: int, rows: Stream) -> Stream:
    last_time_ps, last_code = end_ps, None
    for chunk in rows:
        if chunk is None:
            last_code = None
            yield None
            continue
        times, codes = chunk
        count = int(np.searchsorted(times, end_ps, "right"))
        if count:
            last_time_ps, last_code = times[count - 1], codes[count - 1 : count]
            yield times[:count], codes[:count]
        if count < len(times):
            if last_code is not None and last_time_ps < end_ps:
                yield np.array([end_ps]), last_code
            return
