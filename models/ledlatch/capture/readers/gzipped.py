"""One pass over a gzipped file, which stores nothing: to hold it to the limit on size, and to take excerpts.

A gzip file ends with its unpacked size, but only modulo 4 GiB, and counting that far takes many seconds.
So the size is also projected from how well the file has packed so far. That alone could mislead, since
an idle start packs far better than traffic does. It is believed only if the stated size bears it out.
"""

from collections.abc import Iterator

from .capture_file import EXCERPT_BYTES, EXCERPTS, CaptureFile, require_within_limit

_BLOCK_BYTES = 1 << 20
_STATED_SIZE_BYTES = 4
_STATED_SIZE_WRAPS_AT = 1 << 32
#: The size is projected each time that this much more has been unpacked.
_PROJECTION_STEP_BYTES = 128 << 20
#: Two sizes agree if they are this close. Modulo 4 GiB they would be so by chance one time in thirty.
_AGREEING_BYTES = 64 << 20


def scanned(file: CaptureFile) -> CaptureFile:
    """The same file with its excerpts taken. Raises if it is damaged or too large."""
    excerpts: list[bytes] = []
    spacing = EXCERPT_BYTES  # of the excerpts. It doubles whenever there are twice as many as are wanted
    bytes_before, end = 0, b""
    for block in _blocks_within_limit(file):
        while (start := len(excerpts) * spacing - bytes_before) < len(block):
            excerpts.append(block[start : start + EXCERPT_BYTES])
            if len(excerpts) == 2 * EXCERPTS:
                excerpts, spacing = excerpts[::2], 2 * spacing
        end = (end + block[-EXCERPT_BYTES:])[-EXCERPT_BYTES:]
        bytes_before += len(block)
    return file._replace(taken_excerpts=(*excerpts, end))


def _blocks_within_limit(file: CaptureFile) -> Iterator[bytes]:
    packed_bytes = file.path.stat().st_size
    stated_bytes = _stated_size(file, packed_bytes)
    unpacked_bytes = projected_bytes = 0
    with file.open() as (content, stored):
        while block := content.read(_BLOCK_BYTES):
            unpacked_bytes += len(block)
            require_within_limit(file.name, unpacked_bytes)
            if unpacked_bytes % _PROJECTION_STEP_BYTES == 0:
                earlier_bytes, projected_bytes = projected_bytes, unpacked_bytes * packed_bytes // stored.tell()
                is_steady = abs(projected_bytes - earlier_bytes) < _AGREEING_BYTES
                is_past_the_stated_size = unpacked_bytes > stated_bytes
                if is_past_the_stated_size or (is_steady and _agree_when_wrapped(projected_bytes, stated_bytes)):
                    require_within_limit(file.name, projected_bytes)
            yield block


def _stated_size(file: CaptureFile, packed_bytes: int) -> int:
    with file.path.open("rb") as stored:
        stored.seek(max(0, packed_bytes - _STATED_SIZE_BYTES))
        return int.from_bytes(stored.read(), "little")


def _agree_when_wrapped(projected_bytes: int, stated_bytes: int) -> bool:
    difference = (projected_bytes - stated_bytes) % _STATED_SIZE_WRAPS_AT
    return min(difference, _STATED_SIZE_WRAPS_AT - difference) < _AGREEING_BYTES
