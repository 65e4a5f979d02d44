"""What the session files share: each is a zip of settings and samples."""

import configparser
import zipfile
import zlib
from collections.abc import Iterator, Mapping
from contextlib import contextmanager

from ledlatch.errors import LedlatchError
from ledlatch.files import text_encoding

from .capture_file import MAX_BYTES, CaptureFile
from .source import Source

#: Settings are read whole. Real ones are a few kB.
MAX_SETTINGS_BYTES = 16 << 20


@contextmanager
def opened(file: CaptureFile) -> Iterator[zipfile.ZipFile]:
    try:
        with zipfile.ZipFile(file.path) as archive:
            yield archive
    except (zipfile.BadZipFile, zlib.error, EOFError, OSError, RuntimeError, UnicodeDecodeError) as error:
        raise LedlatchError(f"{file.name}: the zip is truncated or damaged ({error})") from None


def member_sizes(file: CaptureFile) -> dict[str, int]:
    with opened(file) as archive:
        sizes = {entry.filename: entry.file_size for entry in archive.infolist()}
    if (unpacked := sum(sizes.values())) > MAX_BYTES:
        raise LedlatchError(f"{file.name}: it unpacks to {unpacked:,} bytes; the limit is {MAX_BYTES:,}")
    return sizes


class ZippedSession(Source):
    """An analyser's own file. `sizes` has the unpacked size of each member of the zip."""

    def __init__(self, file: CaptureFile, sizes: Mapping[str, int]) -> None:
        super().__init__(file)
        self.sampled = True
        self.sizes = sizes

    def text(self, member: str) -> str:
        if self.sizes[member] > MAX_SETTINGS_BYTES:
            raise self.error(f"its {member} is over the limit of {MAX_SETTINGS_BYTES:,} bytes")
        with opened(self.file) as archive:
            data = archive.read(member)
        return data.decode(text_encoding(data) or "utf-8", errors="replace")

    def settings(self, member: str, section: str) -> dict[str, str]:
        """The first section of an INI member whose name starts with `section`."""
        parser = configparser.ConfigParser(delimiters="=", interpolation=None, strict=False)
        try:
            parser.read_string(self.text(member))
        except configparser.Error as error:
            raise self.error(f"its {member} is damaged: {error.message.splitlines()[0]}") from None
        for name in parser.sections():
            if name.lower().startswith(section):
                return dict(parser[name])
        raise self.error(f"its {member} describes no {section}")

    def require(self, members: list[str]) -> None:
        if missing := [name for name in members if name not in self.sizes]:
            raise self.error(f"it is truncated, or has no logic data: {missing[0]} is missing")

    def state_rate_if_any(self, settings: Mapping[str, str]) -> None:
        rate = settings.get("samplerate", "")
        is_left_open = rate.split()[:1] in ([], ["0"])  # "0 Hz" stands for an outside clock
        if not is_left_open:
            self.state_rate(rate)
