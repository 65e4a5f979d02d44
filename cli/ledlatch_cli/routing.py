"""The flags that say how a direct stand-in is routed. `fpga`, `sim` and `prove` read them alike."""

from argparse import Namespace

from ledlatch import LedlatchError, Part
from ledlatch_hdl.fpga.boards import get_board
from ledlatch_hdl.fpga.direct.closure import Request, Routed, close_timing, make_request
from ledlatch_hdl.fpga.wiring import PinMap, read_pin_map

from .arguments import was_typed
from .batch import in_parallel
from .output import warn

DEFAULT_BOARD = "hx8k"
_FLAGS = ("--board", "--pins", "--pad-delay")


def pad_delay_ps(arguments: Namespace) -> int | None:
    """None unless the user gave one, since each style and family has a default of its own."""
    if not was_typed(arguments, "--pad-delay"):
        return None
    if arguments.pad_delay < 0:
        raise LedlatchError("the pad delay cannot be negative")
    return round(float(arguments.pad_delay))


def pin_map_of(arguments: Namespace) -> PinMap:
    return read_pin_map(arguments.pins) if arguments.pins else {}


def refuse_routing_flags(arguments: Namespace) -> None:
    for flag in _FLAGS:
        if was_typed(arguments, flag):
            raise LedlatchError(f"{flag} needs --form direct")


def routing_flags(arguments: Namespace) -> tuple[str, ...]:
    """Those that ask for the same routing again."""
    pad_ps = pad_delay_ps(arguments)
    values = (arguments.board, arguments.pins, None if pad_ps is None else f"{pad_ps}ps")
    return tuple(word for flag, value in zip(_FLAGS, values, strict=True) if value for word in (flag, str(value)))


def route_each(parts: tuple[Part, ...], arguments: Namespace) -> list[Routed]:
    """The designs that `ledlatch fpga --style direct` builds from the same flags."""
    board = get_board(arguments.board or DEFAULT_BOARD)
    pin_map, pad_ps = pin_map_of(arguments), pad_delay_ps(arguments)
    requests: list[Request] = [
        make_request(part, board, corner=arguments.corner, pad_delay_ps=pad_ps, pin_map=pin_map) for part in parts
    ]
    designs = in_parallel("routing", close_timing, requests)
    for routed in designs:
        if missed := routed.timing.missed:
            names = ", ".join(figure.name for figure in missed)
            warn(f"Note: as routed, {routed.request.part.name} misses {names}. `ledlatch fpga` shows by how much.")
    return designs
