"""SN74AHC595: two flip-flops a bit, then 3-state buffers. Clear reaches the shift register alone."""

from ledlatch_hdl.circuit import Circuit, Direct, high, low

CIRCUIT = Circuit(
    data="ser",
    clock="srclk",
    store=high("rclk"),
    transparent=False,
    direct=Direct(low("srclr_n"), value=0, reaches_store=False),
    enable=low("oe_n"),
    push_pull=True,
)
