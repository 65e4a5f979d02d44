"""Recording a design's signals as rows, which the capture replay then takes in bulk."""

from collections.abc import Callable, Sequence
from functools import lru_cache
from typing import Any

import cocotb
import numpy as np

from ledlatch.capture.levels import LEVEL_MASK, LEVELS, UNKNOWN, Chunk, code_type, to_slot
from ledlatch.capture.probes.instants import mark_undriven

from .hookup import Wire, now_ps

#: Few enough for a violation to fail its test soon, and enough for the cost of a batch not to count.
BATCH_ROWS = 1 << 13
_REMEMBERED_VALUES = 1 << 12


class Recorder:
    """Each code has a slot for each source. An instant's last values overwrite its earlier ones."""

    def __init__(self, sources: Sequence[Wire | str], on_full: Callable[[], None]) -> None:
        """A source that is no wire is a fixed level. `on_full` is called when a batch is ready to be taken."""
        self._type, self._on_full = code_type(len(sources)), on_full
        self._never_known = set(range(len(sources)))
        self._last_taken: int | None = None
        self._fixed = sum(to_slot(int(source), slot) for slot, source in enumerate(sources) if isinstance(source, str))
        wires = {slot: source for slot, source in enumerate(sources) if isinstance(source, Wire)}
        self._watchers = []
        self._encoders: dict[Any, Callable[[str], int]] = {}
        for handle in dict.fromkeys(wire.handle for wire in wires.values()):
            own = {slot: wire for slot, wire in wires.items() if wire.handle is handle}
            encode = self._encoders[handle] = _encoder(own)
            others = ~sum(to_slot(LEVEL_MASK, slot) for slot in own)
            self._watchers.append(cocotb.start_soon(self._watch(handle, encode, others)))
        self._read_all()
        #: By time in picoseconds, rising.
        self._rows = {now_ps(): self._code}

    def _read_all(self) -> None:
        self._code = self._fixed + sum(encode(str(handle.value)) for handle, encode in self._encoders.items())

    async def _watch(self, handle: Any, encode: Callable[[str], int], others: int) -> None:
        changed, rows = handle.value_change, self._rows
        while True:
            self._code = self._code & others | encode(str(handle.value))
            rows[now_ps()] = self._code
            if len(rows) > BATCH_ROWS:
                self._on_full()
            await changed

    def take(self, ends_now: bool) -> Chunk | None:
        """The instants that are over and have not been taken. With `ends_now`, the present one too."""
        self._rows[now_ps()] = self._code
        count = len(self._rows) - (not ends_now)
        times, codes = np.fromiter(self._rows, np.int64, count), np.fromiter(self._rows.values(), self._type, count)
        self._rows.clear()
        self._rows[now_ps()] = self._code
        if not count:
            return None
        mark_undriven(codes, self._never_known)
        is_kept = np.append(int(codes[0]) != self._last_taken, codes[1:] != codes[:-1])
        is_kept[-1] |= ends_now
        self._last_taken = int(codes[-1])
        return (times[is_kept], codes[is_kept]) if is_kept.any() else None

    def stop(self) -> None:
        self._read_all()  # at the end of a test, the watchers were cancelled before the last writes took effect
        for watcher in self._watchers:
            watcher.cancel()


def _encoder(wires: dict[int, Wire]) -> Callable[[str], int]:
    """From a handle's value as text to the levels of its wires, by slot."""

    @lru_cache(_REMEMBERED_VALUES)
    def encode(value: str) -> int:
        code = 0
        for slot, wire in wires.items():
            level = LEVELS.get(value[wire.place].lower(), UNKNOWN)
            code |= to_slot(level ^ wire.inverted if level < UNKNOWN else level, slot)
        return code

    return encode
