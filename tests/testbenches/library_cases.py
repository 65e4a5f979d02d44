"""cocotb tests of `cocotbext.ledlatch`, started by test_library.py."""

import logging
from contextlib import contextmanager
from pathlib import Path
from random import Random

import cocotb
import pytest
from cocotb.simtime import get_sim_time
from cocotb.triggers import RisingEdge, Timer

from cocotbext.ledlatch import Inverted, LedChain, LedDriver, TimingError
from ledlatch import LedlatchError, all_parts
from ledlatch.capture import check_capture
from support import write_vcd

NAMES = [part.name for part in all_parts()]


def wires(part):
    return {pin: f"w{index}" for index, pin in enumerate(part.pins)}


async def attach(dut, name="m66312", chips=1, rate_hz=None, **options):
    part = next(part for part in all_parts() if part.name == name)
    driver = LedDriver(dut, part, chips=chips, pins=wires(part), rate_hz=rate_hz)
    await Timer(1, "us")
    return driver, LedChain(dut, part, chips=chips, pins=wires(part), **options)


@cocotb.test()
@cocotb.parametrize(name=NAMES, chips=[1, 3])
async def the_fastest_words_are_legal_and_arrive(dut, name, chips):
    driver, chain = await attach(dut, name, chips)
    bits = chain.part.bits * chips
    words = [int("01" * (bits // 2), 2), 1 << bits - 1 | 2]
    for word in words:
        await driver.send(word)
    frames = [await chain.next_frame() for _ in words]
    assert [(frame.value, frame.clocks) for frame in frames] == [(word, bits) for word in words]
    assert chain.lit == [1, bits - 1]
    assert min(chain.timing.worst_slack_ps.values()) == 0


@cocotb.test()
@cocotb.parametrize(name=NAMES)
async def each_rule_can_be_broken_by_a_chosen_amount(dut, name):
    driver, chain = await attach(dut, name, fail_on_violation=False)
    for rule, limit_ps in chain.part.limits_ps().items():
        if not limit_ps:
            continue
        chain.violations.clear()
        by_ps = 2000 if limit_ps >= 3000 else 1000
        await driver.send(0x95, violate=rule, by_ps=by_ps)
        mine = [violation for violation in chain.violations if violation.rule == rule]
        assert len(mine) == 1 and limit_ps - by_ps - 1000 < mine[0].measured_ps <= limit_ps - by_ps, rule
        assert len(chain.violations) == 1 or rule.startswith("period"), rule  # it may leave no room for a width
        frame = await chain.next_frame()
        assert frame.value == (0 if rule in ("recovery_r_n_ckl", "setup_srclr_n_rclk") else 0x95), rule


@cocotb.test()
async def a_controller_reads_which_leds_are_open_and_writes_a_code(dut):
    driver, chain = await attach(dut, "tlc5916", chips=2, serial_out="back")
    chain.open_leds = [1, 15]
    await driver.send(0xF00F)
    await driver.switch_mode("special")
    assert chain.mode == "special"
    await driver.set(oe_n=0)
    await driver.shift("000")
    await driver.set(oe_n=1)
    status = ""
    for bit in f"{0x0003:016b}":
        await Timer(30, "ns")
        status += str(dut.back.value)
        await driver.shift(bit)
    await driver.pulse("le")
    await driver.switch_mode("normal")
    await driver.set(oe_n=0)
    assert (int(status, 2), chain.codes, chain.gains[0]) == (0x700D, [0x03, 0x00], 0.5)
    assert (chain.mode, chain.lit) == ("normal", [0, 1, 2, 3, 12, 13, 14, 15])
    await driver.send(0x0001)
    frames = [await chain.next_frame() for _ in range(2)]
    assert [(frame.value, frame.clocks) for frame in frames] == [(0xF00F, 16), (0x0001, 16)]
    with pytest.raises(LedlatchError, match="must leave"):
        await driver.send(0, violate="setup_oe_n_clk_status", by_ps=1_990_000)


@cocotb.test()
async def a_late_link_is_driven_and_judged_from_the_falling_clock(dut):
    driver, plain = await attach(dut, "cd4094b", chips=2, rate_hz=1.25e6)
    late = LedChain(
        dut, "cd4094b:qs_prime", chips=2, pins=wires(plain.part), serial_out="back", fail_on_violation=False
    )
    late.log.disabled = True
    await driver.shift(0x5555)
    await Timer(1, "us")
    assert {(v.rule, v.measured_ps) for v in late.violations} == {("setup_data_clock", -60_000)}
    for clock, wait_ns, level in ((1, 2000, 0), (0, 459, 0), (0, 2, 1)):
        dut.w1.value = clock
        await Timer(wait_ns, "ns")
        assert dut.back.value == level


@cocotb.test()
async def a_given_rate_is_kept(dut):
    driver, _ = await attach(dut, rate_hz=2e6)
    cocotb.start_soon(driver.send(0x5A))
    rises_ns = []
    for _ in range(8):
        await RisingEdge(dut.w1)
        rises_ns.append(get_sim_time("ns") - (rises_ns[0] if rises_ns else 0))
    assert rises_ns[1:] == [500 * bit for bit in range(1, 8)]


@cocotb.test(expect_error=TimingError)
async def a_violation_fails_the_test_by_default(dut):
    driver, _ = await attach(dut)
    await driver.send(0xFF, violate="hold_a_cks")


@cocotb.test()
async def a_waived_rule_does_not(dut):
    driver, chain = await attach(dut, waive=["hold_a_cks"])
    await driver.send(0xFF, violate="hold_a_cks")
    assert chain.timing.worst_slack_ps["hold_a_cks"] == -1000


@cocotb.test()
async def a_clock_too_fast_for_the_chain_is_a_violation(dut):
    driver, alone = await attach(dut, rate_hz=10e6)
    chain = LedChain(dut, "m66312", chips=2, pins=wires(alone.part), fail_on_violation=False)
    await driver.send("01" * 8)
    assert {(v.rule, v.measured_ps) for v in chain.violations} == {("setup_a_cks", 12_000)}


@cocotb.test()
@cocotb.parametrize(name=NAMES, chips=[1, 2, 3])
async def check_reports_the_same_violations(dut, name, chips):
    _, chain = await attach(dut, name, chips, fail_on_violation=False)
    part, rng, steps = chain.part, Random(chips), []
    levels, serial_ns = dict(part.table.idle), part.delays_ps()[f"{part.table.clock}_to_serial"] // 1000
    chain.log.disabled = True
    for count in range(2 * part.bits * chips + 40):
        steps.append((round(get_sim_time("ps")), "".join(map(levels.get, part.pins))))
        await Timer(rng.randint(1, serial_ns), "ns")
        levels |= {part.table.clock: "10"[count % 2]} | ({part.table.data: rng.choice("01")} if count % 2 else {})
        for pin, wire in wires(part).items():
            dut[wire].value = levels[pin]
    steps.append((round(get_sim_time("ps")), "".join(map(levels.get, part.pins))))
    await Timer(1, "us")
    report = check_capture(part, write_vcd(Path("t.vcd"), part, steps, steps[-1][0] + 10**6), chips=chips)
    found = [sorted((v.time_ps, v.rule, v.measured_ps) for v in each.violations) for each in (chain, report)]
    assert found[0] == found[1] and any(v.chip for v in report.violations) == (chips > 1)
    chain.log.disabled = False


@cocotb.test()
async def on_time_follows_pwm_on_the_enable_pin(dut):
    driver, chain = await attach(dut)
    await driver.send(0b101)
    with chain.window() as window:
        for _ in range(10):
            for level, time_ns in ((0, 300), (1, 700)):
                dut.w4.value = level
                await Timer(time_ns, "ns")
    assert window.on_time_ps == [3_000_000, 0, 3_000_000, 0, 0, 0, 0, 0]
    assert (window.duty[0], chain.outputs) == (0.3, "z" * 8)


@cocotb.test()
async def the_serial_output_is_driven_back_after_its_delay(dut):
    driver, _ = await attach(dut, serial_out="back")
    await driver.shift("0" * 8 + "1" + "0" * 6)
    await driver.set(cks=1)
    clocked_ns = get_sim_time("ns")
    assert dut.back.value == 0
    await RisingEdge(dut.back)
    assert get_sim_time("ns") - clocked_ns == pytest.approx(88, abs=1.01)


@cocotb.test()
async def unused_pins_are_tied_off_and_a_frame_leaves_signals_writable(dut):
    pins = {"sin": dut.w0, "clk": dut.w1, "stb": dut.w2}
    driver = LedDriver(dut, "dn8665s", pins=pins)
    await Timer(1, "us")
    chain, dark = LedChain(dut, "dn8665s", pins=pins), LedChain(dut, "dn8665s", pins=pins | {"en": 1})
    cocotb.start_soon(driver.send("11"))
    frame = await chain.next_frame()
    dut.w4.value = 0
    assert (frame.word, chain.lit, dark.lit) == ("xxxxxx11", [0, 1], [])
    with pytest.raises(LedlatchError, match="unknown bits"):
        _ = frame.value


@cocotb.test()
async def memory_stays_bounded(dut):
    driver, chain = await attach(dut, "r8a66161")
    with chain.window() as window:
        for count in range(1100):
            await driver.send(str(count * count // 7 % 2 ^ count // 50 % 2))
    assert chain.dropped_frames == 1100 - 1024
    chain.clear_frames()
    await driver.send(0x1234)
    assert (await chain.next_frame()).value == 0x1234
    assert len(vars(window)["_meter"].pattern_ps) <= 256 and len(vars(driver)["_stimulus"].steps) < 60


@cocotb.test()
async def mistakes_are_named(dut):
    pins = {"a": "w0", "cks": "w1", "ckl": "w2"}
    for wrong, message in (
        (None, 'no signal "a" for m66312 pin a. It has: .*w0'),
        ({"a": "w0"}, "pin cks .shift clock. needs a signal"),
        (pins | {"a": dut.wide}, "wires.wide has 4 bits"),
        (pins | {"a": 2}, "needs a one-bit signal, not 2"),
        (pins | {"oe": "w3"}, "a, cks, ckl, r_n, oe_n"),
    ):
        with pytest.raises(LedlatchError, match=message):
            LedChain(dut, "m66312", pins=wrong)
    with pytest.raises(LedlatchError, match=r"at most 7\.2464 MHz"):
        LedDriver(dut, "m66312", chips=2, pins=pins, rate_hz=8e6)
    driver = LedDriver(dut, "m66312", pins=pins)
    for rule, by_ps, message in (("x", 1, "hold_a_cks"), ("hold_a_cks", 10**6, "by_ps"), ("width_r_n", 1, "tied off")):
        with pytest.raises(LedlatchError, match=message):
            await driver.send(1, violate=rule, by_ps=by_ps)


@contextmanager
def warnings():
    handler, found = logging.Handler(), []
    handler.emit = lambda record: found.append(record.getMessage())
    logging.getLogger("cocotb.ledlatch").addHandler(handler)
    yield found
    logging.getLogger("cocotb.ledlatch").removeHandler(handler)


@cocotb.test()
async def bits_of_vectors_and_inverted_signals(dut):
    dut.wide.value, dut.rising.value = 0b0010, 0
    await Timer(1, "ns")
    pins = {"data": "wide[3]", "clock": (dut.wide, 0), "latch": "!rising[1]", "enable": Inverted((dut.rising, 4))}
    driver = LedDriver(dut, "m66312", pins=pins)
    await Timer(1, "us")
    chains = [LedChain(dut, "m66312", pins=pins)]
    if "icarus" in cocotb.SIM_NAME.lower():
        chains.append(LedChain(dut, "m66312", pins=pins | {"data": dut.wide[3], "clock": dut.wide[0]}))
    with warnings() as found:
        await driver.send(0xA5)
    assert [((await chain.next_frame()).value, chain.lit) for chain in chains] == [(0xA5, [0, 2, 5, 7])] * len(chains)
    assert (str(dut.wide.value), str(dut.rising.value), found) == ("1010", "1001", [])
    with pytest.raises(LedlatchError, match=r"rising.1:4. has no bit 0"):
        LedChain(dut, "m66312", pins=pins | {"data": "rising[0]"})


@cocotb.test(expect_error=TimingError)
@cocotb.parametrize(awaited=[False, True])
async def a_violation_in_the_last_instant_fails_the_test(dut, awaited):
    await attach(dut)
    await Timer(1, "us")
    dut.w0.value = 1
    await Timer(31, "ns")
    dut.w1.value = 1
    if awaited:
        await RisingEdge(dut.w1)


@cocotb.test()
async def a_chain_that_checked_nothing_warns(dut):
    _, chain = await attach(dut)
    await Timer(1, "us")
    with warnings() as found:
        chain.detach()
    assert found == ["m66312: cks never rose, so the chain has checked nothing"]


@cocotb.test()
async def floating_data_and_runts_warn_once_where_the_simulator_shows_them(dut):
    if "icarus" not in cocotb.SIM_NAME.lower():
        return
    driver, chain = await attach(dut)
    with warnings() as found:
        for _ in range(2):
            await driver.send("1x" * 4)
            await Timer(1, "us")
            dut.w1.value = 1
            await RisingEdge(dut.w1)
            dut.w1.value = 0
            await Timer(1, "us")
    assert [("floating" in text, "zero-width" in text) for text in found] == [(True, False), (False, True)]
    assert not chain.violations


@cocotb.test()
async def a_request_finer_than_the_precision_says_so(dut):
    driver, _ = await attach(dut, fail_on_violation=False)
    is_coarse = get_sim_time("step") == get_sim_time("ns")
    with warnings() as found:
        await driver.send(0xFF, violate="setup_a_cks", by_ps=100)
    assert ("precision, 1 ns, is too coarse" in found[0]) == is_coarse
    if is_coarse:
        with pytest.raises(LedlatchError, match="too coarse"):
            await driver.send(0xFF, violate="hold_a_cks", by_ps=9500)
