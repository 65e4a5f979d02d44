"""Nexperia's 74HC595. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    name="nexperia_74hc595",
    suffixes=("D", "DB", "PW", "BQ"),
    summary="8 bits, output register, 3-state outputs",
    datasheet="Nexperia 74HC595, Rev. 9",
    bits=8,
    inputs={
        "ds": "serial data",
        "shcp": "shift clock",
        "stcp": "latch clock",
        "mr_n": "reset of the shift register only",
        "oe_n": "output enable",
    },
    parallel="q",
    serial="q7s",
    stored_1_gives="H",
    stored_0_gives="L",
    # Table 3, page 5.
    table=FunctionTable("""
        row      mr_n shcp stcp oe_n | shift    | store | outputs
        reset    L    X    X    X    | zeros    | .     | .
        shift    H    ^    X    X    | shift ds | .     | .
        latch    X    X    ^    X    | .        | load  | .
        enable   X    X    X    L    | .        | .     | stored
        disable  X    X    X    H    | .        | .     | off
    """),
    # Each column is given at one voltage. The chip gets faster as VCC rises, so each serves up to the next.
    corners=(
        Corner("4v5", (4.5, 5.999), (-40, 85), delays_at=LOAD, typical_v=5),
        Corner("2v", (2, 4.499), (-40, 85), delays_at=LOAD, typical_v=2),
        Corner("6v", (6, 6), (-40, 85), delays_at=LOAD),
    ),
    # Table 7, pages 9 and 10: the columns up to 85 °C.
    rules=(
        width("shcp", 19, 95, 16),
        width("stcp", 19, 95, 16),
        width("mr_n", 19, 95, 16),
        max_mhz("shcp", 24, 4.8, 28),
        max_mhz("stcp", 24, 4.8, 28),
        setup("ds", "shcp", 13, 65, 11),
        setup("shcp", "stcp", 19, 95, 16, may_coincide=True),
        hold("ds", "shcp", 3, 3, 3),
        recovery("mr_n", "shcp", 13, 65, 11),
    ),
    delays=(
        delay("shcp", "serial", 40, 200, 34),
        delay("mr_n", "serial", 44, 220, 37),
        delay("stcp", "on", 44, 220, 37),
        delay("oe_n", "on", 38, 190, 33),
        delay("oe_n", "off", 38, 190, 33),
    ),
    # Tables 4 and 5, page 6; Table 6, page 7.
    ratings=Ratings(
        drive=Switch(
            drop_v={"4v5": {6: 0.33}, "2v": {0.02: 0.1}, "6v": {7.8: 0.33}},
            high_drop_v={6: 0.66},
            resistive=True,
        ),
        packages=(
            Package("D", 0.5, derate_above_c=70, derate_mw_per_c=8),
            Package("DB", 0.5, derate_above_c=60, derate_mw_per_c=5.5),
            Package("PW", 0.5, derate_above_c=60, derate_mw_per_c=5.5),
            Package("BQ", 0.5, derate_above_c=60, derate_mw_per_c=4.5),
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
    pinouts=(Pinout("D, DB, PW, BQ", "q[1..7] GND q7s mr_n shcp stcp oe_n ds q[0] VCC", "From Table 2, page 4."),),
    readings=(
        "Clocks tied. The function table has a row in which both clocks rise together; the outputs then run one "
        "clock behind.",
        "Temperature. The chip is rated up to 125 °C. We hold only the figures up to 85 °C, and so stop there.",
        "Reset before the latch clock. No time is given from `mr_n` falling to `stcp` rising, so none is checked.",
        "Input edges. The limit is given in ns for each volt. We take it over the middle 80 % of VCC.",
        "Corners. The figures are given at 2, 4.5 and 6 V. A supply between two of those gets the slower figures, so "
        "3.3 V gets those of 2 V.",
    ),
)
