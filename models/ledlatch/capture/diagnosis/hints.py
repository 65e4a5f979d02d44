"""The likely causes of what a capture shows, the likeliest first.

Each cause is a function, named as its hint is, that returns the hint's text or None.
"""

from collections.abc import Callable

from .analog_hints import below_threshold, slow_edges
from .clock_phase import spi_mode
from .contact_bounce import contact_bounce
from .hint import Evidence, Hint
from .mode_hints import accidental_mode_switch, left_in_special_mode
from .protocol_hints import chain_too_fast, frame_length, ghosting, latch_inverted, latch_mid_word, tied_clocks
from .signal_hints import glitch, undersampled
from .wiring_hints import enabled_unknown, floating_pin, held_in_reset, never_enabled, never_latched, swapped_pins

Cause = Callable[[Evidence], str | None]

#: What any misread clock or latch brings with it.
_GARBLED_TRAFFIC = (
    undersampled,
    spi_mode,
    accidental_mode_switch,
    latch_mid_word,
    glitch,
    frame_length,
    chain_too_fast,
)
#: Each cause, and the later ones that it explains. Those are then not given.
_EXPLAINS: dict[Cause, tuple[Cause, ...]] = {
    below_threshold: (),
    slow_edges: (),
    contact_bounce: (*_GARBLED_TRAFFIC, swapped_pins, latch_inverted),
    floating_pin: (swapped_pins, enabled_unknown),
    swapped_pins: (*_GARBLED_TRAFFIC, never_latched, latch_inverted, ghosting, enabled_unknown),
    left_in_special_mode: (never_latched, never_enabled, enabled_unknown),
    held_in_reset: (frame_length, enabled_unknown),
    never_latched: (enabled_unknown,),
    never_enabled: (enabled_unknown,),
    undersampled: (*_GARBLED_TRAFFIC, latch_inverted),
    spi_mode: (),
    accidental_mode_switch: (latch_mid_word, frame_length),
    latch_mid_word: (frame_length, latch_inverted, enabled_unknown),
    latch_inverted: (enabled_unknown,),
    glitch: (),
    frame_length: (),
    chain_too_fast: (),
    ghosting: (),
    tied_clocks: (),
    enabled_unknown: (),
}
#: These describe legal traffic, so they do not point to a fault.
_ADVICE = (tied_clocks, enabled_unknown)

HINT_NAMES = tuple(cause.__name__ for cause in _EXPLAINS)


def find_hints(evidence: Evidence) -> list[Hint]:
    """A waived hint explains nothing, or waiving it would also hide the faults that it might have caused."""
    known_faults = evidence.recording.source.faults  # an emulator's, which need no inferring
    waived = evidence.waived_hints
    hints = [Hint(name, text, fault=name not in waived, waived=name in waived) for name, text in known_faults.items()]
    explained: set[Cause] = {never_latched, *_GARBLED_TRAFFIC} if evidence.firmware_sent_nothing else set()
    for cause, symptoms in _EXPLAINS.items():
        if cause.__name__ in known_faults.keys() - waived:
            explained.update(symptoms)
    for cause, symptoms in _EXPLAINS.items():
        name = cause.__name__
        if cause in explained or name in known_faults or not (text := cause(evidence)):
            continue
        hints.append(Hint(name, text, fault=cause not in _ADVICE and name not in waived, waived=name in waived))
        if name not in waived:
            explained.update(symptoms)
    return hints


def drop_explained(hints: list[Hint]) -> list[Hint]:
    """For hints from several lanes, of which only one may have seen the cause. They come back in the usual order."""
    causes = {cause.__name__: cause for cause in _EXPLAINS}
    ordered = sorted(hints, key=lambda hint: HINT_NAMES.index(hint.name) if hint.name in causes else -1)
    kept, explained = [], set[Cause]()
    for hint in ordered:
        if causes.get(hint.name) not in explained:
            kept.append(hint)
            if hint.name in causes and not hint.waived:
                explained.update(_EXPLAINS[causes[hint.name]])
    return kept
