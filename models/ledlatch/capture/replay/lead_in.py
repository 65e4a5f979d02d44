"""What comes before the stretch that is judged. It is replayed only to learn what the chip then holds."""

from ledlatch.capture.levels import Stream

from .classified_chunk import ClassifiedChunk
from .engine import in_pieces
from .frames import FrameCollector
from .mode_changes import pin_change_table
from .registers import Registers
from .settings import Handover, ReplaySettings
from .words import to_text


def replay_lead_in(settings: ReplaySettings, stream: Stream) -> Handover:
    pin_changes = pin_change_table(settings)
    registers = Registers(pin_changes, settings, watch_last_stages=False)
    collector = FrameCollector(pin_changes, settings)
    follows_a_frame, mode, code = False, None, None
    for rows in in_pieces(stream, settings.bits):
        if rows is None:
            for stage in (pin_changes, registers, collector):
                stage.forget()
            follows_a_frame, mode = False, None
            continue
        times, codes = rows
        chunk = ClassifiedChunk(pin_changes, times, pin_changes.classify(codes))
        codes_written = registers.run(chunk).codes
        code = to_text(codes_written[-1]) if len(codes_written) else code
        mode = pin_changes.all[chunk.changes[-1]].transition.mode
        frame_rows = collector.frame_rows(chunk)
        collector.count_clocks(chunk, frame_rows)
        follows_a_frame |= bool(len(frame_rows))
    return Handover(
        contents=registers.contents,
        clocks=collector.clocks_since_frame,
        follows_a_frame=follows_a_frame,
        mode=mode,
        code=code,
    )
