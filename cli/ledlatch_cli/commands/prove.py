from argparse import Namespace

from ledlatch import Part
from ledlatch.errors import unknown
from ledlatch_cli.batch import chosen_parts, in_parallel, with_fpga_form
from ledlatch_cli.output import print_json, table
from ledlatch_cli.routing import refuse_routing_flags, route_each
from ledlatch_hdl.formal.proofs import PROVABLE_FORMS, Proof, prove, require_prover
from ledlatch_hdl.fpga.direct.verilog import untimed_verilog


def run(arguments: Namespace) -> bool:
    if arguments.form not in (None, *PROVABLE_FORMS):
        raise unknown("provable form", arguments.form, PROVABLE_FORMS)
    if arguments.form != "direct":
        refuse_routing_flags(arguments)
    parts = chosen_parts(arguments.part, arguments.form, arguments.corner)
    for part in parts:
        part.corner(arguments.corner)
    require_prover()
    texts: dict[Part, str] = {}
    if arguments.form == "direct":
        texts = {routed.request.part: untimed_verilog(routed) for routed in route_each(parts, arguments)}
    if arguments.form:  # `chosen_parts` has already left out those that lack it
        jobs = [(part, arguments.form) for part in parts]
    else:
        jobs = [(part, "core") for part in parts]
        jobs += [(part, "fpga") for part in with_fpga_form(parts, arguments.corner)]
    jobs.sort(key=lambda job: job[0].name)

    def work(job: tuple[Part, str]) -> Proof:
        return prove(*job, corner=arguments.corner, verilog=texts.get(job[0]), build_dir=arguments.build_dir)

    proofs = in_parallel("proving", work, jobs)
    if arguments.json:
        print_json({"proofs": [vars(proof) for proof in proofs]})
    else:
        rows = [(p.part, p.name, p.status, f"{p.seconds:.0f} s", p.detail) for p in proofs]
        table(("part", "form", "result", "time", "detail"), rows)
    return all(proof.status == "proved" for proof in proofs)
