"""CD4094B: a flip-flop and a latch a bit, then 3-state buffers. Q'S copies the last stage as the clock falls."""

from ledlatch_hdl.circuit import Circuit, high

CIRCUIT = Circuit(
    data="data",
    clock="clock",
    store=high("strobe"),
    transparent=True,
    enable=high("oe"),
    push_pull=True,
    falling_edge_output="qs_prime",
)
