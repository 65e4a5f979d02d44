"""TLC59282. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    width_high,
    width_low,
)

GROUPS = (0, 33, 66, 99, 99, 66, 33, 0) * 2  # the four groups switch at 36, 69, 102 and 135 ns

PART = Part(
    name="tlc59282",
    suffixes=("DBQ", "DBQR", "RGE", "RGER", "RGET"),
    summary="16 bits, transparent latch, staggered constant-current outputs",
    datasheet="Texas Instruments TLC59282, SBVS152C",
    bits=16,
    inputs={
        "sin": "serial data",
        "sclk": "shift clock",
        "lat": "latch enable",
        "blank": "blanking: high turns the outputs off",
    },
    parallel="out_n",
    serial="sout",
    stored_1_gives="L",
    stored_0_gives="Z",
    # The pin descriptions, and the section on the register and the latch.
    table=FunctionTable("""
        row      sclk lat blank | shift     | store  | outputs
        shift    ^    X   X     | shift sin | .      | .
        open     X    H   X     | .         | follow | .
        latched  X    L   X     | .         | hold   | .
        enable   X    X   L     | .         | .      | stored
        disable  X    X   H     | .         | .      | off
    """),
    corners=(Corner("full", (3, 5.5), (-40, 85), delays_at=Conditions(load="15 pF"), typical_v=5),),
    # Recommended operating conditions, page 3.
    rules=(
        width("sclk", 10),
        width("lat", 20),
        width_high("blank", 60),
        width_low("blank", 30),
        max_mhz("sclk", 35),
        setup("sin", "sclk", 4),
        setup("lat", "sclk", 10, pin_edge="fall"),
        hold("sin", "sclk", 4),
        hold("lat", "sclk", 10, pin_edge="fall"),
    ),
    # Switching characteristics, page 5.
    delays=(
        delay("sclk", "serial", 20),
        delay("sclk", "on", 36, stagger=GROUPS, basis="missing"),
        delay("sclk", "off", 36, stagger=GROUPS, basis="missing"),
        delay("lat", "on", 36, stagger=GROUPS),
        delay("lat", "off", 36, stagger=GROUPS),
        delay("blank", "on", 36, stagger=GROUPS),
        delay("blank", "off", 36, stagger=GROUPS),
    ),
    # Absolute ratings and thermal information, page 2; page 3; electrical characteristics, page 4.
    ratings=Ratings(
        drive=CurrentSink(
            gain=41.9,
            reference_v=1.205,
            spread=0.05,
            min_output_v=1,
            min_set_ma=2,
            max_set_ma={3: 35, 3.6: 45},
            spread_at=Conditions(current_ma=(33.6, 33.7), load="1 V across the output"),
        ),
        packages=(Package.from_theta("DBQ", 73.2, junction_c=125), Package.from_theta("RGE", 46.8, junction_c=125)),
        pin_ma=50,
        total_ma=None,
        supply_ma=34,
        output_v=18,
        output_up_to_vcc=False,
        output_recommended_v=17,
        inputs=Inputs(Threshold(0.7), Threshold(0.3), schmitt=True, above_vcc_v=0.3),
    ),
    pinouts=(
        Pinout("DBQ", "GND sin sclk lat out_n[0..15] blank sout IREF VCC", "From the pin table. The RGE differs."),
    ),
    readings=(
        "Latch. It is transparent while `lat` is high, and only its closing edge is timed against the clock.",
        "Clock to output. No delay is given for shifting behind an open latch, so the models borrow that of `lat`.",
    ),
)
