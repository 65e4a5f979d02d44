"""The look that all commands share. Text from a user's files is never read as markup."""

import codecs
import json
import sys
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from pathlib import Path
from typing import Any

from .wrapping import columns_of, wrap

_COLOURS = dict.fromkeys(("pass", "ok", "proved"), "green")
_COLOURS |= dict.fromkeys(("unknown", "inconclusive", "unchecked"), "yellow")
_COLOURS |= dict.fromkeys(("FAIL", "BROKEN", "failed", "certain", "destroyed", "cannot run"), "bold red")
_SPELLINGS = {
    "Ω": "ohm",
    "µ": "u",
    "×": "x",
    "·": "*",
    "°": "deg ",
    "±": "+/-",
    "−": "-",
    "≤": "<=",
    "≥": ">=",
    "─": "-",
}


def spell_out_what_the_terminal_lacks() -> None:
    def spell(error: UnicodeError) -> tuple[str, int]:
        assert isinstance(error, UnicodeEncodeError)
        return "".join(_SPELLINGS.get(symbol, "?") for symbol in error.object[error.start : error.end]), error.end

    codecs.register_error("ledlatch", spell)
    for stream in (sys.stdout, sys.stderr):
        if hasattr(stream, "reconfigure"):
            stream.reconfigure(errors="ledlatch")


def printable(text: str) -> str:
    """A name from a user's file must not be able to steer the terminal."""
    return "".join(c if c.isprintable() or c in "\n\t" else "?" for c in text)


def say(text: str = "") -> None:
    print(wrap(printable(text), columns_of(sys.stdout)))


def warn(text: str) -> None:
    """The same on standard error."""
    print(wrap(printable(text), columns_of(sys.stderr)), file=sys.stderr)


def table(heading: Sequence[str], rows: Iterable[Sequence[object]]) -> None:
    from rich import box  # --json output never pays for these imports
    from rich.console import Console
    from rich.table import Table
    from rich.text import Text

    cells = [[str(cell) for cell in row] for row in rows]
    grid = Table(box=box.SIMPLE_HEAD, show_edge=False, pad_edge=False, collapse_padding=True)
    for column, name in enumerate(heading):
        numeric = column and all(
            row[column].lstrip("+-")[:1] in "0123456789" and len(row[column]) < 16 for row in cells
        )
        grid.add_column(name, justify="right" if numeric else "left", overflow="fold")
    for row in cells:
        grid.add_row(*(Text(cell, _COLOURS.get(cell, "")) for cell in row))
    console = Console(markup=False, highlight=False, emoji=False, width=columns_of(sys.stdout))
    with console.capture() as captured:
        console.print(grid)
    print(*(line.rstrip() for line in captured.get().splitlines()), sep="\n")


def print_json(document: Any) -> None:
    print(json.dumps(document, indent=1, default=str))


def short(path: Path) -> Path:
    return path.relative_to(Path.cwd()) if path.is_relative_to(Path.cwd()) else path


@contextmanager
def progress_bar(label: str, wanted: bool = True) -> Iterator[Callable[[float], None]]:
    """Yields a function that takes the fraction done. The bar shows on a terminal only."""
    if not (wanted and sys.stderr.isatty()):
        yield lambda fraction: None
        return
    from rich.console import Console
    from rich.progress import Progress

    with Progress(console=Console(stderr=True), transient=True, redirect_stdout=False) as bar:
        task = bar.add_task(label, total=1)
        yield lambda fraction: bar.update(task, completed=fraction)
