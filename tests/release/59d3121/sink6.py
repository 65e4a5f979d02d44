"""An invented part, written for release 59d3121 with nearly every word that it offered. Never edit this file."""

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
    recovery,
    setup,
    width,
    width_high,
    width_low,
)
from ledlatch_hdl import Circuit, Direct, high, low

STAGGER = (0, 10, 20, 20, 10, 0)

PART = Part(
    name="sink6",
    aliases=("six",),
    suffixes=("N", "D"),
    summary="6 bits, output register, staggered constant-current outputs",
    datasheet="None: an invented part",
    bits=6,
    inputs={
        "sdi": "serial data",
        "sck": "shift clock",
        "lck": "latch clock",
        "clr_n": "clear of the shift register only",
        "g": "output enable",
    },
    parallel="out_n",
    serial="sdo",
    stored_1_gives="L",
    stored_0_gives="Z",
    table=FunctionTable("""
        row      clr_n sck lck g | shift     | store | outputs
        clear    L     X   X   X | zeros     | .     | .
        shift    H     ^   X   X | shift sdi | .     | .
        latch    X     X   ^   X | .         | load  | .
        enable   X     X   X   H | .         | .     | stored
        disable  X     X   X   L | .         | .     | off
    """),
    corners=(
        Corner("5v", (4.5, 5.5), (-40, 85), delays_at=Conditions(ambient_c=(25, 25), load="15 pF"), typical_v=5),
        Corner("3v3", vcc_v=(3, 3.6), ambient_c=(-40, 85), rules_at=Conditions(vcc_v=(3.3, 3.3))),
    ),
    rules=(
        width_high("sck", 50, 70),
        width_low("sck", 60, 80),
        width("lck", 50, 70),
        width("clr_n", 50, 70, level="low"),
        max_mhz("sck", 8, 5),
        setup("sdi", "sck", 40, 55),
        hold("sdi", "sck", 15, 20),
        setup("sck", "lck", 60, 80, may_coincide=True),
        setup("clr_n", "lck", 45, 60, pin_edge="fall"),
        recovery("clr_n", "sck", 50, 65),
    ),
    delays=(
        delay("sck", "serial", 120, 160, least=(20, 25)),
        delay("clr_n", "serial", 130, 170, basis="typical"),
        delay("lck", "on", 180, 240, stagger=STAGGER),
        delay("lck", "off", 200, 260, stagger=STAGGER),
        delay("g", "on", 170, 230),
        delay("g", "off", 170, 230, basis="missing"),
    ),
    ratings=Ratings(
        drive=CurrentSink(
            curve={4000: 5, 1000: 20, 500: 40},
            from_graph=True,
            spread={5: 0.1, 40: 0.05},
            min_output_v={5: 0.4, 40: 0.8},
            min_set_ma=5,
            max_set_ma=40,
            spread_at=Conditions(ambient_c=(25, 25)),
        ),
        packages=(Package("N", 1.0, derate_above_c=25, derate_mw_per_c=8), Package.from_theta("D", 100, 150)),
        pin_ma=50,
        total_ma=300,
        supply_ma=5,
        output_v=12,
        output_up_to_vcc=False,
        inputs=Inputs(Threshold(0.7), Threshold(volts={3: 0.6, 5.5: 1.1}), schmitt=True, slowest_edge_ns={5: 500}),
        notes=("Every figure is invented.",),
    ),
    pinouts=(Pinout("N, D", "GND sdi sck lck out_n[0..5] clr_n g sdo VCC", "Invented."),),
    readings=("Clocks tied. The outputs then run one clock behind.",),
)

CIRCUIT = Circuit(
    data="sdi",
    clock="sck",
    store=high("lck"),
    transparent=False,
    direct=Direct(low("clr_n"), value=0, reaches_store=False),
    enable=high("g"),
)
