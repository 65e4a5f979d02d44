"""The mistakes that a part's file can hold. Each is told in one line that names the field."""

import re
from collections.abc import Iterator, Mapping
from typing import Any, get_args

from ledlatch.units import NS

from .function_table import FunctionTable
from .pinout import Pinout
from .plausible import implausible_ratings
from .ratings import Corner, CurrentSink, Package, Ratings, Switch
from .timing_figures import Basis, Delay, Rule, Target

MAX_BITS, MAX_INPUTS = 64, 7
_MOST_PERIODS = 20
#: Names become Verilog, so its likelier keywords and our own nets are kept out.
_RESERVED = re.compile(
    "always|and|assign|begin|bit|buf|byte|case|cell|config|default|design|disable|do|edge|else|end|event|for|force|"
    "function|if|initial|inout|input|int|integer|logic|module|nand|nor|not|or|output|real|reg|release|table|task|time|"
    "tri|wait|wire|xor|shift|stored|forced|enable|lit|shown|open|lamp_test|d_latch|core|at|pins|raw|instant|path|known|"
    "levels|started|stage|value|due|which|next|slot|now|level|was|moved|serial|store|drive|watch|poll|log|sample_clk|"
    "play|step|steps|gap|chained|never|lagging|seed|violations"
)
_RESERVED_BY_MODES = re.compile("dark|choosing|special|held|coding|code|code_latch|begins|loading|mode|rose|noted")


def mistakes(part: Any) -> Iterator[str]:
    """In an order in which each test may rely on those before it."""
    yield from _types(part)
    yield from _names(part)
    yield from _rules(part)
    yield from _delays(part)
    yield from _modes(part)
    drive = part.ratings.drive
    if isinstance(drive, Switch):
        yield from (
            f"ratings: drop_v has nothing for corner {c.name}" for c in part.corners if not drive.drop_v.get(c.name)
        )
        if part.stored_1_gives == "H" and part.stored_0_gives == "L" and not drive.high_drop_v:
            yield "ratings: outputs that drive both ways need high_drop_v"
    yield from implausible_ratings(part.corners, part.ratings)
    signals = {*part.inputs, *part.serial_pins, *(f"{part.parallel}[{bit}]" for bit in range(part.bits))}
    for pinout in part.pinouts:
        yield from (f"pinouts: {name} is no pin" for name in pinout.names if name not in signals and not name.isupper())


def _types(part: Any) -> Iterator[str]:
    single = dict.fromkeys(("name", "summary", "datasheet", "parallel", "serial", "late_serial"), str)
    for field, kind in {**single, "bits": int, "inputs": Mapping, "table": FunctionTable, "ratings": Ratings}.items():
        if not isinstance(getattr(part, field), kind):
            yield f"{field}: expected {kind.__name__}, not {type(getattr(part, field)).__name__}"
    several = dict.fromkeys(("suffixes", "aliases", "readings"), str)
    for field, kind in {**several, "corners": Corner, "rules": Rule, "delays": Delay, "pinouts": Pinout}.items():
        if not _all_of(getattr(part, field), kind):
            yield f"{field}: expected a tuple of {kind.__name__}; one alone needs a comma after it"
    if not (part.corners and all(_is_range(c.vcc_v) and _is_range(c.ambient_c) for c in part.corners)):
        yield "corners: there must be one at least, and its vcc_v and ambient_c are each (lowest, highest)"
    if not (part.ratings.packages and _all_of(part.ratings.packages, Package)):
        yield "ratings: packages must be a tuple of Package"
    if not isinstance(part.ratings.drive, Switch | CurrentSink):
        yield "ratings: drive must be a Switch or a CurrentSink"
    if not 2 <= part.bits <= MAX_BITS:
        yield f"bits: 2 to {MAX_BITS} are possible, not {part.bits}"
    if (part.stored_1_gives, part.stored_0_gives) not in (("H", "L"), ("H", "Z"), ("L", "Z")):
        yield "stored_1_gives and stored_0_gives: H and L, H and Z, or L and Z are possible"


def _all_of(items: Any, kind: type) -> bool:
    return isinstance(items, tuple | list) and all(isinstance(item, kind) for item in items)


def _is_range(pair: Any) -> bool:
    return isinstance(pair, tuple | list) and len(pair) == 2 and all(isinstance(end, int | float) for end in pair)


def _names(part: Any) -> Iterator[str]:
    ports = [*(("inputs", pin) for pin in part.inputs), ("parallel", part.parallel), ("serial", part.serial)]
    ports += [("late_serial", pin) for pin in part.serial_pins[1:]]
    if bool(part.late_serial) != part.table.has_late_stage:
        yield "late_serial and the table's column late go together: one names the pin, and the other says how it moves"
    for field, name in (("name", part.name), *ports):
        if not re.fullmatch(r"[a-z][a-z0-9_]{0,23}", str(name)):
            yield f"{field}: {name!r} must be up to 24 small letters, digits and underscores, from a letter"
        if _RESERVED.fullmatch(name) or (part.table.modes and _RESERVED_BY_MODES.fullmatch(name)):
            yield f"{field}: {name!r} is taken in the Verilog; choose another"
    if len({name for _, name in ports}) < len(ports):
        yield "inputs, parallel and serial: two pins have one name"
    if not _all_of(list(part.inputs.values()), str):
        yield "inputs: each pin needs a text that says its job"
    for field, text in (("summary", part.summary), ("datasheet", part.datasheet)):
        if not text.isprintable():
            yield f"{field}: it must be one line of text"
    yield from (
        f"corners: {c.name!r} must be small letters and digits"
        for c in part.corners
        if not re.fullmatch(r"[a-z0-9_]+", str(c.name))
    )
    for pin in sorted({*part.table.pins, part.table.data} ^ {*part.inputs}):
        yield f"inputs and table name different pins: only one has {pin}"
    if len(part.inputs) > MAX_INPUTS:
        yield f"inputs: at most {MAX_INPUTS} are possible"
    for field in ("rules", "delays"):
        names = [item.name for item in getattr(part, field)]
        for item in getattr(part, field):
            if {item.pin, getattr(item, "clock", "") or item.pin} - {*part.inputs}:
                yield f"{field}: {item.name} names a pin that is not among the inputs"
            if len(item.limits_ps if field == "rules" else item.delays_ps) != len(part.corners):
                yield f"{field}: {item.name} needs one figure for each corner"
            if names.count(item.name) > 1:
                yield f"{field}: {item.name} is given twice"


def _rules(part: Any) -> Iterator[str]:
    table, names = part.table, {rule.name for rule in part.rules}
    for kind in ("setup", "hold"):
        if (name := f"{kind}_{table.data}_{table.clock}") not in names:
            yield f"rules: {name} is needed; a hold time may be 0"
    for rule in part.rules:
        if {rule.pin_edge, rule.clock_edge} - {None, "rise", "fall"} or rule.level not in (None, "high", "low", "both"):
            yield f"rules: in {rule.name}, an edge is rise or fall, and a level is high, low or both"
    yield from _beyond_the_period(part)


def _modes(part: Any) -> Iterator[str]:
    table, modes = part.table, part.table.modes
    enable, latch = table.enables[0], table.latch
    possible = {("width", enable, "normal"), ("setup", enable, "status")}
    possible |= {(kind, pin, "switch") for kind in ("setup", "hold") for pin in (enable, latch)}
    for rule in (rule for rule in part.rules if rule.during):
        if not modes:
            yield f"rules: {rule.name} has during, and the table has no modes"
        has_no_edge_or_level = (rule.clock_edge, rule.pin_edge, rule.level) == ("rise", None, None)
        is_plain = rule.clock in ("", table.clock) and has_no_edge_or_level
        if (rule.kind, rule.pin, rule.during) not in possible or not is_plain:
            yield (
                f"rules: {rule.name} cannot have that during. A switch may time the setup and hold of {enable} and "
                f"{latch}, status the setup of {enable}, and normal its width; none takes an edge or a level"
            )
        # The checks time a pulse's start against its last clock, which is right only if that is its first too.
        if modes and (rule.kind, rule.pin, rule.during) == ("setup", enable, "switch") and modes.switch_clocks > 1:
            yield f"rules: {rule.name} can be checked only if a switch's pulse spans one clock. Leave out its during"
    if modes and not (isinstance(modes.power_up_code, int) and 0 <= modes.power_up_code < 1 << part.bits):
        yield f"modes: power_up_code must be a number of {part.bits} bits"
    if getattr(part.ratings.drive, "code_effect", None) and not modes:
        yield "ratings: code_effect needs a table with modes, in which the code is written"


def _beyond_the_period(part: Any) -> Iterator[str]:
    """The clock's and the data's own rules must fit into a period, more or less. Far beyond it, a unit is wrong."""
    table = part.table
    periods_ps = next((rule.limits_ps for rule in part.rules if rule.name == f"period_{table.clock}"), ())
    for rule in (rule for rule in part.rules if {rule.pin, rule.clock} <= {table.clock, table.data, ""}):
        for limit_ps, period_ps in zip(rule.limits_ps, periods_ps, strict=False):
            if limit_ps > _MOST_PERIODS * period_ps:
                yield (
                    f"rules: {rule.name} is in ns, so it cannot be {limit_ps / NS:g} beside a period of "
                    f"{period_ps / NS:g} ns. For {limit_ps / NS:g} ps, write {limit_ps / NS / NS:g}; or see to max_mhz"
                )


def _delays(part: Any) -> Iterator[str]:
    table, names = part.table, {arc.name for arc in part.delays}
    for arc in part.delays:
        if arc.target not in get_args(Target) or arc.basis not in get_args(Basis):
            yield (
                f"delays: in {arc.name}, the target is serial, late_serial, on or off; "
                "the basis is maximum, typical or missing"
            )
        if arc.is_serial and not part.output_of(arc):
            yield f"delays: {arc.name} is for a second serial output, and there is none. Use the target serial"
        if arc.lead_ps and (len(arc.lead_ps) != part.bits or arc.is_serial):
            yield f"delays: the stagger of {arc.name} needs one figure for each parallel output"
        if len(arc.least_ps) not in (0, len(part.corners)):
            yield f"delays: the least of {arc.name} needs one figure for each corner"
    if len({arc.lead_ps for arc in part.delays} - {()}) > 1:
        yield "delays: all that are staggered must be staggered alike"
    both, stored = ("on", "off"), ("on", "off") if part.stored_0_gives == "Z" else ("on",)
    needed = [(table.clock, output.target) for output in part.serial_outputs]
    needed += [(pin, target) for pin in table.enables for target in both]
    needed += [(pin, target) for pin in (table.latch, *[table.clock] * table.transparent) for target in stored]
    if direct := table.direct:
        needed += [(direct.pin, output.target) for output in part.serial_outputs]
        needed += [(direct.pin, stored[-(direct.forces == "0")])] * (direct.forces_store or table.transparent)
    for name in (f"{pin}_to_{target}" for pin, target in needed):
        if name not in names:
            yield f'delays: {name} is needed. If the datasheet has none, borrow a figure, with basis="missing"'
