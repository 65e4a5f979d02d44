"""TPIC6C596: two flip-flops a bit, then open-drain transistors. A ninth, on the inverted clock, drives SER OUT."""

from ledlatch_hdl.circuit import Circuit, Direct, high, low

CIRCUIT = Circuit(
    data="ser_in",
    clock="srck",
    store=high("rck"),
    transparent=False,
    direct=Direct(low("clr_n"), value=0, reaches_store=True),
    enable=low("g_n"),
    falling_edge_output="ser_out",
)
