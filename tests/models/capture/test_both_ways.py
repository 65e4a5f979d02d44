"""Right both ways, on random boards: each legal one is clean, and a planted fault is the first hint."""

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from random_boards import legal_recipe, outcome, with_a_fault
from support import slow_unless


@pytest.mark.parametrize("count", [slow_unless(True, 30), slow_unless(False, 200)])
@pytest.mark.parametrize("plant", [lambda recipe: recipe, with_a_fault], ids=["legal", "faulty"])
def test_the_verdict_and_the_first_hint_are_right(plant, count, tmp_path):
    @settings(max_examples=count)
    @given(st.integers(0, 2**32).map(legal_recipe).map(plant))
    def check(recipe):
        assert not outcome(recipe, tmp_path)

    check()
