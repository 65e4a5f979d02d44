"""What pywellen does not tell of an FST: declared names and ranges, the time zero, and the gaps."""

import gzip
import io
import zlib
from collections.abc import Iterator
from dataclasses import dataclass, field
from typing import BinaryIO

from .capture_file import MAX_BYTES
from .source import Channel, Source
from .variables import variable

GZIP_WRAPPER = b"\xfe\0\0\0"
MAX_HIERARCHY_BYTES = 256 << 20
_WRAPPER_BYTES = 17
_BLACKOUT, _HIERARCHY_GZIP, _HIERARCHY_LZ4, _HIERARCHY_LZ4_TWICE = 2, 4, 6, 7
_ATTRIBUTE, _ATTRIBUTE_END, _SCOPE, _UPSCOPE = range(252, 256)
_NOT_LOGIC = {0, 3, 4, 18, 20, 21, 29}  # events, reals, ports with strengths, strings


@dataclass
class FstMetadata:
    end_tick: int = 0
    zero_tick: int = 0
    channels: list[Channel] = field(default_factory=list)  # keyed by pywellen's number for the signal
    #: When dumping went on (True) or off.
    dumping: list[tuple[int, bool]] = field(default_factory=list)


def read_blocks(source: Source) -> FstMetadata:
    """Refuses a short or oversized file at once."""
    from lz4.block import LZ4BlockError

    with source.file.path.open("rb") as file:
        head = file.read(_WRAPPER_BYTES)
        try:
            if not head.startswith(GZIP_WRAPPER):
                return _read(source, file, source.file.path.stat().st_size)
            if (unpacked := int.from_bytes(head[9:], "big")) > MAX_BYTES:
                raise source.error(f"it unpacks to {unpacked:,} bytes; the limit is {MAX_BYTES:,}")
            return _read(source, io.BytesIO(gzip.GzipFile(fileobj=file).read(unpacked)), unpacked)
        except EOFError:
            raise source.error("the FST is truncated, or its simulation has not finished") from None
        except (zlib.error, gzip.BadGzipFile, LZ4BlockError, IndexError, OverflowError):
            raise source.error("the FST is damaged") from None


def _read(source: Source, file: BinaryIO, size: int) -> FstMetadata:
    file.seek(0)
    header, position = file.read(330), 0
    end_tick, zero_tick = (int.from_bytes(header[at : at + 8], "big", signed=True) for at in (17, 322))
    blocks = FstMetadata(end_tick, zero_tick)
    while position < size:
        file.seek(position)
        kind, length = file.read(1), int.from_bytes(file.read(8), "big")
        position += 1 + length
        if length < 8 or position > size:
            raise EOFError
        if kind[0] == _BLACKOUT:
            data, tick = _ByteCursor(file.read(length - 8)), 0
            for _ in range(data.varint()):
                on, tick = bool(data.byte()), tick + data.varint()
                blocks.dumping.append((tick, on))
        elif kind[0] in (_HIERARCHY_GZIP, _HIERARCHY_LZ4, _HIERARCHY_LZ4_TWICE):
            blocks.channels = list(_variables(_unpack(source, kind[0], file.read(length - 8))))
    return blocks


class _ByteCursor:
    def __init__(self, data: bytes) -> None:
        self.data, self.at = data, 0

    def byte(self) -> int:
        self.at += 1
        return self.data[self.at - 1]

    def varint(self) -> int:
        value = 0
        for shift in range(0, 70, 7):
            byte = self.byte()
            value |= (byte & 127) << shift
            if byte < 128:
                return value
        raise OverflowError

    def text(self) -> str:
        start, self.at = self.at, self.data.find(0, self.at) + 1
        if not self.at:
            raise IndexError
        return self.data[start : self.at - 1].decode(errors="replace")


def _unpack(source: Source, kind: int, block: bytes) -> _ByteCursor:
    from lz4.block import decompress

    sizes, packed = [int.from_bytes(block[:8], "big")], _ByteCursor(block[8:])
    if kind == _HIERARCHY_LZ4_TWICE:
        sizes.insert(0, packed.varint())
    if not 0 < min(sizes) <= max(sizes) <= MAX_HIERARCHY_BYTES:
        raise source.error(f"the FST is damaged, or its list of signals is over {MAX_HIERARCHY_BYTES:,} bytes")
    data = packed.data[packed.at :]
    for size in sizes:
        data = zlib.decompressobj(31).decompress(data, size) if kind == _HIERARCHY_GZIP else decompress(data, size)
    return _ByteCursor(data)


def _variables(data: _ByteCursor) -> Iterator[Channel]:
    scope: tuple[str, ...] = ()
    signals = 0
    while data.at < len(data.data):
        tag = data.byte()
        if tag == _SCOPE:
            _, name, _ = data.byte(), data.text(), data.text()
            scope = (*scope, name)
        elif tag == _UPSCOPE:
            scope = scope[:-1]
        elif tag == _ATTRIBUTE:
            data.at += 2
            data.text()
            data.varint()
        elif tag != _ATTRIBUTE_END:
            _, name, width, alias = data.byte(), data.text(), data.varint(), data.varint()
            signals += not alias
            if 0 < width < 1 << 30 and tag not in _NOT_LOGIC:
                yield variable(name, (alias or signals) - 1, width, tuple(filter(None, scope)))
