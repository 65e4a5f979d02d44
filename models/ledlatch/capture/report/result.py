"""The result that a Python caller gets."""

from pathlib import Path
from typing import TextIO

from ledlatch.capture.diagnosis.verdict import Diagnosis
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.engine import Replay
from ledlatch.files import write_text

from .json_document import write_json
from .summary import Summary


class Report(Summary):
    """The result of `check_capture`."""

    def __init__(self, recording: Recording, replay: Replay, diagnosis: Diagnosis) -> None:
        super().__init__(recording, replay, diagnosis)
        self._recording = recording
        self._settings = replay.settings
        self._find_marks = diagnosis.marks

    def write_json(self, file: TextIO) -> None:
        write_json(self, self._findings, file)

    def write_html(self, path: str | Path) -> None:
        """One self-contained page. It reads the capture a second time."""
        from .html_page import render_page  # Jinja is slow to import

        marks, mark_count = self._find_marks()
        write_text(Path(path), render_page(self, self._recording, self._settings, marks, mark_count))
