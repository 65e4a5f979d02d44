"""TB62706BN/BF. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

PART = Part(
    name="tb62706",
    suffixes=("B", "BN", "BF", "BNG", "BFG"),
    summary="16 bits, transparent latch, constant-current outputs",
    datasheet="Toshiba TB62706BN/BF, 2006-06-14",
    bits=16,
    inputs={"serial_in": "serial data", "clock": "shift clock", "latch": "latch enable", "enable_n": "output enable"},
    parallel="out_n",
    serial="serial_out",
    stored_1_gives="L",
    stored_0_gives="Z",
    # The truth table and the timing diagram.
    table=FunctionTable("""
        row      clock latch enable_n | shift           | store  | outputs
        shift    ^     X     X        | shift serial_in | .      | .
        open     X     H     X        | .               | follow | .
        latched  X     L     X        | .               | hold   | .
        enable   X     X     L        | .               | .      | stored
        disable  X     X     H        | .               | .      | off
    """),
    corners=(Corner("full", (4.5, 5.5), (-40, 85), delays_at=Conditions((5, 5), (25, 25), load="10.5 pF")),),
    # Recommended operating conditions, page 4. The edges are those of the waveforms, page 8.
    rules=(
        width("clock", 50),
        width("latch", 100),
        width("enable_n", 4500, level="both"),
        max_mhz("clock", 10),
        setup("serial_in", "clock", 60),
        setup("clock", "latch", 100, clock_edge="fall"),
        hold("serial_in", "clock", 20),
        hold("clock", "latch", 60, pin_edge="fall", clock_edge="fall"),
    ),
    # Switching characteristics, page 6.
    delays=(
        delay("clock", "serial", 70, least=(15,)),
        *(delay(pin, "on", 1500) for pin in ("clock", "latch", "enable_n")),
        *(delay(pin, "off", 1000) for pin in ("clock", "latch", "enable_n")),
    ),
    # Ratings and conditions, page 4; electrical characteristics, page 5; the formula in Fig. 1, page 10.
    ratings=Ratings(
        drive=CurrentSink(
            gain=14.7,
            reference_v=1.26,
            spread=0.15,
            min_output_v={40: 0.7, 75.5: 1.0},
            min_set_ma=5,
            max_set_ma=88,
            spread_at=Conditions((5, 5), (25, 25), current_ma=(39, 76)),
        ),
        packages=(Package("BF", 1.0, derate_mw_per_c=8.3), Package("BN", 1.78, derate_mw_per_c=14.2)),
        pin_ma=90,
        total_ma=1440,
        supply_ma=38.5,
        output_v=17,
        output_up_to_vcc=False,
        output_recommended_v=15,
        inputs=Inputs(
            Threshold(0.7), Threshold(0.3), slowest_edge_ns={5: 10_000}, clock_edge_only=True, above_vcc_v=0.4
        ),
    ),
    pinouts=(
        Pinout("BN, BF", "GND serial_in clock latch out_n[0..15] enable_n serial_out R-EXT VDD", "From the pin table."),
    ),
    readings=(
        "Two sets of limits. They are given as operating conditions and again as switching characteristics. We use "
        "the operating conditions.",
        "Latch setup and hold. The waveforms measure setup from the rising clock to the closing latch, and hold from "
        "the closing latch to the falling clock.",
        "Enable width. It names no level, so we hold both to it, and may over-report.",
        "Direction of the delays. The waveforms show the output current, so low to high is an LED turning on.",
    ),
)
