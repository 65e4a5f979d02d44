"""From the arguments to a command, and from its outcome to an exit status."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ledlatch.errors import LedlatchError
from ledlatch.parts import get_part, spelling_notice

from .arguments import parse
from .output import spell_out_what_the_terminal_lacks, warn


def dispatch(argv: Sequence[str]) -> int:
    spell_out_what_the_terminal_lacks()
    arguments = parse(argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that we never use
    try:
        # Each command imports its own heavy tools, so the others start quickly.
        command = import_module(f"{__package__}.commands.{arguments.command}")
        gc.freeze()
        gc.set_threshold(50_000)  # a trace may declare 100,000 signals, none of them garbage
        gc.enable()
        typed = arguments.part or "all"
        if typed.lower() != "all" and (notice := spelling_notice(get_part(typed), typed)):
            warn(f"Note: {notice}")
        passed = command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (LedlatchError, OSError) as error:
        warn(f"error: {error}")
        return 2
    return 0 if passed else 1
