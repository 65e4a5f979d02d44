"""What the readers of text files share: the file in blocks of whole lines."""

import io
from collections.abc import Iterator

import numpy as np

from ledlatch.capture.levels import Progress, quietly

from .capture_file import CaptureFile
from .source import Source

MAX_LINE_CHARACTERS = 1 << 20
#: Enough for the bulk parsers to pay, while their arrays still fit in the cache.
BLOCK_CHARACTERS = 1 << 20
#: The first block is shorter by this factor. It holds the headings, so it takes a reader's slow path.
_FIRST_BLOCK_DIVISOR = 64
_BYTE_ORDER_MARK_BYTES = {"utf-16": 2, "utf-32": 4}


class TextSource(Source):
    def __init__(self, file: CaptureFile, encoding: str) -> None:
        super().__init__(file)
        self.encoding = encoding

    def blocks(self, progress: Progress = quietly) -> Iterator[tuple[int, str]]:
        """Whole lines in batches, each with the number of its first line and without its last newline."""
        size = self.file.path.stat().st_size
        first_block_characters = BLOCK_CHARACTERS // _FIRST_BLOCK_DIVISOR + 1
        line_number, unfinished = 1, ""
        with self.file.open() as (content, stored), io.TextIOWrapper(content, self.encoding, errors="replace") as file:
            while text := file.read(BLOCK_CHARACTERS if line_number > 1 else first_block_characters):
                lines, newline, unfinished = (unfinished + text).rpartition("\n")
                if len(unfinished) > MAX_LINE_CHARACTERS:
                    cause = f"a line is longer than the limit of {MAX_LINE_CHARACTERS:,} characters"
                    raise self.error(cause, line_number)
                if newline:
                    yield line_number, lines
                    line_number += _count_newlines(lines) + 1
                progress(stored.tell() / size)
        yield line_number, unfinished.rstrip("\x1a\0")  # DOS ends a file with Ctrl-Z, and some tools pad it

    def lines(self) -> Iterator[tuple[int, str]]:
        for first_line, text in self.blocks():
            yield from enumerate(text.split("\n"), first_line)

    def scattered_lines(self) -> list[str]:
        """Some lines from all over the file, its last among them, to test a guess against."""
        byte_order_mark = self.file.head()[: _BYTE_ORDER_MARK_BYTES.get(self.encoding, 0)]
        *inner, last = (
            (byte_order_mark + excerpt).decode(self.encoding, errors="replace").splitlines()
            for excerpt in self.file.excerpts()
        )
        # The first line of each is cut short, and so is the last unless the file ends there.
        return [line for lines in inner for line in lines[1:-1]] + last[1:]


def _count_newlines(text: str) -> int:
    """Several times as fast as `str.count`."""
    return int(np.count_nonzero(np.frombuffer(text.encode(), np.uint8) == ord("\n")))
