"""Reading a display file. The manual's page on displays describes the format."""

import re
from collections.abc import Mapping
from pathlib import Path

from ledlatch.datasheet.part import MAX_CHIPS
from ledlatch.errors import LedlatchError, OneLineError, listing
from ledlatch.files import read_text
from ledlatch.parts import get_part

from .description import MAX_ROWS, ChipRun, Display, Lane, Line, Wire
from .layout_file import COLOURS, LayoutReader
from .line_lists import NAME, read_list, read_spans
from .toml_table import Table, shown

VERSION = 1
MAX_FILE_BYTES = 4 << 20
#: As many as can be read from a capture at once.
MAX_SIGNALS = 30
_MAX_ADDRESS_BITS = MAX_ROWS.bit_length() - 1
_SHARED_ROLES = ("clock", "latch", "enable", "reset")
_KEYS = ("version", "summary", "note", *_SHARED_ROLES, "lanes", "select", "digits", "matrix", "names", "uno")


def load_display(path: Path) -> Display:
    text = read_text(path, MAX_FILE_BYTES)
    try:
        return _read_display(Table.parse(text), name=path.stem)
    except LedlatchError as error:
        raise OneLineError(f"{path}: {error}") from None


def _read_display(file: Table, name: str) -> Display:
    _check_version(file)
    file.allow_only(_KEYS)
    lanes = _read_lanes(file)
    lane_bits = {lane.name: lane.bits for lane in lanes}
    selects, addresses = _read_select(file.table("select"), lane_bits) if "select" in file else ((), None)
    if ("digits" in file) == ("matrix" in file):
        raise file.error("digits or matrix", "exactly one of these tables must say where the LEDs sit")
    has_digits = "digits" in file
    leds = file.table("digits" if has_digits else "matrix")
    layout = LayoutReader(leds, lane_bits, selects, rows=len(addresses or selects) or 1)
    cells = layout.digits() if has_digits else layout.matrix()
    names, uno = file.table("names", {}), file.table("uno", {})
    display = Display(
        name=name,
        summary=file.text("summary", ""),
        note=file.text("note", ""),
        kind="digits" if has_digits else "matrix",
        colour=leds.choice("colour", COLOURS, default=COLOURS[0]),
        lanes=lanes,
        selects=selects,
        columns=layout.columns,
        cells=cells,
        addresses=addresses,
        aliases={signal.lower(): tuple(names.texts(signal)) for signal in names.values},
        uno_pins={signal.lower(): uno.text(signal) for signal in uno.values},
    )
    _check_signals(file, display)
    with file.blaming("lanes"):
        display.check_size()
    return display


def _check_version(file: Table) -> None:
    if "version" not in file:
        raise file.error("version", f"this key is missing. Start the file with version = {VERSION}")
    version = file.get("version")
    if type(version) is not int or version != VERSION:
        advice = ". Upgrade ledlatch" if type(version) is int and version > VERSION else ""
        raise file.error("version", f"expected the number {VERSION}, not {shown(repr(version))}{advice}")


def _read_wire(table: Table, key: str) -> Wire:
    wire = re.fullmatch(rf"(!?)({NAME})", text := table.text(key).strip())
    if not wire:
        raise table.error(key, f'expected a signal\'s name, with a ! in front if it is inverted, not "{shown(text)}"')
    return Wire(signal=wire[2].lower(), inverted=bool(wire[1]))


def _read_lanes(file: Table) -> tuple[Lane, ...]:
    shared = {role: _read_wire(file, role) for role in _SHARED_ROLES if role in file}
    table, lanes = file.table("lanes"), {}
    if not 0 < len(table.values) <= MAX_SIGNALS:
        raise file.error("lanes", f'expected 1 to {MAX_SIGNALS} lanes, each such as data = "2 sn74hc595"')
    for key, value in table.values.items():
        if not re.fullmatch(NAME, key) or key.lower() in lanes:
            raise table.error(key, "a lane needs a name of its own, of letters, digits and _")
        wires = {"data": Wire(key.lower()), **shared}
        if isinstance(value, dict):
            own = table.table(key)
            own.allow_only(("chips", *_SHARED_ROLES))
            wires |= {role: _read_wire(own, role) for role in _SHARED_ROLES if role in own}
            runs = _read_runs(own, "chips")
        else:
            runs = _read_runs(table, key)
        for role in ("clock", "latch"):
            if role not in wires:
                raise file.error(role, f"this key is missing, and lane {key} has no {role} of its own")
        if "reset" in wires and not _reset_alike(runs):
            raise table.error(key, "not all of these parts have the same sort of reset, so the lane can have none")
        lanes[key.lower()] = Lane(name=key.lower(), runs=runs, wires=wires)
    return tuple(lanes.values())


def _reset_alike(runs: tuple[ChipRun, ...]) -> bool:
    directs = [run.part.table.direct for run in runs]
    return all(directs) and len({(direct.active, direct.forces) for direct in directs if direct}) == 1


def _read_runs(table: Table, key: str) -> tuple[ChipRun, ...]:
    runs: list[ChipRun] = []
    with table.blaming(key):
        for text in table.texts(key):
            # No path can match, so a display file never makes us run a part's Python file.
            chips = re.fullmatch(r"(?:([0-9]{1,9})\s+(?:[x×]\s+)?)?([\w-]{1,40}(?::\w{1,40})?)", text.strip())
            if not chips:
                raise LedlatchError(f'expected a part with its count, such as "2 sn74hc595", not "{shown(text)}"')
            part, count = get_part(chips[2]), int(chips[1] or 1)
            part.chain_bits(count)
            if runs and runs[-1].part is part:
                count += runs.pop().chips
            runs.append(ChipRun(part, count))
            if sum(run.chips for run in runs) > MAX_CHIPS:
                raise LedlatchError(f"a lane has at most {MAX_CHIPS:,} chips")
    return tuple(runs)


def _read_select(table: Table, lane_bits: Mapping[str, int]) -> tuple[tuple[Line, ...], tuple[int, ...] | None]:
    if "address" not in table:
        table.allow_only(("lines", "active", "address"))
        active_high = table.choice("active", ("low", "high")) == "high"
        return _read_select_lines(table, "lines", lane_bits, active_high, most=MAX_ROWS), None
    table.allow_only(("address", "order"))
    bits = _read_select_lines(table, "address", lane_bits, active_high=True, most=_MAX_ADDRESS_BITS)
    highest = (1 << len(bits)) - 1
    with table.blaming("order"):
        spans = read_spans(table.text("order", f"0..{highest}"))
        if any(max(span[0], span[-1]) > highest for span in spans):
            raise LedlatchError(f"an address of {len(bits)} bits goes up to {highest}")
        addresses = tuple(address for span in spans[: highest + 2] for address in span)
        if len(set(addresses)) < len(addresses):
            raise LedlatchError("an address is listed twice")
    return bits, addresses


def _read_select_lines(
    table: Table, key: str, lane_bits: Mapping[str, int], active_high: bool, most: int
) -> tuple[Line, ...]:
    with table.blaming(key):
        items = read_list(" ".join(table.texts(key)), lane_bits, active_high)
        if any(item.rows or not item.name for item in items):
            raise LedlatchError("only outputs and pins may stand here, with no - and no @")
        if sum(item.places for item in items) > most:
            raise LedlatchError(f"there are more than the limit of {most:,}")
        lines = tuple(line for item in items for line in item.lines())
        if len({(line.name, line.output) for line in lines}) < len(lines):
            raise LedlatchError("an output or a pin is listed twice")
    return lines


def _check_signals(file: Table, display: Display) -> None:
    signals = display.signals
    controls = {wire.signal for lane in display.lanes for role, wire in lane.wires.items() if role != "data"}
    for lane in display.lanes:
        if lane.name in controls:
            raise file.table("lanes").error(lane.name, "that is also the name of a clock, latch, enable or reset")
    for signal in controls.intersection(display.direct_signals):
        is_a_select = any(line.name == signal for line in display.selects)
        cause = f"{signal} is also the name of a clock, latch, enable or reset"
        raise file.error("select" if is_a_select else display.kind, cause)
    if len(signals) > MAX_SIGNALS:
        raise file.error("lanes and select", f"there are {len(signals)} signals in all; the limit is {MAX_SIGNALS}")
    for key, by_signal in (("names", display.aliases), ("uno", display.uno_pins)):
        for signal in by_signal:
            if signal not in signals:
                raise file.table(key).error(signal, f"there is no such signal. The signals are {listing(signals)}")
