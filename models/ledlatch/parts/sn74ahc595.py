"""SN74AHC595. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

from ledlatch.datasheet import (
    Conditions,
    Corner,
    FunctionTable,
    Inputs,
    Package,
    Part,
    Pinout,
    Ratings,
    Switch,
    Threshold,
    delay,
    hold,
    max_mhz,
    recovery,
    setup,
    width,
)

PART = Part(
    name="sn74ahc595",
    aliases=("74ahc595",),
    suffixes=(
        *("D", "DE4", "DG4", "DR", "DRE4", "DRG4"),
        *("DB", "DBR", "DBRE4", "DBRG4"),
        *("N", "NE4", "NS", "NSR"),
        *("PW", "PWE4", "PWG4", "PWR", "PWRE4", "PWRG4"),
    ),
    summary="8 bits, output register, fast 3-state outputs",
    datasheet="Texas Instruments SN74AHC595, SCLS373I",
    bits=8,
    inputs={
        "ser": "serial data",
        "srclk": "shift clock",
        "rclk": "latch clock",
        "srclr_n": "clear of the shift register only",
        "oe_n": "output enable",
    },
    parallel="q",
    serial="qh_s",
    stored_1_gives="H",
    stored_0_gives="L",
    # The function table, page 2.
    table=FunctionTable("""
        row      srclr_n srclk rclk oe_n | shift     | store | outputs
        clear    L       X     X    X    | zeros     | .     | .
        shift    H       ^     X    X    | shift ser | .     | .
        latch    X       X     ^    X    | .         | load  | .
        enable   X       X     X    L    | .         | .     | stored
        disable  X       X     X    H    | .         | .     | off
    """),
    corners=(
        Corner("5v", (4.5, 5.5), (-40, 85), delays_at=Conditions(load="50 pF")),
        Corner("3v3", (3, 4.499), (-40, 85), Conditions((3, 3.6)), Conditions((3, 3.6), load="50 pF")),
    ),
    # Timing requirements, pages 6 and 7: the SN74 columns. The highest frequency is that at 50 pF.
    rules=(
        width("srclk", 5, 5),
        width("rclk", 5, 5),
        width("srclr_n", 5, 5),
        max_mhz("srclk", 85, 50),
        setup("ser", "srclk", 3, 3.5),
        setup("srclk", "rclk", 5, 8.5, may_coincide=True),
        setup("srclr_n", "rclk", 5, 9, pin_edge="fall"),
        hold("ser", "srclk", 2, 1.5),
        recovery("srclr_n", "srclk", 2.5, 3),
    ),
    # Switching characteristics, pages 7 and 8: the SN74 columns, at 50 pF.
    delays=(
        delay("srclk", "serial", 11.4, 18.5, least=(1, 1)),
        delay("srclr_n", "serial", 11.1, 17.2),
        delay("rclk", "on", 10.5, 17),
        delay("oe_n", "on", 12, 17),
        delay("oe_n", "off", 11, 16.2),
    ),
    # Absolute ratings and operating conditions, page 5; electrical characteristics, page 6.
    ratings=Ratings(
        drive=Switch(drop_v={"5v": {8: 0.44}, "3v3": {4: 0.44}}, high_drop_v={8: 0.7}, resistive=True),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {"D": 73, "DB": 82, "N": 67, "NS": 64, "PW": 108}.items()
        ),
        pin_ma=25,
        total_ma=75,
        supply_ma=0.04,
        output_v=None,
        inputs=Inputs(
            high=Threshold(volts={2: 1.5, 3: 2.1, 5.5: 3.85}),
            low=Threshold(volts={2: 0.5, 3: 0.9, 5.5: 1.65}),
            slowest_edge_ns={3.6: 264, 4.5: 80},
            absolute_v=7,
        ),
    ),
    pinouts=(
        Pinout(
            "D, DB, N, NS, PW", "q[1..7] GND qh_s srclr_n srclk rclk oe_n ser q[0] VCC", "From the drawing, page 1."
        ),
    ),
    readings=(
        "Clocks tied. The datasheet allows `srclk` and `rclk` to be wired together; the outputs then run one "
        "clock behind.",
        "Supply. The chip works from 2 V, but no timing is given below 3 V, so we stop there. From 3.6 to 4.5 V it "
        "gets the figures of 3.3 V.",
        "Input edges. The limit is 100 ns for each volt at 3.3 V, and 20 at 5 V. We take it over the middle 80 % of "
        "those supplies.",
    ),
)
