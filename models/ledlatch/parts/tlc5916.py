"""TLC5916. The notation of the table is explained in ledlatch/datasheet/function_table.py."""

from ledlatch.datasheet import (
    CodeEffect,
    Conditions,
    Corner,
    CurrentSink,
    FunctionTable,
    Inputs,
    Modes,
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

POWER_UP_CODE = 0xFF
LOAD = Conditions(load="10 pF, 360 Ω")


def code_effect(code: int) -> CodeEffect:
    """Table 7 and the formulas on page 24. Bit 0 is CM, bit 1 is HC, and bits 2 to 7 are D, from its highest bit."""
    high_multiplier, high_band = code & 1, code >> 1 & 1
    step = int(f"{code >> 2:06b}"[::-1], 2)
    voltage_gain = (1 + high_band) * (1 + step / 64) / 4
    return CodeEffect(voltage_gain, suits_ma=(10, 120)) if high_multiplier else CodeEffect(voltage_gain / 3, (3, 40))


PART = Part(
    name="tlc5916",
    suffixes=("ID", "IDG4", "IDR", "IDRG4", "IN", "INE4", "IPW", "IPWG4", "IPWR", "IPWRG4"),
    summary="8 bits, transparent latch, constant-current outputs, current code, error status",
    datasheet="Texas Instruments TLC5916, SLVS695C",
    bits=8,
    inputs={
        "sdi": "serial data",
        "clk": "shift clock",
        "le": "latch enable; it also chooses the mode",
        "oe_n": "output enable; a pulse of one clock begins a switch of modes",
    },
    parallel="out_n",
    serial="sdo",
    stored_1_gives="L",
    stored_0_gives="Z",
    # Table 3, page 5. The modes are those of Figures 18 to 20, pages 20 and 21.
    table=FunctionTable(
        """
        row      clk le oe_n | shift     | store  | outputs
        shift    ^   X  X    | shift sdi | .      | .
        open     X   H  X    | .         | follow | .
        latched  X   L  X    | .         | hold   | .
        enable   X   X  L    | .         | .      | stored
        disable  X   X  H    | .         | .      | off
        """,
        modes=Modes(switch="HLH", status="LLL", power_up_code=POWER_UP_CODE),
    ),
    corners=(
        Corner("5v", (4.5, 5.5), (-40, 125), delays_at=LOAD),
        Corner("3v3", (3, 4.499), (-40, 125), delays_at=LOAD, typical_v=3.3),
    ),
    # Recommended timing, page 8, and pages 11 and 12. The edges are those of Figures 8 to 10, pages 14 and 15.
    rules=(
        width("clk", 20, 20),
        width("le", 20, 20),
        width("oe_n", 500, 500, during="normal"),
        max_mhz("clk", 25, 25),
        setup("sdi", "clk", 3, 3),
        setup("le", "clk", 15, 15, pin_edge="fall"),
        hold("sdi", "clk", 2, 2),
        hold("le", "clk", 15, 15, pin_edge="fall"),
        setup("oe_n", "clk", 8.5, 8.5, during="switch"),
        hold("oe_n", "clk", 10, 10, during="switch"),
        setup("le", "clk", 4, 4, during="switch"),
        hold("le", "clk", 10, 10, during="switch"),
        setup("oe_n", "clk", 2000, 2000, during="status"),
    ),
    # Switching characteristics: page 12 at 5.5 V, and page 11 at 3 V.
    delays=(
        delay("clk", "serial", 30, 30, least=(8, 12)),
        delay("clk", "on", 365, 365),
        delay("clk", "off", 95, 95),
        delay("le", "on", 365, 365),
        delay("le", "off", 95, 95),
        delay("oe_n", "on", 365, 365),
        delay("oe_n", "off", 95, 95),
    ),
    # Pages 7 to 10, and 18. The spread is 6 % between chips and 3 % between outputs.
    ratings=Ratings(
        drive=CurrentSink(
            gain=15,
            reference_v=1.26,
            code_effect=code_effect,
            code=POWER_UP_CODE,
            spread=0.09,
            min_output_v={26: 0.6, 52: 0.8, 120: 1},
            min_set_ma=3,
            max_set_ma=120,
            spread_at=Conditions(ambient_c=(25, 25), current_ma=(5, 100)),
        ),
        packages=tuple(
            Package.from_theta(name, c_per_w, junction_c=150)
            for name, c_per_w in {"ID": 87.4, "IN": 51.8, "IPW": 113.9}.items()
        ),
        pin_ma=120,
        total_ma=960,
        supply_ma=24,
        output_v=20,
        output_up_to_vcc=False,
        inputs=Inputs(
            high=Threshold(0.7),
            low=Threshold(0.3),
            schmitt=True,
            slowest_edge_ns={5: 500},
            clock_edge_only=True,
            above_vcc_v=0.4,
        ),
        notes=("Above 60 mA, a pulse on oe_n must last 700 ns. The timing checks hold it to 500 ns.",),
    ),
    pinouts=(Pinout("D, N, PW", "GND sdi clk le out_n[0..7] oe_n sdo R-EXT VDD", "From the drawing, page 4."),),
    readings=(
        "Choice of mode. One sentence says that a high `le` keeps normal mode. The figures and the rest of the prose "
        "say that it chooses special mode, and we follow those.",
        "A switch with the latch open. The clock that begins a switch also shifts. If `le` is high then, we take the "
        "bits that the shift changes as unknown in the latch.",
        "Error status. The first two clocks with `oe_n` low still shift, as Figure 19 shows. An output that is off "
        "reads 0. Overheating is not modelled.",
        "Rules for switching. The setup and hold times of `oe_n`, and of a rising `le`, are given for error detection. "
        "We check them only in a switch, so a PWM signal on `oe_n` need not keep them. Of two figures, the "
        "longer is used.",
        "Hold time of the data. One row at 5.5 V gives 10 ns. Three others give 2 ns, and we follow those.",
        "Clock rate. The timing tables say 30 MHz. The absolute ratings say 25 MHz, which is also all that the "
        "pulse widths allow.",
        "Start of a record. The chip is taken to be in normal mode with its power-up code. A capture that begins "
        "in special mode is misread until the next switch.",
    ),
)
