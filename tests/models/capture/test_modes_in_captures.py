"""What `check` says about a part with modes."""

from random import Random

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch import Chip, TimingChecker, get_part
from ledlatch.capture import check_capture
from ledlatch.capture.replay import engine
from support import in_a_browser, ledlatch, write_vcd
from waveforms import Board, document, faults, words


class ModeBoard(Board):
    """The sequences of the TLC5916's Figures 18 to 20."""

    def __init__(self, chips=1):
        super().__init__("tlc5916", chips, oe_n="1")

    def clocks(self, oe_n, le=""):
        for enable, latch in zip(oe_n, le.ljust(len(oe_n), "0"), strict=True):
            self.set(oe_n=enable, le=latch).set(clock=1).set(clock=0)
        return self

    def switch(self, mode):
        return self.clocks("10111", "00010" if mode == "special" else "")

    def show(self, *sent):
        for word in sent or self.words:
            self.set(oe_n=1).send(word).set(oe_n=0).set(50_000)
        return self.set(oe_n=1)


def well_behaved():
    board = ModeBoard(chips=2).switch("normal").show("1111000000001111")
    board.switch("special").send("00000000" + "00000011").clocks("1000" + "1" * 16)
    return board.switch("normal").show()


def test_each_switch_and_code_is_reported_and_none_is_a_frame(tmp_path, chunk_rows):
    board = well_behaved()
    report = board.check(tmp_path)
    assert (report.verdict, words(report)) == ("clean", ["1111000000001111", *board.words])
    assert {frame.clocks for frame in report.frames} == {16}
    modes = document(report)["modes"]
    assert [switch["mode"] for switch in modes["switches"]] == ["normal", "special", "normal"]
    assert modes["switches"][0]["time_ns"] == 11_000  # the fourth clock
    (write,) = modes["code_writes"]
    assert (
        (write["codes"], write["gains"]) == ([3, 0], [0.5, pytest.approx(1 / 12)]) == (modes["codes"], modes["gains"])
    )
    assert (modes["switch_count"], modes["code_write_count"], modes["status_reads"]) == (3, 1, 1)


def test_the_terminal_lists_them(tmp_path):
    out = ledlatch("check", "tlc5916", well_behaved().csv(tmp_path / "t.csv"), "--chain", 2).out
    assert "3 switches of mode, 1 code written, 1 status read" in out
    assert "to special mode" in out and "chip 1 code 0x03, gain 0.500; chip 2 code 0x00, gain 0.083" in out
    plain = ledlatch("check", "tlc5916", ModeBoard().show().csv(tmp_path / "t.csv")).out
    assert "0 switches of mode" in plain and "code 0xFF, gain 0.992" in plain
    assert "modes" not in document(Board("mbi5026").send().check(tmp_path))


@in_a_browser
def test_and_so_does_the_page(tmp_path, visit):
    assert "chip 1 code 0x03, gain 0.500" in visit(well_behaved().check(tmp_path)).inner_text("#modes")


def test_a_stretch_knows_the_mode_and_the_code_from_before_it(tmp_path):
    board = ModeBoard().switch("special").send("00000011")
    from_s = board.now * 1e-9
    assert board.set().check(tmp_path, from_s=from_s).modes.codes == [3]
    report = board.send("00000001").switch("normal").show().check(tmp_path, from_s=from_s)
    assert ([write.codes for write in report.modes.code_writes], words(report)) == ([[1]], board.words)


def test_without_the_enable_it_is_said_that_no_switch_can_be_seen(tmp_path):
    report = ModeBoard().show().check(tmp_path, {name: name for name in ("sdi", "clk", "le")})
    assert any("no switch of modes can be seen" in notice for notice in report.notices)


def test_a_controller_that_stays_in_special_mode_shows_nothing(tmp_path):
    report = ModeBoard().switch("special").show().check(tmp_path)
    assert (report.failed, words(report), report.modes.code_write_count) == (True, [], 3)
    assert faults(report) == ["left_in_special_mode"]


def with_a_pulse(over_clocks):
    """Of a word's eight, which follows a good one and precedes another."""
    board = ModeBoard().show("00001111")
    board.set(data=1).clocks("".join("0" if number in over_clocks else "1" for number in range(8))).pulse()
    return board.set(oe_n=0).set(50_000).show("01010101")


@pytest.mark.parametrize(
    ("over_clocks", "is_a_switch", "is_lost"),
    [([2], True, False), ([5], True, True), ([6], True, True), ([2, 3], False, False), ([], False, False)],
)
def test_a_pwm_pulse_of_one_clock_gets_a_hint(over_clocks, is_a_switch, is_lost, tmp_path, chunk_rows):
    report = with_a_pulse(over_clocks).check(tmp_path)
    assert faults(report) == ["accidental_mode_switch"] * is_a_switch
    assert words(report) == ["00001111", *["11111111"] * (not is_lost), "01010101"]
    assert any("lost 1 latch pulse" in hint.text for hint in report.hints) == is_lost
    assert with_a_pulse(over_clocks).check(tmp_path, waive=["accidental_mode_switch"]).verdict == "clean"


def test_with_the_latch_left_open_such_a_pulse_enters_special_mode(tmp_path):
    board = ModeBoard().set(le=1).shift("00001111").set(oe_n=0).set(50_000).clocks("11011111", "1" * 8)
    report = board.set(oe_n=0).set(50_000).check(tmp_path)
    assert "accidental_mode_switch" in faults(report) and report.modes.switches[0].mode == "special"


def test_a_switch_does_not_excuse_a_word_of_the_wrong_length(tmp_path):
    board = ModeBoard().show().switch("normal").show("000011111")
    assert faults(board.show().check(tmp_path)) == ["frame_length"]


@pytest.mark.parametrize(("status", "state"), [("11001111", "ok"), ("11001101", "wrong")])
def test_a_recorded_status_is_held_against_sound_leds(status, state, tmp_path):
    board = ModeBoard()
    board.levels["miso"] = board.rows[0]["miso"] = "0"
    board.shift("0" * 8).shift("1100111").set(data=1).set(clock=1, miso=1).set(clock=0, data=1).pulse()
    for oe_n, le, level in zip("10111" + "000" + "1" * 7, "00010" + "0" * 10, "1001111" + status, strict=True):
        board.set(oe_n=oe_n, le=le).set(clock=1).set(20, miso=level).set(clock=0)
    report = board.set().check(tmp_path, {name: name for name in board.levels}, pins={"sdo": "miso"})
    assert [output.state for output in report.outputs] == [state]


def busy_traffic(seed, levels):
    """Mostly clocks, with the enable and the latch moving so often that every sequence comes up."""
    rng, pins, time_ps, steps = Random(seed), {"sdi": "0", "clk": "0", "le": "0", "oe_n": "1"}, 0, []
    for _ in range(600):
        steps.append((time_ps, "".join(pins.values())))
        time_ps += rng.choice([3_000, 9_000, 25_000, 25_000, 400_000])
        for pin in dict.fromkeys(rng.choices(list(pins), [2, 9, 2, rng.choice([1, 5])], k=rng.choice((1, 1, 1, 2)))):
            pins[pin] = (
                rng.choice(levels[2:]) if levels[2:] and rng.random() < 0.02 else "1" if pins[pin] == "0" else "0"
            )
    return steps


@pytest.mark.parametrize("levels", ["01", "01x"])
def test_the_replay_equals_the_golden_model_in_every_mode(levels, tmp_path, monkeypatch):
    part, seen = get_part("tlc5916"), set()

    @settings(max_examples=10)
    @given(st.integers(0, 2**32), st.sampled_from([3, 30, 1000]))
    def compare(seed, chunk_rows):
        monkeypatch.setattr(engine, "CHUNK_ROWS", chunk_rows)
        steps = busy_traffic(seed, levels)
        report = check_capture(part, write_vcd(tmp_path / "t.vcd", part, steps), chips=2)
        chip, checker, states, on_time_ps = Chip(part, 2, idle=False), TimingChecker(part), {}, [0] * 16
        for (time_ps, pins), (until_ps, _) in zip(steps, [*steps[1:], (report.end_ps, "")], strict=True):
            chip.set(**dict(zip(part.pins, pins, strict=True)))
            checker.set(time_ps, **dict(zip(part.pins, pins, strict=True)))
            states[time_ps] = (chip.stored, chip.mode, chip.codes)
            for led in chip.lit:
                on_time_ps[led] += until_ps - time_ps
        states[report.end_ps] = states[time_ps]
        assert report.on_time_ps == on_time_ps
        assert all(frame.word == states[frame.time_ps][0] for frame in report.frames)
        assert all(switch.mode == states[switch.time_ps][1] for switch in report.modes.switches)
        pairs = [(write.codes, states[write.time_ps][2]) for write in report.modes.code_writes]
        pairs += [(report.modes.codes, chip.codes)] * (pins[2] == "0")
        assert all(codes in (golden, [None, None]) for codes, golden in pairs)  # in doubt, the replay knows no bit
        seen.update("a known code" for codes, _ in pairs[:-1] if None not in codes)
        found, expected = (
            sorted((each.time_ps, each.rule, each.measured_ps) for each in violations if not getattr(each, "chip", 0))
            for violations in (report.violations, checker.violations)
        )
        assert found == expected
        seen.update(rule for _, rule, _ in found)

    compare()
    assert seen >= {*part.limits_ps(), "a known code"} - {"setup_sdi_clk"}
