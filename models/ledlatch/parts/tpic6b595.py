"""TPIC6B595. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    setup,
    width,
)

PART = Part(
    name="tpic6b595",
    suffixes=("N", "DW", "DWG4", "DWR", "DWRG4"),
    summary="8 bits, output register, 50 V open-drain outputs",
    datasheet="Texas Instruments TPIC6B595, SLIS032B",
    bits=8,
    inputs={
        "ser_in": "serial data",
        "srck": "shift clock",
        "rck": "latch clock",
        "srclr_n": "clear of the shift register only",
        "g_n": "output enable",
    },
    parallel="drain_n",
    serial="ser_out",
    stored_1_gives="L",
    stored_0_gives="Z",
    # The logic diagram, page 11.
    table=FunctionTable("""
        row      srclr_n srck rck g_n | shift        | store | outputs
        clear    L       X    X   X   | zeros        | .     | .
        shift    H       ^    X   X   | shift ser_in | .     | .
        latch    X       X    ^   X   | .            | load  | .
        enable   X       X    X   L   | .            | .     | stored
        disable  X       X    X   H   | .            | .     | off
    """),
    corners=(Corner("full", (4.5, 5.5), (-40, 125), delays_at=Conditions((5, 5), (25, 25), load="30 pF, 100 mA")),),
    # Section 6.3, page 4.
    rules=(
        width("srck", 40),
        width("rck", 40),
        width("srclr_n", 40),
        setup("ser_in", "srck", 20),
        hold("ser_in", "srck", 20),
    ),
    # Section 6.6, page 6.
    delays=(
        delay("srck", "serial", 20, basis="missing"),
        delay("srclr_n", "serial", 20, basis="missing"),
        delay("rck", "on", 90, basis="missing"),
        delay("rck", "off", 150, basis="missing"),
        delay("g_n", "on", 90, basis="typical"),
        delay("g_n", "off", 150, basis="typical"),
    ),
    # Sections 6.1 and 6.3, page 4; 6.4 and 6.5, page 5. The drop is from 9.5 Ω, the most at 125 °C.
    ratings=Ratings(
        drive=Switch(drop_v={"full": {100: 0.95}}, resistive=True),
        packages=(Package.from_theta("DW", 75.3, junction_c=150), Package.from_theta("N", 57, junction_c=150)),
        pin_ma=150,
        total_ma=1200,
        supply_ma=5,
        output_v=50,
        output_up_to_vcc=False,
        inputs=Inputs(high=Threshold(0.85), low=Threshold(0.15), absolute_v=7),
    ),
    pinouts=(
        Pinout(
            "DW, N",
            "NC VCC ser_in drain_n[0..3] srclr_n g_n GND GND rck srck drain_n[4..7] ser_out GND NC",
            "From the drawing, page 3. The table beside it gives 15 for `srck`, which is an output's pin.",
        ),
    ),
    readings=(
        "Clear. The prose says that it empties all registers. In the logic diagram it reaches the shift register "
        "only, and we follow the diagram.",
        "Pulse duration. The 40 ns names no pin, and the figure draws it on the data. We hold both clocks and clear "
        "to it, so we may over-report. There is no highest frequency, and no rule between the clocks or after clear.",
        "Delays. Only those from `g_n` are given, as typical figures. The models borrow them for `rck`. For `ser_out` "
        "they borrow the hold time, the least with which the chips can be chained.",
    ),
)
