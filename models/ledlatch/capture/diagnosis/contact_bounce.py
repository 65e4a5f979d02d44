"""The hint for a switch on a clock pin: each press is one step, made of a flurry of edges."""

import numpy as np

from ledlatch.capture.levels import Array, moves_in
from ledlatch.capture.majority import is_majority
from ledlatch.capture.replay.occurrences import Occurrences
from ledlatch.pin_names import essential_pins
from ledlatch.units import SECOND, US

from .hint import Evidence, first_at

#: Contacts bounce for a few milliseconds, and no finger lets go this soon.
_LONGEST_BOUNCE_PS = SECOND // 200
_SHORTEST_PRESS_PS = SECOND // 50
#: A shorter flurry is ringing.
_SHORTEST_BOUNCE_PS = 5 * US


def contact_bounce(evidence: Evidence) -> str | None:
    clock = evidence.table.clock
    if not (found := bounces(evidence, clock)):
        return None
    return (
        f"{clock} bounces as a switch does, {found.count:,} times ({first_at(found)}). The chip counts every rise of "
        "such contact bounce as a clock. Debounce the switch, with an RC filter and a Schmitt trigger."
    )


def bounces(evidence: Evidence, pin: str) -> Occurrences:
    """Flurries of edges between two long rests. A hand makes few edges, so the first rows hold them all."""
    edges_ps = _edges_ps(evidence, pin)
    if not len(edges_ps):
        return Occurrences()
    rests_ps = np.diff(edges_ps, prepend=edges_ps[0] - _SHORTEST_PRESS_PS, append=edges_ps[-1] + _SHORTEST_PRESS_PS)
    bounds = np.flatnonzero(rests_ps > _LONGEST_BOUNCE_PS)
    starts, stops = bounds[:-1], bounds[1:]
    is_between_rests = np.minimum(rests_ps[starts], rests_ps[stops]) >= _SHORTEST_PRESS_PS
    is_flurry = is_between_rests & (edges_ps[stops - 1] - edges_ps[starts] >= _SHORTEST_BOUNCE_PS)
    # A controller's burst ends where it began, and its other pins move at the same pace. A switch steps, alone.
    is_step = (stops - starts) % 2 == 1
    if not is_step.any() or not is_flurry.any():
        return Occurrences()
    others_ps = np.sort(np.concatenate([_edges_ps(evidence, other) for other in _wires_besides(evidence, pin)]))
    near_from_ps, near_until_ps = edges_ps[starts] - _LONGEST_BOUNCE_PS, edges_ps[stops - 1] + _LONGEST_BOUNCE_PS
    is_alone = np.searchsorted(others_ps, near_from_ps) == np.searchsorted(others_ps, near_until_ps)
    found = Occurrences()
    if is_majority(np.count_nonzero(is_step & is_alone), of=len(starts)):
        found.add(edges_ps[starts[is_flurry & is_alone]])
    return found


def _wires_besides(evidence: Evidence, pin: str) -> list[str]:
    """One switch may work both clocks."""
    table = evidence.table
    return [table.data] if evidence.traffic.tied else [each for each in essential_pins(evidence.part) if each != pin]


def _edges_ps(evidence: Evidence, pin: str) -> Array:
    return evidence.recording.first_times_ps.take(moves_in(evidence.recording.first_levels[pin]))
