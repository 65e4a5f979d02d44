from argparse import Namespace

from ledlatch import LedlatchError, Part
from ledlatch.capture.probes.guessing import GuessedPinsError
from ledlatch.capture.steps import CheckRequest, make_request, open_capture
from ledlatch_cli.arguments import levels_of, once_each
from ledlatch_cli.capture_report import chosen_board, present, refuse_overwriting
from ledlatch_cli.output import progress_bar, say

LONG_FILE_BYTES = 20_000  # a session file of this size can hold many millions of samples


def run(arguments: Namespace) -> bool:
    file = arguments.file
    if arguments.demo == bool(file):
        raise LedlatchError("--demo takes no FILE" if file else "give PART and FILE, or try --demo")
    request = make_request(
        chosen_board(arguments, arguments.part or _demo_part()),
        pins=once_each(arguments.pin),
        ties=levels_of(arguments.tie),
        chips=arguments.chain,
        corner=arguments.corner,
        waive=arguments.waive,
        same_sample=arguments.same_sample,
        vcc_v=arguments.vcc,
        threshold_v=arguments.threshold,
        from_s=arguments.from_s,
        to_s=arguments.to_s,
    )
    if arguments.demo:
        from ledlatch.capture.demo import demo_source

        if not isinstance(request, CheckRequest):
            raise LedlatchError("--demo takes a part, not a display")
        passed = present(request.check(demo_source(request.part, request.chips, arguments.corner)), arguments)
        if not arguments.json:
            say("\nThat capture is made up, with two planted faults. For your own: ledlatch check PART FILE")
        return passed or not arguments.strict
    refuse_overwriting(arguments)
    try:
        with progress_bar("replaying", file.is_file() and file.stat().st_size > LONG_FILE_BYTES) as advance:
            source = open_capture(
                file, sample_rate_hz=arguments.sample_rate, exact=arguments.exact, time_unit=arguments.time_unit
            )
            report = request.check(source, advance)
    except GuessedPinsError as error:
        raise GuessedPinsError(error.offer, ["ledlatch", *arguments.typed]) from None
    return present(report, arguments)


def _demo_part() -> Part:
    from ledlatch.parts.sn74hc595 import PART

    return PART
