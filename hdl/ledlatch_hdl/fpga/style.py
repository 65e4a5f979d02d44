"""The two styles of stand-in, and which one a part gets when the user does not say."""

from ledlatch import LedlatchError, Part

from .boards import Board
from .sampled import choose_pll
from .sampling import PAD_DELAY_PS, Sampling, sampling_obstacle

STYLES = ("sampled", "direct")


def why_not_sampled(part: Part, board: Board, corner: str | None, pad_delay_ps: int | None) -> str | None:
    """The reason to build it direct, if there is one.

    Raises `LedlatchError` if the pads alone take longer than the datasheet allows, since no style can mend that.
    """
    if obstacle := sampling_obstacle(part, corner):
        return obstacle
    sampling = Sampling(part, corner, PAD_DELAY_PS if pad_delay_ps is None else pad_delay_ps)
    try:
        choose_pll(sampling, board)
    except LedlatchError:  # the PLL cannot make such a clock, or the serial output would be too quick at it
        return f"with these pads {sampling.limit}, which is out of reach"
    return None
