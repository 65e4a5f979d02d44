"""Nexperia's 74HCT595: two flip-flops a bit, then 3-state buffers. Reset reaches the shift register alone."""

from ledlatch_hdl.circuit import Circuit, Direct, high, low

CIRCUIT = Circuit(
    data="ds",
    clock="shcp",
    store=high("stcp"),
    transparent=False,
    direct=Direct(low("mr_n"), value=0, reaches_store=False),
    enable=low("oe_n"),
    push_pull=True,
)
