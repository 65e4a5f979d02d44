"""TLC5916: a flip-flop and a latch a bit, then current sinks. Control logic watches OE and LE, and steers LE."""

from ledlatch_hdl.circuit import Circuit, ModeLogic, high, low

CIRCUIT = Circuit(
    data="sdi",
    clock="clk",
    store=high("le"),
    transparent=True,
    enable=low("oe_n"),
    modes=ModeLogic(pulse_clocks=1, status_clocks=3, power_up_code=0b1111_1111),
)
