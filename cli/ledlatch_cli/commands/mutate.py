from argparse import Namespace
from collections import Counter
from dataclasses import replace

from cocotbext.ledlatch.suite.job import SuiteJob
from cocotbext.ledlatch.suite.mutation import FATES, choose_mutants, judge
from cocotbext.ledlatch.suite.runner import simulate
from cocotbext.ledlatch.suite.simulators import get_simulator
from ledlatch import LedlatchError
from ledlatch_cli.batch import chosen_parts, in_parallel
from ledlatch_cli.output import print_json, say, table
from ledlatch_hdl.formal.proofs import require_prover

KINDS = {"core": "netlist", "timed": "timing"}
PATIENCE = 20  # times the slowest run of an unchanged design


def run(arguments: Namespace) -> bool:
    parts, simulator = chosen_parts(arguments.part), get_simulator(arguments.sim)
    require_prover()
    jobs = [SuiteJob(part, simulator, seed=arguments.seed, build_dir=arguments.build_dir) for part in parts]
    originals = in_parallel("testing the originals", simulate, [replace(j, form=form) for j in jobs for form in KINDS])
    for result in originals:
        if not result.passed:
            raise LedlatchError(
                f"a kill would mean nothing, since {result.job.label} fails unchanged: {result.problem}"
            )
    job = replace(jobs[0], timeout_s=PATIENCE * max(result.seconds for result in originals))
    chosen = in_parallel("making mutants", lambda j: choose_mutants(j, arguments.count, arguments.sample), jobs)
    verdicts = in_parallel("testing mutants", lambda mutant: judge(mutant, job), [m for each in chosen for m in each])

    tallies: dict[tuple[str, str], Counter[str]] = {}
    for verdict in verdicts:
        tallies.setdefault((verdict.mutant.part.name, KINDS[verdict.mutant.form]), Counter())[verdict.fate] += 1
    total = Counter(verdict.fate for verdict in verdicts)
    alive = [verdict for verdict in verdicts if verdict.fate != "killed"]
    if arguments.json:
        print_json(
            {
                **{fate: total[fate] for fate in FATES},
                "parts": [{"part": p, "kind": k} | {fate: n[fate] for fate in FATES} for (p, k), n in tallies.items()],
                "not_killed": [
                    {
                        "part": v.mutant.part.name,
                        "change": v.mutant.change,
                        "fate": v.fate,
                        "detail": v.detail,
                    }
                    for v in alive
                ],
            }
        )
    else:
        for verdict in alive:
            if verdict.fate != "equivalent":
                say(f"{verdict.mutant.part.name} {verdict.fate}: {verdict.mutant.change}: {verdict.detail}")
        rows = [(*key, n.total(), *(n[fate] for fate in FATES)) for key, n in (tallies | {("all", ""): total}).items()]
        table(("part", "kind", "mutants", *(fate.replace("_", " ") for fate in FATES)), rows)
    return all(verdict.fate == "equivalent" for verdict in alive)
