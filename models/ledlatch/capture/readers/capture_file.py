"""The bytes of a capture as a file that can be read more than once, wherever they come from."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, NamedTuple, cast

from ledlatch.errors import LedlatchError

MAX_BYTES = 4 << 30  # of a file, and of what it unpacks to
HEAD_BYTES = 1 << 16  # enough to tell any format, however long its comments
#: A guess about a text file is tested against this many pieces of this size: a few hundred rows, at next to no cost.
EXCERPTS, EXCERPT_BYTES = 16, 2048
#: The widest character of any encoding. A seek to a multiple of it never lands inside a UTF-16 or UTF-32 unit.
_WIDEST_CHARACTER_BYTES = 4
_COPY_BYTES = 1 << 20
GZIP = b"\x1f\x8b"


class OpenFile(NamedTuple):
    content: IO[bytes]
    #: The file on the disk, whose position shows how far reading has come. It is `content`, unless that is unpacked.
    stored: IO[bytes]


class CaptureFile(NamedTuple):
    name: Path  # as the user knows it
    path: Path  # of a regular file with its bytes
    #: A temporary file, which goes when the last reader does.
    owner: Any = None
    is_gzipped: bool = False
    #: Of a gzipped file, in which one cannot jump about, the excerpts are taken beforehand.
    taken_excerpts: tuple[bytes, ...] = ()

    @contextmanager
    def open(self) -> Iterator[OpenFile]:
        with self.path.open("rb") as stored:
            if not self.is_gzipped:
                yield OpenFile(content=stored, stored=stored)
                return
            import gzip
            import zlib

            try:
                with gzip.GzipFile(fileobj=stored) as content:
                    yield OpenFile(content=cast(IO[bytes], content), stored=stored)
            except (EOFError, zlib.error, gzip.BadGzipFile) as error:
                raise LedlatchError(f"{self.name}: the gzip file is truncated or damaged ({error})") from None

    def head(self) -> bytes:
        with self.open() as file:
            return file.content.read(HEAD_BYTES)

    def excerpts(self) -> list[bytes]:
        """Pieces from all over the file. The last is its end."""
        if self.is_gzipped:
            return list(self.taken_excerpts)
        size, pieces = self.path.stat().st_size, []
        with self.path.open("rb") as file:
            for number in range(1, EXCERPTS + 1):
                start = max(0, size * number // EXCERPTS - EXCERPT_BYTES)
                file.seek(start - start % _WIDEST_CHARACTER_BYTES)
                pieces.append(file.read(EXCERPT_BYTES + _WIDEST_CHARACTER_BYTES))
        return pieces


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


def require_within_limit(name: Path, size_bytes: int) -> None:
    if size_bytes > MAX_BYTES:
        raise LedlatchError(f"{name} holds more than the limit of {MAX_BYTES:,} bytes")


def spool(name: Path, stream: IO[bytes]) -> CaptureFile:
    """A copy in a temporary file."""
    from tempfile import NamedTemporaryFile  # slow to import

    copy = NamedTemporaryFile(prefix="ledlatch-")  # noqa: SIM115 - it lives as long as the result
    while data := stream.read(_COPY_BYTES):
        require_within_limit(name, copy.tell() + len(data))
        copy.write(data)
    if not copy.tell():
        raise LedlatchError(f"{name} is empty")
    copy.flush()
    return CaptureFile(name=name, path=Path(copy.name), owner=copy)
