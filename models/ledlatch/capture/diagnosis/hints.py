"""The likely causes of what a capture shows, the likeliest first."""

from .hint import Evidence, Hint
from .protocol_hints import (
    chain_too_fast,
    frame_length,
    ghosting,
    latch_inverted,
    latch_mid_word,
    spi_mode,
    tied_clocks,
)
from .signal_hints import below_threshold, glitch, undersampled
from .wiring_hints import enabled_unknown, floating_pin, held_in_reset, never_enabled, never_latched, swapped_pins

_SYMPTOMS = (undersampled, spi_mode, latch_mid_word, glitch, frame_length, chain_too_fast)
#: Each cause, and the later ones that it explains.
_CAUSES = {
    below_threshold: (),
    floating_pin: (swapped_pins, enabled_unknown),
    swapped_pins: (*_SYMPTOMS, never_latched, latch_inverted, ghosting, enabled_unknown),
    held_in_reset: (frame_length, enabled_unknown),
    never_latched: (enabled_unknown,),
    never_enabled: (enabled_unknown,),
    undersampled: (*_SYMPTOMS, latch_inverted),
    spi_mode: (),
    latch_mid_word: (frame_length, latch_inverted, enabled_unknown),
    latch_inverted: (enabled_unknown,),
    glitch: (),
    frame_length: (),
    chain_too_fast: (),
    ghosting: (),
    tied_clocks: (),
    enabled_unknown: (),
}
#: These describe legal traffic.
_ADVICE = (tied_clocks, enabled_unknown)


def find_hints(evidence: Evidence) -> list[Hint]:
    faults = evidence.recording.source.faults
    hints = [Hint(name, text) for name, text in faults.items()]
    explained: set[object] = {
        each for cause in _CAUSES if cause.__name__ in faults for each in (cause, *_CAUSES[cause])
    }
    for cause, symptoms in _CAUSES.items():
        if cause not in explained and (text := cause(evidence)):
            hints.append(Hint(cause.__name__, text, cause not in _ADVICE))
            explained.update(symptoms)
    return hints
