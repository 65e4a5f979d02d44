"""Which bit of which of a clone's ports is each of the part's pins."""

import re
from collections.abc import Iterator, Mapping
from typing import NamedTuple

from cocotbext.ledlatch.suite.simulators import Ports
from ledlatch import LedlatchError, Part
from ledlatch.pin_names import Likeness, by_pin, likeness, plain

_SERIAL = re.compile(r"(q[h7p]|q15)(s|p|prime|dash|bar|n|1|2)|sq\w+|s(er|erial)?(out|o)|s?d(out|o)|cascade")


class PortBit(NamedTuple):
    port: str
    place: int  # from the port's right
    inverted: bool = False


class PortMap:
    """`bits` is by pin, with `q[0]` and so on for the parallel outputs."""

    def __init__(
        self, part: Part, ports: Ports, pins: Mapping[str, str], ties: Mapping[str, int], extra: tuple[str, ...]
    ) -> None:
        """`extra` are inputs that the form adds to the part's."""
        self._part, self._ports, self.problems = part, ports, list[str]()
        self.stages = [f"{part.parallel}[{stage}]" for stage in range(part.bits)]
        self.bits: dict[str, PortBit] = {}
        self.ties = {bit[:2]: level for text, level in ties.items() for bit in self._find(text)}
        self.guessed: list[str] = []
        self._without_serial = False
        for pin, text in by_pin(part, pins, (part.parallel, part.serial, *self.stages, *extra)).items():
            if (pin, text) == (part.serial, "none"):
                self._without_serial = True
                continue
            self._take(pin, [bit for piece in text.split(",") for bit in self._find(piece.strip())])
        self._map_own_names([*part.pins, *extra, part.parallel, part.serial])
        self._map_usual_names()
        self._find_problems(extra)

    @property
    def left_out(self) -> list[str]:
        return [pin for pin in (*self._part.pins, self._part.serial) if pin not in self.bits]

    def _find(self, text: str) -> list[PortBit]:
        """`port`, `port[3]` or `port[7:0]`, perhaps after a `!`; from the right."""
        name, left, right = re.findall(r"(?s)^[!~]?(.*?)(?:\[(\d{1,9})(?::(\d{1,9}))?\])?$", text)[0]
        port = (
            name if name in self._ports else next((port for port in self._ports if port.lower() == name.lower()), None)
        )
        if port is None:
            raise LedlatchError(f'the clone has no port "{name}". It has: {", ".join(self._ports)}')
        indices = self._ports[port][1]
        ends = (indices[0], indices[-1]) if not left else (int(right or left), int(left))
        if not all(end in indices for end in ends):
            raise LedlatchError(f"{text} is outside {port}[{indices[-1]}:{indices[0]}]")
        first, last = map(indices.index, ends)
        step = 1 if last >= first else -1
        return [PortBit(port, place, text.startswith(("!", "~"))) for place in range(first, last + step, step)]

    def _take(self, pin: str, bits: list[PortBit]) -> None:
        pins = self.stages if pin == self._part.parallel else [pin]
        wanted = "output" if pin in (self._part.parallel, self._part.serial, *self.stages) else "input"
        direction = self._ports[bits[0].port][0]
        if direction not in (wanted, "inout"):
            self.problems.append(f"{bits[0].port} is an {direction}, not an {wanted}")
        elif len(bits) != len(pins):
            self.problems.append(f"{bits[0].port} is {len(bits)} bits wide, not {len(pins)}")
        elif wanted == "input" and any(bit[:2] in self._used() for bit in bits):
            self.problems.append(f"{bits[0].port} is given twice")
        self.bits |= zip(pins, bits * len(pins), strict=False)

    def _used(self) -> set[tuple[str, int]]:
        return {*self.ties, *(bit[:2] for bit in self.bits.values())}

    def _free(self, direction: str, width: int | None = 1) -> Iterator[str]:
        used = {port for port, _ in self._used()}
        for port, (way, indices) in self._ports.items():
            if port not in used and way in (direction, "inout") and width in (None, len(indices)):
                yield port

    def _is_open(self, pin: str) -> bool:
        if pin == self._part.serial and self._without_serial:
            return False
        return not self.bits.keys() & set(self.stages if pin == self._part.parallel else [pin])

    def _map_own_names(self, pins: list[str]) -> None:
        for pin in filter(self._is_open, pins):
            if pin in self._ports and pin not in {port for port, _ in self._used()}:
                self._take(pin, self._find(pin))

    def _guess(self, pin: str, ports: list[str]) -> None:
        self._take(pin, [PortBit(port, place) for port in ports for place in range(len(self._ports[port][1]))])
        self.guessed.append(f"{ports[0]}{f' to {ports[-1]}' * (len(ports) > 1)} is {pin}")

    def _map_usual_names(self) -> None:
        part, table = self._part, self._part.table
        for rank in Likeness:
            for pin in filter(self._is_open, part.pins):
                # `rst` and `en` do not say which way up they are.
                sure = rank < Likeness.VAGUE or pin in (table.data, table.clock, table.latch)
                named = [port for port in self._free("input") if likeness(part, pin, port) == rank]
                if sure and len(named) == 1:
                    self._guess(pin, named)
        if self._is_open(part.parallel):
            buses = list(self._free("output", part.bits))
            if ports := buses if len(buses) == 1 else self._lettered_or_numbered():
                self._guess(part.parallel, ports)
        serials = [
            port
            for port in self._free("output")
            if _SERIAL.search(plain(port.replace("'", "p"))) or port.lower() in ("qh_", "q7_")
        ]
        if self._is_open(part.serial) and len(serials) == 1:
            self._guess(part.serial, serials)

    def _lettered_or_numbered(self) -> list[str]:
        """Scalar outputs such as QA to QH, Q0 to Q7 or out1 to out8."""
        scalars, count = {port.lower(): port for port in self._free("output")}, self._part.bits
        for endings in ([chr(ord("a") + stage) for stage in range(count)], range(count), range(1, count + 1)):
            for first in scalars:
                stem, found, tail = first.rpartition(str(endings[0]))
                names = [f"{stem}{ending}{tail}" for ending in endings]
                if found and all(name in scalars for name in names):
                    return [scalars[name] for name in names]
        return []

    def _find_problems(self, extra: tuple[str, ...]) -> None:
        part, table, used = self._part, self._part.table, self._used()
        for pin in filter(self._is_open, (table.data, table.clock, table.latch, *extra)):
            self.problems.append(f"input {pin} is missing: give --pin {pin}=PORT")
        if missing := [stage for stage in self.stages if stage not in self.bits]:
            pin = part.parallel if self._is_open(part.parallel) else missing[0]
            self.problems.append(f"output {pin} is missing: give --pin {pin}=PORT")
        open_inputs = [pin for pin in self.left_out if pin != part.serial]
        for port, (direction, indices) in self._ports.items():
            if direction == "input" and any((port, place) not in used for place in range(len(indices))):
                pin = next((pin for pin in open_inputs if likeness(part, pin, port) is not None), "PIN")
                self.problems.append(
                    f"{port} is not a pin of the chip: give --pin {pin}={port} (=!{port} inverts), or --tie {port}=0|1"
                )
        if self._is_open(part.serial) and not missing and len(spare := list(self._free("output"))) == 1:
            self.problems.append(
                f"output {part.serial} is missing: give --pin {part.serial}={spare[0]}, or --pin {part.serial}=none"
            )
