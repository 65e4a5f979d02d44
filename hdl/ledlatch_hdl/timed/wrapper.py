"""Puts the wrapper together. Each job has a template, and its decisions are made here."""

from typing import Any

from ledlatch import Part
from ledlatch.pins import Event
from ledlatch_hdl.circuit import Circuit, circuit_of
from ledlatch_hdl.core.layout import port_list
from ledlatch_hdl.templating import render

from .checks import PinHandlers, assignment, forced_bits
from .delays import delay_choice, quick_serial_choice, stagger_choice
from .expressions import ALWAYS, Events, all_of, is_at, numbered


def timed_wrapper(part: Part, corner: str, core: str) -> str:
    circuit = circuit_of(part)
    order = list(dict.fromkeys([circuit.data, circuit.clock, *part.pins]))  # the busiest first
    watched = {circuit.clock: "SHIFT", circuit.store.pin: "STORE"}  # with what each spoils if unknown
    limits = part.limits_ps(corner)
    return render(
        "timed/wrapper.v",
        part=part,
        ports=port_list(part),
        waivable=[*limits, *(f"unknown_{pin}" for pin in watched)],
        figures=limits | part.delays_ps(corner),
        marks={name: f" // {mark}" for name, mark in part.marks.items()},
        inputs=render("timed/inputs.v", pin_numbers=numbered(order), order=order),
        checks=_checks(part, circuit, corner, order, watched),
        warnings=render("timed/warnings.v", clock=circuit.clock, watched=watched),
        unknowns=_unknowns(part, circuit),
        delays=_delays(part, circuit, corner),
        transport="" if _outputs_move_together(part, circuit) else render("timed/transport.v", part=part),
        core=core,
    )


def _checks(part: Part, circuit: Circuit, corner: str, order: list[str], watched: dict[str, str]) -> str:
    handlers, direct = PinHandlers(part, circuit, corner, order), circuit.direct
    uses = (Event(circuit.clock, "rise"), circuit.latching_edge, Event(circuit.data, "change"))
    return render(
        "timed/checks.v",
        count=len(order),
        stamps=handlers.stamps,
        mode_declarations=handlers.modes.declarations if handlers.modes else [],
        stamp_numbers=numbered(["now", *handlers.stamps]),
        core_inputs=[
            f"{pin} = {1 - direct.when.level}" if direct and pin == direct.when.pin else pin for pin in part.pins
        ],
        assignments={pin: assignment(circuit, pin) for pin in part.pins},
        direct_pin=direct and direct.when.pin,
        forced_bits=forced_bits(circuit),
        uses=map(Events(circuit).happens, uses),
        watched=watched,
        # Data may float between words.
        floating={pin: Events(circuit).happens(uses[0]) if pin == circuit.data else "in_use" for pin in part.pins},
        data_handler=handlers.of(circuit.data),
        clock_handler=handlers.of(circuit.clock),
        other_handlers=map(handlers.of, order[2:]),
    )


def _unknowns(part: Part, circuit: Circuit) -> str:
    unforced = Events(circuit).unforced
    store_unforced = unforced if circuit.direct and circuit.direct.reaches_store else ALWAYS
    closed = f"!({is_at(circuit.store)})" if circuit.transparent else ALWAYS
    spoils = [
        (all_of("spoil & FIRST_STAGE", unforced), "shift[0]", 1),
        (all_of("spoil & SHIFT", unforced), "shift", part.bits),
        (all_of("spoil & STORE", closed, store_unforced), "d_latch.q" if circuit.transparent else "stored", part.bits),
    ]
    return render("timed/unknowns.v", spoils=spoils)


def _outputs_move_together(part: Part, circuit: Circuit) -> bool:
    """Whether outputs that change in one instant always have the same delay. Push-pull ones float all at once."""
    return circuit.push_pull and not part.stagger_leads_ps


def _delays(part: Part, circuit: Circuit, corner: str) -> str:
    leads_ps = part.stagger_leads_ps
    # The core has a net of that name only where it inverts the pin.
    drivers = {"enable": circuit.enable, "lamp_test": circuit.lamp_test}
    drives = " || ".join(f"core.{when.pin if when.level else net}" for net, when in drivers.items() if when)
    floats = f"{{{part.bits}{{!({drives})}}}}" if circuit.push_pull else "~core.lit"
    choice = {target: delay_choice(part, circuit, corner, target) for target in {arc.target for arc in part.delays}}

    def delay_of(target: str, stage: str) -> str:
        lead = f" - ({target}_staggered ? LEADS[32 * {stage} +: 32] : 32'd0)" if leads_ps else ""
        return f"{target}_delay{lead}"

    variables = {f"{target}_delay": choice[target] for target in ("on", "off")}
    if leads_ps:
        variables |= {f"{target}_staggered": stagger_choice(part, circuit, corner, target) for target in ("on", "off")}
    shared: dict[str, Any] = {
        "part": part,
        "delay_of": delay_of,
        "settle": render("timed/settle.v").strip(),
        "choose_parallel_delays": render("timed/choose_parallel_delays.v", choices=variables).strip(),
    }
    parallel_template = "timed/delays_together.v" if _outputs_move_together(part, circuit) else "timed/delays_apart.v"
    return render(
        "timed/delays.v",
        part=part,
        leads=leads_ps,
        for_verilator=render("timed/delays_verilator.v", floats=floats, choice=choice, **shared),
        serial_for_icarus=_serial_delays(part, circuit, corner),
        parallel_for_icarus=render(parallel_template, choice=choice, **shared),
    )


def _serial_delays(part: Part, circuit: Circuit, corner: str) -> str:
    delays_ps, text = part.delays_ps(corner), ""
    for output in part.serial_outputs:
        text += render(
            "timed/delays_serial.v",
            pin=output.pin,
            target=output.target,
            choice=quick_serial_choice(part, circuit, corner, output),
            serial_in_order=len({delays_ps[arc.name] for arc in part.delays if arc.target == output.target}) == 1,
            clock_delay=f"{circuit.clock}_to_{output.target}".upper(),
            declared="localparam" in text,
        )
    return text
