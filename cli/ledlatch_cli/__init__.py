"""The `ledlatch` command: arguments and presentation only."""

import gc
import os
import sys
from collections.abc import Sequence
from importlib import import_module

from ledlatch import LedlatchError

from .arguments import parse
from .output import printable

__all__ = ["main"]


def main(argv: Sequence[str] | None = None) -> int:
    """Returns 0 if all is well, 1 if a check failed, and 2 if the input or the set-up is wrong."""
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="replace")  # a terminal without Ω must not end the run
    arguments = parse(sys.argv[1:] if argv is None else argv)
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # NumPy would start threads that we never use
    try:
        # Each command imports its own heavy tools, so the others start quickly.
        gc.disable()  # imports make no garbage, and searching them for some is a tenth of a short run
        command = import_module(f"{__name__}.commands.{arguments.command}")
        gc.freeze()
        gc.enable()
        passed = command.run(arguments)
        sys.stdout.flush()
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        return 141
    except (LedlatchError, OSError) as error:
        print(printable(f"error: {error}"), file=sys.stderr)
        return 2
    except KeyboardInterrupt:
        return 130
    return 0 if passed else 1
