"""One module a part, each defining `PART`. A new module is found without being listed."""

import re
from functools import cache
from importlib import import_module
from pathlib import Path

from ledlatch.datasheet.part import Part
from ledlatch.errors import LedlatchError

_WITH_LINK = re.compile(r"([^:]+):(\w+)")


@cache
def all_parts() -> tuple[Part, ...]:
    """Every part, by name."""
    return tuple(map(_load, _modules()))


@cache
def _modules() -> list[str]:
    return sorted(path.stem for path in Path(__file__).parent.glob("[!_]*.py"))


def _load(name: str) -> Part:
    part: Part = import_module(f"{__name__}.{name}").PART
    return part


def get_part(name: str | Path | Part) -> Part:
    """The part with this name or order code, in any letter case; or the one that a Python file defines.

    For a part with two serial outputs, `NAME:PIN` says which of them feeds the next chip.
    """
    if isinstance(name, Part):
        return name
    if linked := _WITH_LINK.fullmatch(str(name)):
        return get_part(linked[1]).chained_by(linked[2].lower())
    if name in _modules():  # spares a short run the other parts
        return _load(str(name))
    if isinstance(name, Path) or name.lower().endswith(".py") or "/" in name:
        from ledlatch.part_file import load_part

        return load_part(Path(name))
    if sellers := _sellers(name):
        return sellers[0]
    raise _unknown_part(name)


def _sellers(typed: str) -> list[Part]:
    """The parts that have this order code. One that has it as an alias comes first."""
    sellers = [part for part in all_parts() if order_suffix(part, typed) is not None]
    return sorted(sellers, key=lambda part: not _is_alias(part, typed))


def _is_alias(part: Part, typed: str) -> bool:
    return any(_bare(typed).startswith(alias) for alias in part.aliases)


def order_suffix(part: Part, typed: str) -> str | None:
    """What follows the part's name in `typed`; None if that is not this part."""
    typed, suffixes = _bare(typed.partition(":")[0]), ("", *map(str.lower, part.suffixes))
    without_maker = part.name.rpartition("_")[2]
    stems = (_bare(part.name), *part.aliases, without_maker, re.sub(r"(?<=\d)[a-z]$", "", part.name))
    return next((suffix for stem in stems for suffix in suffixes if typed == stem + suffix), None)


def spelling_notice(part: Part, typed: str) -> str | None:
    """Several makers sell an order code that has no prefix."""
    if part.file or not _is_alias(part, typed):
        return None
    notice = f"{typed} is taken as the {part.datasheet.partition(',')[0]}. Another maker's has other figures."
    others = [other for other in _sellers(typed) if other.name != part.name]
    return notice + "".join(f" For the {other.datasheet.partition(',')[0]}, type {other.name}." for other in others)


def _bare(name: str) -> str:
    """A code copied from a PDF may have a minus sign or an en dash for its hyphen."""
    return re.sub(r"[\s_\u2212\u2013-]", "", name.lower())


def _unknown_part(name: str) -> LedlatchError:
    from difflib import get_close_matches

    spellings = {spelling: part.name for part in all_parts() for spelling in (part.name, *part.aliases)}
    close = get_close_matches(_bare(name)[:40], spellings, 1, 0.55)
    closest = close and f"The closest is {spellings[close[0]]}; if yours is another chip, its figures will differ. "
    return LedlatchError(f'unknown part "{name}". {closest or ""}Choose from: {", ".join(_modules())}')
