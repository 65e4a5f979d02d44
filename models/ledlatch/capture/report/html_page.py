"""The HTML report: one file, which reads without its script and can be explored with it."""

import struct
import zlib
from base64 import b64encode
from hashlib import sha256
from importlib.resources import files
from typing import Any

import numpy as np
from jinja2 import Environment, PackageLoader, StrictUndefined

from ledlatch.capture.diagnosis.marks import Mark
from ledlatch.capture.levels import Array
from ledlatch.capture.probes.recording import Recording
from ledlatch.capture.replay.settings import ReplaySettings
from ledlatch.model.words import hex_by_chip
from ledlatch.units import format_hz, format_ns, format_time

from .summary import Summary
from .timeline import Timeline, pack

MOST_TRACES = 16
FRAMES_A_PAGE = 20
FRAME_BYTES, MOST_FRAMES = 1_000_000, 500_000
_DARK, _LIT, _UNKNOWN = np.array([(24, 26, 33), (255, 176, 32), (108, 122, 150)])
_GLOWS, _FOGS = 16, 4  # steps in the overview's colours


def render_page(
    report: Summary, recording: Recording, setup: ReplaySettings, marks: list[Mark], mark_count: int
) -> str:
    outputs = list(recording.outputs)[: MOST_TRACES - len(report.part.pins)]
    pins = [*report.part.pins, *outputs]
    timeline = Timeline(setup, report.start_ps, report.end_ps, len(pins), marks)
    timeline.run(recording.rows(outputs=outputs))
    frames = _frame_batches(report)
    script = (files(__package__) / "viewer.js").read_text(encoding="utf-8")
    environment = Environment(loader=PackageLoader(__package__, "."), autoescape=True, undefined=StrictUndefined)
    environment.filters.update(ns=format_ns, time=format_time, hz=format_hz, hex_by_chip=hex_by_chip)
    return environment.get_template("page.html").render(
        report=report,
        limits=report.part.limits_ps(report.corner),
        picture=_png(*timeline.shares()),
        timeline=timeline,
        marks=marks,
        mark_count=mark_count,
        first_frames=report.frames[:FRAMES_A_PAGE],
        listed_frames=sum(batch["count"] for batch in frames),
        undrawn_outputs=list(recording.outputs)[len(outputs) :],
        script=script,
        script_hash=b64encode(sha256(script.encode()).digest()).decode(),
        data={
            "start": report.start_ps,
            "span": max(1, report.end_ps - report.start_ps),
            "bits": report.part.bits,
            "chips": report.chips,
            "leds": timeline.leds,
            "pins": [
                {"name": pin, "slot": slot, "levels": "".join(f"{bits:x}" for bits in timeline.levels[slot])}
                for slot, pin in enumerate(pins)
                if pin in outputs or recording.connections[pin].signal
            ],
            "tiles": timeline.tiles,
            "frames": frames,
            "frameCount": len(report.frames),
            "pageSize": FRAMES_A_PAGE,
            "marks": [
                {
                    "kind": m.kind,
                    "start": m.start_ps - report.start_ps,
                    "end": m.end_ps - report.start_ps,
                    "reach": m.reach_ps,
                }
                for m in marks
            ],
        },
    )


def _frame_batches(report: Summary) -> list[dict[str, Any]]:
    """The first frames, as many as fit."""
    batches, spare = [], FRAME_BYTES
    for batch in report.frames[:MOST_FRAMES].batches():
        letters = np.ascontiguousarray(batch["word"]).view(np.uint8).reshape(len(batch), -1)[:, ::-1]
        bits = np.packbits([letters == ord("1"), letters == ord("x")], axis=2, bitorder="little")
        data = pack(np.diff(batch["time_ps"], prepend=report.start_ps), batch["clocks"], batch["certain"], bits)
        spare -= len(data)
        if spare < 0:
            break
        batches.append({"count": len(batch), "data": data})
    return batches


def _png(lit: Array, unknown: Array) -> str:
    # The square root keeps a briefly lit LED visible, much as the eye does.
    glows, fogs = (
        np.round(share.clip(0, 1) * (steps - 1)) for share, steps in ((np.sqrt(lit), _GLOWS), (unknown, _FOGS))
    )
    pixels = (glows * _FOGS + fogs).astype(np.uint8)
    glow, fog = np.divmod(np.arange(_GLOWS * _FOGS)[:, None], _FOGS) / np.array([_GLOWS - 1, _FOGS - 1])[:, None, None]
    palette = (_DARK + (_LIT - _DARK) * glow + (_UNKNOWN - _DARK) * fog * (1 - glow)).round().astype(np.uint8)
    sections = {
        b"IHDR": struct.pack(">IIBBBBB", pixels.shape[1], len(pixels), 8, 3, 0, 0, 0),
        b"PLTE": palette.tobytes(),
        b"IDAT": zlib.compress(b"".join(b"\0" + row.tobytes() for row in pixels)),
        b"IEND": b"",
    }
    image = b"".join(
        struct.pack(">I", len(data)) + kind + data + struct.pack(">I", zlib.crc32(kind + data))
        for kind, data in sections.items()
    )
    return b64encode(b"\x89PNG\r\n\x1a\n" + image).decode()
