"""SN74HC595. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

LOAD = Conditions(load="50 pF")

PART = Part(
    name="sn74hc595",
    aliases=("74hc595",),
    suffixes=(
        *("D", "DE4", "DG4", "DR", "DRE4", "DRG3", "DRG4", "DT"),
        *("DB", "DBR", "DBRE4", "DBRG4"),
        *("DW", "DWR", "DWRE4", "DWRG4"),
        *("N", "NE4", "NS", "NSR"),
        *("PW", "PWR", "PWRE4", "PWRG4"),
    ),
    summary="8 bits, output register, 3-state outputs",
    datasheet="Texas Instruments SN74HC595, SCLS041I",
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
    # Section 9.4, Table 1, page 13.
    table=FunctionTable("""
        row      srclr_n srclk rclk oe_n | shift     | store | outputs
        clear    L       X     X    X    | zeros     | .     | .
        shift    H       ^     X    X    | shift ser | .     | .
        latch    X       X     ^    X    | .         | load  | .
        enable   X       X     X    L    | .         | .     | stored
        disable  X       X     X    H    | .         | .     | off
    """),
    # Each column is given at one voltage. The chip gets faster as VCC rises, so each serves up to the next.
    corners=(
        Corner("4v5", (4.5, 5.999), (-40, 85), delays_at=LOAD, typical_v=5),
        Corner("2v", (2, 4.499), (-40, 85), delays_at=LOAD, typical_v=2),
        Corner("6v", (6, 6), (-40, 85), delays_at=LOAD),
    ),
    # Section 7.6, page 7: the SN74 column.
    rules=(
        width("srclk", 20, 100, 17),
        width("rclk", 20, 100, 17),
        width("srclr_n", 20, 100, 17),
        max_mhz("srclk", 25, 5, 29),
        setup("ser", "srclk", 25, 125, 21),
        setup("srclk", "rclk", 19, 94, 16, may_coincide=True),
        setup("srclr_n", "rclk", 13, 65, 11, pin_edge="fall"),
        hold("ser", "srclk", 0, 0, 0),
        recovery("srclr_n", "srclk", 12, 60, 11),
    ),
    # Section 7.7, page 9: the SN74 column, at 50 pF.
    delays=(
        delay("srclk", "serial", 40, 200, 34),
        delay("srclr_n", "serial", 44, 219, 37),
        delay("rclk", "on", 37, 187, 32),
        delay("oe_n", "on", 37, 187, 32),
        delay("oe_n", "off", 50, 250, 43),
    ),
    # Sections 7.1 and 7.3, page 5; 7.4 and 7.5, page 6.
    ratings=Ratings(
        drive=Switch(
            drop_v={"4v5": {6: 0.33}, "2v": {0.02: 0.1}, "6v": {7.8: 0.33}},
            high_drop_v={6: 0.66},
            resistive=True,
        ),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {"D": 73, "DB": 82, "DW": 57, "N": 67, "NS": 64, "PW": 108}.items()
        ),
        pin_ma=35,
        total_ma=70,
        supply_ma=0.08,
        output_v=None,
        inputs=Inputs(
            high=Threshold(volts={2: 1.5, 4.5: 3.15, 6: 4.2}),
            low=Threshold(volts={2: 0.5, 4.5: 1.35, 6: 1.8}),
            slowest_edge_ns={2: 1000, 4.5: 500, 6: 400},
        ),
    ),
    pinouts=(
        Pinout(
            "D, DB, DW, N, NS, PW",
            "q[1..7] GND qh_s srclr_n srclk rclk oe_n ser q[0] VCC",
            "From the pin table, page 4.",
        ),
    ),
    readings=(
        "Clocks tied. The datasheet allows `srclk` and `rclk` to be wired together; the outputs then run one "
        "clock behind.",
        "Corners. The figures are given at 2, 4.5 and 6 V. A supply between two of those gets the slower figures, so "
        "3.3 V gets those of 2 V.",
        "Other makers. These are Texas Instruments' figures. Nexperia's 74HC595 has the same function and its own "
        "figures: it is `nexperia_74hc595`. A 74HCT595 has other input thresholds too: it is `nexperia_74hct595`.",
    ),
)
