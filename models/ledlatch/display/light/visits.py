"""The rows in the order in which the controller means to light them."""

import numpy as np

from ledlatch.display.arrays import Array, differs_from_the_row_before, has_a_flag, starts_of_runs

from .limits import SLOWEST_CYCLE_PS
from .showings import Showings
from .states import Window

#: The periods of a timer's PWM agree this closely, even while its duty changes, and this share of them must.
_PWM_JITTER, _MOST = 0.05, 0.9
_LEAST_PWM_PERIODS = 3


class Visits:
    """The arrays have an entry for each visit. One lasts until the next begins, and the last until the window ends."""

    def __init__(self, window: Window, showings: Showings) -> None:
        """There must be a proper showing."""
        proper = np.flatnonzero(showings.is_proper)
        firsts = starts_of_runs(showings.keys[proper])
        self.keys = showings.keys[proper[firsts]]
        self.rows = showings.rows[proper[firsts]]
        self.edges_ps = np.append(showings.starts_ps[proper[firsts]], window.end_ps)
        self.lengths_ps = np.diff(self.edges_ps)
        self.showing_counts = np.diff(firsts, append=len(proper))
        has_light = has_a_flag(showings.words[proper])
        self.has_light = np.logical_or.reduceat(has_light, firsts)
        #: How long an LED is lit that every word of the visit lights.
        self.exposures_ps = np.add.reduceat(showings.enabled_ps[proper], firsts).astype(float)
        #: The part of that which is not spent on dark words.
        self.lit_ps = np.add.reduceat(showings.enabled_ps[proper] * has_light, firsts).astype(float)
        is_enabled = window.states["is_enabled"]
        is_turn_on = np.append(False, is_enabled[1:] & ~is_enabled[:-1])
        #: How many of its showings got an enable pulse of their own.
        self.pulse_counts = np.add.reduceat(np.logical_or.reduceat(is_turn_on, showings.firsts)[proper], firsts)
        #: The period of a PWM on the enable that takes no notice of the scan, or 0.
        self.free_pwm_ps = 0
        self._even_out_a_free_pwm(window, window.edges_ps[:-1][is_turn_on])
        if self.free_pwm_ps:
            lengths_ps = np.add.reduceat(showings.lengths_ps[proper] * has_light, firsts)
            self.lit_ps = self.exposures_ps * lengths_ps / self.lengths_ps.clip(1)

        # A word that is only latched again adds nothing to what a visit shows.
        is_in_doubt = np.logical_or.reduceat(window.is_in_doubt, showings.firsts)
        contents = np.hstack([showings.rows[proper], showings.words[proper], is_in_doubt[proper, None]])
        is_news = differs_from_the_row_before(contents)
        self._contents = contents[is_news].tobytes()
        offsets = np.append((np.cumsum(is_news) - 1)[firsts], np.count_nonzero(is_news)) * contents.shape[1]
        self._offsets: list[int] = offsets.tolist()

    def __len__(self) -> int:
        return len(self.keys)

    def contents(self, first: int, stop: int) -> bytes:
        """Equal for runs of visits that show the same words on the same rows."""
        return self._contents[self._offsets[first] : self._offsets[stop]]

    def _even_out_a_free_pwm(self, window: Window, turn_ons_ps: Array) -> None:
        """Such a PWM gives each visit a different share, by chance. The eye sees its duty, so we take that."""
        periods_ps = np.diff(turn_ons_ps)
        if len(periods_ps) < _LEAST_PWM_PERIODS:
            return
        period_ps = np.sort(periods_ps)[len(periods_ps) // 2]
        is_regular = np.mean(abs(periods_ps - period_ps) <= _PWM_JITTER * period_ps) >= _MOST
        if not is_regular or period_ps > SLOWEST_CYCLE_PS or not self._drifts_against(turn_ons_ps):
            return
        enabled_so_far_ps = np.append(0, np.cumsum(window.lengths_ps * window.states["is_enabled"]))
        duties = np.diff(np.interp(turn_ons_ps, window.edges_ps, enabled_so_far_ps)) / periods_ps
        periods = (np.searchsorted(turn_ons_ps, self.edges_ps[:-1], "right") - 1).clip(0, len(duties) - 1)
        self.exposures_ps = self.lengths_ps * duties[periods]
        self.pulse_counts[:] = 0
        self.free_pwm_ps = int(period_ps)

    def _drifts_against(self, turn_ons_ps: Array) -> bool:
        """Whether one row gets its pulses now earlier in its visit, and now later."""
        starts_ps = self.edges_ps[:-1][self.keys == self.keys[len(self) // 2]]
        starts_ps = starts_ps[(turn_ons_ps[0] <= starts_ps) & (starts_ps <= turn_ons_ps[-1])]
        if len(starts_ps) < 2:
            return False
        waits_ps = turn_ons_ps[np.searchsorted(turn_ons_ps, starts_ps)] - starts_ps
        has_moved = abs(waits_ps - np.sort(waits_ps)[len(waits_ps) // 2]) > _PWM_JITTER * np.diff(turn_ons_ps).min()
        return bool(np.mean(has_moved) > 1 - _MOST)
