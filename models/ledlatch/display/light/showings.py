"""Which row each latched word was meant for.

A word is meant for the row on which it is lit longest. On any other it is a ghost, or if the outputs are
off by then, nothing at all. That also passes over the wrong addresses that come and go while a controller
sets its address pins one by one.
"""

import numpy as np

from ledlatch.display.arrays import (
    Array,
    count_flags,
    differs_from_the_row_before,
    has_a_flag,
    number_alike_rows,
    starts_of_runs,
)

from .states import Window

#: A word that is not latched again serves a second row too, if it is lit there for this share of its longest time.
_SECOND_ROW_SHARE = 1 / 4
#: A sketch that changes the row and the word in two latches does so every time. Chance does not come near this share.
_HABIT_SHARE = 0.9


class Showings:
    """The arrays have an entry for each showing. `firsts` has its first state."""

    def __init__(self, window: Window) -> None:
        states = window.states
        rows, words = states["rows_asked"], states["columns_asked"]
        #: Some drivers light one segment at a time, in all the digits that need it. Then the two swap jobs.
        self.scans_columns = _scans_columns(window)
        if self.scans_columns:
            rows, words = words, rows
        is_new_row = differs_from_the_row_before(rows)
        is_load = states["is_load"] | differs_from_the_row_before(words)
        self.firsts = firsts = np.flatnonzero(is_new_row | is_load)
        self.rows, self.words = rows[firsts], words[firsts]
        #: Equal for equal rows. It falls from the first row to the last.
        self.keys = number_alike_rows(self.rows)
        self.starts_ps = window.edges_ps[firsts]
        self.lengths_ps = np.diff(self.starts_ps, append=window.end_ps)
        self.enabled_ps = np.add.reduceat(window.lengths_ps * states["is_enabled"], firsts)

        has_a_row = has_a_flag(self.rows)
        #: Showings with one number here follow each other on one row, proper or not.
        self._stays = np.cumsum(is_new_row[firsts])
        #: The showing for whose row each word was meant.
        self.owners = self._find_owners(loads=np.cumsum(is_load[firsts]) - 1, has_a_row=has_a_row)
        self.is_proper = has_a_row & ((self.keys == self.keys[self.owners]) | self._serves_a_second_row())
        self._demote_stale_words(never_blanked=self.enabled_ps == self.lengths_ps)
        self.is_ghost = has_a_row & ~self.is_proper & (self.enabled_ps > 0)

    def _find_owners(self, loads: Array, has_a_row: Array) -> Array:
        by_claim = np.lexsort((self.lengths_ps, self.enabled_ps, has_a_row, loads))
        last_of_each_load = np.append(starts_of_runs(loads)[1:], len(loads)) - 1
        owners: Array = by_claim[last_of_each_load][loads]
        return owners

    def _serves_a_second_row(self) -> Array:
        is_alone_on_its_row = np.bincount(self._stays, self.enabled_ps > 0)[self._stays] == 1
        lasts = (self.enabled_ps > 0) & (self.enabled_ps >= _SECOND_ROW_SHARE * self.enabled_ps[self.owners])
        serves: Array = is_alone_on_its_row & lasts
        return serves

    def _demote_stale_words(self, never_blanked: Array) -> None:
        """The old word may be latched once more with the new row, or the new word first with the old row."""
        before = np.flatnonzero(self.is_proper[:-1] & self.is_proper[1:] & (self.keys[:-1] != self.keys[1:]))
        before = before[self.words[before].any(axis=1) | self.words[before + 1].any(axis=1)]
        carries_over = (self.words[before] == self.words[before + 1]).all(axis=1)
        if np.count_nonzero(carries_over) < _HABIT_SHARE * len(before):
            return
        before = before[carries_over]
        first_is_briefer = self.lengths_ps[before] < self.lengths_ps[before + 1]
        suspects, owners = before + ~first_is_briefer, before + first_is_briefer
        suspects, owners = suspects[never_blanked[suspects]], owners[never_blanked[suspects]]
        is_trusted = self.is_proper.copy()
        is_trusted[suspects] = False
        stay_starts, stays = starts_of_runs(self._stays), self._stays[suspects] - 1
        has_another_word = np.add.reduceat(is_trusted, stay_starts)[stays] > 0
        trusted_light = np.bitwise_or.reduceat(self.words * is_trusted[:, None], stay_starts)[stays]
        is_stale = has_another_word & (self.words[suspects] & ~trusted_light).any(axis=1)
        self.is_proper[suspects[is_stale]] = False
        self.owners[suspects[is_stale]] = owners[is_stale]

    def of_each_state(self, values: Array, state_count: int) -> Array:
        return np.repeat(values, np.diff(self.firsts, append=state_count))


def _scans_columns(window: Window) -> bool:
    lit, banks = window.states[window.is_lit], window.grid.banks
    if not (count_flags(lit["rows_on"]) > banks).any():
        return False
    return bool((count_flags(lit["columns_on"]) <= banks).all())
