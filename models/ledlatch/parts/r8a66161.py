"""R8A66161DD/SP. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

LOAD = "50 pF, 1 kΩ"

PART = Part(
    name="r8a66161",
    suffixes=("DD", "SP"),
    summary="16 bits, output register, open-drain outputs",
    datasheet="Renesas R8A66161DD/SP",
    bits=16,
    inputs={
        "a": "serial data",
        "cks": "shift clock",
        "ckl": "latch clock",
        "r_n": "reset of both registers",
        "oe_n": "output enable",
    },
    parallel="q_n",
    serial="sqp",
    stored_1_gives="L",
    stored_0_gives="Z",
    table=FunctionTable("""
        row      r_n cks ckl oe_n | shift   | store | outputs
        reset    L   X   X   X    | zeros   | zeros | .
        shift    H   ^   X   X    | shift a | .     | .
        latch    H   X   ^   X    | .       | load  | .
        enable   X   X   X   L    | .       | .     | stored
        disable  X   X   X   H    | .       | .     | off
    """),
    corners=(
        Corner(
            "5v",
            vcc_v=(4.5, 5.5),
            ambient_c=(-40, 85),
            rules_at=Conditions((5, 5)),
            delays_at=Conditions((5, 5), load=LOAD),
        ),
        Corner(
            "3v3",
            vcc_v=(3.0, 3.6),
            ambient_c=(-40, 85),
            rules_at=Conditions((3.3, 3.3)),
            delays_at=Conditions((3.3, 3.3), load=LOAD),
        ),
    ),
    rules=(
        width("cks", 125, 150),
        width("ckl", 125, 150),
        width("r_n", 125, 150),
        max_mhz("cks", 4, 3.3),
        setup("a", "cks", 125, 150),
        setup("cks", "ckl", 125, 150),
        hold("a", "cks", 15, 20),
        recovery("r_n", "cks", 70, 80),
        recovery("r_n", "ckl", 70, 80),
    ),
    delays=(
        delay("cks", "serial", 125, 150),
        delay("r_n", "serial", 125, 150),
        delay("ckl", "on", 125, 150),
        delay("ckl", "off", 200, 220),
        delay("oe_n", "on", 125, 150),
        delay("oe_n", "off", 200, 220),
        delay("r_n", "off", 200, 220),
    ),
    ratings=Ratings(
        drive=Switch(
            drop_v={"5v": {24: 0.53, 40: 0.94}, "3v3": {12: 0.54, 20: 0.72}}, duty_curve_lost=True, resistive=True
        ),
        packages=(Package("SP", 0.5, derate_above_c=70, derate_mw_per_c=6), Package("DD", 0.5)),
        pin_ma=50,
        total_ma=410,
        supply_ma=0.2,
        output_v=None,
        inputs=Inputs(high=Threshold(0.7), low=Threshold(0.2), schmitt=True),
    ),
    pinouts=(
        Pinout(
            "DD, SP",
            "q_n[0..1] VCC a oe_n ckl r_n cks GND sqp q_n[14..15] q_n[13..2]",
            "As the M66310. The outputs, `sqp` and VCC are from the text of another copy; pins 4 to 9 are inferred.",
        ),
    ),
    readings=(
        "Clocks tied. With `cks` and `ckl` wired together the outputs run one clock behind, as on the "
        "M66312. This datasheet does not allow that, so it breaks `setup_cks_ckl`.",
        "Polarity. The datasheet's prose has a high `a` shifting in a low, and reset setting the registers. "
        "We follow its function table: a high `a` lights the LED, and reset darkens every LED and takes "
        "`sqp` low. The intact table of the M66310 agrees.",
        "Serial output. Some table cells seem to float `sqp` under `oe_n` or change it on `ckl`. Those "
        "cells are displaced; `sqp` does neither.",
    ),
)
