"""The timing checker. The figures are typed in again from the datasheets, apart from the part files."""

import pytest

from ledlatch import LedlatchError, TimingChecker, Violation, get_part

LIMITS_NS = {
    ("m66312", "full"): "width_cks=40 width_ckl=40 width_r_n=40 period_cks=83.333 setup_a_cks=50 "
    "setup_cks_ckl=50 hold_a_cks=10 recovery_r_n_cks=26",
    ("m66312", "25c"): "width_cks=32 width_ckl=32 width_r_n=32 period_cks=66.666 setup_a_cks=40 "
    "setup_cks_ckl=40 hold_a_cks=10 recovery_r_n_cks=20",
    ("r8a66161", "5v"): "width_cks=125 width_ckl=125 width_r_n=125 period_cks=250 setup_a_cks=125 "
    "setup_cks_ckl=125 hold_a_cks=15 recovery_r_n_cks=70 recovery_r_n_ckl=70",
    ("r8a66161", "3v3"): "width_cks=150 width_ckl=150 width_r_n=150 period_cks=303.03 setup_a_cks=150 "
    "setup_cks_ckl=150 hold_a_cks=20 recovery_r_n_cks=80 recovery_r_n_ckl=80",
    ("m66313", "full"): "width_ck=130 width_le_n=130 width_sd_n=130 period_ck=250 setup_a_ck=130 "
    "hold_a_ck=15 hold_le_n_ck=70 recovery_sd_n_ck=70",
    ("m66313", "25c"): "width_ck=100 width_le_n=100 width_sd_n=100 period_ck=200 setup_a_ck=100 "
    "hold_a_ck=10 hold_le_n_ck=50 recovery_sd_n_ck=50",
    ("m66503a", "full"): "width_cks=30 width_le=30 period_cks=200 setup_a_cks=20 setup_le_cks=40 hold_a_cks=10",
    ("dn8665s", "full"): "width_clk=33 width_stb=33 period_clk=83.333 setup_sin_clk=25 setup_stb_clk=33 "
    "hold_sin_clk=20 hold_stb_clk=10",
    ("sn74hc595", "4v5"): "width_srclk=20 width_rclk=20 width_srclr_n=20 period_srclk=40 setup_ser_srclk=25 "
    "setup_srclk_rclk=19 setup_srclr_n_rclk=13 hold_ser_srclk=0 recovery_srclr_n_srclk=12",
    ("sn74hc595", "2v"): "width_srclk=100 width_rclk=100 width_srclr_n=100 period_srclk=200 setup_ser_srclk=125 "
    "setup_srclk_rclk=94 setup_srclr_n_rclk=65 hold_ser_srclk=0 recovery_srclr_n_srclk=60",
    ("m66310", "full"): "width_cks=130 width_ckl=130 width_r_n=130 period_cks=250 setup_a_cks=130 "
    "setup_cks_ckl=130 hold_a_cks=15 recovery_r_n_cks=70 recovery_r_n_ckl=70",
    ("tpic6b595", "full"): "width_srck=40 width_rck=40 width_srclr_n=40 setup_ser_in_srck=20 hold_ser_in_srck=20",
    ("stp16cp05", "5v"): "width_clk=8 width_le=6 width_oe_n=100 period_clk=33.333 setup_sdi_clk=5 setup_clk_le=18 "
    "hold_sdi_clk=3",
    ("tlc59282", "full"): "width_sclk=10 width_lat=20 width_blank_high=60 width_blank_low=30 period_sclk=28.571 "
    "setup_sin_sclk=4 hold_sin_sclk=4 setup_lat_sclk=10 hold_lat_sclk=10",
    ("cat4016", "full"): "width_clk=20 width_latch=20 period_clk=40 setup_sin_clk=4 hold_sin_clk=4 "
    "setup_latch_clk=800 hold_latch_clk=4",
    ("tb62706", "full"): "width_clock=50 width_latch=100 width_enable_n=4500 period_clock=100 "
    "setup_serial_in_clock=60 hold_serial_in_clock=20 setup_clock_latch=100 hold_clock_latch=60",
    ("nexperia_74hc595", "4v5"): "width_shcp=19 width_stcp=19 width_mr_n=19 period_shcp=41.666 period_stcp=41.666 "
    "setup_ds_shcp=13 setup_shcp_stcp=19 hold_ds_shcp=3 recovery_mr_n_shcp=13",
    ("nexperia_74hc595", "2v"): "width_shcp=95 width_stcp=95 width_mr_n=95 period_shcp=208.333 period_stcp=208.333 "
    "setup_ds_shcp=65 setup_shcp_stcp=95 hold_ds_shcp=3 recovery_mr_n_shcp=65",
    ("nexperia_74hc595", "6v"): "width_shcp=16 width_stcp=16 width_mr_n=16 period_shcp=35.714 period_stcp=35.714 "
    "setup_ds_shcp=11 setup_shcp_stcp=16 hold_ds_shcp=3 recovery_mr_n_shcp=11",
    ("nexperia_74hct595", "full"): "width_shcp=20 width_stcp=20 width_mr_n=25 period_shcp=41.666 period_stcp=41.666 "
    "setup_ds_shcp=20 setup_shcp_stcp=20 hold_ds_shcp=3 recovery_mr_n_shcp=13",
    ("sn74ahc595", "5v"): "width_srclk=5 width_rclk=5 width_srclr_n=5 period_srclk=11.764 setup_ser_srclk=3 "
    "setup_srclk_rclk=5 setup_srclr_n_rclk=5 hold_ser_srclk=2 recovery_srclr_n_srclk=2.5",
    ("sn74ahc595", "3v3"): "width_srclk=5 width_rclk=5 width_srclr_n=5 period_srclk=20 setup_ser_srclk=3.5 "
    "setup_srclk_rclk=8.5 setup_srclr_n_rclk=9 hold_ser_srclk=1.5 recovery_srclr_n_srclk=3",
    ("tpic6c595", "full"): "width_srck=40 width_rck=40 width_clr_n=40 setup_ser_in_srck=20 hold_ser_in_srck=20",
    ("mbi5026", "full"): "width_clk=20 width_le=20 width_oe_n=200 period_clk=40 setup_sdi_clk=5 hold_sdi_clk=10 "
    "setup_le_clk=5 hold_le_clk=5",
    ("tpic6c596", "full"): "width_srck=40 width_rck=40 width_clr_n=40 period_srck=100 setup_ser_in_srck=15 "
    "hold_ser_in_srck=15",
    ("tlc5916", "5v"): "width_clk=20 width_le=20 width_oe_n=500 period_clk=40 setup_sdi_clk=3 hold_sdi_clk=2 "
    "setup_le_clk=15 hold_le_clk=15 setup_oe_n_clk_switch=8.5 hold_oe_n_clk_switch=10 setup_le_clk_switch=4 "
    "hold_le_clk_switch=10 setup_oe_n_clk_status=2000",
    ("cd4094b", "5v"): "width_clock=200 width_strobe=200 period_clock=800 setup_data_clock=125 hold_data_clock=0",
    ("cd4094b", "10v"): "width_clock=100 width_strobe=80 period_clock=400 setup_data_clock=55 hold_data_clock=0",
    ("cd4094b", "15v"): "width_clock=83 width_strobe=70 period_clock=333.333 setup_data_clock=35 hold_data_clock=0",
}
DELAYS_NS = {
    ("m66312", "full"): "cks_to_serial=88 r_n_to_serial=76 ckl_to_on=76 oe_n_to_on=70 oe_n_to_off=64",
    ("m66312", "25c"): "cks_to_serial=70 r_n_to_serial=60 ckl_to_on=60 oe_n_to_on=56 oe_n_to_off=50",
    ("r8a66161", "5v"): "cks_to_serial=125 r_n_to_serial=125 ckl_to_on=125 oe_n_to_on=125 ckl_to_off=200 "
    "oe_n_to_off=200 r_n_to_off=200",
    ("r8a66161", "3v3"): "cks_to_serial=150 r_n_to_serial=150 ckl_to_on=150 oe_n_to_on=150 ckl_to_off=220 "
    "oe_n_to_off=220 r_n_to_off=220",
    ("m66313", "full"): "ck_to_serial=130 sd_n_to_serial=130 ck_to_on=200 ck_to_off=250 sd_n_to_on=200 "
    "le_n_to_on=130 le_n_to_off=200 oe_n_to_on=130 oe_n_to_off=200",
    ("m66313", "25c"): "ck_to_serial=100 sd_n_to_serial=100 ck_to_on=150 ck_to_off=200 sd_n_to_on=150 "
    "le_n_to_on=100 le_n_to_off=150 oe_n_to_on=100 oe_n_to_off=150",
    ("m66503a", "full"): "cks_to_serial=250 cks_to_on=250 cks_to_off=250 le_to_on=250 le_to_off=250 "
    "oea_to_on=250 oea_to_off=250 oeb_to_on=250 oeb_to_off=250",
    ("dn8665s", "full"): "clk_to_serial=100 clk_to_on=350 clk_to_off=350 stb_to_on=350 stb_to_off=350 "
    "en_to_on=350 en_to_off=350",
    ("sn74hc595", "4v5"): "srclk_to_serial=40 srclr_n_to_serial=44 rclk_to_on=37 oe_n_to_on=37 oe_n_to_off=50",
    ("sn74hc595", "2v"): "srclk_to_serial=200 srclr_n_to_serial=219 rclk_to_on=187 oe_n_to_on=187 oe_n_to_off=250",
    ("m66310", "full"): "cks_to_serial=130 r_n_to_serial=130 ckl_to_on=130 oe_n_to_on=130 ckl_to_off=200 "
    "oe_n_to_off=200 r_n_to_off=200",
    ("tpic6b595", "full"): "g_n_to_on=90 g_n_to_off=150",
    ("stp16cp05", "5v"): "clk_to_serial=21 clk_to_on=14 clk_to_off=38 le_to_on=12 le_to_off=46 oe_n_to_on=19.5 "
    "oe_n_to_off=64",
    ("tlc59282", "full"): "sclk_to_serial=20 lat_to_on=135 lat_to_off=135 blank_to_on=135 blank_to_off=135",
    ("cat4016", "full"): "clk_to_serial=25 latch_to_on=900 latch_to_off=900 blank_to_on=300 blank_to_off=300",
    ("tb62706", "full"): "clock_to_serial=70 clock_to_on=1500 clock_to_off=1000 latch_to_on=1500 latch_to_off=1000 "
    "enable_n_to_on=1500 enable_n_to_off=1000",
    ("nexperia_74hc595", "4v5"): "shcp_to_serial=40 mr_n_to_serial=44 stcp_to_on=44 oe_n_to_on=38 oe_n_to_off=38",
    ("nexperia_74hc595", "2v"): "shcp_to_serial=200 mr_n_to_serial=220 stcp_to_on=220 oe_n_to_on=190 oe_n_to_off=190",
    ("nexperia_74hc595", "6v"): "shcp_to_serial=34 mr_n_to_serial=37 stcp_to_on=37 oe_n_to_on=33 oe_n_to_off=33",
    ("nexperia_74hct595", "full"): "shcp_to_serial=53 mr_n_to_serial=50 stcp_to_on=50 oe_n_to_on=44 oe_n_to_off=38",
    ("sn74ahc595", "5v"): "srclk_to_serial=11.4 srclr_n_to_serial=11.1 rclk_to_on=10.5 oe_n_to_on=12 oe_n_to_off=11",
    ("sn74ahc595", "3v3"): "srclk_to_serial=18.5 srclr_n_to_serial=17.2 rclk_to_on=17 oe_n_to_on=17 oe_n_to_off=16.2",
    ("tpic6c595", "full"): "srck_to_serial=15 g_n_to_on=50 g_n_to_off=80",
    ("mbi5026", "full"): "clk_to_serial=20 clk_to_on=100 clk_to_off=150 le_to_on=100 le_to_off=150 oe_n_to_on=100 "
    "oe_n_to_off=150",
    ("tpic6c596", "full"): "srck_to_serial=15 g_n_to_on=50 g_n_to_off=80",
    ("tlc5916", "5v"): "clk_to_serial=30 clk_to_on=365 clk_to_off=95 le_to_on=365 le_to_off=95 oe_n_to_on=365 "
    "oe_n_to_off=95",
    ("cd4094b", "5v"): "clock_to_serial=600 clock_to_late_serial=460 clock_to_on=840 strobe_to_on=580 oe_to_on=280 "
    "oe_to_off=280",
    ("cd4094b", "10v"): "clock_to_serial=250 clock_to_late_serial=220 clock_to_on=390 strobe_to_on=290 oe_to_on=120 "
    "oe_to_off=120",
    ("cd4094b", "15v"): "clock_to_serial=190 clock_to_late_serial=150 clock_to_on=270 strobe_to_on=200 oe_to_on=90 "
    "oe_to_off=90",
}


def figures_ps(text):
    return {name: round(float(ns) * 1000) for name, ns in (item.split("=") for item in text.split())}


@pytest.mark.parametrize(("name", "corner"), LIMITS_NS)
def test_the_part_files_hold_the_datasheet_figures(name, corner):
    assert get_part(name).limits_ps(corner) == figures_ps(LIMITS_NS[name, corner])
    given = {
        arc: ps for arc, ps in get_part(name).delays_ps(corner).items() if get_part(name).arc(arc).basis != "missing"
    }
    assert given == figures_ps(DELAYS_NS[name, corner])


def checked(name, script, **options):
    """`script` is `time_ns:pin=level` events, after idle pins at time 0."""
    checker = TimingChecker(name, **options)
    checker.set(0, **get_part(name).table.idle)
    for event in script.split():
        time_ns, pin, level = event.replace("=", ":").split(":")
        checker.set(round(float(time_ns) * 1000), **{pin: level})
    return checker


@pytest.mark.parametrize(
    ("name", "script", "expected"),
    [
        ("m66312", "100:a=1 150:cks=1 160:a=0 190:cks=0 233.333:cks=1", ""),
        ("m66312", "100:a=1 149.999:cks=1", "setup_a_cks=49.999"),
        ("sn74hc595", "100:ser=1 100:srclk=1 100:rclk=1", ""),
        ("sn74hc595", "99:ser=1 100:srclk=1", "setup_ser_srclk=1"),
        ("sn74hc595", "100:srclr_n=0 112:rclk=1", "setup_srclr_n_rclk=12"),
        ("sn74hc595", "100:srclr_n=0 200:srclr_n=1 201:rclk=1", ""),
        ("stp16cp05", "100:oe_n=1 101:oe_n=0 200:oe_n=1", "width_oe_n=99"),
        ("stp16cp05", "100:clk=1 117:le=1", "setup_clk_le=17"),
        ("tlc59282", "100:blank=1 159:blank=0 189:blank=1", "width_blank_high=59"),
        ("tlc59282", "100:blank=1 160:blank=0 189:blank=1", "width_blank_low=29"),
        ("cat4016", "100:latch=1 101:clk=1 125:clk=0 130:latch=0 929:clk=1", "setup_latch_clk=799"),
        ("tb62706", "100:latch=1 300:clock=1 300:latch=0", "setup_clock_latch=0"),
        ("tb62706", "100:latch=1 101:clock=1 201:latch=0 260:clock=0", "hold_clock_latch=59"),
        ("m66312", "100:cks=1 109:a=1", "hold_a_cks=9"),
        ("m66312", "100:cks=1 139:cks=0", "width_cks=39"),
        ("m66312", "100:cks=1 200:cks=0 239:cks=1", "width_cks=39"),
        ("m66312", "100:cks=1 141:cks=0 183.332:cks=1", "period_cks=83.332"),
        ("m66312", "100:r_n=0 139:r_n=1", "width_r_n=39"),
        ("m66312", "100:r_n=0 140:r_n=1 141:r_n=0 181:r_n=1", ""),  # only the active level has a width
        ("m66312", "100:r_n=0 200:r_n=1 225:cks=1", "recovery_r_n_cks=25"),
        ("m66312", "100:cks=1 149:ckl=1", "setup_cks_ckl=49"),
        ("m66312", "100:cks=1 200:cks=0 201:ckl=1", ""),  # a falling cks does not count
        ("m66312", "1:cks=1", ""),  # a first value is not an edge
        # The same instant breaks hold and recovery, not setup, in whichever order it is told.
        ("m66312", "100:a=1 100:cks=1", "hold_a_cks=0"),
        ("m66312", "100:cks=1 100:a=1", "hold_a_cks=0"),
        ("m66312", "100:r_n=0 200:cks=1 200:r_n=1", "recovery_r_n_cks=0"),
        ("dn8665s", "100:stb=1 100:clk=1", "hold_stb_clk=0"),
        ("m66313", "200:le_n=0 200:ck=1", "hold_le_n_ck=0"),
        # With no hold rule it breaks setup, except for the M66312's tied clocks.
        ("m66503a", "100:le=1 100:cks=1", "setup_le_cks=0"),
        ("r8a66161", "200:cks=1 200:ckl=1", "setup_cks_ckl=0"),
        ("m66312", "100:cks=1 100:ckl=1", ""),
        # Data is free during reset or set.
        ("m66312", "100:r_n=0 200:a=1 201:cks=1 202:a=0", ""),
        ("m66313", "100:sd_n=0 300:ck=1 301:sd_n=1 302:a=1", ""),
        ("m66503a", "100:le=1 200:le=0 239:cks=1", "setup_le_cks=39"),  # both edges of an enable count
        ("r8a66161", "100:r_n=0 300:r_n=1 369:ckl=1", "recovery_r_n_ckl=69"),
        ("m66312", "100:cks=x 200:cks=z", "unknown_cks=0"),
    ],
)
def test_verdicts(name, script, expected):
    found = checked(name, script).violations
    assert [(v.rule, v.measured_ps) for v in found] == list(figures_ps(expected).items())


def test_a_violation_has_its_rule_time_value_and_limit():
    assert checked("m66312", "100:a=1 131:cks=1", corner="25c").violations == [
        Violation("setup_a_cks", 131_000, 31_000, 40_000)
    ]


def test_a_waived_rule_is_silent_but_keeps_its_worst_slack():
    checker = checked("m66312", "100:a=1 140:cks=1 200:cks=0 300:a=0 345:cks=1", waive=["setup_a_cks"])
    assert checker.violations == []
    assert checker.worst_slack_ps["setup_a_cks"] == -10_000
    assert checker.worst_slack_ps["width_cks"] == 20_000


def test_a_clock_that_is_never_driven_is_reported_once_the_chip_is_used():
    checker = TimingChecker("m66312")
    for time_ps, ckl in enumerate([0, 1, 0, 1]):
        checker.set(time_ps * 100_000, ckl=ckl)
    assert [(v.rule, v.time_ps) for v in checker.violations] == [("unknown_cks", 100_000)]


def test_memory_is_bounded_but_the_count_is_exact():
    checker = TimingChecker("m66312")
    for step in range(12_002):
        checker.set(step, ckl=step % 2, cks=0)
    assert (len(checker.violations), checker.count) == (10_000, 12_000)


@pytest.mark.parametrize(
    ("options", "script", "message"),
    [
        ({"waive": ["setup"]}, "", "setup_a_cks"),
        ({"corner": "hot"}, "", "full, 25c"),
        ({}, "5:a=1 4:a=0", "backwards"),
    ],
)
def test_mistakes_are_named(options, script, message):
    with pytest.raises(LedlatchError, match=message):
        checked("m66312", script, **options)


def test_a_staggered_delay_at_each_stage_and_at_the_first_to_move():
    """The CAT4016's outputs follow its latch after 300 ns, and 40 ns more for each stage."""
    part = get_part("cat4016")
    delays_ns = [part.stage_delay_ps("latch_to_on", stage) / 1000 for stage in (0, 1, 15, 16)]
    assert delays_ns == [300, 340, 900, 300]  # stage 16 is the next chip's first
    assert part.arc("latch_to_on").first_output_ps == (300_000,)
    assert get_part("sn74hc595").arc("rclk_to_on").first_output_ps == (37_000, 187_000, 32_000)
