"""Nexperia's 74HCT595. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    name="nexperia_74hct595",
    aliases=("74hct595",),
    suffixes=("D", "DB", "PW", "BQ"),
    summary="8 bits, output register, 3-state outputs, TTL inputs",
    datasheet="Nexperia 74HCT595, Rev. 9",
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
    corners=(Corner("full", (4.5, 5.5), (-40, 85), delays_at=Conditions(load="50 pF")),),
    # Table 7, pages 10 and 11: the columns up to 85 °C.
    rules=(
        width("shcp", 20),
        width("stcp", 20),
        width("mr_n", 25),
        max_mhz("shcp", 24),
        max_mhz("stcp", 24),
        setup("ds", "shcp", 20),
        setup("shcp", "stcp", 20, may_coincide=True),
        hold("ds", "shcp", 3),
        recovery("mr_n", "shcp", 13),
    ),
    delays=(
        delay("shcp", "serial", 53),
        delay("mr_n", "serial", 50),
        delay("stcp", "on", 50),
        delay("oe_n", "on", 44),
        delay("oe_n", "off", 38),
    ),
    # Tables 4 and 5, page 6; Table 6, page 8.
    ratings=Ratings(
        drive=Switch(drop_v={"full": {6: 0.33}}, high_drop_v={6: 0.8}, resistive=True),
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
        inputs=Inputs(high=Threshold(volts={5: 2}), low=Threshold(volts={5: 0.8}), slowest_edge_ns={4.5: 500}),
        notes=("Each input that is driven to a TTL level, and not to VCC, adds up to 0.675 mA of supply current.",),
    ),
    pinouts=(Pinout("D, DB, PW, BQ", "q[1..7] GND q7s mr_n shcp stcp oe_n ds q[0] VCC", "From Table 2, page 4."),),
    readings=(
        "Clocks tied. The function table has a row in which both clocks rise together; the outputs then run one "
        "clock behind.",
        "Temperature. The chip is rated up to 125 °C. We hold only the figures up to 85 °C, and so stop there.",
        "Reset before the latch clock. No time is given from `mr_n` falling to `stcp` rising, so none is checked.",
        "Input edges. The limit is given in ns for each volt. We take it over the middle 80 % of VCC.",
    ),
)
