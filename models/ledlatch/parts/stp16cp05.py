"""STP16CP05. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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
    name="stp16cp05",
    suffixes=("M", "MTR", "TTR", "XTTR", "PTR"),
    summary="16 bits, transparent latch, constant-current outputs",
    datasheet="STMicroelectronics STP16CP05, Doc ID 12568 Rev 10",
    bits=16,
    inputs={"sdi": "serial data", "clk": "shift clock", "le": "latch enable", "oe_n": "output enable"},
    parallel="out_n",
    serial="sdo",
    stored_1_gives="L",
    stored_0_gives="Z",
    # Table 9, page 10.
    table=FunctionTable("""
        row      clk le oe_n | shift     | store  | outputs
        shift    ^   X  X    | shift sdi | .      | .
        open     X   H  X    | .         | follow | .
        latched  X   L  X    | .         | hold   | .
        enable   X   X  L    | .         | .      | stored
        disable  X   X  H    | .         | .      | off
    """),
    corners=(
        Corner("5v", (4.5, 5.5), (-40, 125), Conditions((5, 5), (25, 25)), Conditions((5, 5), (25, 25), load="10 pF")),
        Corner(
            "3v3",
            (3, 4.499),
            (-40, 125),
            Conditions((3.3, 3.3), (25, 25)),
            Conditions((3.3, 3.3), (25, 25), load="10 pF"),
        ),
    ),
    # Table 6, page 5. The edges are those of Figure 10, page 12.
    rules=(
        width("clk", 8, 8),
        width("le", 6, 6),
        width("oe_n", 100, 100, level="low"),
        max_mhz("clk", 30, 30),
        setup("sdi", "clk", 5, 5),
        setup("clk", "le", 18, 18),
        hold("sdi", "clk", 3, 3),
    ),
    # Table 8, page 7. For the serial output, the slower direction.
    delays=(
        delay("clk", "serial", 21, 35),
        delay("clk", "on", 14, 23),
        delay("clk", "off", 38, 74),
        delay("le", "on", 12, 18.5),
        delay("le", "off", 46, 77),
        delay("oe_n", "on", 19.5, 24.5),
        delay("oe_n", "off", 64, 128),
    ),
    # Tables 4 and 5, page 4; Table 7, page 6; Table 10, page 13.
    ratings=Ratings(
        drive=CurrentSink(
            curve={7370: 3, 4270: 5, 2056: 10, 1006: 20, 382: 50, 251: 80, 200: 100},
            spread={5: 0.15, 20: 0.05, 100: 0.04},
            min_output_v={20: 0.3, 100: 1.3},
            min_set_ma=3,
            max_set_ma=100,
            spread_at=Conditions(ambient_c=(25, 25)),
        ),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {"MTR": 42.7, "TTR": 55, "XTTR": 37.5, "PTR": 55}.items()
        ),
        pin_ma=100,
        total_ma=1600,
        supply_ma=11.7,
        output_v=20,
        output_up_to_vcc=False,
        inputs=Inputs(Threshold(0.7), Threshold(0.3), slowest_edge_ns={5: 5000}, clock_edge_only=True, above_vcc_v=0),
        notes=("The supply current of 11.7 mA is typical; no maximum is given.",),
    ),
    pinouts=(Pinout("all packages", "GND sdi clk le out_n[0..15] oe_n sdo R-EXT VDD", "From the pin table."),),
    readings=(
        "Latch setup. The timing figure measures it from the rising clock to the rising `le`. Nothing times the "
        "closing edge.",
        "Heat. The datasheet's 170 °C is where the chip shuts itself down, so we plan for a junction at 150 °C.",
        "Enable width. The figure draws it on the low pulse, which lights the LEDs.",
        "Clock rate. The 30 MHz is given at 5 V only. We hold 3.3 V to it too; there a chain is slower anyway.",
    ),
)
