"""Runs dcs beside TCT and libFAUDES on the same models, checks that the results agree, and prints ratios.

pip install pitct faudes
python3 benches/compare.py
python3 benches/compare.py --beside OTHER_DCS    # the same rows beside another build, with no peers
"""

import re
import sys
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import measure
import networks
from measure import Run, described, print_head, print_row

PEERS = {"tct": "TCT", "faudes": "libFAUDES"}
BOTH = ("tct", "faudes")
SUPCON = "S = supcon(N)"
SOLVE = "S = solve(N)"
# How long a peer gets for a model that is beyond it.
PATIENCE_SECONDS = 20
# Two builds can differ by less than one run does from the next.
CLOSE_REPEATS = 21


@dataclass(frozen=True)
class Case:
    """Work for dcs, and the peers' work on the same model to hold it against."""

    model: str
    title: str
    work: str
    task: str
    peers: tuple[str, ...] = BOTH
    setup: str = ""
    is_beyond_peers: bool = False


def cases(seed: int) -> Iterator[Case]:
    def tct_steps(model: str) -> str:
        network = networks.named(model, seed)
        return (
            f"PLANT = sync({','.join(network.agents)})\nALL = allevents(PLANT)\n"
            f"SPEC = sync({','.join(network.constraints)},ALL)\nS = supcon(PLANT,SPEC)\n"
        )

    if networks.is_available("fms"):
        yield Case("fms", "supcon(N)", SUPCON, "supcon")
        yield Case("fms", "sync, allevents, sync, supcon", tct_steps("fms"), "supcon")
        saved = tct_steps("fms") + 'export(S, "S.DES")'
        erased = networks.erased_events(networks.named("fms", seed))
        yield Case("fms", "minstate", 'R = minstate(import("S.DES"))', "minstate", setup=saved)
        yield Case("fms", "project", f'R = project(import("S.DES"), Null{erased})', "project", setup=saved)
    yield Case("cluster_tool 5", "supcon(N)", SUPCON, "supcon")
    yield Case("cluster_tool 7", "supcon(N)", SUPCON, "supcon", ("faudes",), is_beyond_peers=True)
    for model in filter(networks.is_available, ["agv", "cluster_tool 4"]):
        saved = (
            tct_steps(model) + 'export(S, "S.DES")\nexport(PLANT, "G.DES")\nexport(condat(PLANT,S), "S.DAT")'
        )
        work = 'R = supreduce(import("G.DES"), import("S.DES"), import("S.DAT"))'
        yield Case(model, "supreduce", work, "supreduce", ("tct",), saved)
    for model in ["machine_line 1000", "transfer_line 100", "transfer_line 1000", "production_cell"]:
        if networks.is_available(model):
            yield Case(model, "solve(N)", SOLVE, "supcon", ("faudes",), is_beyond_peers=True)
    for model in ["cluster_tool 12", "philosophers 15"]:
        yield Case(model, "solve(N)", SOLVE, "supcon", ())
    for model in ["machine_line 2", "machine_line 3"]:
        network = networks.named(model, seed)
        whole = f"G = sync({','.join(network.agents | network.constraints)})"
        unseen, faults = networks.unseen_events(network), networks.faults(network)
        yield Case(
            model,
            "diagnosable",
            f"{whole}\ndiagnosable(G, Null{unseen}, {faults})",
            "diagnosable",
            ("faudes",),
        )


def agrees(case: Case, ours: Run, theirs: Run) -> bool:
    if case.task == "diagnosable":
        return bool(ours.result["verdict"] == theirs.result)
    size = [ours.result["states"], ours.result["transitions"]]
    return bool(size[0] <= theirs.result[0] if case.task == "supreduce" else size == theirs.result)


def beside_peers(program: Path, case: Case, seed: int) -> tuple[list[str], bool]:
    """The cells of the table, and whether all is in order."""
    ours = measure.dcs(program, case.model, seed, case.work, case.setup)
    if ours is None:
        return ["FAILED"], False
    timeout = PATIENCE_SECONDS if case.is_beyond_peers else 600
    theirs = {peer: measure.peer(peer, case.task, case.model, seed, timeout) for peer in case.peers}
    # A peer's one supervisor is not the job of `solve`, so it gives no ratio.
    finished = [run for run in theirs.values() if run and case.work != SOLVE]
    in_order = (case.is_beyond_peers or bool(finished)) and all(agrees(case, ours, run) for run in finished)
    if case.work == SOLVE:
        in_order &= measure.dcs(program, case.model, seed, SOLVE + "\ntrue = verify(S)") is not None

    def cell(peer: str) -> str:
        run = theirs.get(peer)
        if run is None:
            return f"no result in {timeout} s" if peer in theirs else ""
        return f"{run}, {run.result[0]} states" if case.task == "supreduce" else str(run)

    ratio = f"{min(run.seconds for run in finished) / ours.seconds:,.1f}" if finished else ""
    result = described(ours) + ("" if in_order else " WRONG OR UNCHECKED")
    return [result, str(ours), *map(cell, PEERS), ratio], in_order


def beside_build(program: Path, other: Path, case: Case, seed: int) -> tuple[list[str], bool]:
    work, setup = measure.on_network(case.model, seed, case.work, case.setup)
    ours, theirs = measure.in_turns([program, other], work, setup, repeats=CLOSE_REPEATS)
    if ours is None or theirs is None:
        return [str(run or "no result") for run in (ours, theirs)], ours is not None
    return [str(ours), str(theirs), f"{theirs.seconds / ours.seconds:,.2f}"], True


def main() -> int:
    parser = measure.command_line(__doc__)
    parser.add_argument(
        "--shuffle", type=int, default=0, metavar="SEED", help="reorder and rename each model"
    )
    parser.add_argument(
        "--beside", type=Path, metavar="DCS", help="compare with this build instead of the peers"
    )
    options = parser.parse_args()
    program = measure.program_of(options)
    if not networks.MODELS.exists():
        print(f"The published models are skipped: {networks.MODELS} is missing.")

    columns = ["dcs", "The other build"] if options.beside else ["Result", "dcs", *PEERS.values()]
    print_head(["Model", "Work", *columns, "Times faster"])
    all_in_order = True
    for case in cases(options.shuffle):
        if not re.search(options.only, f"{case.model} {case.title}") or not (options.beside or case.peers):
            continue
        if options.beside:
            cells, in_order = beside_build(program, options.beside.resolve(), case, options.shuffle)
        else:
            cells, in_order = beside_peers(program, case, options.shuffle)
        print_row([case.model, case.title, *cells])
        all_in_order &= in_order
    return int(not all_in_order)


if __name__ == "__main__":
    sys.exit(main())
