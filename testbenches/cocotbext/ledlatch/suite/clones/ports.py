"""Which bit of which of a clone's ports is each of the part's pins.

What the user says comes first, then ports with the part's own names, then ports with the usual names.
Whatever is then missing, or left over, is listed as a problem with the flag that would settle it.
"""

import re
from collections.abc import Iterator, Mapping
from string import ascii_lowercase
from typing import NamedTuple

from cocotbext.ledlatch.suite.simulators import Ports
from ledlatch import LedlatchError, Part
from ledlatch.errors import listing
from ledlatch.pin_names import Likeness, by_pin, essential_pins, likeness, plain
from ledlatch.vectors import indices_from_the_right

#: Such as QH', Q7S, SQH, SOUT, SDO and cascade, once made `plain`.
_SERIAL_NAME = re.compile(r"(q[h7p]|q15)(s|p|prime|dash|bar|n|1|2)|sq\w+|s(er|erial)?(out|o)|s?d(out|o)|cascade")
_SELECTION = re.compile(r"(?s)(?P<invert>[!~])?(?P<name>.*?)(?:\[(?P<left>\d{1,9})(?::(?P<right>\d{1,9}))?\])?")


class PortBit(NamedTuple):
    port: str
    place: int  # from the port's right
    inverted: bool = False

    @property
    def wire(self) -> tuple[str, int]:
        return self.port, self.place


class PortMap:
    """It can be used only if `problems` is empty."""

    def __init__(
        self, part: Part, ports: Ports, pins: Mapping[str, str], ties: Mapping[str, int], extra: tuple[str, ...]
    ) -> None:
        """`extra` are inputs that the form adds to the part's."""
        self._part, self._ports = part, ports
        #: The parallel outputs as pins: `q[0]` and so on.
        self.stages = [f"{part.parallel}[{stage}]" for stage in range(part.bits)]
        #: By pin.
        self.bits: dict[str, PortBit] = {}
        #: By wire, its fixed level.
        self.ties = {bit.wire: level for text, level in ties.items() for bit in self._select(text)}
        #: In words, each pin that was found by a usual name.
        self.guessed: list[str] = []
        self.problems: list[str] = []

        given = by_pin(part, pins, others=(part.parallel, *part.serial_pins, *self.stages, *extra))
        self._absent_serials = [pin for pin in part.serial_pins if given.get(pin) == "none"]
        for pin, text in given.items():
            if pin not in self._absent_serials:
                self._connect(pin, [bit for piece in text.split(",") for bit in self._select(piece.strip())])
        self._connect_own_names([*part.pins, *extra, part.parallel, *part.serial_pins])
        self._guess_inputs()
        self._guess_outputs()
        self._find_problems(extra)

    @property
    def left_out(self) -> list[str]:
        return [pin for pin in (*self._part.pins, *self._part.serial_pins) if pin not in self.bits]

    @property
    def reversed_outputs(self) -> str:
        """As one range of a port if they are that, or else as a list."""
        bits = [self.bits[stage] for stage in reversed(self.stages)]
        as_range = f"{self._spell(bits[-1]).removesuffix(']')}:{self._ports[bits[0].port].indices[bits[0].place]}]"
        is_one_bus = len({bit.port for bit in bits}) == 1 < len(bits)
        return as_range if is_one_bus and self._select(as_range) == bits else ",".join(map(self._spell, bits))

    def _spell(self, bit: PortBit) -> str:
        indices = self._ports[bit.port].indices
        return "!" * bit.inverted + bit.port + (f"[{indices[bit.place]}]" if len(indices) > 1 else "")

    def tie_on(self, pin: str) -> str | None:
        """The port that is named like a pin which is left out, if the user has tied that."""
        return next((port for port, _ in self.ties if likeness(self._part, pin, port) is not None), None)

    def _select(self, text: str) -> list[PortBit]:
        """The bits of `port`, `port[3]` or `port[7:0]`, perhaps after a `!`; from the right."""
        selection = _SELECTION.fullmatch(text)
        assert selection  # any text is at least a name
        port = self._port_named(selection["name"])
        indices = self._ports[port].indices
        left, right = indices[-1], indices[0]
        if selection["left"]:
            left, right = int(selection["left"]), int(selection["right"] or selection["left"])
        if left not in indices or right not in indices:
            raise LedlatchError(f"{text} is outside {port}[{indices[-1]}:{indices[0]}]")
        places = indices_from_the_right(indices.index(left), indices.index(right))
        inverted = bool(selection["invert"])
        return [PortBit(port=port, place=place, inverted=inverted) for place in places]

    def _port_named(self, name: str) -> str:
        if name in self._ports:
            return name
        for port in self._ports:
            if port.lower() == name.lower():
                return port
        raise LedlatchError(f'the clone has no port "{name}". It has: {listing(self._ports)}')

    def _pins_of(self, pin: str) -> list[str]:
        return self.stages if pin == self._part.parallel else [pin]

    def _connect(self, pin: str, bits: list[PortBit]) -> None:
        pins, port = self._pins_of(pin), bits[0].port
        is_output = pin in (self._part.parallel, *self._part.serial_pins, *self.stages)
        wanted_direction = "output" if is_output else "input"
        direction = self._ports[port].direction
        if direction not in (wanted_direction, "inout"):
            self.problems.append(f"{port} is an {direction}, not an {wanted_direction}")
        elif len(bits) != len(pins):
            self.problems.append(f"{port} is {len(bits)} bits wide, not {len(pins)}")
        elif not is_output and any(bit.wire in self._used_wires() for bit in bits):
            self.problems.append(f"{port} is given twice")
        # Even after a problem every pin gets some bit, so that it is not reported as missing too.
        self.bits |= zip(pins, bits * len(pins), strict=False)

    def _used_wires(self) -> set[tuple[str, int]]:
        return {*self.ties, *(bit.wire for bit in self.bits.values())}

    def _used_ports(self) -> set[str]:
        return {port for port, _ in self._used_wires()}

    def _free_ports(self, direction: str, width: int = 1) -> list[str]:
        used = self._used_ports()
        return [
            name
            for name, port in self._ports.items()
            if name not in used and port.direction in (direction, "inout") and len(port.indices) == width
        ]

    def _is_unsettled(self, pin: str) -> bool:
        if pin in self._absent_serials:
            return False
        return not any(each in self.bits for each in self._pins_of(pin))

    def _connect_own_names(self, pins: list[str]) -> None:
        for pin in filter(self._is_unsettled, pins):
            if pin in self._ports and pin not in self._used_ports():
                self._connect(pin, self._select(pin))

    def _guess(self, pin: str, ports: list[str]) -> None:
        bits = [PortBit(port=port, place=place) for port in ports for place in range(len(self._ports[port].indices))]
        self._connect(pin, bits)
        names = ports[0] if len(ports) == 1 else f"{ports[0]} to {ports[-1]}"
        self.guessed.append(f"{names} is {pin}")

    def _guess_inputs(self) -> None:
        part = self._part
        for rank in Likeness:
            for pin in filter(self._is_unsettled, part.pins):
                # `rst` and `en` do not say which way up they are.
                is_safe = rank < Likeness.VAGUE or pin in essential_pins(part)
                named = [port for port in self._free_ports("input") if likeness(part, pin, port) == rank]
                if is_safe and len(named) == 1:
                    self._guess(pin, named)

    def _guess_outputs(self) -> None:
        part = self._part
        if self._is_unsettled(part.parallel):
            buses = self._free_ports("output", width=part.bits)
            ports = buses if len(buses) == 1 else next(self._series_of_outputs(), [])
            if ports:
                self._guess(part.parallel, ports)
        serials = list(filter(_is_named_like_a_serial_output, self._free_ports("output")))
        if self._is_unsettled(part.serial) and len(serials) == 1:
            self._guess(part.serial, serials)

    def _series_of_outputs(self) -> Iterator[list[str]]:
        """Scalar outputs such as QA to QH, Q0 to Q7 or out1 to out8, one for each stage."""
        scalars = {port.lower(): port for port in self._free_ports("output")}
        count = self._part.bits
        numbers = [str(number) for number in range(count + 1)]
        series = [numbers[:-1], numbers[1:]]
        if count <= len(ascii_lowercase):
            series.insert(0, list(ascii_lowercase[:count]))
        for marks in series:
            for first_name in scalars:
                stem, has_first_mark, tail = first_name.rpartition(marks[0])
                names = [f"{stem}{mark}{tail}" for mark in marks]
                if has_first_mark and all(name in scalars for name in names):
                    yield [scalars[name] for name in names]

    def _find_problems(self, extra: tuple[str, ...]) -> None:
        part = self._part
        for pin in filter(self._is_unsettled, (*essential_pins(part), *extra)):
            self.problems.append(f"input {pin} is missing: give --pin {pin}=PORT")
        missing_stages = [stage for stage in self.stages if stage not in self.bits]
        if missing_stages:
            pin = part.parallel if missing_stages == self.stages else missing_stages[0]
            self.problems.append(f"output {pin} is missing: give --pin {pin}=PORT")
        for port in self._undriven_inputs():
            lookalikes = (pin for pin in part.pins if pin in self.left_out and likeness(part, pin, port) is not None)
            pin = next(lookalikes, "PIN")
            self.problems.append(
                f"{port} is not a pin of the chip: give --pin {pin}={port} (=!{port} inverts), or --tie {port}=0|1"
            )
        # A clone may lack a serial output. But outputs that are left over to match must not go untested unasked.
        spare_outputs = self._free_ports("output")
        missing_serials = list(filter(self._is_unsettled, part.serial_pins))
        if not missing_stages and len(spare_outputs) <= len(missing_serials):
            for pin, port in zip(missing_serials, spare_outputs, strict=False):
                self.problems.append(f"output {pin} is missing: give --pin {pin}={port}, or --pin {pin}=none")

    def _undriven_inputs(self) -> Iterator[str]:
        used = self._used_wires()
        for name, port in self._ports.items():
            has_a_free_bit = any((name, place) not in used for place in range(len(port.indices)))
            if port.direction == "input" and has_a_free_bit:
                yield name


def _is_named_like_a_serial_output(port: str) -> bool:
    """The datasheet's QH' must be spelt some other way in Verilog, such as QH_prime or QH_."""
    return bool(_SERIAL_NAME.search(plain(port.replace("'", "p")))) or port.lower() in ("qh_", "q7_")
