"""The bytes of a capture as a file that can be read more than once, wherever they come from."""

import gzip
import sys
import zlib
from pathlib import Path
from typing import IO, Any, NamedTuple

from ledlatch.errors import LedlatchError

MAX_BYTES = 4 << 30  # of a file, and of what it unpacks to
HEAD_BYTES = 1 << 16  # enough to tell any format, however long its comments
_COPY_BYTES = 1 << 20
GZIP = b"\x1f\x8b"


class CaptureFile(NamedTuple):
    name: Path  # as the user knows it
    path: Path  # of a regular file with its bytes
    #: A temporary file, which goes when the last reader does.
    owner: Any = None


def locate(name: Path) -> CaptureFile:
    """`-` is standard input."""
    if str(name) == "-":
        if sys.stdin is None or sys.stdin.isatty():
            raise LedlatchError("- reads the capture from standard input, and nothing is piped in")
        return spool(Path("standard input"), sys.stdin.buffer)
    if name.is_fifo():
        with name.open("rb") as pipe:
            return spool(name, pipe)
    return CaptureFile(name=name, path=name)


def spool(name: Path, stream: IO[bytes] | gzip.GzipFile, most_bytes: int | None = None) -> CaptureFile:
    """A copy in a temporary file, of everything or of the first `most_bytes`."""
    from tempfile import NamedTemporaryFile  # slow to import

    copy = NamedTemporaryFile(prefix="ledlatch-")  # noqa: SIM115 - it lives as long as the result
    while copy.tell() != most_bytes and (data := stream.read(most_bytes or _COPY_BYTES)):
        if copy.tell() + len(data) > MAX_BYTES:
            raise LedlatchError(f"{name} holds more than the limit of {MAX_BYTES:,} bytes")
        copy.write(data)
    if not copy.tell():
        raise LedlatchError(f"{name} is empty")
    copy.flush()
    return CaptureFile(name=name, path=Path(copy.name), owner=copy)


def gunzip(file: CaptureFile, most_bytes: int | None = None) -> CaptureFile:
    try:
        with gzip.open(file.path) as packed:
            return spool(file.name, packed, most_bytes)
    except (EOFError, zlib.error, gzip.BadGzipFile) as error:
        raise LedlatchError(f"{file.name}: the gzip file is truncated or damaged ({error})") from None
