"""From the arguments to a command, and from its outcome to an exit status."""

import gc
import os
import sys
from argparse import Namespace
from collections.abc import Sequence
from importlib import import_module

from ledlatch.display_names import built_in_displays, display_file
from ledlatch.errors import LedlatchError, OneLineError
from ledlatch.parts import get_part, spelling_notice

from .arguments import parse
from .output import printable, spell_out_what_the_terminal_lacks, warn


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
        _check_the_part(arguments)
        passed = command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except OneLineError as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return 2
    except (LedlatchError, OSError) as error:
        warn(f"error: {error}")
        return 2
    return 0 if passed else 1


def _check_the_part(arguments: Namespace) -> None:
    typed, takes_displays = arguments.part or "all", arguments.command in ("check", "firmware")
    if arguments.command == "displays":
        return
    if display_file(typed):
        if not takes_displays:
            raise LedlatchError(f"{typed} is a display, and only check, firmware and displays take one. Name a part")
        typed = arguments.chip or "all"
    if typed.lower() == "all":
        return
    try:
        part = get_part(typed)
    except LedlatchError as error:
        if takes_displays and typed == arguments.part and str(error).startswith("unknown part"):
            raise LedlatchError(f"{error}. Or a display: {', '.join(built_in_displays())}") from None
        raise
    if notice := spelling_notice(part, typed):
        warn(f"Note: {notice}")
