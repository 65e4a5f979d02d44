"""A gzipped capture is read as a stream, and one past the limit is refused without unpacking it all."""

import gzip
import struct
import tempfile
import zlib
from random import Random

import pytest

from ledlatch.capture import check_capture
from ledlatch.capture.readers import gzipped
from ledlatch.capture.readers.capture_file import CaptureFile
from support import refused
from waveforms import WORDS, Board, words

MIB = 1 << 20
HEADING, ROWS = b"Time [s],a,cks,ckl\n", b"0.00000,0,0,0\n\n\n" * (MIB // 16)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
@pytest.mark.parametrize("form", ["csv", "vcd"])
def test_text_is_not_unpacked_to_disk(form, encoding, tmp_path, monkeypatch):
    text = getattr(Board("m66312").send(*WORDS * 30), form)(tmp_path / "plain").read_text()
    (tmp_path / "c.gz").write_bytes(gzip.compress(text.encode(encoding)))
    monkeypatch.delattr(tempfile, "NamedTemporaryFile")
    report = check_capture("m66312", tmp_path / "c.gz")
    report.write_html(tmp_path / "page.html")
    assert (words(report), report.verdict) == (list(WORDS) * 30, "clean")


@pytest.mark.parametrize("size", [10, 2048, 5000, MIB, 3 * MIB + 7])
def test_excerpts_come_from_all_over_the_file(size, tmp_path):
    content = Random(size).randbytes(size)
    (tmp_path / "c").write_bytes(gzip.compress(content, 1))
    *inner, last = gzipped.scanned(CaptureFile(tmp_path, tmp_path / "c", is_gzipped=True)).excerpts()
    starts = [content.index(piece) for piece in inner]
    assert last == content[-2048:] and starts == sorted(starts) and len(starts) < 32
    assert size - starts[-1] <= max(2048, size // 16)


def one_member(blocks):
    """A valid stream of `blocks` MiB, but for its checksum, which comes last."""
    packer = zlib.compressobj(9, wbits=31)
    start = packer.compress(HEADING) + packer.flush(zlib.Z_FULL_FLUSH)
    block = packer.compress(ROWS) + packer.flush(zlib.Z_FULL_FLUSH)
    return start + block * blocks + packer.flush()[:-4] + struct.pack("<I", (len(HEADING) + blocks * MIB) % 2**32)


def many_members(blocks):
    return gzip.compress(HEADING) + gzip.compress(ROWS) * blocks


@pytest.mark.parametrize("pack", [one_member, many_members])
def test_a_file_past_the_limit_is_refused_after_a_small_part_of_it(pack, tmp_path, monkeypatch):
    (tmp_path / "c.gz").write_bytes(pack(7000))
    read, sizes = gzip.GzipFile.read, []
    monkeypatch.setattr(gzip.GzipFile, "read", lambda file, size: sizes.append(size) or read(file, size))
    assert "more than the limit of 4,294,967,296 bytes" in refused("check", "m66312", tmp_path / "c.gz")
    assert sum(sizes) < 1500 * MIB


@pytest.mark.slow
def test_an_idle_start_that_packs_well_does_not_get_a_small_file_refused(tmp_path):
    """From its start this projects to more than 4 GiB, but it holds under 300 MiB."""
    packer = zlib.compressobj(1, wbits=31)
    pieces = [*[ROWS] * 270, Random(1).randbytes(25 * MIB)]
    (tmp_path / "c").write_bytes(b"".join(map(packer.compress, pieces)) + packer.flush())
    assert gzipped.scanned(CaptureFile(tmp_path, tmp_path / "c", is_gzipped=True)).excerpts()[-1] == pieces[-1][-2048:]
