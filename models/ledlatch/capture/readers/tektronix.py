"""Older Tektronix oscilloscopes save a CSV for each channel: settings in two columns, then time and volts."""

import re
from collections.abc import Iterator, Sequence
from typing import Any

from ledlatch.capture.levels import Chunk, Progress

from .capture_file import CaptureFile
from .csv_export import CsvReader
from .csv_layout import CsvLayout
from .merge import merge
from .source import SignalId, Source, VoltageRange

_TIME, _VOLTS = 3, 4


def is_one_channel_file(head: str) -> bool:
    return bool(re.match(r'"?Record Length"?,[^,\n]*,[^,\n]*, *[-+.\d][^,\n]*, *[-+.\d]', head))


class _OneChannel(CsvLayout):
    def cells(self, line: str) -> list[str]:
        cells = super().cells(line)
        return [""] * _TIME + cells[_TIME:] if len(cells) > _TIME else []

    def find_heading(self, above: list[list[str]]) -> list[str]:
        source = re.search(r'(?m)^"?Source"?,"?(\w+)', "\n".join(self.first_lines))
        return [*[""] * _TIME, "Time [s]", f"{source[1] if source else 'CH1'} (V)"]


def open_channel_files(file: CaptureFile, encoding: str) -> Source:
    """F0000CH1.CSV brings F0000CH2.CSV and the rest along."""
    named = re.fullmatch(r"(?i)(.*CH)\d(\.csv)", file.path.name)
    paths = [file.path.with_name(f"{named[1]}{number}{named[2]}") for number in range(1, 9)] if named else []
    files = [CaptureFile(path, path) for path in paths if path.is_file()] or [file]
    return ChannelFilesReader(file, [CsvReader(each, encoding, _OneChannel) for each in files])


class ChannelFilesReader(Source):
    def __init__(self, file: CaptureFile, files: list[CsvReader]) -> None:
        super().__init__(file)
        self.sampled = True
        for each in files:
            self.channels += [c._replace(name=c.aliases[0], key=(each, c.key)) for c in each.channels]
        self.notice(f"Each channel has a file of its own: {', '.join(each.path.name for each in files)}.")

    def swings_v(self, keys: Sequence[Any]) -> list[VoltageRange]:
        return [each.swings_v([column])[0] for each, column in keys]

    def read(self, signals: Sequence[SignalId], progress: Progress) -> Iterator[Chunk]:
        for (each, column), _ in signals:
            each.thresholds_v[column] = self.thresholds_v[each, column]
        for chunk in merge([each.read([SignalId(column, 0)], progress) for (each, column), _ in signals]):
            first = signals[0][0][0]
            self.period_ps, self.resolution_ps = self.period_ps or first.period_ps, first.resolution_ps
            yield chunk
