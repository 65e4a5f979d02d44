"""The result for a display. What describes one chain, such as `part` and `frames`, is the first lane's."""

from collections import Counter
from collections.abc import Mapping, Sequence
from itertools import groupby

import numpy as np

from ledlatch.capture.diagnosis.hint import Evidence
from ledlatch.capture.diagnosis.verdict import Diagnosis
from ledlatch.capture.probes.connection import PinConnection
from ledlatch.capture.replay.engine import Replay
from ledlatch.display.report import DisplayReport

from .mode_report import report_modes
from .result import Report


class ReportOnDisplay(Report):
    def __init__(
        self,
        evidence: Sequence[Evidence],
        diagnosis: Diagnosis,
        signals: Mapping[str, PinConnection],
        shown: DisplayReport,
    ) -> None:
        replays = [each.replay for each in evidence]
        super().__init__(evidence[0].recording, replays[0], diagnosis)
        self.display, display = shown, shown.display
        parts = " and ".join(part.name for part in display.parts)
        self.board = f"{f'{display.chain} × ' * (display.chain > 1)}{display.name} ({parts})"
        self.pins = {signal: connection.label for signal, connection in signals.items()}
        self.frames = self.frames[: replays[0].collector.cap]
        self.modes = next((report_modes(replay.modes, replay.settings) for replay in replays if replay.modes), None)
        lanes = groupby(replays, lambda replay: replay.settings.lane and replay.settings.lane.name)
        self.on_time_ps = [time_ps for _, lane in lanes for time_ps in _on_time_ps(list(lane))]
        self.marginal_counts = dict(sum((replay.timing.marginal for replay in replays), Counter()))
        for replay in replays[1:]:
            self._add_rules(replay)
        for replay in replays:  # a link may have broken the next part's rule
            for rule, slack_ps in replay.timing.worst_slack_ps.items():
                earlier_ps = self.worst_slack_ps[rule]
                self.worst_slack_ps[rule] = slack_ps if earlier_ps is None else min(slack_ps, earlier_ps)

    def _add_rules(self, replay: Replay) -> None:
        """Two parts may have a rule of one name. The stricter then gives the limit, as it does the slack."""
        for rule, limit_ps in replay.settings.part.limits_ps(replay.settings.corner).items():
            self.limits_ps[rule] = max(limit_ps, self.limits_ps.get(rule, limit_ps))
            self.worst_slack_ps.setdefault(rule, None)


def _on_time_ps(replays: list[Replay]) -> list[int]:
    """Of one lane, each stage from the replay of its own part."""
    chain = replays[0].settings.chain
    parts = [replay.settings.part for replay in replays]
    numbers = np.repeat([parts.index(chip.part) for chip in chain], [chip.part.bits for chip in chain])
    times_ps: list[int] = np.choose(numbers, [replay.leds.lit_ps[::-1] for replay in replays]).tolist()
    return times_ps
