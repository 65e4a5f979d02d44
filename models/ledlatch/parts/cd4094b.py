"""CD4094B. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    setup,
    width,
)

AT_25C = Conditions(ambient_c=(25, 25))
LOADED = Conditions(ambient_c=(25, 25), load="50 pF")
FROM_5V = (5, 9.999)

PART = Part(
    name="cd4094b",
    suffixes=("E", "EE4", "F", "F3A", "NS", "NSR", "PW", "PWR"),
    summary="8 bits, transparent latch, weak 3-state outputs, two serial outputs",
    datasheet="Texas Instruments CD4094B, SCHS063B",
    bits=8,
    inputs={"data": "serial data", "clock": "shift clock", "strobe": "latch enable", "oe": "output enable"},
    parallel="q",
    serial="qs",
    late_serial="qs_prime",
    stored_1_gives="H",
    stored_0_gives="L",
    # The truth table, page 2.
    table=FunctionTable("""
        row      clock strobe oe | shift      | store  | outputs | late
        shift    ^     X      X  | shift data | .      | .       | .
        pass_on  v     X      X  | .          | .      | .       | load
        open     X     H      X  | .          | follow | .       | .
        latched  X     L      X  | .          | hold   | .       | .
        enable   X     X      H  | .          | .      | stored  | .
        disable  X     X      L  | .          | .      | off     | .
    """),
    # Each column is given at one voltage. The chip gets faster as VDD rises, so each serves up to the next.
    corners=(
        Corner(
            "5v",
            (3, 9.999),
            (-55, 125),
            Conditions(FROM_5V, (25, 25)),
            Conditions(FROM_5V, (25, 25), load="50 pF"),
            typical_v=5,
        ),
        Corner("10v", (10, 14.999), (-55, 125), AT_25C, LOADED, typical_v=10),
        Corner("15v", (15, 18), (-55, 125), AT_25C, LOADED, typical_v=15),
    ),
    # Recommended operating conditions, page 2.
    rules=(
        width("clock", 200, 100, 83),
        width("strobe", 200, 80, 70),
        max_mhz("clock", 1.25, 2.5, 3),
        setup("data", "clock", 125, 55, 35),
        hold("data", "clock", 0, 0, 0, is_given=False),
    ),
    # Dynamic electrical characteristics, page 4.
    delays=(
        delay("clock", "serial", 600, 250, 190),
        delay("clock", "late_serial", 460, 220, 150),
        delay("clock", "on", 840, 390, 270),
        delay("strobe", "on", 580, 290, 200),
        delay("oe", "on", 280, 120, 90),
        delay("oe", "off", 280, 120, 90),
    ),
    # Maximum ratings, page 1. Static electrical characteristics, page 3: the column for 125 °C.
    ratings=Ratings(
        drive=Switch(
            drop_v={"5v": {0.36: 0.4}, "10v": {0.9: 0.5}, "15v": {2.4: 1.5}},
            high_drop_v={0.36: 0.4, 1.15: 2.5},
            drops_at={"5v": Conditions(FROM_5V)},
            resistive=True,
        ),
        packages=tuple(Package(name, 0.5, derate_above_c=100, derate_mw_per_c=12) for name in ("E", "F", "NS", "PW")),
        pin_ma=20,
        pin_w=0.1,
        total_ma=None,
        supply_ma=0.6,
        output_v=None,
        inputs=Inputs(
            high=Threshold(volts={3: 2.1, 5: 3.5, 10: 7, 15: 11, 18: 13.2}),
            low=Threshold(volts={3: 0.9, 5: 1.5, 10: 3, 15: 4}),
            slowest_edge_ns={5: 15_000, 10: 5000},
            clock_edge_only=True,
        ),
        notes=(
            "No limit is given for an output's current, but 100 mW for its transistor. The 20 mA that stands in is "
            "what reaches that with 5 V across it. The outputs can seldom give so much.",
        ),
    ),
    pinouts=(
        Pinout("E, F, NS, PW", "strobe data clock q[0..3] VSS qs qs_prime q[7..4] oe VDD", "From Figure 1, page 1."),
    ),
    readings=(
        "Serial outputs. `qs` moves on the rising clock, and `qs_prime` takes the same bit on the next falling one. "
        "A chain is taken to use `qs`; for the other, name the part `cd4094b:qs_prime`. The maker recommends that "
        "one if the clock's edges are slow.",
        "Hold time. None is given, so none is checked. Nor is there a rule between the clock and the strobe.",
        "Supply. The chip works from 3 V, but its figures start at 5 V. Below that it gets those of 5 V, though it "
        "is slower there, so leave a wide margin. The input levels at 3 and 18 V are scaled from the nearest given.",
        "Output enable. The delays are given apart for high and low outputs. We use the longer.",
    ),
)
