"""The contents of an Intel hex file.

Each line is a colon and then bytes in hex: the length of its data, a two-byte address, a type, the
data, and a checksum that brings the sum of them all to zero.
"""

import re
from collections.abc import Iterator
from typing import NamedTuple

from ledlatch.errors import LedlatchError
from ledlatch.files import SNIFFED_BYTES, text_encoding

_DATA, _END, _SEGMENT_BASE, _SEGMENT_START, _LINEAR_BASE, _LINEAR_START = range(6)
#: How far a base record's number is shifted to give the address from which later records count.
_BASE_SHIFTS = {_SEGMENT_BASE: 4, _LINEAR_BASE: 16}
_BYTES_BESIDES_DATA = 5


class _Record(NamedTuple):
    record_type: int
    address: int
    data: bytes


def hex_segments(content: bytes) -> Iterator[tuple[int, bytes]]:
    """The data of each record, at its whole address."""
    encoding = text_encoding(content[:SNIFFED_BYTES]) or "latin-1"
    text = content.decode(encoding, errors="replace").rstrip("\x1a\0")
    if not text.lstrip().startswith(":"):
        raise LedlatchError("it is neither ELF nor Intel hex. Give the .elf or .hex file that the build wrote")
    base, has_ended = 0, False
    for line_number, line in enumerate(map(str.strip, text.splitlines()), start=1):
        if not line:
            continue
        if has_ended:
            raise LedlatchError(f"line {line_number} comes after the end record")
        record = _read_record(line, line_number)
        if record.record_type == _DATA:
            yield base + record.address, record.data
        elif record.record_type in _BASE_SHIFTS:
            base = int.from_bytes(record.data) << _BASE_SHIFTS[record.record_type]
        has_ended = record.record_type == _END
    if not has_ended:
        raise LedlatchError("it has no end record, so it is truncated")


def _read_record(line: str, line_number: int) -> _Record:
    damaged = LedlatchError(f"line {line_number} is not a whole Intel hex record; the file is truncated or damaged")
    if not re.fullmatch(r":(?:[0-9A-Fa-f]{2}){5,260}", line):
        raise damaged
    raw = bytes.fromhex(line[1:])
    length, address, record_type, data = raw[0], raw[1:3], raw[3], raw[4:-1]
    if len(raw) != length + _BYTES_BESIDES_DATA or record_type > _LINEAR_START:
        raise damaged
    if sum(raw) % 256:
        raise LedlatchError(f"line {line_number} has a wrong checksum")
    return _Record(record_type=record_type, address=int.from_bytes(address), data=data)
