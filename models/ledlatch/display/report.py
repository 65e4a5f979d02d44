"""What a display showed over a whole record."""

from collections.abc import Sequence
from itertools import groupby
from pathlib import Path

from .description import Display
from .light.finding import ScanFinding
from .picture import Picture


class DisplayReport:
    """`Report.display`, and what `LedDisplay` has seen."""

    def __init__(
        self,
        display: Display,
        refresh_hz: float | None,
        pictures: list[Picture],
        picture_count: int,
        findings: Sequence[ScanFinding],
        doubts: list[str],
    ) -> None:
        self.display = display
        #: Whole scans in a second; None if the display was neither scanned nor dimmed.
        self.refresh_hz = refresh_hz
        #: In order of time. Past the cap, the first ones and the very last.
        self.pictures = pictures
        #: How many there were in all.
        self.picture_count = picture_count
        #: What is wrong with the scan, and why the pictures may not be complete.
        self.findings, self.doubts = findings, doubts

    @property
    def texts(self) -> list[str]:
        """What the digits read, in turn. A change of brightness alone is no new text."""
        return [text for text, _ in groupby(picture.text for picture in self.pictures) if text is not None]

    @property
    def bitmaps(self) -> list[list[str]]:
        """The same for each picture's `bitmap`."""
        return [bitmap for bitmap, _ in groupby(picture.bitmap for picture in self.pictures)]

    @property
    def main_picture(self) -> Picture:
        """The one that lasts longest, of those that are not dark if there are any."""
        return max(self.pictures, key=lambda picture: (picture.lit.any(), picture.end_ps - picture.start_ps))

    def write_image(self, path: str | Path) -> None:
        """A .png of the main picture, or an animated .gif of them all."""
        from .image import write_image  # Pillow is slow to import

        write_image(Path(path), self.display, self.pictures, self.main_picture)
