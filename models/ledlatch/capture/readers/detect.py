"""Recognising a capture by its content. Each reader is imported only when its format turns up."""

import re
from pathlib import Path

from ledlatch.errors import LedlatchError
from ledlatch.files import read_head, text_encoding

from .capture_file import GZIP, MAX_BYTES, CaptureFile, locate, spool
from .source import Source

_ZIP = (b"PK\x03\x04", b"PK\x05\x06")  # with members, and empty
_FST = (b"\0" + (329).to_bytes(8, "big"), b"\xfe\0\0\0")  # a header block of that length, and a gzip wrapper
_VCD = re.compile(r"(META .*\n)*\s*\$[a-zA-Z]+\s")  # sigrok-cli prints META lines first
_ON_CHIP_HEADING = re.compile(
    r'(?:\A|[\r\n])[ "]*(?:time unit:|Groups:|(?P<vivado>Sample in Buffer\W+Sample in Window\W+TRIGGER))', re.I
)
_SPREADSHEET_MEMBERS = {"[Content_Types].xml", "content.xml"}
_LOGIC_1 = "a session of Saleae Logic 1 (.logicdata). Open it there, and use Options > Export data, as CSV or VCD"
#: For files that we cannot read, by their first bytes: what the file is, and what to do.
_ADVICE = {
    b"<SALEAE>": "a Saleae binary export. Give the .sal session instead, or use File > Export Raw Data, as CSV",
    b"\x7f\x01\x0d\x01\x0aData save2": _LOGIC_1,
    b"%PDF": "a PDF, not a capture",
    b"\x7fELF": "a program, not a capture",
    **dict.fromkeys(
        (b"BZh9", b"\xfd7zXZ", b"7z\xbc\xaf", b"\x28\xb5\x2f\xfd", b"Rar!"), "compressed. Unpack it, or use gzip"
    ),
    GZIP: "compressed with gzip twice over. Unpack it once",
}
_ADVICE_BY_SUFFIX = {
    ".logicdata": _LOGIC_1,
    ".kvdat": "a KingstVIS session. Open it there, and use Export data, as CSV",
    ".ghw": "a GHDL waveform. Run GHDL with --vcd=FILE or --fst=FILE instead",
    **dict.fromkeys((".wfm", ".isf", ".trc"), "an oscilloscope's own format. Save the waveforms as CSV instead"),
}


def open_source(name: Path) -> Source:
    file = locate(name)
    if read_head(file.path, len(GZIP), MAX_BYTES) == GZIP:
        file = _gzipped(file)
    head, encoding = _head_and_encoding(file)
    if head.startswith(_ZIP):
        return _open_zip(file)
    if encoding is None:
        from .fst import FstReader

        return FstReader(file)
    text = head.decode(encoding, errors="replace")
    if _VCD.match(text):
        from .vcd import VcdReader

        return VcdReader(file, encoding)
    return _open_csv(file, encoding, text)


def _open_csv(file: CaptureFile, encoding: str, head: str) -> Source:
    from .csv_export import CsvReader
    from .tektronix import is_one_channel_file, open_channel_files

    if is_one_channel_file(head):
        return open_channel_files(file, encoding)
    if heading := _ON_CHIP_HEADING.search(head):
        from .on_chip_csv import SignalTapReader, VivadoCsvReader

        return (VivadoCsvReader if heading["vivado"] else SignalTapReader)(file, encoding)
    return CsvReader(file, encoding)


def _gzipped(file: CaptureFile) -> CaptureFile:
    """Text is read as a stream. A zip or an FST is read by jumping about, so it is unpacked to a temporary file."""
    from .gzipped import scanned

    file = file._replace(is_gzipped=True)
    _, encoding = _head_and_encoding(file)  # refuses what is no capture before going through all of it
    file = scanned(file)
    if encoding:
        return file
    with file.open() as (content, _):
        return spool(file.name, content)


def _head_and_encoding(file: CaptureFile) -> tuple[bytes, str | None]:
    """The start of the file, and its encoding unless it is a zip or an FST."""
    head = file.head()
    if not head:
        raise LedlatchError(f"{file.name} is empty")
    if head.startswith((*_ZIP, *_FST)):
        return head, None
    encoding = text_encoding(head)
    advice = next((text for start, text in _ADVICE.items() if head.startswith(start)), None)
    if advice or encoding is None:
        advice = advice or _ADVICE_BY_SUFFIX.get(file.name.suffix.lower())
        raise LedlatchError(f"{file.name} is {advice or 'not a VCD, an FST, a CSV, or a .sr, .sal or .dsl session'}")
    if not head.decode(encoding, errors="replace").strip():
        raise LedlatchError(f"{file.name} is empty")
    return head, encoding


def _open_zip(file: CaptureFile) -> Source:
    from .zipped import member_sizes

    sizes = member_sizes(file)
    if "metadata" in sizes:
        from .sigrok import SigrokReader

        return SigrokReader(file, sizes)
    if "meta.json" in sizes:
        from .saleae import SaleaeReader

        return SaleaeReader(file, sizes)
    if "header" in sizes:
        from .dsview import DsViewReader

        return DsViewReader(file, sizes)
    is_spreadsheet = bool(_SPREADSHEET_MEMBERS & sizes.keys())
    advice = "Save the sheet as CSV" if is_spreadsheet else "Unpack the capture from it"
    raise LedlatchError(f"{file.name}: this zip is not a sigrok, Saleae or DSView session. {advice}")
