"""What passes from one chip of a chain to the next."""

from ledlatch import compute_budget
from waveforms import Board


def test_a_serial_output_that_is_quicker_than_the_hold_time_is_no_fault_of_the_controller(tmp_path):
    report = Board("tpic6c595", chips=3).send().check(tmp_path)
    assert report.verdict == "clean"
    caveat = "ser_out may move 15 ns after the clock, and the next chip needs 20 ns"
    assert any(caveat in notice for notice in report.notices)
    assert any(caveat in note for note in compute_budget("tpic6c595", chips=2).notes)
