"""MBI5026: a flip-flop and a latch a bit, then current sinks."""

from ledlatch_hdl.circuit import Circuit, high, low

CIRCUIT = Circuit(
    data="sdi",
    clock="clk",
    store=high("le"),
    transparent=True,
    enable=low("oe_n"),
)
