"""M66312P/FP. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

from ledlatch.datasheet import (
    Conditions,
    Corner,
    FunctionTable,
    Inputs,
    Package,
    Part,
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

AT_5_V = Conditions(vcc_v=(5, 5))
LOADED = Conditions(vcc_v=(5, 5), load="50 pF; 15 pF on the serial output, 5 pF to disable")

PART = Part(
    name="m66312",
    suffixes=("P", "FP"),
    summary="8 bits, output register, 3-state outputs",
    datasheet="Renesas M66312P/FP, REJ03F0178-0201, Rev.2.01",
    bits=8,
    inputs={
        "a": "serial data",
        "cks": "shift clock",
        "ckl": "latch clock",
        "r_n": "reset of the shift register only",
        "oe_n": "output enable",
    },
    parallel="q",
    serial="sqh",
    stored_1_gives="H",
    stored_0_gives="L",
    table=FunctionTable("""
        row      r_n cks ckl oe_n | shift   | store | outputs
        reset    L   X   X   X    | zeros   | .     | .
        shift    H   ^   X   X    | shift a | .     | .
        latch    X   X   ^   X    | .       | load  | .
        enable   X   X   X   L    | .       | .     | stored
        disable  X   X   X   H    | .       | .     | off
    """),
    corners=(
        Corner("full", vcc_v=(4.5, 5.5), ambient_c=(-40, 85), rules_at=AT_5_V, delays_at=LOADED),
        Corner("25c", vcc_v=(4.5, 5.5), ambient_c=(25, 25), rules_at=AT_5_V, delays_at=LOADED),
    ),
    rules=(
        width("cks", 40, 32),
        width("ckl", 40, 32),
        width("r_n", 40, 32),
        max_mhz("cks", 12, 15),
        setup("a", "cks", 50, 40),
        setup("cks", "ckl", 50, 40, may_coincide=True),
        hold("a", "cks", 10, 10),
        recovery("r_n", "cks", 26, 20),
    ),
    delays=(
        delay("cks", "serial", 88, 70),
        delay("r_n", "serial", 76, 60),
        delay("ckl", "on", 76, 60),
        delay("oe_n", "on", 70, 56),
        delay("oe_n", "off", 64, 50),
    ),
    ratings=Ratings(
        drive=Switch(
            drop_v={"full": {16: 0.85}, "25c": {16: 0.7}},
            high_drop_v={16: 0.95},
            drops_at=dict.fromkeys(("full", "25c"), Conditions(one_pin=True)),
            resistive=True,
        ),
        packages=(Package("FP", 0.5, derate_above_c=70, derate_mw_per_c=6), Package("P", 0.5)),
        pin_ma=35,
        total_ma=132,
        supply_ma=0.04,
        output_v=None,
        inputs=Inputs(high=Threshold(0.7), low=Threshold(0.3), slowest_edge_ns={4.5: 500, 5.5: 400}),
    ),
    readings=(
        "Clocks tied. `cks` and `ckl` may be wired together, and the outputs then run one clock behind. "
        "Rising edges in the same instant are therefore legal on this part.",
    ),
)
