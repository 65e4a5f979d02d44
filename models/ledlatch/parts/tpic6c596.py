"""TPIC6C596. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

PART = Part(
    name="tpic6c596",
    suffixes=("D", "DG4", "DR", "DRG4", "DRQ1", "N", "PW", "PWG4", "PWR", "PWRG4"),
    summary="8 bits, output register, 33 V open-drain outputs, late serial output",
    datasheet="Texas Instruments TPIC6C596, SLIS093D",
    bits=8,
    inputs={
        "ser_in": "serial data",
        "srck": "shift clock",
        "rck": "latch clock",
        "clr_n": "clear of every register",
        "g_n": "output enable",
    },
    parallel="drain_n",
    serial="ser_out",
    late_serial="ser_out",
    stored_1_gives="L",
    stored_0_gives="Z",
    # The logic diagram, page 12.
    table=FunctionTable("""
        row      clr_n srck rck g_n | shift        | store | outputs | late
        clear    L     X    X   X   | zeros        | zeros | .       | zeros
        shift    H     ^    X   X   | shift ser_in | .     | .       | .
        pass_on  H     v    X   X   | .            | .     | .       | load
        latch    H     X    ^   X   | .            | load  | .       | .
        enable   X     X    X   L   | .            | .     | stored  | .
        disable  X     X    X   H   | .            | .     | off     | .
    """),
    corners=(Corner("full", (4.5, 5.5), (-40, 125), delays_at=Conditions((5, 5), (25, 25), load="30 pF, 75 mA")),),
    # Section 6.3, page 4, and 6.6, page 6.
    rules=(
        width("srck", 40),
        width("rck", 40),
        width("clr_n", 40),
        max_mhz("srck", 10),
        setup("ser_in", "srck", 15),
        hold("ser_in", "srck", 15),
    ),
    # Section 6.6, page 6.
    delays=(
        delay("srck", "serial", 15, basis="typical"),
        delay("clr_n", "serial", 40, basis="missing"),
        delay("rck", "on", 50, basis="missing"),
        delay("rck", "off", 80, basis="missing"),
        delay("clr_n", "off", 80, basis="missing"),
        delay("g_n", "on", 50, basis="typical"),
        delay("g_n", "off", 80, basis="typical"),
    ),
    # Sections 6.1 and 6.3, page 4; 6.4 and 6.5, page 5. The drop is from 12 Ω, the most at 125 °C.
    ratings=Ratings(
        drive=Switch(drop_v={"full": {50: 0.6}}, resistive=True),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {"D": 83.7, "N": 51.5, "PW": 109.7}.items()
        ),
        pin_ma=100,
        total_ma=800,
        supply_ma=5,
        output_v=33,
        output_up_to_vcc=False,
        inputs=Inputs(high=Threshold(0.85), low=Threshold(0.15), absolute_v=7),
    ),
    pinouts=(
        Pinout(
            "D, N, PW",
            "VCC ser_in drain_n[0..3] clr_n g_n ser_out rck drain_n[4..7] srck GND",
            "From the pin table, page 3.",
        ),
    ),
    readings=(
        "Clear. The pin table calls it the shift register's. In the logic diagram it reaches both registers and the "
        "ninth flip-flop, and we follow the diagram.",
        "Clock rate. The 10 MHz is given for a chain, at 5 V and 25 °C. We hold one chip to it too.",
        "Pulse duration. The 40 ns names no pin, and the figure draws it on the data. We hold both clocks and clear "
        "to it, so we may over-report. There is no rule between the clocks or after clear.",
        "Delays. All are typical figures. The models borrow those of `g_n` for `rck` and `clr_n`, and the least "
        "pulse on `clr_n` for its delay to `ser_out`.",
    ),
)
