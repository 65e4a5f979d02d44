"""Telling a display from a part by what was typed. It imports nothing heavy, since every `check` asks."""

from functools import cache
from pathlib import Path

BUILT_IN_FOLDER = Path(__file__).with_name("display") / "builtin"


@cache
def built_in_displays() -> list[str]:
    return sorted(path.stem for path in BUILT_IN_FOLDER.glob("*.toml"))


def display_file(name: object) -> Path | None:
    """The file of a built-in display, or of a user's own. None for anything else, such as a part."""
    if isinstance(name, str) and name.lower() in built_in_displays():
        return BUILT_IN_FOLDER / f"{name.lower()}.toml"
    return Path(name) if isinstance(name, str | Path) and str(name).lower().endswith(".toml") else None
