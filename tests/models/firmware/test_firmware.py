"""`ledlatch firmware` on real builds. Expected times come from the ATmega328P's datasheet."""

from itertools import pairwise

import pytest

from avr_programs import values
from ledlatch.capture import check_capture
from ledlatch.firmware import run_firmware
from support import ledlatch, refused, shell

pytestmark = pytest.mark.needs("avr-gcc", "simavr", "arduino")
CYCLE_PS = 62_500
UNO = ("--board", "uno", "--pin", "latch=D10")
SPI = "DDRB = 0x2e; SPCR = 0x50;"


@pytest.fixture
def build(program):
    return lambda *source, **options: program(*source, **options).path


def run(file, part="sn74hc595", **options):
    return run_firmware(part, file, **{"board": "uno", "pins": {"latch": "D10"}, "duration_s": 0.005, **options})


def edges(file, pin, **options):
    """(cycle, level) of each change of one of the chip's pins."""
    run(file, vcd=file.with_suffix(".vcd"), **options)
    text, found = file.with_suffix(".vcd").read_text(), []
    mark = next(line.split()[3] for line in text.splitlines() if line.endswith(f" {pin} $end"))
    for instant in text.split("#")[1:]:
        time_ps, *changes = instant.split()
        found += [(int(time_ps) / CYCLE_PS, change[0]) for change in changes if change[1] == mark]
    return found


@pytest.mark.parametrize("suffix", ["hex", "elf"])
@pytest.mark.parametrize("board", ["uno", "nano", "mega"])
def test_the_spi_sketch_sends_its_initialised_data(sketches, board, suffix):
    report = run(sketches / board.replace("nano", "uno") / f"spi.{suffix}", board=board, chips=2)
    assert (report.verdict, values(report)[:4]) == ("clean", [0xA5C3, 0x0FF0, 0x1234, 0xA5C3])


def test_shift_out_and_its_trace_and_page(sketches, tmp_path):
    pins = ["--pin=data=2", "--pin=clock=PD3", "--pin=latch=d4", "--chain=2", "--for=20ms"]
    files = ["--vcd", tmp_path / "pins.vcd", "--html", tmp_path / "page.html"]
    ran = ledlatch("firmware", "74hc595", sketches / "uno/shift_out.hex", "--board=uno", *pins, *files, "--json")
    words = [frame["word"] for frame in ran.json["frames"]]
    assert (ran.status, ran.json["verdict"], words[:16]) == (0, "clean", [f"{1 << bit:016b}" for bit in range(16)])
    assert [frame.word for frame in check_capture("74hc595", tmp_path / "pins.vcd", chips=2).frames] == words
    assert "shift_out.hex" in (tmp_path / "page.html").read_text()


@pytest.mark.parametrize("board", ["uno", "mega"])
def test_pwm_shows_in_the_on_time(sketches, board):
    report = run(sketches / board / "dimming.hex", board=board, pins={"latch": 10, "enable": 9}, duration_s=0.5)
    assert [time_ps / 0.5e12 for time_ps in report.on_time_ps] == pytest.approx([64 / 255] * 4 + [0] * 4, abs=0.005)


@pytest.mark.parametrize(
    ("bug", "hint"), [("wrong_mode", "spi_mode"), ("early_latch", "latch_mid_word"), ("too_fast", "chain_too_fast")]
)
def test_each_planted_bug_is_caught(sketches, bug, hint):
    report = run(sketches / "uno" / f"{bug}.hex", "m66312", chips=2)
    assert report.failed and report.hints[0].name == hint
    assert run(sketches / "uno/spi.hex", "m66312", chips=2).verdict == "clean"


def test_the_example_test_passes(sketches):
    assert "1 passed" in shell("python -m pytest -q -p no:cacheprovider test_sketch.py", sketches.parent).out


@pytest.mark.parametrize(("control", "word"), [(0x50, 0xC5), (0x5C, 0xC5), (0x70, 0xA3), (0x54, 0x62), (0x58, 0xC5)])
def test_each_mode_and_bit_order(build, control, word):
    report = run(build(f"PORTB = {0x20 * (control >> 3 & 1)}; DDRB = 0x2e; SPCR = {control}; SEND(0xC5);"))
    is_wrong = (control >> 2 & 3) in (1, 2)
    assert (values(report), "spi_mode" in [hint.name for hint in report.hints]) == ([word], is_wrong)


@pytest.mark.parametrize(("bits", "double", "divider"), [(0, 1, 2), (0, 0, 4), (1, 1, 8), (2, 0, 64), (3, 0, 128)])
def test_each_divider_and_when_its_flag_is_set(build, bits, double, divider):
    file = build(f"DDRB = 0x2e; SPCR = {0x50 | bits}; SPSR = {double}; SEND(1);")
    clock = [cycle for cycle, _ in edges(file, "srclk")[2:]]
    assert [b - a for a, b in pairwise(clock)] == [divider / 2] * 15
    assert 0 < edges(file, "rclk")[2][0] - clock[-1] <= 10  # one pass of the polling loop, and SBI


def test_the_spi_interrupt(build):
    handler = "uint8_t n; ISR(SPI_STC_vect) { LATCH(); if (++n < 4) SPDR = n; }"
    report = run(build("DDRB = 0x2e; SPCR = 0xD1; sei(); SPDR = 9; sleep_enable(); for (;;) sleep_cpu();", handler))
    assert values(report) == [9, 1, 2, 3] and "sleep for good" in " ".join(report.notices) and report.end_ps < 2e8


def test_a_pin_moves_as_its_instruction_ends_floats_until_driven_and_is_pulled_up(build):
    program = "sbi 5,2", "out 4,%0", "out 3,%0", "sbi 5,2", "nop", "sts 0x25,r1", "out 4,r1"
    file = build('asm volatile("' + "\\n".join(program) + '" :: "r"((uint8_t)4));')
    (_, first), *rest = edges(file, "rclk")
    assert first == "z" and [(cycle - rest[0][0], level) for cycle, level in rest] == [
        (0, "1"), (2, "0"), (4, "1"), (7, "0"), (8, "z"),
    ]  # fmt: skip


def test_floating_is_no_violation_but_a_pin_that_stays_so_is_not_clean(build):
    assert run(build(f"DDRB = 8; PORTB = 8; PORTB = 0; {SPI} SEND(5);")).verdict == "clean"
    report = run(build("DDRB = 0x0c; SPCR = 0x50; SEND(5);"))
    assert report.failed and not report.violations and report.hints[0].name == "floating_pin"


@pytest.mark.parametrize(
    ("pin", "setting", "high", "low"),
    [
        (6, "OCR0A = 63; TCCR0A = 0x83; TCCR0B = 1;", 64, 192),
        (5, "OCR0B = 63; TCCR0A = 0x33; TCCR0B = 2;", 192 * 8, 64 * 8),
        (3, "OCR2B = 100; TCCR2A = 0x21; TCCR2B = 3;", 200 * 32, 310 * 32),
        (9, "ICR1 = 999; OCR1A = 299; TCCR1A = 0x82; TCCR1B = 0x19;", 300, 700),
        (9, "ICR1 = 1000; OCR1A = 300; TCCR1A = 0x80; TCCR1B = 0x11;", 600, 1400),
        (9, "OCR1A = 499; TCCR1A = 0x40; TCCR1B = 0x09;", 500, 500),
    ],
)
def test_timer_outputs_to_the_cycle(build, pin, setting, high, low):
    changes = edges(build(f"DDRB = DDRD = 0xff; {setting}"), "oe_n", pins={"latch": 10, "enable": pin})[-6:]
    assert {(level, b - a) for (a, level), (b, _) in pairwise(changes)} == {("1", high), ("0", low)}


@pytest.mark.parametrize(
    ("body", "hint", "text"),
    [
        ("wdt_enable(WDTO_15MS);", "watchdog_reset", "at 16.0"),
        ("((void (*)(void))0)();", "crash", "address 0"),
        ("TIMSK0 = 1; TCCR0B = 1; sei();", "crash", "no handler"),
        ("*(volatile char *)0xf000 = 1;", "crash", "bad instruction or address"),
        ("((void (*)(void))0x3000)();", "crash", "crashed at"),
        ("SPDR = 1; SPDR = 2;", "spi_collision", "lost"),
        ("UCSR0B = 8;", "undrawn_peripheral", "D1 is taken over by the transmitter of USART0"),
        ("CLKPR = 0x80; CLKPR = 1;", "undrawn_peripheral", "prescaler"),
    ],
)
def test_what_goes_wrong_is_reported_with_its_time(build, body, hint, text):
    report = run(build(f"DDRD = 2; {SPI} SEND(5); {body}"), pins={"latch": 10, "enable": 1}, duration_s=0.05)
    assert report.failed and report.verdict != "clean" and report.hints[0].name == hint, report.hints
    assert text in report.hints[0].text and values(report) == [5]


def test_the_eeprom_and_other_microcontrollers(build):
    assert values(run(build(f"{SPI} SEND(eeprom_read_byte(&kept));", "uint8_t EEMEM kept = 0x6b;"))) == [0x6B]
    banged = "DDRB = 7; for (uint8_t bit = 128; bit; bit >>= 1) { PORTB = !!(0xd2 & bit); PORTB |= 2; } LATCH();"
    pins = {"data": "PB0", "clock": "PB1", "latch": "PB2"}
    for mcu in ("attiny85", "atmega168", "atmega32u4", "atmega644p", "atmega1284p", "atmega1280"):
        report = run(build(banged, mcu=mcu), board=None, mcu=mcu, clock_hz=8e6, pins=pins)
        assert (values(report), report.verdict) == ([0xD2], "clean"), mcu


def test_a_bad_file_is_refused_with_its_cause(sketches, tmp_path):
    elf, text = (sketches / "uno/spi.elf").read_bytes(), (sketches / "uno/spi.hex").read_bytes()
    for content, cause in (
        (b"", "empty"),
        (b"void setup() {}", "neither ELF nor Intel hex"),
        (elf[:30], "truncated"),
        (elf[:-100], "truncated"),
        (elf[:18] + b"\x28" + elf[19:], "built for ARM"),
        ((sketches / "uno/main.o").read_bytes(), "object file"),
        ((sketches / "mega/spi.elf").read_bytes(), "built for the atmega2560"),
        ((sketches / "mega/spi.hex").read_bytes(), "atmega2560"),
        (text[:100], "truncated"),
        (text[: text.rindex(b":")], "no end record"),
        (text.replace(b"0C94", b"0C95", 1), "line 1 has a wrong checksum"),
        (b":020000040800F2\n" + text, "too large, or for another chip"),
        (b":0400000000500020" + b"8C\n:00000001FF\n", "another architecture"),
    ):
        (tmp_path / "file").write_bytes(content)
        assert cause in refused("firmware", "sn74hc595", tmp_path / "file", *UNO)


@pytest.mark.parametrize(
    ("flags", "cause"),
    [
        (["--board", "uno"], "--pin latch=PIN"),
        (["--pin", "latch=10"], "--board"),
        ([*UNO, "--pin", "enable=A6"], "A0 to A5"),
        ([*UNO, "--for", "2000000"], "at most 3,600 s"),
        ([*UNO, "--clock", "16"], "16MHz"),
        (["--mcu", "esp32", "--clock", "8MHz"], "atmega328"),
    ],
)
def test_bad_flags(sketches, flags, cause):
    assert cause in refused("firmware", "sn74hc595", sketches / "uno/spi.hex", *flags)


@pytest.mark.parametrize(("variable", "value"), [("CC", "no-such-compiler"), ("CFLAGS", "-nostdinc")])
def test_a_missing_compiler_or_library_gives_the_install_command(sketches, variable, value, monkeypatch):
    monkeypatch.setenv(variable, value)
    assert "apt-get install gcc libsimavr-dev" in refused("firmware", "sn74hc595", sketches / "uno/spi.hex", *UNO)


def test_a_waived_fault_of_the_emulator_is_listed_and_passes(build):
    file = build(f"{SPI} SPDR = 0xa5; SPDR = 0x3c; WAIT(); LATCH();")
    assert run(file).failed
    report = run(file, waive=["spi_collision"])
    assert (report.verdict, report.failed, [hint.waived for hint in report.hints]) == ("clean", False, [True])


def test_a_stretch_leaves_out_the_faults_of_a_boot(build):
    boot = "SPDR = 1; SPDR = 2; LATCH(); WAIT(); __builtin_avr_delay_cycles(32000);"
    file = build(f"{SPI} {boot} SEND(0xa5); __builtin_avr_delay_cycles(32000); SPDR = 1; LATCH();")
    assert {"spi_collision", "latch_mid_word"} <= {hint.name for hint in run(file, to_s=0.003).hints}
    assert [hint.name for hint in run(file, from_s=0.001).hints if hint.fault] == ["latch_mid_word"]
    ran = ledlatch("firmware", "sn74hc595", file, *UNO, "--from", "1ms", "--to", "3ms", "--strict", "--json")
    assert (ran.status, [frame["word"] for frame in ran.json["frames"]]) == (0, ["10100101"])
    assert "later --to" in refused("firmware", "sn74hc595", file, *UNO, "--from", "2s")


@pytest.mark.parametrize(("other_latch", "hints"), [("PORTC |= 32; PORTC &= ~32;", []), ("", ["frame_length"])])
def test_another_board_on_the_bus_is_known_by_its_own_latch(build, other_latch, hints):
    every_pin_is_an_output = "DDRC = 0x3f; DDRD = 0xff;"
    file = build(f"{SPI} {every_pin_is_an_output} for (;;) {{ SPDR = 0x11; WAIT(); {other_latch} SEND(0x22); }}")
    report = run(file)
    assert [hint.name for hint in report.hints] == hints
    assert ("latched by A5" in " ".join(report.notices)) == (not hints)


@pytest.mark.parametrize(
    ("body", "pins", "advice"),
    [
        (f"{SPI} __builtin_avr_delay_cycles(160000); SEND(1);", {}, "give a longer --for"),
        (f"{SPI} SPDR = 1;", {}, "--pin rclk"),
        (f"{SPI} DDRD = PORTD = 4; SEND(1);", {"enable": "D2"}, "If an inverter follows that pin"),
        (f"{SPI} for (char n = 0;; n++) SEND(n);", {"clock": "D10", "latch": "D13"}, "If your flags are swapped"),
    ],
)
def test_firmware_is_not_told_about_probes(build, body, pins, advice):
    report = run(build(body), pins={"latch": "D10", **pins})
    text = " ".join([*report.notices, *(hint.text for hint in report.hints)])
    assert advice in text and not any(word in text for word in ("probe", "channel", "capture"))


TLC5916_MODES = """
/* The enable is on PB3. */
#define CLOCK(levels) (PORTB = (levels), PORTB |= 2, PORTB &= ~2)
#define SWITCH(le) (CLOCK(8), CLOCK(0), CLOCK(8), CLOCK(8 | (le)), CLOCK(8))
PORTB = 8; DDRB = 15;
SWITCH(4); put(0x03); SWITCH(0);
for (uint8_t word = 1; word < 5; word++) { put(word); PORTB &= ~8; DELAY(999); PORTB |= 8; }
for (;;);
"""


def test_each_switch_of_modes_and_the_gain_are_reported(build):
    pins = {"data": "PB0", "clock": "PB1", "latch": "PB2", "enable": "PB3"}
    report = run(build(TLC5916_MODES), "tlc5916", pins=pins)
    assert (report.verdict, values(report), report.modes.gains) == ("clean", [1, 2, 3, 4], [0.5])
    assert [switch.mode for switch in report.modes.switches] == ["special", "normal"]
