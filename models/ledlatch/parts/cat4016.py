"""CAT4016. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

from ledlatch.datasheet import (
    Conditions,
    Corner,
    CurrentSink,
    FunctionTable,
    Inputs,
    Package,
    Part,
    Pinout,
    Ratings,
    Threshold,
    delay,
    hold,
    max_mhz,
    setup,
    width,
)

AT_25C = Conditions(ambient_c=(25, 25))
STEPS = range(0, 16 * 40, 40)  # each LED follows the one before within 40 ns

PART = Part(
    name="cat4016",
    suffixes=("W", "WT1", "Y", "YT2", "HV6", "HV6T2", "HV6GT2"),
    summary="16 bits, transparent latch, staggered constant-current outputs",
    datasheet="onsemi CAT4016",
    bits=16,
    inputs={
        "sin": "serial data",
        "clk": "shift clock",
        "latch": "latch enable",
        "blank": "blanking: high turns the outputs off",
    },
    parallel="led_n",
    serial="sout",
    stored_1_gives="L",
    stored_0_gives="Z",
    # Serial interface, page 9.
    table=FunctionTable("""
        row      clk latch blank | shift     | store  | outputs
        shift    ^   X     X     | shift sin | .      | .
        open     X   H     X     | .         | follow | .
        latched  X   L     X     | .         | hold   | .
        enable   X   X     L     | .         | .      | stored
        disable  X   X     H     | .         | .      | off
    """),
    corners=(Corner("full", (3, 5.5), (-40, 85), AT_25C, Conditions(ambient_c=(25, 25), load="15 pF"), typical_v=5),),
    # Table 4, page 4. The edges are those of Figure 3, page 5.
    rules=(
        width("clk", 20),
        width("latch", 20),
        max_mhz("clk", 25),
        setup("sin", "clk", 4),
        setup("latch", "clk", 800, pin_edge="fall"),
        hold("sin", "clk", 4),
        hold("latch", "clk", 4, pin_edge="fall"),
    ),
    # Table 4, page 4.
    delays=(
        delay("clk", "serial", 25, least=(8,)),
        delay("clk", "on", 300, stagger=STEPS, basis="missing"),
        delay("clk", "off", 300, stagger=STEPS, basis="missing"),
        delay("latch", "on", 300, stagger=STEPS),
        delay("latch", "off", 300, stagger=STEPS),
        delay("blank", "on", 300),
        delay("blank", "off", 300),
    ),
    # Tables 1 and 2, page 2; Table 3, page 3.
    ratings=Ratings(
        drive=CurrentSink(
            gain=50,
            reference_v=1.2,
            spread=0.1,
            min_output_v=0.4,
            min_set_ma=2,
            max_set_ma=100,
            spread_at=Conditions(ambient_c=(25, 25), current_ma=(20, 40), load="1 V across the output"),
        ),
        packages=(Package("W", None), Package("Y", None), Package("HV6", None)),
        pin_ma=150,
        total_ma=None,
        supply_ma=10,
        output_v=6,
        output_up_to_vcc=False,
        output_recommended_v=5.5,
        inputs=Inputs(Threshold(0.7), Threshold(0.3), above_vcc_v=0.3),
        notes=("The supply current of 10 mA, at 750 Ω, is typical; the maximum is given at 3 kΩ only.",),
    ),
    pinouts=(
        Pinout("W, Y", "GND sin clk latch led_n[0..15] blank sout RSET VDD", "From the pin drawing. The HV6 differs."),
    ),
    readings=(
        "Latch. It is transparent while `latch` is high. The long setup time runs from its closing edge to the "
        "next clock.",
        "Clock to output. No delay is given for shifting behind an open latch, so the models borrow that of `latch`.",
        "Power-up. The datasheet has an under-voltage lockout clear the registers. A capture may start at any time, "
        "so we take them as unknown, which is never too hopeful.",
    ),
)
