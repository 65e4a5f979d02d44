"""Older Tektronix oscilloscopes save a CSV for each channel: settings in two columns, then time and volts."""

import re
from collections.abc import Iterator, Sequence
from typing import NamedTuple

from ledlatch.capture.levels import Chunk, Progress

from .capture_file import CaptureFile
from .csv_export import ColumnBit, CsvReader
from .csv_layout import CsvLayout
from .merge import merge
from .source import SignalId, Source, VoltageBlock

#: The two of settings and an empty one.
_COLUMNS_BEFORE_TIME = 3
_CHANNEL_NUMBERS = range(1, 9)


def is_one_channel_file(head: str) -> bool:
    return bool(re.match(r'"?Record Length"?,[^,\n]*,[^,\n]*, *[-+.\d][^,\n]*, *[-+.\d]', head))


def open_channel_files(file: CaptureFile, encoding: str) -> Source:
    """F0000CH1.CSV brings F0000CH2.CSV and the rest along."""
    files = []
    if name := re.fullmatch(r"(?i)(?P<stem>.*CH)\d(?P<suffix>\.csv)", file.path.name):
        paths = (file.path.with_name(f"{name['stem']}{number}{name['suffix']}") for number in _CHANNEL_NUMBERS)
        files = [CaptureFile(name=path, path=path) for path in paths if path.is_file()]
    return ChannelFilesReader(file, [CsvReader(each, encoding, _OneChannelLayout) for each in files or [file]])


class _OneChannelLayout(CsvLayout):
    """Blanks the settings out, and supplies the heading that the file lacks."""

    def cells(self, line: str) -> list[str]:
        samples = super().cells(line)[_COLUMNS_BEFORE_TIME:]
        return [""] * _COLUMNS_BEFORE_TIME + samples if samples else []

    def find_heading(self, rows_above: list[list[str]]) -> list[str]:
        stated = re.search(r'(?m)^"?Source"?,"?(\w+)', "\n".join(self.first_lines))
        channel = stated[1] if stated else "CH1"
        return [""] * _COLUMNS_BEFORE_TIME + ["Time [s]", f"{channel} (V)"]


class _KeyInFile(NamedTuple):
    reader: CsvReader
    key: ColumnBit


class ChannelFilesReader(Source):
    """Several files of one channel each, as one capture."""

    def __init__(self, file: CaptureFile, readers: list[CsvReader]) -> None:
        super().__init__(file)
        self.sampled = True
        for reader in readers:
            for channel in reader.channels:
                self.channels.append(channel._replace(name=channel.aliases[0], key=_KeyInFile(reader, channel.key)))
        self.notice(f"Each channel has a file of its own: {', '.join(reader.path.name for reader in readers)}.")

    def read_volts(self, keys: Sequence[_KeyInFile]) -> Iterator[VoltageBlock]:
        return (block._replace(key=each) for each in keys for block in each.reader.read_volts([each.key]))

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        channels = []
        for signal in signals:
            reader, key = signal.key
            reader.thresholds_v[key] = self.thresholds_v[signal.key]
            channels.append(reader.read([SignalId(key=key, bit=0)], progress))
        first_reader = signals[0].key.reader
        for chunk in merge(channels):
            # A file's reader finds these only as it reads.
            self.period_ps = self.period_ps or first_reader.period_ps
            self.resolution_ps = first_reader.resolution_ps
            yield chunk
