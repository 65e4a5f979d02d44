"""The vectorised replay against the golden model and the event-driven checker, and what it says about sampling."""

import io
import json

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from ledlatch import Chip, TimingChecker, get_part
from ledlatch.capture import check_capture, request
from ledlatch.capture.replay import engine, frames, registers, timing
from ledlatch.model.state import ChainState
from ledlatch.timing.stimulus import Stimulus
from support import BUILD, PANEL, any_traffic, ledlatch, link_violations, on_every_part, refused, write_vcd
from waveforms import Board


def reference(part, chips, steps, end_ps):
    """Frames, violations, slack and on-time, one event at a time by the golden model and the checker."""
    chip, checker, table = Chip(part, chips, idle=False), TimingChecker(part), part.table
    closed = table.idle[table.latch] if table.transparent else "1"
    found, on_time_ps, clocks, before = [], [0] * chip.bits, 0, {}
    opened, has_opened_since_clock = table.latch_active, False
    # A latch pulse is plain if it reaches the LEDs. Plain clocks are those since a switch of modes or special mode.
    state, is_plain, plain_clocks = ChainState(part, 1), True, 0
    for (time_ps, pins), (until_ps, _) in zip(steps, [*steps[1:], (end_ps, "")], strict=True):
        was_plain, is_plain = is_plain, not table.modes or state.step(pins).mode.latch_writes == "store"
        levels = dict(zip(part.pins, pins, strict=True))
        chip.set(**levels)
        checker.set(time_ps, **levels)
        if levels[table.latch] == closed != before.get(table.latch, closed) and was_plain:
            found.append((time_ps, chip.stored, min(clocks, max(plain_clocks, chip.bits))))
            clocks = 0
        if levels[table.clock] == "1" != before.get(table.clock, "1"):
            clocks, plain_clocks = clocks + 1, (plain_clocks + 1) * was_plain
        has_opened_since_clock |= levels[table.latch] == opened != before.get(table.latch, opened)
        has_opened_since_clock &= not levels[table.clock] == "1" != before.get(table.clock, "1")
        before |= {pin: level for pin, level in levels.items() if level in "01" or pin in before}
        for led in chip.lit:
            on_time_ps[led] += until_ps - time_ps
    if table.transparent and clocks and has_opened_since_clock and levels[table.latch] == opened and is_plain:
        # The record ends with a word behind the open latch.
        found.append((end_ps, chip.stored, min(clocks, max(plain_clocks, chip.bits))))
    return found, checker, on_time_ps


def figures(violations):
    return sorted((v.time_ps, v.rule, v.measured_ps, v.limit_ps) for v in violations)


@on_every_part()
@pytest.mark.parametrize("levels", ["01", "01xz"])
def test_the_vectorised_path_equals_the_golden_model_across_chunks(part, levels, tmp_path, monkeypatch):
    @settings(max_examples=4)
    @given(any_traffic(part, levels, steps=90, chips=3), st.sampled_from([1, 2, 7, 30, 1000]), st.integers(1, 3))
    def compare(steps, chunk_rows, chips):
        monkeypatch.setattr(engine, "CHUNK_ROWS", chunk_rows)
        monkeypatch.setattr(timing, "LEAST_ROWS_FOR_BOUNDS", 5)
        end_ps = steps[-1][0] + 1000
        report = check_capture(part, write_vcd(tmp_path / "t.vcd", part, steps), chips=chips)
        expected_frames, checker, on_time_ps = reference(part, chips, steps, end_ps)
        assert [(f.time_ps, f.word, f.clocks) for f in report.frames] == expected_frames
        assert figures(v for v in report.violations if not v.chip) == figures(checker.violations)
        links = link_violations(part, chips, steps, end_ps)
        assert (
            sorted((v.rule, v.chip, v.time_ps, v.measured_ps, v.limit_ps) for v in report.violations if v.chip) == links
        )
        for rule, *_, measured_ps, limit_ps in links:
            checker.worst_slack_ps[rule] = min(checker.worst_slack_ps.get(rule, 0), measured_ps - limit_ps)
        assert {rule: ps for rule, ps in report.worst_slack_ps.items() if ps is not None} == checker.worst_slack_ps
        assert report.on_time_ps == on_time_ps
        assert all(item.certain for item in (*report.frames, *report.violations))

    compare()


def test_our_own_waveforms_replay_as_the_suite_saw_them(simulator):
    def replayed(test):
        ran = ledlatch("sim", "m66312", "--corner", "25c", "--test", test, "--waves", "--sim", simulator.name,
                       "--build-dir", BUILD, "--json")  # fmt: skip
        return check_capture("m66312", f"{ran.json['runs'][0]['folder']}/waves.vcd", corner="25c")

    report = replayed("words")
    assert not report.violations
    assert [f.word for f in report.frames[:10]] == [f"{1 << bit >> 1 & 255:08b}" for bit in range(10)]
    assert [f.word for f in report.frames[-3:]] == ["01010101", "10101010", "00110011"]
    short = replayed("setup_a_cks_25c_1ns_short")
    assert [(v.rule, v.measured_ps, v.certain) for v in short.violations] == [("setup_a_cks", 39_000, True)] * 2


def sampled(tmp_path, events, *flags, name="m66312", rate="100MHz"):
    """Check a CSV of `time_ns:pin=level` events, which follow a word of zeros."""
    part, stimulus = get_part(name), Stimulus(get_part(name), gap_ps=1_000_000)
    stimulus.send("0" * part.bits, 4_000_000)
    for event in events.split():
        time_ns, pin, level = event.replace("=", ":").split(":")
        stimulus.force((500_000 + int(time_ns)) * 1000, {pin: level})
    rows = [(0, Stimulus(part).pins), *stimulus.steps, (stimulus.time_ps + 1_000_000, stimulus.pins)]
    lines = [f"Time [ps],{','.join(part.pins)}", *(f"{time},{','.join(pins)}" for time, pins in rows)]
    (tmp_path / "t.csv").write_text("\n".join(lines))
    return ledlatch("check", name, tmp_path / "t.csv", *(["--sample-rate", rate] if rate else []), *flags, "--json")


@pytest.mark.parametrize(
    ("events", "rate", "status", "verdict", "listed"),
    [
        ("0:a=1 40:cks=1", "100MHz", 1, "violated", [("setup_a_cks", 40, True)]),  # under 50 ns at most
        ("0:a=1 40:cks=1", "25MHz", 0, "inconclusive", [("setup_a_cks", 40, False)]),  # perhaps 79 ns
        ("0:a=1 60:cks=1", "100MHz", 0, "clean", []),
        ("0:a=1 0:cks=1", "100MHz", 1, "violated", [("setup_a_cks", 0, True)]),  # setup or hold, either way
        ("0:a=1 0:cks=1", "50MHz", 0, "inconclusive", [("setup_a_cks", 0, False)]),  # perhaps 15 ns of hold
        ("0:cks=1 0:ckl=1", "100MHz", 0, "inconclusive", [("setup_cks_ckl", 0, False)]),
        ("0:r_n=0 100:r_n=1 100:cks=1", "1GHz", 0, "inconclusive", [("recovery_r_n_cks", 0, False)]),
    ],
)
def test_a_violation_is_certain_only_if_no_placing_between_samples_avoids_it(
    tmp_path, events, rate, status, verdict, listed
):
    ran = sampled(tmp_path, events, rate=rate)
    assert (ran.status, ran.json["verdict"]) == (status, verdict)
    assert [(v["rule"], v["measured_ns"], v["certain"]) for v in ran.json["violations"]] == listed
    assert all(bool(v["settling_rate_hz"]) != v["certain"] for v in ran.json["violations"])


def test_the_settling_rate_puts_two_samples_in_the_margin(tmp_path):
    assert sampled(tmp_path, "0:a=1 40:cks=1", rate="25MHz").json["violations"][0]["settling_rate_hz"] == 200e6


def test_a_pass_by_less_than_a_sample_is_pointed_out(tmp_path):
    assert sampled(tmp_path, "0:a=1 50:cks=1").json["marginal_counts"] == {"setup_a_cks": 1}


@pytest.mark.parametrize(
    ("flags", "rate", "word", "certain", "rule"),
    [
        ([], "10MHz", "00000001", False, "setup_a_cks"),
        (["--same-sample", "old"], "10MHz", "00000000", False, "hold_a_cks"),
        (["--exact"], None, "00000000", True, "hold_a_cks"),
        (["--exact", "--same-sample", "new"], None, "00000001", True, "setup_a_cks"),
    ],
)
def test_data_and_clock_in_one_sample(tmp_path, flags, rate, word, certain, rule):
    report = sampled(tmp_path, "0:a=1 0:cks=1 500:cks=0 1000:ckl=1", *flags, rate=rate).json
    assert [(f["word"], f["certain"]) for f in report["frames"]] == [("00000000", True), (word, certain)]
    assert [v["rule"] for v in report["violations"]] == [rule]


def test_waiving_a_rule_clears_the_exit_status(tmp_path):
    ran = sampled(tmp_path, "0:a=1 20:cks=1", "--waive", "setup_a_cks")
    assert (ran.status, ran.json["violations"], ran.json["worst_slack_ns"]["setup_a_cks"]) == (0, [], -30)


def clocks(count, period_ns=200, start_ns=0):
    times = (start_ns + n * period_ns for n in range(count))
    return " ".join(f"{time}:cks=1 {time + period_ns // 2}:cks=0" for time in times)


@pytest.mark.parametrize(
    ("name", "events", "flags", "hints"),
    [
        ("m66312", f"{clocks(8)} 3000:ckl=1", [], set()),
        ("m66312", f"{clocks(7)} 3000:ckl=1", [], {"frame_length"}),
        ("m66312", f"{clocks(9)} 3000:ckl=1", [], {"frame_length"}),
        ("m66312", "0:a=1 0:cks=1 100:cks=0 200:a=0 200:cks=1", [], {"spi_mode"}),
        ("m66312", "0:cks=1 10:cks=0", [], {"glitch"}),
        ("m66312", clocks(2, 100), ["--chain", "2"], {"chain_too_fast"}),
        ("m66312", clocks(2, 140), ["--chain", "2"], set()),
        ("m66312", "", ["--pin", "ckl=cks"], {"tied_clocks"}),
        ("m66503a", "0:le=1 100:cks=1", [], {"ghosting"}),
        ("m66503a", "0:le=1 50:oeb=0 100:cks=1", [], set()),
    ],
)
def test_hints(tmp_path, name, events, flags, hints):
    found = {hint["name"] for hint in sampled(tmp_path, events, *flags, name=name).json["hints"]}
    assert found - {"enabled_unknown"} == hints  # these captures show the outputs from the start


def test_one_wire_on_both_clocks_is_legal_on_the_m66312_only(tmp_path):
    assert sampled(tmp_path, clocks(1), "--pin", "ckl=cks").json["verdict"] == "clean"
    assert sampled(tmp_path, "", "--pin", "ckl=cks", name="r8a66161").json["verdict"] == "violated"


def test_data_that_moves_with_its_clock_on_one_wire_keeps_a_hold_time_of_zero(tmp_path):
    report = sampled(tmp_path, "", "--pin", "ser=srclk", "--same-sample", "old", name="74hc595").json
    assert report["violations"] == []
    assert report["worst_slack_ns"]["hold_ser_srclk"] == 0


def test_a_capture_with_no_clock_is_not_called_clean(tmp_path):
    assert sampled(tmp_path, "", "--tie", "cks=0").json["verdict"] == "inconclusive"


PANEL_PINS = {"a": "MOSI", "cks": "SCK", "ckl": "LATCH"}


def test_the_example_capture_shows_its_planted_faults():
    report = check_capture("m66312", PANEL, pins=PANEL_PINS)
    assert [f.word for f in report.frames[:3]] == ["00000011", "00000110", "00001100"]
    assert [(v.rule, v.measured_ps, v.certain) for v in report.violations] == [("setup_a_cks", 20_000, True)] * 2
    assert [hint.name for hint in report.hints] == ["frame_length"]
    assert report.pins["oe_n"] == "OE#" and "r_n=1" in report.notices[0]


@given(st.lists(st.integers(-(10**15), 10**18), min_size=1, max_size=5))
def test_frame_times_are_exact_in_json(times_ps):
    from decimal import Decimal

    import numpy as np

    from ledlatch.capture.report.json_document import frame_objects

    rows = np.array([(time, b"01x", abs(time), time > 0) for time in times_ps], "i8,S3,i8,?")
    rows.dtype.names = ("time_ps", "word", "clocks", "certain")
    assert json.loads(f"[{frame_objects(rows)}]", parse_float=Decimal) == [
        {"time_ns": Decimal(time) / 1000, "word": "01x", "clocks": abs(time), "certain": time > 0} for time in times_ps
    ]


def test_violations_past_the_cap_are_counted_but_not_listed(monkeypatch):
    monkeypatch.setattr(timing, "KEPT_PER_RULE", 1)
    file = io.StringIO()
    check_capture("m66312", PANEL, pins=PANEL_PINS).write_json(file)
    document = json.loads(file.getvalue())
    assert (len(document["violations"]), document["certain_count"]) == (1, 2)


def test_too_many_frame_bits_are_refused(monkeypatch):
    monkeypatch.setattr(frames, "MAX_FRAME_BITS", 100)
    assert "limit of 100 bits" in refused("check", "m66312", PANEL, *(f"--pin={p}={c}" for p, c in PANEL_PINS.items()))


def test_how_far_the_reading_has_gone_ahead_never_shows_in_the_table_of_changes(tmp_path, monkeypatch):
    sizes, run = [], registers.Registers.run

    def noting_sizes(self, chunk, *more):
        sizes.append((len(chunk.counts), len(chunk.pin_changes.all)))
        return run(self, chunk, *more)

    monkeypatch.setattr(engine, "CHUNK_ROWS", 3)
    monkeypatch.setattr(request, "read_ahead", lambda pieces: iter(list(pieces)))  # as far ahead as can be
    monkeypatch.setattr(registers.Registers, "run", noting_sizes)
    Board("m66313").send().check(tmp_path)
    assert sizes[0] != sizes[-1] and all(own == table for own, table in sizes)
