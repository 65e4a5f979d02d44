"""M66310P/FP. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

AT_5V = Conditions((5, 5))
LOADED = Conditions((5, 5), load="50 pF, 1 kΩ")

PART = Part(
    name="m66310",
    suffixes=("P", "FP"),
    summary="16 bits, output register, outputs that source or float",
    datasheet="Mitsubishi M66310P/FP",
    bits=16,
    inputs={
        "a": "serial data",
        "cks": "shift clock",
        "ckl": "latch clock",
        "r_n": "reset of both registers",
        "oe_n": "output enable",
    },
    parallel="q",
    serial="sqp",
    stored_1_gives="H",
    stored_0_gives="Z",
    # Function table, page 2.
    table=FunctionTable("""
        row      r_n cks ckl oe_n | shift   | store | outputs
        reset    L   X   X   X    | zeros   | zeros | .
        shift    H   ^   X   X    | shift a | .     | .
        latch    H   X   ^   X    | .       | load  | .
        enable   X   X   X   L    | .       | .     | stored
        disable  X   X   X   H    | .       | .     | off
    """),
    corners=(
        Corner("full", (4.5, 5.5), (-40, 85), AT_5V, LOADED),
        Corner("25c", (4.5, 5.5), (25, 25), AT_5V, LOADED),
    ),
    # Timing conditions, page 4.
    rules=(
        width("cks", 130, 100),
        width("ckl", 130, 100),
        width("r_n", 130, 100),
        max_mhz("cks", 4, 5),
        setup("a", "cks", 130, 100),
        setup("cks", "ckl", 130, 100, may_coincide=True),
        hold("a", "cks", 15, 10),
        recovery("r_n", "cks", 70, 50),
        recovery("r_n", "ckl", 70, 50),
    ),
    # Switching characteristics, page 4.
    delays=(
        delay("cks", "serial", 130, 100),
        delay("r_n", "serial", 130, 100),
        delay("ckl", "on", 130, 100),
        delay("ckl", "off", 200, 150),
        delay("oe_n", "on", 130, 100),
        delay("oe_n", "off", 200, 150),
        delay("r_n", "off", 200, 150),
    ),
    # Absolute ratings and electrical characteristics, page 3: a drop is 4.5 V less VOH. The duty curve, page 5.
    ratings=Ratings(
        drive=Switch(
            drop_v={"full": {24: 0.84, 40: 1.25}, "25c": {24: 0.67, 40: 1.0}}, curve_total_ma=240, resistive=True
        ),
        packages=(Package("FP", 0.5, derate_above_c=70, derate_mw_per_c=6), Package("P", 0.5)),
        pin_ma=50,
        total_ma=410,
        supply_ma=0.2,
        output_v=None,
        inputs=Inputs(high=Threshold(0.7), low=Threshold(0.2), schmitt=True),
    ),
    pinouts=(
        Pinout("P, FP", "q[0..1] VCC a oe_n ckl r_n cks GND sqp q[14..15] q[13..2]", "From the drawing, page 1."),
    ),
    readings=(
        "Clocks tied. The datasheet allows `cks` and `ckl` to be wired together; the outputs then run one clock "
        "behind.",
        "Outputs. A lit output drives high and a dark one floats, so the LEDs have a common cathode.",
    ),
)
