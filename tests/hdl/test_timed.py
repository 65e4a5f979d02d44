"""The timed form in plain Verilog benches, as its users meet it."""

import re
from dataclasses import dataclass
from itertools import pairwise
from random import Random

import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st

from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import TimingChecker, compute_budget, get_part
from ledlatch.capture import check_capture
from ledlatch.pins import with_levels
from ledlatch.timing.intervals import timing_checks
from ledlatch.timing.mode_stimulus import needs_mode_traffic, provoke_in_mode
from ledlatch.timing.stimulus import Stimulus
from ledlatch_hdl import generate_verilog
from ledlatch_hdl.tools import run
from support import BUILD, any_traffic, link_violations, on_every_part, write_vcd

needs_icarus = pytest.mark.needs("icarus")
LINE = re.compile(r"LEDLATCH VIOLATION (\w+) in (\S+) at ([\d.]+) ns: measured (-?[\d.]+) ns, limit ([\d.]+) ns")


@dataclass
class Outcome:
    status: int
    violations: list  # (rule, time_ps, measured_ps, limit_ps)
    instances: set
    count: int | None
    outputs: list  # (time_ps, serial + parallel) of the last chip
    chips: list  # which one reported each violation

    def at(self, time_ns):
        return [levels for time_ps, levels in self.outputs if time_ps <= time_ns * 1000][-1]

    def changes_ns(self, index):
        levels = [(time_ps / 1000, text[index]) for time_ps, text in dict(self.outputs).items()]
        return [new for old, new in pairwise(levels) if old[1] != new[1]]


def bench(part, simulator, parameters="", chips=1, unit_ps=1, timescale="1ps/1ps"):
    """A function that plays (time_ps, pins[, late]) steps. Pins marked late move a delta cycle after the rest."""
    top, data = len(part.pins) - 1, part.table.data
    instances = "".join(
        f"{part.name}_timed #({(parameters or '.FATAL(0)').format(chained=int(chip > 0))}) chip{chip}("
        + "".join(f".{pin}({f'link[{chip}]' if pin == data else pin}), " for pin in part.pins)
        + f".{part.parallel}({'leds' if chip == chips - 1 else ''}), .{part.serial}(link[{chip + 1}]));\n"
        for chip in range(chips)
    )
    text = f"""`timescale {timescale}
    module bench;
      reg [{top}:0] pins, next, late, second; reg tick = 0; reg [63:0] gap; integer file;
      wire {", ".join(part.pins)}; assign {{{", ".join(part.pins)}}} = pins;
      {"wire" if simulator.has_x else "tri1"} [{part.bits - 1}:0] leds; wire [{chips}:0] link; assign link[0] = {data};
      {instances}
      always @(leds or link[{chips}]) $display("OUT %0d %b%b", $time, link[{chips}], leds);
      always @(tick) pins = second;
      initial begin
        file = $fopen("steps.txt", "r");
        while ($fscanf(file, "%d %b %b\\n", gap, next, late) == 3) begin
          if (gap != 0) #(gap);
          pins = late != 0 ? next & ~late | pins & late : next;
          second = next;
          tick <= !tick;
        end
        #({max(1, 2_000_000 // unit_ps)}) $display("COUNT %0d", chip{chips - 1}.violations);
        $finish;
      end
    endmodule
    """
    sources = {"chip.v": generate_verilog(part, "timed"), "bench.v": text}
    command = simulator.command(simulator.build(sources, "bench", BUILD / "cache", cocotb=False), cocotb=False)

    def play(steps, folder):
        lines, before_ps = [], 0
        for time_ps, pins, *late in steps:
            lines.append(f"{(time_ps - before_ps) // unit_ps} {pins} {late[0] if late else 0:b}\n")
            before_ps = time_ps
        (folder / "steps.txt").write_text("".join(lines))
        finished = run(command, folder, timeout_s=60)
        found, count = LINE.findall(finished.output), re.search(r"COUNT (\d+)", finished.output)
        assert len(found) == finished.output.count("LEDLATCH VIOLATION")
        return Outcome(
            finished.status,
            [(rule, *(round(float(ns) * 1000) for ns in figures)) for rule, _, *figures in found],
            {instance for _, instance, *_ in found},
            count and int(count[1]),
            [(int(time) * unit_ps, levels) for time, levels in re.findall(r"OUT (\d+) (\w+)", finished.output)],
            [int(instance[-1]) for _, instance, *_ in found],
        )

    return play


def script(part, text, preload=None):
    """Steps from `time_ns:pin=level`, counted from 100 us, by when `preload` has been latched."""
    stimulus = Stimulus(part)
    steps = [(0, stimulus.pins)]
    if preload:
        stimulus.wait()
        stimulus.send(preload)
        stimulus.rest()
    steps += stimulus.steps
    for event in text.split():
        time_ns, pin, level = event.replace("=", ":").split(":")
        steps.append((round((100_000 + float(time_ns)) * 1000), with_levels(part, steps[-1][1], {pin: level})))
    return steps


@needs_icarus
@on_every_part("sn74hc595", "m66503a")
def test_verilog_and_python_give_equal_reports(part, tmp_path):
    compare_reports(part, get_simulator("icarus"), tmp_path)


@pytest.mark.parametrize(
    "name", ["m66312", *(pytest.param(name, marks=pytest.mark.slow) for name in ("m66313", "cat4016"))]
)
def test_every_verilator_gives_those_reports_and_icaruss_outputs(name, any_simulator, tmp_path):
    part = get_part(name)
    compare_reports(part, any_simulator, tmp_path)
    stimulus, rng = Stimulus(part), Random(1)
    stimulus.wait()
    stimulus.send("0" * part.bits)
    stimulus.rest()
    known_ps = stimulus.time_ps
    for pin in rng.choices(
        [*part.pins, part.table.clock, part.table.data], [3, 6, 3, *[0.2] * bool(part.table.direct), 2, 6, 3], k=600
    ):
        stimulus.set({pin: "10"[int(stimulus.level(pin))]})
    steps = [(0, Stimulus(part).pins), *stimulus.steps]
    outcomes = [bench(part, each)(steps, tmp_path) for each in (any_simulator, get_simulator("icarus"))]
    times_ns = [time_ps / 1000 + off for time_ps, _ in outcomes[1].outputs if time_ps > known_ps for off in (-0.001, 0)]
    first, second = ([outcome.at(time_ns + 1e-6).replace("z", "1") for time_ns in times_ns] for outcome in outcomes)
    assert first == second and len(times_ns) > 50


def each_rule_broken(part):
    stimulus = Stimulus(part)
    idle = (0, stimulus.pins)
    for check in (check for check in timing_checks(part) if check.limit_ps):
        stimulus.wait()
        if needs_mode_traffic(check):
            provoke_in_mode(stimulus, check, check.limit_ps - 1)
        else:
            stimulus.provoke(check, check.limit_ps - 1, "1" * stimulus.clocks_in(check))
        stimulus.rest()
    return [idle, *stimulus.steps]


def compare_reports(part, simulator, tmp_path):
    play, seen = bench(part, simulator), set()

    @settings(max_examples=60)
    @given(any_traffic(part, "01xz" if simulator.has_x else "01"), st.integers(0, 2**32))
    @example(each_rule_broken(part), 0)  # random traffic seldom gets to a mode's rules, or a latch's period
    def compare(traffic, seed):
        checker, rng = TimingChecker(part), Random(seed)
        for time_ps, pins in traffic:
            checker.set(time_ps, **dict(zip(part.pins, pins, strict=True)))
        outcome = play([traffic[0], *((*step, rng.getrandbits(len(part.pins))) for step in traffic[1:])], tmp_path)
        expected = [(v.rule, v.time_ps, v.measured_ps, v.limit_ps) for v in checker.violations]
        assert sorted(outcome.violations) == sorted(expected)
        assert outcome.count == len(expected)
        seen.update(rule for rule, *_ in expected)

    compare()
    assert seen >= {rule for rule, limit_ps in part.limits_ps().items() if limit_ps}


@needs_icarus
@on_every_part("sn74hc595")
def test_chained_verilog_check_and_the_monitors_report_the_same(part, tmp_path):
    """The first chips of three are a chain of one, and of two."""
    play = bench(part, get_simulator("icarus"), ".X_ON_VIOLATION(0), .CHAINED({chained})", chips=3)
    data_rules, between = [rule for rule in part.limits_ps() if f"_{part.table.data}_" in rule], []

    @settings(max_examples=25)
    @given(any_traffic(part, chips=3), st.integers(1, 3))
    def compare(traffic, chips):
        end_ps, outcome = traffic[-1][0] + 1_000_000, play(traffic, tmp_path)
        report = check_capture(part, write_vcd(tmp_path / "t.vcd", part, traffic, end_ps), chips=chips)
        checked = sorted((v.rule, v.chip, v.time_ps, v.measured_ps, v.limit_ps) for v in report.violations)
        assert [v for v in checked if v[1]] == link_violations(part, chips, traffic, end_ps)
        # Every chip reports the shared pins. Once a bit has missed its clock, the Verilog holds other bits than we do.
        lost_ps = min((v[2] for v in checked if v[1] and (v[0].startswith("hold") or v[3] <= 0)), default=end_ps)
        simulated = [(rule, chip, *rest) for (rule, *rest), chip in zip(outcome.violations, outcome.chips, strict=True)]
        simulated = [v for v in simulated if v[1] == 0 or (v[0] in data_rules and v[1] < chips)]
        assert sorted(v for v in simulated if v[2] <= lost_ps or v[1] < 2) == [
            v for v in checked if v[2] <= lost_ps or v[1] < 2
        ]
        between.extend(v for v in checked if v[1])

    compare()
    assert between or part.arc(f"{part.table.clock}_to_serial").basis == "missing"


M66312 = get_part("m66312")
LATE_DATA = "0:a=1 31:cks=1 200:cks=0 300:ckl=1"


@pytest.mark.parametrize(("timescale", "unit_ps"), [("1ns/1ns", 1000), ("1ns/1fs", 1000)])
def test_the_benchs_timescale_does_not_matter(simulator, timescale, unit_ps, tmp_path):
    outcome = bench(M66312, simulator, timescale=timescale, unit_ps=unit_ps)(script(M66312, LATE_DATA), tmp_path)
    assert outcome.violations == [("setup_a_cks", 100_031_000, 31_000, 50_000)]
    assert outcome.instances == {"bench.chip0"}


def test_fatal_stops_the_simulation_with_a_failure(simulator, tmp_path):
    outcome = bench(M66312, simulator, ".FATAL(1)")(script(M66312, LATE_DATA), tmp_path)
    assert outcome.status != 0 and outcome.count is None and len(outcome.violations) == 1


@needs_icarus
@pytest.mark.parametrize(
    ("parameters", "count", "shown"),
    [("", 1, "1111111x"), (".X_ON_VIOLATION(0)", 1, "11111111"), (".WAIVE_SETUP_A_CKS(1)", 0, "11111111")],
)
def test_parameters_turn_off_x_or_a_rule(parameters, count, shown, tmp_path):
    outcome = bench(M66312, get_simulator("icarus"), parameters)(script(M66312, LATE_DATA, "1" * 8), tmp_path)
    assert (outcome.count, outcome.at(101_000)[1:]) == (count, shown)


@needs_icarus
@pytest.mark.parametrize(
    ("name", "events", "shown"),
    [
        ("m66312", "0:cks=1 5:a=1 200:cks=0 300:ckl=1", "1111111x"),
        ("m66312", "0:cks=1 0:a=1 200:cks=0 300:ckl=1", "1111111x"),
        ("m66312", "0:cks=1 20:cks=0", "11111111"),  # the store is untouched until it loads
        ("m66312", "0:cks=1 20:cks=0 300:ckl=1", "xxxxxxxx"),
        ("m66312", "0:cks=1 20:cks=0 200:cks=1 300:ckl=1", "xxxxxxx0"),  # unknown until overwritten
        ("m66312", "0:cks=1 20:ckl=1", "xxxxxxxx"),
        ("m66312", "0:cks=x 100:cks=0 300:ckl=1", "xxxxxxxx"),
        ("m66312", "0:r_n=0 100:cks=1 110:cks=0 200:r_n=1 300:ckl=1", "00000000"),  # reset holds it known
        ("m66312", "0:r_n=0 100:r_n=1 110:cks=1 300:ckl=1", "0000000x"),
        ("r8a66161", "0:r_n=0 20:r_n=1", "x" * 16),
        ("dn8665s", "0:stb=1 20:stb=0", "x" * 8),
        ("dn8665s", "0:stb=1 20:clk=1", "0000000z"),  # an open latch overwrites itself
        ("dn8665s", "0:stb=1 20:stb=0 200:stb=1", "0" * 8),
    ],
)
def test_a_violation_spoils_the_bits_it_affects(name, events, shown, tmp_path):
    part = get_part(name)
    outcome = bench(part, get_simulator("icarus"))(script(part, events, "1" * part.bits), tmp_path)
    assert outcome.count >= 1 and outcome.at(101_000)[1:] == shown


@needs_icarus
def test_contents_are_unknown_at_power_up(part, tmp_path):
    blank = next(row for row in part.table.rows if row.actions.get("outputs") == "off")
    events = " ".join(f"0:{pin}={level}" for pin, level in blank.levels.items())
    outcome = bench(part, get_simulator("icarus"))(script(part, events), tmp_path)
    assert outcome.outputs[-1][1] == "x" + "z" * part.bits
    assert all("0" not in levels and "1" not in levels for _, levels in outcome.outputs)


@pytest.mark.parametrize(("name", "period_ns", "delay_ns"), [("m66312", 83.333, 88), ("m66503a", 200, 250)])
def test_no_serial_bit_is_lost_though_the_delay_exceeds_the_period(name, period_ns, delay_ns, simulator, tmp_path):
    part = get_part(name)
    stimulus = Stimulus(part)
    stimulus.wait()
    stimulus.shift("0" * part.bits + "10" * part.bits)
    outcome = bench(part, simulator)([(0, Stimulus(part).pins), *stimulus.steps], tmp_path)
    edges = [time_ns for time_ns, _ in outcome.changes_ns(0)][-part.bits :]
    last_rise_ns = stimulus.steps[-1][0] / 1000 - part.limits_ps()["width_cks"] / 1000
    assert outcome.count == 0
    assert edges == pytest.approx([last_rise_ns + delay_ns - n * period_ns for n in range(part.bits)][::-1])


@needs_icarus
@pytest.mark.parametrize(
    ("events", "changes"),
    [
        ("0:oe_n=1 100:oe_n=0", [(200, "z"), (225, "0")]),
        ("0:oe_n=1 50:oe_n=0", []),  # on at 175 overtakes off at 200, which must not land after it
        ("0:oe_n=1 500:oe_n=0 510:oe_n=1", [(200, "z"), (625, "0"), (710, "z")]),
    ],
)
def test_an_older_change_never_overwrites_a_newer_one(events, changes, tmp_path):
    part = get_part("r8a66161")
    outcome = bench(part, get_simulator("icarus"))(script(part, events, "1" * 16), tmp_path)
    assert [(time - 100_000, level) for time, level in outcome.changes_ns(1) if time > 100_000] == changes


@needs_icarus
@pytest.mark.parametrize(
    ("events", "changes"),
    [
        ("0:oe_n=1 20:oe_n=0", [(50, "z"), (57, "1")]),
        ("0:oe_n=1 5:oe_n=0", []),  # on at 42 overtakes off at 50
        ("0:oe_n=1 13:oe_n=0", []),  # both arrive at 50
        ("-200:srclk=1 0:oe_n=1 5:oe_n=0 10:rclk=1", [(47, "0")]),  # the new word must outlast the old "off"
        ("-300:ser=z -200:srclk=1 0:rclk=1", [(50, "z")]),  # this bit alone floats, so it alone takes 50 ns
    ],
)
def test_the_same_holds_for_outputs_that_drive_both_ways(events, changes, tmp_path):
    """A 74HC595's outputs drive 37 ns after the latch or the enable, and float after 50 ns."""
    part = get_part("sn74hc595")
    outcome = bench(part, get_simulator("icarus"))(script(part, events, "1" * 8), tmp_path)
    assert [(time - 100_000, level) for time, level in outcome.changes_ns(8) if time > 100_000] == changes
    assert outcome.at(101_000)[1:8] == "1" * 7


def clock_a_chain(part, simulator, period_ps, folder):
    table, stimulus = part.table, Stimulus(part)
    steps = [(0, stimulus.pins)]
    for index, bit in enumerate("0110" * part.bits):
        start_ps = 1_000_000 + index * period_ps
        stimulus.force(start_ps, {table.clock: 1})
        stimulus.force(start_ps + part.limits_ps()[f"hold_{table.data}_{table.clock}"] + 1, {table.data: bit})
        stimulus.force(start_ps + period_ps // 2, {table.clock: 0})
    return bench(part, simulator, ".CHAINED({chained})", chips=2)(steps + stimulus.steps, folder)


def test_two_m66312s_break_setup_at_10_mhz_and_not_at_7(simulator, tmp_path):
    fast = clock_a_chain(M66312, simulator, 100_000, tmp_path)
    assert {(rule, measured_ps) for rule, _, measured_ps, _ in fast.violations} == {("setup_a_cks", 12_000)}
    assert fast.instances == {"bench.chip1"}
    assert clock_a_chain(M66312, simulator, 142_857, tmp_path).violations == []


@needs_icarus
def test_a_chain_passes_at_the_budgets_clock_and_fails_just_above_it(part, tmp_path):
    period_ps, icarus = 10**12 // compute_budget(part, chips=2).max_clock_hz, get_simulator("icarus")
    assert clock_a_chain(part, icarus, period_ps, tmp_path).violations == []
    assert clock_a_chain(part, icarus, period_ps - 1, tmp_path).violations


@needs_icarus
@pytest.mark.parametrize(
    ("name", "pin", "delays_ns"),
    [("tlc59282", "lat", [36, 69, 102, 135, 135, 102, 69, 36] * 2), ("cat4016", "latch", list(range(300, 901, 40)))],
)
def test_staggered_outputs_move_one_after_another(name, pin, delays_ns, tmp_path):
    part = get_part(name)
    stimulus = Stimulus(part)
    stimulus.wait()
    stimulus.send("0" * 16)
    stimulus.shift("1" * 16)
    stimulus.wait()
    stimulus.set({pin: 1})
    outcome = bench(part, get_simulator("icarus"))([(0, Stimulus(part).pins), *stimulus.steps], tmp_path)
    moved_ns = [outcome.changes_ns(16 - stage)[-1][0] - stimulus.time_ps / 1000 for stage in range(16)]
    assert moved_ns == pytest.approx(delays_ns)


@needs_icarus
def test_chained_reports_a_bit_until_the_serial_delay_has_passed(part, tmp_path):
    table, play = part.table, bench(part, get_simulator("icarus"), ".CHAINED(1)")
    delay_ps = part.delays_ps()[f"{table.clock}_to_serial"]
    for since_ps, reported in ((delay_ps - 1, 1), (delay_ps, 0)):
        steps = script(part, f"0:{table.clock}=1 {since_ps / 1000}:{table.data}=1")
        assert len(play(steps, tmp_path).violations) == reported
