"""The timing analysis, on netlists with round delays whose slacks can be worked out by hand."""

from dataclasses import replace

import pytest

from ledlatch import get_part
from ledlatch_hdl.circuit import circuit_of
from ledlatch_hdl.fpga.direct.figures import figure_names, judge_timing, least_serial_delay_ps
from ledlatch_hdl.fpga.direct.netlist import FlipFlop, Gate, Input, Netlist, OutputPad, Span
from ledlatch_hdl.tools import ToolError


def after(net, ns):
    """It takes from three quarters of `ns` to all of it."""
    return Input(net, Span(round(ns * 750), round(ns * 1000)))


def netlist_of(part, data=4, clock=2, store=2, opening=None, force=4, link=1, serial=4, control=3):
    """The arguments are each pin's time to its cells. A flip-flop takes 1 ns, and has 0.4 of setup and 0.1 of hold."""
    circuit = circuit_of(part)

    def flop(name, data, clock, is_forced):
        return FlipFlop(
            output=name,
            data=data,
            clock=clock,
            force=after(circuit.direct.when.pin, force) if is_forced else None,
            forced_bit=0,
            setup_ps=400,
            hold_ps=100,
            recovery_ps=200,
            clock_to_output=Span(750, 1000),
            force_to_output=Span(750, 1000),
        )

    gates, flops, pads = [], [], []
    for bit in range(part.bits):
        source = after(f"shift{bit - 1}", 1) if bit else after(circuit.data, data)
        if circuit.modes:
            gates.append(Gate(f"next{bit}", (source, after("loading", 1), after(f"store{bit}", 1)), 0))
            source = Input(f"next{bit}")
        flops.append(flop(f"shift{bit}", source, after(circuit.clock, clock), circuit.direct))
        offered, strobe = after(f"shift{bit}", link), after(circuit.store.pin, store)
        is_forced = circuit.direct and circuit.direct.reaches_store
        if circuit.transparent:
            others = [after(circuit.store.pin, opening)] if opening else []
            others += [after(circuit.direct.when.pin, force)] if is_forced else []
            others += [after("held", 1)] if circuit.modes else []
            gates.append(Gate(f"store{bit}", (after(f"store{bit}", 1), offered, strobe, *others), 0))
        else:
            flops.append(flop(f"store{bit}", offered, strobe, is_forced))
        gates.append(Gate(f"on{bit}", tuple(after(w.pin, 2) for w in (circuit.enable, circuit.lamp_test) if w), 0))
        pads.append(OutputPad(after(f"store{bit}", 9 if bit == 5 else 4), after(f"on{bit}", 4)))
    serials = dict.fromkeys(part.serial_pins, f"shift{bit}")
    if circuit.falling_edge_output:
        late = flop("late", after(f"shift{bit}", link), after(circuit.clock, clock), circuit.direct)
        flops.append(replace(late, is_inverted=True))
        serials[circuit.falling_edge_output] = "late"
    if circuit.modes:
        enable, strobe = after(circuit.enable.pin, control), after(circuit.store.pin, control)
        gates.append(Gate("loading", (enable, after("special", 1), after("dark0", 1), after("dark1", 1)), 0))
        for name, inputs in {
            "dark0": [enable],
            "dark1": [after("dark0", 1)],
            "choosing": [enable, after("dark0", 1), after("dark1", 1)],
            "special": [strobe, after("choosing", 1), after("special", 1)],
            "held": [enable, after("choosing", 1), after("special", 1)],
        }.items():
            gates.append(Gate(f"next_{name}", tuple(inputs), 0))
            flops.append(flop(name, Input(f"next_{name}"), after(circuit.clock, clock), False))
    serial_pads = {pin: OutputPad(after(net, serial), Input("1")) for pin, net in serials.items()}
    return Netlist(tuple(gates), tuple(flops), serial_pads, tuple(pads))


def judge(name, **delays):
    part = get_part(name)
    return judge_timing([netlist_of(part, **delays)], part, None)


def slacks_ns(timing):
    return {figure.name: figure.slack_ps / 1000 for figure in (*timing.figures, *timing.safeguards)}


def races_ns(timing):
    return {race.name: race.needs_ps / 1000 for race in timing.races}


def test_every_slack_of_the_595():
    fast = 2 / 3  # time to spare shrinks on the fastest chip
    assert slacks_ns(judge("sn74hc595")) == pytest.approx(
        {
            "width_srclk": 20 - (2 - 1.5 + 2),
            "width_rclk": 20 - (2 - 1.5 + 2),
            "width_srclr_n": 20 - (4 + 1 + 1 - 3 + 2),
            "period_srclk": 40 - 2 * 2.5,
            "setup_ser_srclk": 25 - (4 + 0.4 - 1.5),
            "setup_srclk_rclk": 19 - (2 + 1 + 1 + 0.4 - 1.5),
            "setup_srclr_n_rclk": 13 - (4 + 1 + 1 + 0.4 - 1.5),
            "hold_ser_srclk": (3 - 2 - 0.1) * fast,
            "recovery_srclr_n_srclk": 12 - (4 + 0.2 - 1.5),
            "srclk_to_serial": 40 - (2 + 1 + 4),
            "srclr_n_to_serial": 44 - (4 + 1 + 4),
            "rclk_to_on": 37 - (2 + 1 + 9),
            "oe_n_to_on": 37 - (2 + 4),
            "oe_n_to_off": 50 - (2 + 4),
            "store_before_shift": (3 - 2 - 0.1) * fast,
            "store_before_force": (4.5 - 2 - 0.1) * fast,
            "stage_to_stage_hold": (1.5 - 0.1) * fast,
            "serial_least_delay": (2 + 1 + 4) / 2,
        },
        abs=0.001,
    )


def test_data_that_is_as_slow_as_the_clock_still_breaks_a_hold_time_of_zero():
    (missed,) = judge("sn74hc595", data=2).missed
    assert (missed.name, missed.slack_ps, missed.remedy.value) == ("hold_ser_srclk", 1500 - 2100, "data")


def test_tied_clocks_are_guarded_though_no_rule_says_so():
    assert [(each.name, each.slack_ps) for each in judge("sn74hc595", store=3.5).missed] == [
        ("store_before_shift", -600)
    ]


def test_a_late_output_is_named_with_its_figure():
    timing = judge("stp16cp05", store=3.5, clock=3, link=2)
    assert [(each.name, each.slack_ps, each.pins) for each in timing.missed] == [
        ("clk_to_on", -1000, ("clk", "out_n[5]")),
        ("le_to_on", -500, ("le", "out_n[5]")),
    ]
    assert timing.missed_unless({"le_to_on"}) == timing.missed[:1]


def test_a_latch_opens_by_its_late_enable_and_closes_by_its_early_one():
    plain, late = slacks_ns(judge("tb62706")), slacks_ns(judge("tb62706", opening=8))
    assert (plain["shift_before_opening"], late["shift_before_opening"]) == (
        1.5 - 4,
        pytest.approx(2 * 2 / 3, abs=0.001),
    )
    assert plain["store_before_shift"] == late["store_before_shift"] == 0.666
    assert late["setup_clock_latch"] == 100 - (4 + 1 - 1.5)  # the 1 is a trip round the latch's loop
    assert late["width_latch"] == 100 - (8 - 1.5 + 2)
    assert late["hold_clock_latch"] == 60  # it times the falling clock, which does nothing


def test_only_an_order_that_no_rule_covers_and_none_leaves_room_for_is_an_open_race():
    assert races_ns(judge("stp16cp05")) == {"shift_before_store": 3.5}
    assert races_ns(judge("tpic6b595")) == {
        "shift_before_store": 2.9,
        "release_before_shift": 2.7,
        "force_before_store": 4.9,
    }
    assert races_ns(judge("sn74hc595", force=2)) == {"shift_before_release": 0.5}
    assert races_ns(judge("tlc59282")) == races_ns(judge("sn74hc595")) == {}
    # The M66503A's enable keeps clear before a clock, which leaves room to get it right just after one too.
    assert slacks_ns(judge("m66503a"))["shift_before_store"] == -3.5


def test_each_figure_of_each_corner_is_there_and_can_be_waived(part):
    for corner in part.corners:
        timing = judge_timing([netlist_of(part)], part, corner.name)
        assert [figure.name for figure in timing.figures] == [*part.limits_ps(), *part.delays_ps()]
        assert {f.name: f.limit_ps for f in timing.figures}.items() >= part.limits_ps(corner.name).items()
        assert {figure.name for figure in timing.safeguards} <= set(figure_names(part))


def test_a_late_stage_has_only_the_clocks_high_time_to_get_its_bit():
    assert slacks_ns(judge("cd4094b", link=30))["width_clock"] == 200 - (2 + 1 + 30 + 0.4 - 1.5)
    assert slacks_ns(judge("cd4094b"))["clock_to_late_serial"] == 460 - (2 + 1 + 4)


def test_the_pins_that_switch_modes_are_timed_against_the_clock():
    slacks = slacks_ns(judge("tlc5916"))
    assert slacks["setup_le_clk_switch"] == 4 - (3 + 0.4 - 1.5)
    assert slacks["setup_oe_n_clk_switch"] == 8.5 - (3 + 1 + 0.4 - 1.5)  # by way of the gate that loads the status
    assert "setup_le_clk_switch" in [each.name for each in judge("tlc5916", control=6).missed]
    assert "hold_oe_n_clk_switch" in [each.name for each in judge("tlc5916", clock=13).missed]


def test_a_staggered_part_is_held_to_its_first_output():
    assert slacks_ns(judge("tlc59282"))["lat_to_on"] == 36 - (2 + 9)


@pytest.mark.parametrize(
    ("name", "least_ps"), [("cat4016", 8_000), ("tb62706", 15_000), ("dn8665s", 20_000), ("tpic6b595", None)]
)
def test_the_serial_output_waits_for_the_datasheets_minimum_or_the_next_chips_hold_time(name, least_ps):
    assert least_serial_delay_ps(get_part(name), None) == least_ps


def test_level_shifters_are_not_counted_on_to_hold_the_serial_output_back():
    part = get_part("cat4016")
    assert judge_timing([netlist_of(part, serial=17)], part, None, outside_ps=10_000).earliest_serial_ps == 5_000


def test_each_figure_takes_the_worse_of_two_guesses_at_the_clock_network():
    part = get_part("sn74hc595")
    timing = judge_timing([netlist_of(part, clock=1), netlist_of(part, clock=3)], part, None)
    slacks = slacks_ns(timing)
    assert (slacks["setup_ser_srclk"], slacks["hold_ser_srclk"]) == (25 - 3.65, -0.1)


@pytest.mark.parametrize("fault", ["a stage is cut off", "one is left over", "two clock nets"])
def test_a_netlist_that_is_not_one_shift_register_is_refused(fault):
    part = get_part("stp16cp05")
    netlist = netlist_of(part)
    first, second, *rest = netlist.flip_flops
    flops = {
        "a stage is cut off": (first, replace(second, data=Input("1")), *rest),
        "one is left over": (first, second, *rest, replace(first, output="spare", clock=Input("1"))),
        "two clock nets": (first, replace(second, clock=Input("copy")), *rest),
    }[fault]
    broken = replace(netlist, flip_flops=flops, gates=(*netlist.gates, Gate("copy", (Input("clk"),), 0b10)))
    with pytest.raises(ToolError, match="not one shift register"):
        judge_timing([broken], part, None)
