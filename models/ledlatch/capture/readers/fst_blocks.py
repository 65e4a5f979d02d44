"""What pywellen does not tell of an FST: declared names and ranges, the time zero, and the gaps.

An FST is a series of blocks, each a type byte, a big-endian length that counts itself, and its
contents. The whole series may be inside one gzip wrapper.
"""

import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO, NamedTuple

from .capture_file import MAX_BYTES
from .source import Channel, Source
from .variables import variable

_LENGTH_BYTES = 8
#: The wrapper's type, and the top of its length. That length and the unpacked size come before the data.
GZIP_WRAPPER = b"\xfe\0\0\0"
_WRAPPER_BYTES = 1 + 2 * _LENGTH_BYTES
#: The first block, and where its two fields that we need begin.
_HEADER_BYTES, _END_TICK_AT, _ZERO_TICK_AT = 330, 17, 322
#: The types of block that we read.
_DUMP_SWITCHES, _HIERARCHY_GZIP, _HIERARCHY_LZ4, _HIERARCHY_LZ4_TWICE = 2, 4, 6, 7
#: Millions of signals. A damaged size must not be able to ask for all the memory.
MAX_HIERARCHY_BYTES = 256 << 20
#: The tags in the hierarchy. Any other is the type of a variable.
_ATTRIBUTE, _ATTRIBUTE_END, _SCOPE, _UPSCOPE = range(252, 256)
_NOT_LOGIC = {0, 3, 4, 18, 20, 21, 29}  # events, reals, ports with strengths, strings
_WIDEST_VARIABLE = 1 << 30
_EXPECT_GZIP_HEADER = 16 + zlib.MAX_WBITS


class DumpSwitch(NamedTuple):
    """A $dumpon or a $dumpoff."""

    tick: int
    is_on: bool


@dataclass
class FstMetadata:
    end_tick: int
    zero_tick: int
    channels: list[Channel] = field(default_factory=list)  # keyed by pywellen's number for the signal
    dump_switches: list[DumpSwitch] = field(default_factory=list)


class _ByteCursor:
    """Reads a block's fields in order. Damage raises IndexError or OverflowError."""

    def __init__(self, data: bytes) -> None:
        self._data = data
        self._offset = 0

    @property
    def is_at_end(self) -> bool:
        return self._offset >= len(self._data)

    def byte(self) -> int:
        value = self._data[self._offset]
        self._offset += 1
        return value

    def varint(self) -> int:
        """Seven bits a byte, the lowest first. The top bit says that more follow."""
        value = 0
        for shift in range(0, 64, 7):
            byte = self.byte()
            value |= (byte & 0x7F) << shift
            if not byte & 0x80:
                return value
        raise OverflowError

    def text(self) -> str:
        end = self._data.find(0, self._offset)
        if end < 0:
            raise IndexError
        text = self._data[self._offset : end].decode(errors="replace")
        self._offset = end + 1
        return text

    def rest(self) -> bytes:
        return self._data[self._offset :]


def read_metadata(source: Source) -> FstMetadata:
    """Refuses a short or oversized file at once."""
    from lz4.block import LZ4BlockError

    with source.file.path.open("rb") as file:
        head = file.read(_WRAPPER_BYTES)
        try:
            if not head.startswith(GZIP_WRAPPER):
                return _read_blocks(source, file, source.file.path.stat().st_size)
            size = int.from_bytes(head[1 + _LENGTH_BYTES :], "big")
            if size > MAX_BYTES:
                raise source.error(f"it unpacks to {size:,} bytes; the limit is {MAX_BYTES:,}")
            unpacked = gzip.GzipFile(fileobj=file).read(size)
            return _read_blocks(source, io.BytesIO(unpacked), size)
        except EOFError:
            raise source.error("the FST is truncated, or its simulation has not finished") from None
        except (zlib.error, gzip.BadGzipFile, LZ4BlockError, IndexError, OverflowError):
            raise source.error("the FST is damaged") from None


def _read_blocks(source: Source, file: BinaryIO, size: int) -> FstMetadata:
    file.seek(0)
    header = file.read(_HEADER_BYTES)

    def tick_at(offset: int) -> int:
        return int.from_bytes(header[offset : offset + _LENGTH_BYTES], "big", signed=True)

    metadata = FstMetadata(end_tick=tick_at(_END_TICK_AT), zero_tick=tick_at(_ZERO_TICK_AT))
    next_block = 0
    while next_block < size:
        file.seek(next_block)
        block_type = int.from_bytes(file.read(1))
        length = int.from_bytes(file.read(_LENGTH_BYTES), "big")
        next_block += 1 + length
        if length < _LENGTH_BYTES or next_block > size:
            raise EOFError
        if block_type == _DUMP_SWITCHES:
            metadata.dump_switches += _dump_switches(_ByteCursor(file.read(length - _LENGTH_BYTES)))
        elif block_type in (_HIERARCHY_GZIP, _HIERARCHY_LZ4, _HIERARCHY_LZ4_TWICE):
            hierarchy = _unpack_hierarchy(source, block_type, file.read(length - _LENGTH_BYTES))
            metadata.channels = list(_variables(_ByteCursor(hierarchy)))
    return metadata


def _dump_switches(cursor: _ByteCursor) -> Iterator[DumpSwitch]:
    tick = 0
    for _ in range(cursor.varint()):
        is_on = bool(cursor.byte())
        tick += cursor.varint()
        yield DumpSwitch(tick=tick, is_on=is_on)


def _unpack_hierarchy(source: Source, block_type: int, block: bytes) -> bytes:
    from lz4.block import decompress

    cursor = _ByteCursor(block[_LENGTH_BYTES:])
    sizes = [int.from_bytes(block[:_LENGTH_BYTES], "big")]  # after each unpacking
    if block_type == _HIERARCHY_LZ4_TWICE:
        sizes.insert(0, cursor.varint())
    if not all(0 < size <= MAX_HIERARCHY_BYTES for size in sizes):
        raise source.error(f"the FST is damaged, or its list of signals is over {MAX_HIERARCHY_BYTES:,} bytes")
    data = cursor.rest()
    if block_type == _HIERARCHY_GZIP:
        return zlib.decompressobj(_EXPECT_GZIP_HEADER).decompress(data, sizes[0])
    for size in sizes:
        data = decompress(data, size)
    return data


def _variables(cursor: _ByteCursor) -> Iterator[Channel]:
    scope: tuple[str, ...] = ()
    signal_count = 0
    while not cursor.is_at_end:
        tag = cursor.byte()
        if tag == _SCOPE:
            cursor.byte()  # its type
            scope = (*scope, cursor.text())
            cursor.text()  # its module
        elif tag == _UPSCOPE:
            scope = scope[:-1]
        elif tag == _ATTRIBUTE:  # a type, a subtype, a name and a value
            cursor.byte()
            cursor.byte()
            cursor.text()
            cursor.varint()
        elif tag != _ATTRIBUTE_END:
            cursor.byte()  # its direction
            name = cursor.text()
            width = cursor.varint()
            signal = cursor.varint()  # counted from 1 if it is another name for an earlier one, else 0
            if not signal:
                signal_count += 1
                signal = signal_count
            if 0 < width < _WIDEST_VARIABLE and tag not in _NOT_LOGIC:
                yield variable(name, key=signal - 1, width=width, scope=tuple(filter(None, scope)))
