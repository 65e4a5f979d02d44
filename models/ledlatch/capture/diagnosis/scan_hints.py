"""What the light of a display adds to a diagnosis."""

from collections.abc import Iterator
from dataclasses import replace
from typing import TYPE_CHECKING

from ledlatch.units import counted

from .hint import Hint

if TYPE_CHECKING:  # a chain's check must not wait for these imports
    from ledlatch.display.report import DisplayReport


def with_scan_hints(hints: list[Hint], shown: "DisplayReport", waived: frozenset[str]) -> list[Hint]:
    """They come last, since faults of the traffic may have caused them. A latch may have `ghosting` of its own."""
    by_name = {hint.name: hint for hint in hints}
    for name, text in ((each.name, each.text) for each in shown.findings if each.is_fault):
        if name in by_name:
            by_name[name] = replace(by_name[name], text=f"{by_name[name].text} {text}")
        else:
            by_name[name] = Hint(name, text, fault=name not in waived, waived=name in waived)
    return list(by_name.values())


def scan_notices(shown: "DisplayReport") -> Iterator[str]:
    yield from (each.text for each in shown.findings if not each.is_fault)
    if len(shown.pictures) < shown.picture_count:
        yield (
            f"Of {counted(shown.picture_count, 'picture')}, only the first {len(shown.pictures) - 1:,} and the last "
            "are kept; all were checked. --from and --to pick others."
        )
