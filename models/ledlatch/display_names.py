"""What the names of displays and of their images say. It imports nothing heavy, since every `check` asks."""

from functools import cache
from pathlib import Path
from typing import TypeGuard

from .datasheet.part import Part
from .errors import LedlatchError

BUILT_IN_FOLDER = Path(__file__).with_name("display") / "builtin"


@cache
def built_in_displays() -> list[str]:
    return sorted(path.stem for path in BUILT_IN_FOLDER.glob("*.toml"))


def display_file(name: object) -> Path | None:
    """The file of a built-in display, or of a user's own. None for anything else, such as a part."""
    if isinstance(name, str) and name.lower() in built_in_displays():
        return BUILT_IN_FOLDER / f"{name.lower()}.toml"
    return Path(name) if isinstance(name, str | Path) and str(name).lower().endswith(".toml") else None


def is_a_part(board: object) -> TypeGuard[str | Path | Part]:
    """Any name that is no display's is taken for a part's."""
    return isinstance(board, str | Path | Part) and display_file(board) is None


def image_format(path: Path) -> str:
    """By the file's name: `png` or `gif`."""
    if path.suffix.lower() not in (".png", ".gif"):
        raise LedlatchError(f"cannot write {path}: an image's name must end in .png, or in .gif for an animation")
    return path.suffix.lower()[1:]
