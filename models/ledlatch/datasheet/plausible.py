"""Figures that must be in the wrong unit. Taken at their word, most would let every design pass."""

from collections.abc import Iterable, Iterator, Mapping
from typing import NamedTuple

from .ratings import Corner, CurrentSink, Inputs, Ratings, Switch

#: For each unit that a part's file uses: those that get written by mistake, and what one of them is worth in it.
_MISTAKEN_FOR = {
    "ns": {"µs": 1e3, "s": 1e9, "ps": 1e-3},
    "MHz": {"kHz": 1e-3, "Hz": 1e-6},
    "V": {"mV": 1e-3},
    "mA": {"A": 1e3, "µA": 1e-3},
    "W": {"mW": 1e-3},
    "mW/°C": {"W/°C": 1e3},
    "Ω": {"kΩ": 1e3},
    "parts of 1": {"%": 1e-2},
}


def out_of_unit(what: str, figure: object, unit: str, least: float, most: float) -> Iterator[str]:
    """A message if `figure` is not between those limits. It names the unit, and the figure that was probably meant."""
    if isinstance(figure, int | float) and least <= figure <= most:
        return
    shown = f"{figure:g}" if isinstance(figure, float) else repr(figure)
    message = f"{what} is in {unit}, from {least:,} to {most:,}, so it cannot be {shown}"
    if isinstance(figure, int | float):
        for other, worth in _MISTAKEN_FOR.get(unit, {}).items():
            if least <= figure * worth <= most:
                yield f"{message}. For {shown} {other}, write {figure * worth:g}"
                return
    yield message


class _Field(NamedTuple):
    """Figures from one field of the file, and the range in which every real chip has them."""

    name: str
    figures: object  # one, or a tuple of them, or a mapping's values
    unit: str
    least: float
    most: float
    optional: bool = False  # None or 0 says that there is no such figure


def implausible_ratings(corners: tuple[Corner, ...], ratings: Ratings) -> Iterator[str]:
    sections = {"corners": _of_corners(corners), "ratings": _of_ratings(ratings)}
    for section, fields in sections.items():
        for name, figures, unit, least, most, optional in fields:
            for figure in _each(figures):
                if figure or not optional:
                    yield from out_of_unit(f"{section}: {name}", figure, unit, least, most)


def _each(figures: object) -> Iterable[object]:
    if isinstance(figures, Mapping):
        return figures.values()
    return figures if isinstance(figures, tuple | list) else [figures]


def _of_corners(corners: tuple[Corner, ...]) -> Iterator[_Field]:
    for corner in corners:
        yield _Field("vcc_v", corner.vcc_v, "V", 0.5, 50)
        yield _Field("typical_v", corner.typical_v, "V", 0.5, 50, optional=True)
        yield _Field("ambient_c", corner.ambient_c, "°C", -100, 250)


def _of_ratings(ratings: Ratings) -> Iterator[_Field]:
    yield _Field("pin_ma", ratings.pin_ma, "mA", 2, 5000)
    yield _Field("total_ma", ratings.total_ma, "mA", 5, 50_000, optional=True)
    yield _Field("pin_w", ratings.pin_w, "W", 0.005, 5, optional=True)
    yield _Field("supply_ma", ratings.supply_ma, "mA", 0, 1000)
    yield _Field("output_v", ratings.output_v, "V", 1, 500, optional=True)
    yield _Field("output_recommended_v", ratings.output_recommended_v, "V", 1, 500, optional=True)
    for package in ratings.packages:
        yield _Field(f"power_w of {package.name}", package.power_w, "W", 0.02, 50, optional=True)
        yield _Field(f"derate_mw_per_c of {package.name}", package.derate_mw_per_c, "mW/°C", 0.5, 500, optional=True)
        yield _Field(f"derate_above_c of {package.name}", package.derate_above_c, "°C", -100, 250)
    yield from _of_switch(ratings.drive) if isinstance(ratings.drive, Switch) else _of_sink(ratings.drive)
    if ratings.inputs:
        yield from _of_inputs(ratings.inputs)


def _of_switch(drive: Switch) -> Iterator[_Field]:
    for name, drops in (*(("drop_v", drops) for drops in drive.drop_v.values()), ("high_drop_v", drive.high_drop_v)):
        yield _Field(name, drops, "V", 0, 20)
        yield _Field(f"a current in {name}", tuple(drops), "mA", 0.001, 5000)
    yield _Field("curve_total_ma", drive.curve_total_ma, "mA", 5, 50_000, optional=True)


def _of_sink(drive: CurrentSink) -> Iterator[_Field]:
    yield _Field("reference_v", drive.reference_v, "V", 0.05, 20, optional=True)
    yield _Field("a resistance in curve", tuple(drive.curve), "Ω", 20, 10_000_000)
    yield _Field("a current in curve", drive.curve, "mA", 0.1, 5000)
    yield _Field("spread", drive.spread, "parts of 1", 0, 0.9)
    yield _Field("min_output_v", drive.min_output_v, "V", 0, 20)
    yield _Field("max_set_ma", drive.max_set_ma, "mA", 1, 5000)
    yield _Field("min_set_ma", drive.min_set_ma, "mA", 0.05, 1000, optional=True)


def _of_inputs(inputs: Inputs) -> Iterator[_Field]:
    for level in (inputs.high, inputs.low):
        yield _Field("a threshold's share", level.share, "parts of 1", 0, 1)
        yield _Field("a threshold's volts", level.volts, "V", 0, 50)
    yield _Field("slowest_edge_ns", inputs.slowest_edge_ns, "ns", 1, 1_000_000_000)
    yield _Field("above_vcc_v", inputs.above_vcc_v, "V", 0, 50)
    yield _Field("absolute_v", inputs.absolute_v, "V", 1, 50, optional=True)
