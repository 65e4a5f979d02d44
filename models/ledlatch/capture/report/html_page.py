"""The HTML report: one file, which reads without its script and can be explored with it."""

from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined, Template

from ledlatch.capture.diagnosis.marks import Mark
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.model.words import hex_by_chip
from ledlatch.units import format_duration, format_hz, format_rounded_ns, format_time

from .mode_report import mode_events, mode_summary
from .overview_picture import overview_png
from .summary import Summary
from .timeline import Timeline, pack

#: The viewer reads each row's code as 32 bits, which is this many slots.
MOST_TRACES = 16
FRAMES_A_PAGE = 20
#: The frames' share of a page that must stay under 5 MB; and, however well they pack, what a browser takes with ease.
FRAME_BYTES, MOST_FRAMES = 1_000_000, 500_000
#: They are joined into one script, and each uses only those before it.
_VIEWER_FILES = ("data.js", "canvas.js", "pins.js", "leds.js", "display.js", "controls.js")
#: The page lists the first so many switches of mode and current codes.
_MODE_EVENTS = 200


def render_page(
    report: Summary, recording: Recording, settings: ReplaySettings, marks: list[Mark], mark_count: int
) -> str:
    recorded_outputs = list(recording.outputs)
    room = MOST_TRACES - len(report.part.pins)
    drawn_outputs, undrawn_outputs = recorded_outputs[:room], recorded_outputs[room:]
    pins = [*report.part.pins, *drawn_outputs]
    timeline = Timeline(settings, start_ps=report.start_ps, end_ps=report.end_ps, traces=len(pins), marks=marks)
    timeline.run(recording.rows(outputs=drawn_outputs))
    traces = [
        {
            "name": _trace_name(pin, report, settings),
            "slot": slot,
            "levels": "".join(f"{flags:x}" for flags in timeline.levels[slot]),
        }
        for slot, pin in enumerate(pins)
        if pin in drawn_outputs or recording.connections[pin].signal
    ]
    if report.display:
        signals = report.display.display.signals
        traces.sort(key=lambda trace: signals.index(str(trace["name"]).removeprefix("!")))
    frame_batches = _frame_batches(report)
    script = _viewer_script()
    player = None
    if report.display:
        from .html_player import player_for  # a chain's page does not need Pillow

        player = player_for(report.display, report.start_ps)
    return _template().render(
        report=report,
        modes=report.modes
        and {"summary": mode_summary(report.modes), "events": mode_events(report.modes)[:_MODE_EVENTS]},
        player=player,
        word_bits=settings.chip_step,
        picture=overview_png(*timeline.shares()),
        timeline=timeline,
        marks=marks,
        mark_count=mark_count,
        first_frames=report.frames[:FRAMES_A_PAGE],
        listed_frames=sum(batch["count"] for batch in frame_batches),
        stages=settings.bits,
        undrawn_outputs=undrawn_outputs,
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),  # the page allows no other script
        data={
            "start": report.start_ps,
            "span": max(1, report.end_ps - report.start_ps),
            "bits": settings.chip_step,
            "chips": settings.bits // settings.chip_step,
            "display": player and player.data,
            "leds": timeline.leds,
            "pins": traces,
            "tiles": timeline.tiles,
            "frames": frame_batches,
            "frameCount": report.frame_count,
            "pageSize": FRAMES_A_PAGE,
            "marks": [_for_viewer(mark, report.start_ps) for mark in marks],
        },
    )


def _trace_name(pin: str, report: Summary, settings: ReplaySettings) -> str:
    """A display's signals have their connector's names."""
    wires = report.display.display.lanes[0].wires_to(settings.part) if report.display else {}
    return f"{'!' * wires[pin].inverted}{wires[pin].signal}" if pin in wires else pin


def _viewer_script() -> str:
    folder = files(__package__) / "viewer"
    return "\n".join((folder / name).read_text(encoding="utf-8") for name in _VIEWER_FILES)


def _template() -> Template:
    environment = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)
    environment.filters.update(
        ns=format_rounded_ns, duration=format_duration, time=format_time, hz=format_hz, hex_by_chip=hex_by_chip
    )
    return environment.get_template("page.html")


def _for_viewer(mark: Mark, origin_ps: int) -> dict[str, Any]:
    return {
        "kind": mark.kind,
        "start": mark.start_ps - origin_ps,
        "end": mark.end_ps - origin_ps,
        "reach": mark.reach_ps,
    }


def _frame_batches(report: Summary) -> list[dict[str, Any]]:
    """The first frames, as many as fit."""
    batches = []
    spare_bytes = FRAME_BYTES
    for batch in report.frames[:MOST_FRAMES].batches():
        letters = np.ascontiguousarray(batch["word"]).view(np.uint8).reshape(len(batch), -1)
        by_stage = letters[:, ::-1]
        ones_and_unknowns = np.packbits([by_stage == ord("1"), by_stage == ord("x")], axis=2, bitorder="little")
        steps_ps = np.diff(batch["time_ps"], prepend=report.start_ps)
        data = pack(steps_ps, batch["clocks"], batch["certain"], ones_and_unknowns)
        spare_bytes -= len(data)
        if spare_bytes < 0:
            break
        batches.append({"count": len(batch), "data": data})
    return batches
