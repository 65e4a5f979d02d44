"""A user's part with a late stage and a reset, which is slow enough to have an `fpga` form. Its figures are made up."""

from dataclasses import replace

from ledlatch import get_part
from ledlatch.datasheet import FunctionTable, delay
from ledlatch_hdl import Circuit, Direct, high, low

MODEL = get_part("m66312")

PART = replace(
    MODEL,
    name="late4",
    bits=4,
    late_serial="sq_late",
    pinouts=(),
    table=FunctionTable("""
        row      r_n cks ckl oe_n | shift   | store | outputs | late
        reset    L   X   X   X    | zeros   | .     | .       | zeros
        shift    H   ^   X   X    | shift a | .     | .       | .
        pass_on  H   v   X   X    | .       | .     | .       | load
        latch    X   X   ^   X    | .       | load  | .       | .
        enable   X   X   X   L    | .       | .     | stored  | .
        disable  X   X   X   H    | .       | .     | off     | .
    """),
    delays=(*MODEL.delays, delay("cks", "late_serial", 95, 80), delay("r_n", "late_serial", 85, 75)),
)

CIRCUIT = Circuit(
    data="a",
    clock="cks",
    store=high("ckl"),
    transparent=False,
    direct=Direct(low("r_n"), value=0, reaches_store=False),
    enable=low("oe_n"),
    push_pull=True,
    falling_edge_output="sq_late",
)
