"""Random boards: a legal one is clean and shows its images, a planted fault is named, and noise breaks nothing."""

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch.display.light import meter
from random_displays import FAULTS, RandomDisplay
from scanned_boards import MS, US, Hub08, Shield

seeds = st.integers(0, 2**32)


@pytest.mark.parametrize("fault", [None, *FAULTS])
def test_the_verdict_and_the_pictures_are_right(fault, tmp_path):
    @settings(max_examples=10 if fault else 30)
    @given(seeds)
    def holds(seed):
        assert RandomDisplay(seed, fault).mistake(tmp_path) is None

    holds()


def noisy_board(seed):
    rng = np.random.default_rng(seed)
    name, board = ("hub08", Hub08()) if seed % 2 else ("mfshield", Shield())
    for _ in range(rng.integers(1, 120)):
        data, *others = (pin for pin in board.levels if pin not in (board.clock, board.latch))
        if rng.random() < 0.6:
            board.shift(**{data: rng.integers(0, 2, 64 if others else 16) * (rng.random() < 0.8)}).pulse()
        for pin in rng.choice([*board.levels], rng.integers(0, 4)):
            board.set(
                rng.choice([1, US, MS, 70 * MS], p=[0.3, 0.4, 0.28, 0.02]),
                **{pin: rng.choice([*"01x"], p=[0.5, 0.49, 0.01])},
            )
    return name, board.set(US)


@pytest.mark.parametrize("window", [8, 1 << 16])
def test_any_traffic_gives_pictures_in_order_whose_rows_share_the_time(window, tmp_path, monkeypatch):
    monkeypatch.setattr(meter, "WINDOW_STATES", window)

    @settings(max_examples=20)
    @given(seeds)
    def holds(seed):
        name, board = noisy_board(seed)
        pictures = board.check(name, tmp_path).display.pictures
        times_ps = [time_ps for picture in pictures for time_ps in (picture.start_ps, picture.end_ps)]
        assert pictures and times_ps == sorted(times_ps) and times_ps[-1] <= 1000 * board.now
        for duty in (np.nan_to_num(picture.duty) for picture in pictures):
            assert duty.min() >= 0 and (duty.sum(axis=0) if name == "hub08" else duty).max() <= 1 + 1e-9

    holds()
