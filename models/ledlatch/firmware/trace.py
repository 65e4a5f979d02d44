"""A chip's inputs, or a display's signals, as a VCD that `ledlatch check` and waveform viewers read."""

from collections.abc import Sequence
from functools import cache
from pathlib import Path
from string import ascii_letters

from ledlatch.capture.levels import Stream, level_in
from ledlatch.files import replacing

#: By level. A microcontroller's pin that is unknown is floating.
_VCD_LEVELS = "01zz"


def write_vcd(path: Path, pins: Sequence[str], rows: Stream) -> None:
    keys = ascii_letters[: len(pins)]

    @cache  # only a few different changes occur
    def changes_between(before: int | None, after: int) -> str:
        lines = []
        for slot, key in enumerate(keys):
            level = level_in(after, slot)
            if before is None or level_in(before, slot) != level:
                lines.append(f"{_VCD_LEVELS[level]}{key}\n")
        return "".join(lines)

    with replacing(path) as file:
        file.write("$version ledlatch firmware $end\n$timescale 1ps $end\n$scope module chip $end\n")
        file.writelines(f"$var wire 1 {key} {pin} $end\n" for key, pin in zip(keys, pins, strict=True))
        file.write("$upscope $end\n$enddefinitions $end\n")
        last_code = None
        for times, codes in filter(None, rows):
            for time_ps, code in zip(times.tolist(), codes.tolist(), strict=True):
                file.write(f"#{time_ps}\n{changes_between(last_code, code)}")
                last_code = code
