"""Saying once what several lanes of a display have to say. A chain alone is a display's only lane."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace

from .hint import Evidence, Hint
from .hints import drop_explained, find_hints

#: The hints that a lane's data may cause.
_ABOUT_DATA = ("below_threshold", "slow_edges", "floating_pin", "swapped_pins", "spi_mode", "frame_length")


def _lane_name(evidence: Evidence) -> str:
    lane = evidence.replay.settings.lane
    return lane.name if lane else ""


def _in_lanes(names: Iterable[str], evidence: Sequence[Evidence]) -> str:
    """Such as "in lanes r1, g1: ". Nothing if that is all of them."""
    lanes = list(dict.fromkeys(names))
    if len(lanes) == len(set(map(_lane_name, evidence))):
        return ""
    return f"in lane{'s' * (len(lanes) > 1)} {', '.join(lanes)}: "


def texts_of_all_lanes(
    evidence: Sequence[Evidence], texts_of: Callable[[Evidence], Iterable[str]], are_sentences: bool
) -> list[str]:
    lanes_by_text: dict[str, list[str]] = {}
    for each in evidence:
        for text in texts_of(each):
            lanes_by_text.setdefault(text, []).append(_lane_name(each))
    places = {text: _in_lanes(lanes, evidence) for text, lanes in lanes_by_text.items()}
    return [(place.capitalize() if are_sentences else place) + text for text, place in places.items()]


def hints_of_all_lanes(evidence: Sequence[Evidence]) -> list[Hint]:
    """Each has the text of the first lane that gives it."""
    if len(evidence) == 1:
        return find_hints(evidence[0])
    found: dict[str, list[tuple[Evidence, Hint]]] = {}
    for each in evidence:
        for hint in find_hints(each):
            found.setdefault(hint.name, []).append((each, hint))
    hints = []
    for name, by_lane in found.items():
        first_lane, hint = by_lane[0]
        lane = first_lane.replay.settings.lane
        is_about_shared_pins = name not in _ABOUT_DATA and lane and lane.own_pins <= {first_lane.table.data}
        place = "" if is_about_shared_pins else _in_lanes((_lane_name(each) for each, _ in by_lane), evidence)
        hints.append(replace(hint, text=place.capitalize() + hint.text))
    return drop_explained(hints)
