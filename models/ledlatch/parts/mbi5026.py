"""MBI5026. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

TESTED = Conditions((5, 5), load="10 pF")

PART = Part(
    name="mbi5026",
    suffixes=("CN", "CNS", "CD", "CF", "CP", "CPA"),
    summary="16 bits, transparent latch, constant-current outputs",
    datasheet="Macroblock MBI5026, V1.0, Chinese edition",
    bits=16,
    inputs={"sdi": "serial data", "clk": "shift clock", "le": "latch enable", "oe_n": "output enable"},
    parallel="out_n",
    serial="sdo",
    stored_1_gives="L",
    stored_0_gives="Z",
    # The pin table, page 2, and the truth table, page 4.
    table=FunctionTable("""
        row      clk le oe_n | shift     | store  | outputs
        shift    ^   X  X    | shift sdi | .      | .
        open     X   H  X    | .         | follow | .
        latched  X   L  X    | .         | hold   | .
        enable   X   X  L    | .         | .      | stored
        disable  X   X  H    | .         | .      | off
    """),
    corners=(Corner("full", (4.5, 5.5), (-40, 85), Conditions((5, 5)), TESTED),),
    # The table on page 7. The edges are those of the drawing on page 8.
    rules=(
        width("clk", 20),
        width("le", 20),
        width("oe_n", 200),
        max_mhz("clk", 25),
        setup("sdi", "clk", 5),
        setup("le", "clk", 5, pin_edge="fall"),
        hold("sdi", "clk", 10),
        hold("le", "clk", 5, pin_edge="fall"),
    ),
    delays=(
        delay("clk", "serial", 20, basis="typical", least=(15,)),
        delay("clk", "on", 100),
        delay("clk", "off", 150),
        delay("le", "on", 100),
        delay("le", "off", 150),
        delay("oe_n", "on", 100),
        delay("oe_n", "off", 150),
    ),
    # Pages 1, 5, 6 and 9. The spread is 6 % between chips and 3 % between outputs.
    ratings=Ratings(
        drive=CurrentSink(
            gain=15,
            reference_v=1.26,
            spread=0.09,
            min_output_v={26.25: 0.6, 52.5: 0.8, 90: 1},
            min_set_ma=5,
            max_set_ma=90,
            spread_at=Conditions(current_ma=(10, 60)),
        ),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {
                "CN": 53.82,
                "CNS": 66.74,
                "CD": 49.81,
                "CF": 59.01,
                "CP": 72.43,
                "CPA": 72.43,
            }.items()
        ),
        pin_ma=90,
        total_ma=1440,
        supply_ma=20,
        output_v=17,
        output_up_to_vcc=False,
        inputs=Inputs(
            high=Threshold(0.8),
            low=Threshold(0.3),
            schmitt=True,
            slowest_edge_ns={5: 500},
            clock_edge_only=True,
            above_vcc_v=0.4,
        ),
    ),
    pinouts=(
        Pinout("CN, CNS, CD, CF, CP", "GND sdi clk le out_n[0..15] oe_n sdo R-EXT VDD", "From the drawing, page 2."),
        Pinout("CPA", "out_n[14..15] oe_n sdo R-EXT VDD GND sdi clk le out_n[0..13]", "From the drawing, page 2."),
    ),
    readings=(
        "Language. Our copy is in Chinese. Its tables were read by their symbols.",
        "Latch. It is transparent while `le` is high, and only its closing edge is timed against the clock.",
        "Enable width. The drawing has it on the low pulse, which lights the LEDs.",
        "Serial delay. A least and a typical figure are given, and no maximum.",
        "Voltage across an output. The 0.6 and 0.8 V are those at which the current is tested. The 1 V at 90 mA is "
        "the condition of the maker's graphs.",
    ),
)
