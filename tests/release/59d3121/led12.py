"""An invented part with switched outputs: the example of release 59d3121. Never edit this file."""

from ledlatch.datasheet import (
    Corner,
    FunctionTable,
    Package,
    Part,
    Ratings,
    Switch,
    delay,
    hold,
    max_mhz,
    recovery,
    setup,
    width,
)
from ledlatch_hdl import Circuit, Direct, high

PART = Part(
    name="led12",
    summary="12 bits, transparent latch, open-drain outputs",
    datasheet="None: an invented part",
    bits=12,
    inputs={"sck": "shift clock", "sdi": "serial data", "le": "latch enable", "clr": "clear", "g": "output enable"},
    parallel="out_n",
    serial="sdo",
    stored_1_gives="L",
    stored_0_gives="Z",
    table=FunctionTable("""
        row      clr sck le g | shift     | store  | outputs
        clear    H   X   X  X | zeros     | zeros  | .
        shift    L   ^   X  X | shift sdi | .      | .
        open     L   X   H  X | .         | follow | .
        enable   X   X   X  H | .         | .      | stored
        disable  X   X   X  L | .         | .      | off
    """),
    corners=(Corner("full", vcc_v=(4.5, 5.5), ambient_c=(0, 70)),),
    rules=(
        width("sck", 60),
        width("le", 60),
        width("clr", 60),
        max_mhz("sck", 5),
        setup("sdi", "sck", 40),
        hold("sdi", "sck", 20),
        setup("le", "sck", 60),
        recovery("clr", "sck", 50),
    ),
    delays=(
        delay("sck", "serial", 120),
        delay("clr", "serial", 110),
        delay("clr", "off", 200),
        *(delay(pin, "on", 180) for pin in ("sck", "le", "g")),
        *(delay(pin, "off", 220) for pin in ("sck", "le", "g")),
    ),
    ratings=Ratings(
        Switch({"full": {20: 0.5}}), (Package("DIP", 0.5),), pin_ma=30, total_ma=250, supply_ma=1, output_v=None
    ),
)

CIRCUIT = Circuit(
    data="sdi",
    clock="sck",
    store=high("le"),
    transparent=True,
    direct=Direct(high("clr"), value=0, reaches_store=True),
    enable=high("g"),
)
