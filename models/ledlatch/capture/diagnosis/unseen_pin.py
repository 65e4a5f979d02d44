"""What two channels can show, and what they cannot."""

from collections.abc import Iterator

import numpy as np

from ledlatch.capture.levels import UNKNOWN, rises_in
from ledlatch.capture.replay.words import to_text
from ledlatch.model.words import hex_by_chip
from ledlatch.timing.intervals import timing_checks
from ledlatch.units import BYTE_BITS

from .hint import Evidence

_SHOWN_BITS = 128


def about_the_unseen_pin(evidence: Evidence, pin: str) -> Iterator[str]:
    checks = timing_checks(evidence.part, evidence.replay.settings.corner)
    rules = dict.fromkeys(check.rule for check in checks if pin in (check.start.pin, check.end.pin))
    yield (
        f"Without {pin}, the record cannot show which words reach the LEDs, or whether these rules are kept: "
        f"{', '.join(rules)}. The other rules were checked."
    )
    if pin == evidence.table.latch and (bits := _first_bits(evidence)):
        in_bytes = len(bits) - len(bits) % BYTE_BITS
        pieces = [f"0x{' '.join(hex_by_chip(bits[:in_bytes], BYTE_BITS))}" if in_bytes else "", bits[in_bytes:]]
        more = " and more" if evidence.traffic.clocks.count > len(bits) else ""
        yield f"From the first clock on, the bits shifted in are {', then '.join(filter(None, pieces))}{more}."


def _first_bits(evidence: Evidence) -> str:
    levels, table = evidence.recording.first_levels, evidence.table
    rises = rises_in(levels[table.clock])[:_SHOWN_BITS]
    rows_read = rises if evidence.replay.settings.reads_new_data else rises - 1
    return to_text(np.minimum(levels[table.data].take(rows_read), UNKNOWN))
