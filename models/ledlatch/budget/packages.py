"""Which package a design has."""

from ledlatch.datasheet.part import Part
from ledlatch.datasheet.ratings import Package
from ledlatch.errors import LedlatchError, unknown
from ledlatch.parts import order_suffix


def choose_package(part: Part, typed_part: str, name: str | None, ambient_c: float) -> Package:
    """The one named, or the one in the order code, or else the one that may dissipate least."""
    packages = {package.name.lower(): package for package in part.ratings.packages}
    coded = _in_order_code(part, typed_part)
    is_left_open = name is not None and name.lower() == "any" and "any" not in packages
    if name is None or is_left_open:
        return coded or min(packages.values(), key=lambda package: package.limit_w(ambient_c))
    # M66503ASP: people call that package ASP as readily as SP.
    named = packages.get(name.lower()) or packages.get(name.lower().removeprefix(part.name[-1]))
    named = named or _in_order_code(part, part.name + name)
    if named is None:
        raise unknown(f"{part.name} package", name, (package.name for package in packages.values()))
    if coded not in (None, named):
        raise LedlatchError(f"{typed_part} contradicts package {name}")
    return named


def best_package(part: Part, ambient_c: float) -> Package:
    """The one that may dissipate most."""
    return max(part.ratings.packages, key=lambda package: package.limit_w(ambient_c))


def _in_order_code(part: Part, code: str) -> Package | None:
    """A suffix begins with the package, and goes on to the reel and the plating: DW, DWR, DWRG4."""
    suffix, packages = order_suffix(part, code), part.ratings.packages
    if not suffix:
        return None
    if spelt_out := [package for package in packages if suffix.startswith(package.name.lower())]:
        return max(spelt_out, key=lambda package: len(package.name))  # DBR is a DB, not a D
    shortened = [package for package in packages if package.name.lower().startswith(suffix)]
    return shortened[0] if len(shortened) == 1 else None
