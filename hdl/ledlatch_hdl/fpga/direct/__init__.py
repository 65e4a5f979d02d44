"""The direct style: the chip's own clocks clock the FPGA's flip-flops. docs/fpga-direct.md explains the method.

`closure.py` goes round these steps until the timing is kept:

    design.py    the logic, with the delay lines of `padding.py` and the primitives of `fabric.py`
    routed.py    reads what nextpnr made of it into a `netlist.py`, in which every wire has its delay
    orders.py    how far apart two pin changes must be for that netlist to take them in the right order
    figures.py   holds those times, and the output delays, against the datasheet

`build.py` writes the files, and `verilog.py` gives the routed design to the suite and the prover.
Here a reset or set pin is said to *force* the registers, since "direct" is the name of the style.
"""
