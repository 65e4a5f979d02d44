"""The public face of the event-driven timing checker."""

from collections.abc import Iterable
from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError
from ledlatch.parts import get_part
from ledlatch.pins import Level, with_levels

from .monitor import TimingMonitor, Violation


class TimingChecker:
    """Judges pin events against a part's timing rules. A pin's first value is not an edge.

    >>> checker = TimingChecker("m66312")
    >>> checker.set(0, a=0, cks=0, ckl=0, r_n=1)
    >>> checker.set(1_219_000, a=1)
    >>> checker.set(1_250_000, cks=1)
    >>> print(*checker.violations)
    m66312 setup_a_cks at 1.250 us: a changed 31 ns before cks rose; needs 50 ns (corner full)
    """

    def __init__(self, part: str | Path | Part, corner: str | None = None, *, waive: Iterable[str] = ()) -> None:
        self._attach(TimingMonitor(get_part(part), corner, waive))

    def _attach(self, monitor: TimingMonitor) -> None:
        self._monitor = monitor
        self.part, self.corner = monitor.part, monitor.corner
        self._instant_ps: int | None = None

    @property
    def violations(self) -> list[Violation]:
        """The first 10,000 violations, in order of time."""
        return self._monitor.violations

    @property
    def count(self) -> int:
        """How many there were in all."""
        return self._monitor.count

    @property
    def worst_slack_ps(self) -> dict[str, int]:
        """The least margin seen so far for each rule that has been exercised, waived or not."""
        return self._monitor.worst_slack_ps

    def set(self, time_ps: int, **levels: Level) -> None:
        """Record pins changing. Calls with the same time are one instant, whatever their order."""
        pins = with_levels(self.part, self._monitor.pins, levels)
        if self._instant_ps is not None and time_ps < self._instant_ps:
            raise LedlatchError(f"time runs backwards, from {self._instant_ps} ps to {time_ps} ps")
        if time_ps != self._instant_ps:
            self._instant_ps = time_ps
            self._undo_instant = self._monitor.checkpoint()
        # The monitor judges whole instants, so take back what earlier calls made of this one, and judge it anew.
        self._undo_instant()
        self._monitor.step(time_ps, pins)


class MonitorView(TimingChecker):
    """A `TimingChecker` on a monitor that something else steps."""

    def __init__(self, monitor: TimingMonitor) -> None:
        self._attach(monitor)
