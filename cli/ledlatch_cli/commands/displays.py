from argparse import Namespace
from typing import Any

from ledlatch.display import Display, all_displays, get_display
from ledlatch.display.catalogue import find_file
from ledlatch.display.display_file import MAX_FILE_BYTES
from ledlatch.files import read_text
from ledlatch_cli.output import print_json, printable, say, table


def run(arguments: Namespace) -> bool:
    if arguments.part is not None:
        display = get_display(arguments.part)  # which also checks a user's own file
        if arguments.json:
            print_json(_facts(display))
        else:
            print(printable(read_text(find_file(arguments.part), MAX_FILE_BYTES)), end="")
    elif arguments.json:
        print_json({"displays": [_facts(display) for display in all_displays()]})
    else:
        table(("display", "what it is", "signals"), [(d.name, d.summary, " ".join(d.signals)) for d in all_displays()])
        say("\nTo start your own from one of these: ledlatch displays NAME > mine.toml")
    return True


def _facts(display: Display) -> dict[str, Any]:
    return {
        "name": display.name,
        "summary": display.summary,
        "signals": display.signals,
        "parts": [part.name for part in display.parts],
        "shape": display.cells.shape,
    }
