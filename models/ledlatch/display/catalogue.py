"""Finding a display by its name or its file."""

from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.display_names import built_in_displays, display_file
from ledlatch.errors import LedlatchError

from .description import Display
from .display_file import load_display


def all_displays() -> tuple[Display, ...]:
    """The built-in ones, by name."""
    return tuple(map(get_display, built_in_displays()))


def get_display(name: str | Path | Display, *, part: str | Path | Part | None = None) -> Display:
    """A built-in display, or the one that a .toml file describes. `part` takes the place of its own chips."""
    display = name if isinstance(name, Display) else load_display(find_file(name))
    return display if part is None else display.with_part(part)


def find_file(name: str | Path) -> Path:
    if path := display_file(name):
        return path
    raise LedlatchError(f'unknown display "{name}". Give a .toml file, or one of: {", ".join(built_in_displays())}')
