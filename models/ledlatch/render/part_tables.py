"""A part's file as tables, for the terminal and the manual alike."""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass

from ledlatch.datasheet.conditions import Conditions, span
from ledlatch.datasheet.modes import LOAD_STATUS, TO_NORMAL, TO_SPECIAL, WRITE_CODE
from ledlatch.datasheet.part import Part, SerialOutput
from ledlatch.datasheet.ratings import Corner, CurrentSink, Switch
from ledlatch.datasheet.timing_figures import Delay, Rule
from ledlatch.timing.links import chain_caveats
from ledlatch.timing.rule_words import rules_in_words
from ledlatch.units import NS

LEGEND = (
    "L and H are levels, ^ is a rising edge and X is either. load takes the shift register as it was "
    "before the edge; follow tracks it. A register that no row names keeps its contents."
)
_LATE_LEGEND = " v is a falling edge. The late stage is one more flip-flop, which takes the last stage and drives {}."
_COLUMN_TITLES = {"shift": "shift register", "late": "late stage"}


@dataclass(frozen=True)
class Sheet:
    title: str
    heading: Sequence[str]
    rows: Sequence[Sequence[str]]
    note: str = ""


def part_sheets(part: Part, corners: Sequence[str] = ()) -> list[Sheet]:
    """The timing tables have a column for each of `corners`, or for every corner."""
    corners = corners or [corner.name for corner in part.corners]
    words = rules_in_words(part)

    def figures(times_ps: Sequence[int]) -> list[str]:
        return [f"{times_ps[part.column(name)] / NS:g}" for name in corners]

    def delay_cells(arc: Delay) -> list[str]:
        cells = figures(arc.delays_ps)
        if arc.lead_ps:
            firsts = figures(arc.first_output_ps)
            cells = [f"{first} to {last}, staggered" for first, last in zip(firsts, cells, strict=True)]
        if arc.least_ps:
            cells = [f"{cell} (at least {least})" for cell, least in zip(cells, figures(arc.least_ps), strict=True)]
        return [f"{cell} ({arc.mark})" if arc.mark else cell for cell in cells]

    def cause(arc: Delay) -> str:
        output = part.output_of(arc)
        return f"{arc.pin} falling" if output and output.is_late and arc.pin == part.table.clock else arc.pin

    def rule_cells(rule: Rule) -> list[str]:
        return [f"{cell} ({rule.mark})" if rule.mark else cell for cell in figures(rule.limits_ps)]

    reach = {output.target: output.pin for output in part.serial_outputs}
    reach |= {"on": f"{part.parallel} driving", "off": f"{part.parallel} floating"}
    outputs = f"a stored 1 gives {part.stored_1_gives}, a 0 gives {part.stored_0_gives}; bit 0 is the first stage"
    return [
        Sheet(
            "Pins",
            ("pin", "direction", "job"),
            [
                *((pin, "input", job) for pin, job in part.inputs.items()),
                (f"{part.parallel}[{part.bits - 1}:0]", "output", outputs),
                *((output.pin, "output", _serial_job(output)) for output in part.serial_outputs),
            ],
        ),
        Sheet(
            "Function table",
            ("row", *part.table.pins, *(_COLUMN_TITLES.get(name, name) for name in part.table.columns)),
            part.table.cells,
            LEGEND + _LATE_LEGEND.format(part.late_serial) * part.table.has_late_stage,
        ),
        *_modes(part),
        Sheet(
            "Timing rules (ns, minimum)",
            ("rule", "in words", *corners),
            [(rule.name, words[rule.name], *rule_cells(rule)) for rule in part.rules],
            _held([part.corner(name) for name in corners], lambda corner: corner.rules_hold),
        ),
        Sheet(
            "Output delays (ns, maximum)",
            ("arc", "from", "to", *corners),
            [(arc.name, cause(arc), reach[arc.target], *delay_cells(arc)) for arc in part.delays],
            _held([part.corner(name) for name in corners], lambda corner: corner.delays_hold) + _delay_notes(part),
        ),
        Sheet("Corners and ratings", ("figure", "value", "conditions"), list(_ratings(part))),
        *(
            Sheet(f"Pin-out: {pinout.packages}", ("pin", "name", "pin", "name"), _two_rows(pinout.names), pinout.source)
            for pinout in part.pinouts
        ),
    ]


def _modes(part: Part) -> Iterator[Sheet]:
    table = part.table
    if not (modes := table.modes):
        return
    enable, latch = table.enables[0], table.latch
    active, idle = ("H", "L") if table.latch_active == "1" else ("L", "H")
    begun = f"{enable} was {' '.join(modes.switch)} at the clocks before, and {latch} is"
    yield Sheet(
        "Modes",
        ("row", "in mode", "when", "then"),
        [
            (TO_SPECIAL, "either", f"at a clock, {begun} {active}", "special mode"),
            (TO_NORMAL, "either", f"at a clock, {begun} {idle}", "normal mode"),
            (WRITE_CODE, "special", f"{latch} is {active}", "the current code follows; the store holds"),
            (
                LOAD_STATUS,
                "special",
                f"{enable} is {' '.join(modes.status)} at the clocks up to this",
                "load the status",
            ),
        ],
        f"The function table is that of normal mode, in which the chip starts, with code {modes.power_up_code:#x}. "
        f"From the clock before a switch to the clock after it, {latch} latches nothing. The status replaces a shift: "
        "it has a 1 for each output that is on and carries current.",
    )


def _serial_job(output: SerialOutput) -> str:
    return f"the last shift stage{', from the next falling clock' * output.is_late}; never floats"


def _two_rows(names: Sequence[str]) -> list[tuple[str, ...]]:
    """As seen from above: down the left side and up the right."""
    cells = [(str(number), name) for number, name in enumerate([*names, *[""] * (len(names) % 2)], 1)]
    return [(*left, *right) for left, right in zip(cells[: len(cells) // 2], reversed(cells), strict=False)]


def _delay_notes(part: Part) -> str:
    notes = chain_caveats(part, part.corner().name)
    if leads_ps := part.stagger_leads_ps:
        extra = ", ".join(f"{(max(leads_ps) - ps) / NS:g}" for ps in leads_ps)
        notes.append(f"From bit 0, a staggered output adds {extra} ns to the first figure.")
    return "".join(f" {note}" for note in notes)


def _held(corners: Sequence[Corner], conditions: Callable[[Corner], Conditions]) -> str:
    return " ".join(f"The {corner.name} figures hold at {conditions(corner)}." for corner in corners)


def _ratings(part: Part) -> Iterator[tuple[str, str, str]]:
    ratings = part.ratings
    for corner in part.corners:
        yield f"operating range, {corner.name}", f"{span(corner.vcc_v, 'V')}, {span(corner.ambient_c, '°C')}", ""
    if inputs := ratings.inputs:
        kind = "Schmitt trigger" * inputs.schmitt
        yield "input high, at least", str(inputs.high), kind
        yield "input low, at most", str(inputs.low), kind
        edges = inputs.slowest_edge_ns
        slowest = ", ".join(f"{ns:g} ns{f' at {vcc:g} V' * (len(edges) > 1)}" for vcc, ns in edges.items())
        yield "slowest input edge", slowest or "not given", f"{part.table.clock} only" * inputs.clock_edge_only
    yield from _drive(ratings.drive)
    yield "current for each pin", f"{ratings.pin_ma:g} mA", "not given; a stand-in" if ratings.pin_w else "absolute"
    if ratings.pin_w:
        yield "dissipation in each output", f"{ratings.pin_w:g} W", "absolute"
    yield "total current", *((f"{ratings.total_ma:g} mA", "absolute") if ratings.total_ma else ("not given", ""))
    yield "output voltage", f"{ratings.output_v:g} V" if ratings.output_v else "VCC + 0.5 V", "absolute"
    if ratings.output_recommended_v or ratings.output_up_to_vcc:
        recommended = f"{ratings.output_recommended_v:g} V" if ratings.output_recommended_v else "VCC"
        yield "output voltage", recommended, "recommended"
    for package in ratings.packages:
        derating = f"less {package.derate_mw_per_c:g} mW/°C above {package.derate_above_c:g} °C"
        yield (
            f"dissipation, {package.name}",
            f"{package.power_w:g} W" if package.power_w else "not given",
            derating * bool(package.derate_mw_per_c),
        )


def _drive(drive: Switch | CurrentSink) -> Iterator[tuple[str, str, str]]:
    if isinstance(drive, CurrentSink):
        least = f"at least {drive.min_set_ma:g} mA, " * bool(drive.min_set_ma)
        yield "LED current", drive.law, f"{least}at most " + _by(drive.max_set_ma, "{:g} mA", " from {:g} V")
        yield (
            "spread of the current",
            _by(drive.spread, "±{:.0%}", " at {:g} mA").replace("%", " %"),
            str(drive.spread_at),
        )
        yield "least voltage across an output", _by(drive.min_output_v, "{:g} V", " at {:g} mA"), ""
    else:
        for name, drops in drive.drop_v.items():
            yield f"output drop, {name}", _by(drops, "{:g} V", " at {:g} mA"), str(drive.drops_at.get(name, ""))
        if drive.high_drop_v:
            yield "output drop, driving high", _by(drive.high_drop_v, "{:g} V", " at {:g} mA"), ""


def _by(figures: float | Mapping[float, float], figure: str, where: str) -> str:
    if isinstance(figures, Mapping):
        return ", ".join(figure.format(value) + where.format(key) for key, value in figures.items())
    return figure.format(figures)
