"""Running one job for each part, or each mutant, on every core."""

import os
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from typing import TypeVar

from ledlatch import LedlatchError, Part, all_parts, get_part
from ledlatch_hdl.fpga.sampling import fpga_refusal
from ledlatch_hdl.tools import stopping_all

from .output import progress_bar, warn

Item = TypeVar("Item")
Result = TypeVar("Result")


def chosen_parts(name: str, form: str | None = None, corner: str | None = None) -> tuple[Part, ...]:
    """`all` leaves out the parts that lack the form, and says so. One that is named is refused."""
    if name.lower() != "all":
        if form == "fpga" and (refusal := fpga_refusal(get_part(name), corner)):
            raise LedlatchError(f"{refusal}. `ledlatch fpga` can still build it, in the direct style")
        return (get_part(name),)
    return with_fpga_form(all_parts(), corner) if form == "fpga" else all_parts()


def with_fpga_form(parts: Sequence[Part], corner: str | None) -> tuple[Part, ...]:
    refusals = {part: fpga_refusal(part, corner) for part in parts}
    for refusal in filter(None, refusals.values()):
        warn(f"Left out: {refusal}")
    return tuple(part for part in parts if not refusals[part])


def in_parallel(label: str, work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    with progress_bar(label) as advance, ThreadPoolExecutor(os.cpu_count()) as pool:
        try:
            futures = [pool.submit(work, item) for item in items]
            for done, future in enumerate(as_completed(futures), 1):
                future.result()
                advance(done / len(futures))
        except BaseException:
            pool.shutdown(wait=False, cancel_futures=True)
            with stopping_all():
                pool.shutdown()
            raise
    return [future.result() for future in futures]
