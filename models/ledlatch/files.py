"""Reading text as people save it, and writing files whole or not at all."""

import codecs
import os
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any

from .errors import LedlatchError

#: How much of a file is looked at to tell its encoding.
SNIFFED_BYTES = 1 << 16
_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF8, "utf-8-sig"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)


def read_head(path: Path, size: int, limit_bytes: int) -> bytes:
    """The start of a file, after checking that it is a regular file, not empty and not too big."""
    try:
        length = path.stat().st_size
        if not path.is_file():
            raise LedlatchError(f"{path} is not a regular file")
        if length == 0:
            raise LedlatchError(f"{path} is empty")
        if length > limit_bytes:
            raise LedlatchError(f"{path} is {length:,} bytes; the limit is {limit_bytes:,}")
        with path.open("rb") as file:
            return file.read(size)
    except OSError as error:
        raise LedlatchError(f"cannot read {path}: {error.strerror}") from None


def text_encoding(head: bytes) -> str | None:
    """The encoding of a file that starts with `head`, or None if it is not text."""
    for mark, encoding in _MARKS:
        if head.startswith(mark):
            return encoding
    if b"\0" in head.rstrip(b"\0") or not head.strip(b"\0"):
        # UTF-16 without a mark: mostly ASCII, so nearly every other byte is zero.
        even, odd = (half.count(0) / max(1, len(half)) for half in (head[::2], head[1::2]))
        return "utf-16-le" if odd > 0.9 > even * 9 else "utf-16-be" if even > 0.9 > odd * 9 else None
    try:
        codecs.getincrementaldecoder("utf-8")().decode(head)
    except UnicodeDecodeError:
        return "cp1252"
    return "utf-8"


def read_text(path: Path, limit_bytes: int) -> str:
    encoding = text_encoding(read_head(path, SNIFFED_BYTES, limit_bytes))
    if encoding is None:
        raise LedlatchError(f"{path} is not a text file")
    return path.read_text(encoding, errors="replace")


def make_folder(path: Path) -> Path:
    try:
        path.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise LedlatchError(f"cannot create the folder {path}: {error.strerror}") from None
    return path.resolve()


@contextmanager
def replacing(path: Path, mode: str = "w") -> Iterator[IO[Any]]:
    """Open a file for writing; it takes the place of `path` only if all goes well."""
    in_place = path.exists() and not path.is_file()  # /dev/stdout or a pipe; a folder fails below
    target = path if in_place else path.resolve()
    draft = target if in_place else target.with_name(f".{target.name}.{os.getpid()}.tmp")
    try:
        try:
            make_folder(draft.parent)
            with draft.open(mode, encoding=None if "b" in mode else "utf-8") as file:
                yield file
            if not in_place:
                draft.replace(target)
        finally:
            if not in_place and draft.exists():
                draft.unlink()
    except OSError as error:
        raise LedlatchError(f"cannot write {path}: {error.strerror}") from None


def write_text(path: Path, text: str) -> None:
    with replacing(path) as file:
        file.write(text)
