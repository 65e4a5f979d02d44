"""TPIC6C595: two flip-flops a bit, both with direct clear, then open-drain transistors."""

from ledlatch_hdl.circuit import Circuit, Direct, high, low

CIRCUIT = Circuit(
    data="ser_in",
    clock="srck",
    store=high("rck"),
    transparent=False,
    direct=Direct(low("clr_n"), value=0, reaches_store=True),
    enable=low("g_n"),
)
