"""The bits of a vector, as Verilog and its traces declare them."""


def indices_from_the_right(left: int, right: int) -> range:
    """Those of a vector that is declared `[left:right]`."""
    step = 1 if left >= right else -1
    return range(right, left + step, step)
