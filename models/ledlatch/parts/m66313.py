"""M66313FP. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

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

PART = Part(
    name="m66313",
    suffixes=("FP",),
    summary="32 bits, transparent latch, open-drain outputs",
    datasheet="Mitsubishi M66313FP",
    bits=32,
    inputs={
        "a": "serial data",
        "ck": "shift clock",
        "le_n": "latch enable",
        "sd_n": "set of the shift register and the latch",
        "oe_n": "output enable",
    },
    parallel="q_n",
    serial="sq32",
    stored_1_gives="L",
    stored_0_gives="Z",
    table=FunctionTable("""
        row      sd_n ck le_n oe_n | shift   | store  | outputs
        set      L    X  X    X    | ones    | ones   | .
        shift    H    ^  X    X    | shift a | .      | .
        open     H    X  L    X    | .       | follow | .
        latched  H    X  H    X    | .       | hold   | .
        enable   X    X  X    L    | .       | .      | stored
        disable  X    X  X    H    | .       | .      | off
    """),
    corners=(
        Corner("full", vcc_v=(4.5, 5.5), ambient_c=(-40, 85), rules_at=AT_5_V, delays_at=AT_5_V),
        Corner("25c", vcc_v=(4.5, 5.5), ambient_c=(25, 25), rules_at=AT_5_V, delays_at=AT_5_V),
    ),
    rules=(
        width("ck", 130, 100),
        width("le_n", 130, 100),
        width("sd_n", 130, 100),
        max_mhz("ck", 4, 5),
        setup("a", "ck", 130, 100),
        hold("a", "ck", 15, 10),
        hold("le_n", "ck", 70, 50),
        recovery("sd_n", "ck", 70, 50),
    ),
    delays=(
        delay("ck", "serial", 130, 100),
        delay("sd_n", "serial", 130, 100),
        delay("ck", "on", 200, 150),
        delay("ck", "off", 250, 200),
        delay("sd_n", "on", 200, 150),
        delay("le_n", "on", 130, 100),
        delay("le_n", "off", 200, 150),
        delay("oe_n", "on", 130, 100),
        delay("oe_n", "off", 200, 150),
    ),
    ratings=Ratings(
        drive=Switch(
            drop_v={"full": {24: 0.55, 28: 0.55}, "25c": {24: 0.41, 28: 0.48}},
            drops_at={"full": Conditions(ambient_c=(-40, 70))},
            resistive=True,
        ),
        packages=(Package("FP", 0.65),),
        pin_ma=50,
        total_ma=920,
        supply_ma=0.4,
        output_v=None,
        inputs=Inputs(high=Threshold(0.7), low=Threshold(0.2), schmitt=True),
        notes=(
            "Our copy of the datasheet has lost the full-range output drop at 24 mA. The 0.55 V "
            "given for 28 mA up to 70 °C stands in as the safe bound.",
        ),
    ),
    readings=(
        "Latch row. In our copy of the datasheet this row looks like a shift. We read it as: while `le_n` "
        "is high the outputs hold, and the shift register keeps working behind them.",
        "Hold and recovery. The timing diagram is lost. We take the hold time from LE to CK to mean that "
        "`le_n` stays steady after `ck` rises, and the recovery time to run from `sd_n` rising to `ck` "
        "rising. The diagram of the sibling M66310 draws recovery that way, with the same figures. The hold "
        "is unconfirmed.",
    ),
)
