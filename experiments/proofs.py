"""What logging costs, how large proofs get, and how long a certified answer takes."""

import tempfile
from pathlib import Path

from pysat.solvers import Solver as Peer

from experiments.common import show, timed
from experiments.footprint import command
from lazysat import Solver, check_proof, problem
from lazysat.solver import portfolio_of

SPECS = ["vdw:4,6,73", "vdw:3,11,114", "vdw:5,5,178"]


def measure(spec: str, folder: Path) -> list[object]:
    formula, times, counts = problem(spec).encode(), {False: [], True: []}, set()
    for logging in (False, True) * 5:
        solver = Solver(formula, with_proof=logging)
        solver.solve()
        times[logging].append(solver.time())
        counts.add(solver.accum_stats()["conflicts"])
    assert len(counts) == 1, "logging changed the search"
    solver.write_proof(folder / "drat")
    row = [spec, min(times[False]), min(times[True]) / min(times[False])]
    row += [4 * portfolio_of(solver).search.log.size / 1e6, (folder / "drat").stat().st_size / 1e6]
    for form in ("lrat", "slrat"):
        writing = timed(solver.write_proof, folder / form, form)[0]
        checking, verdict = timed(check_proof, formula, folder / form)
        assert verdict
        row += [verdict.steps, (folder / form).stat().st_size / 1e6, writing + checking]
    return row


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as name:
        headings = ["", "solve s", "with log", "log MB", "DRAT MB"]
        for form in ("LRAT", "SLRAT"):
            headings += [f"{form} steps", "MB", "write and check s"]
        show(headings, [measure(spec, Path(name)) for spec in SPECS])
    seconds, megabytes = command("solve", SPECS[-1], "--verify")
    with Peer(name="maplechrono", bootstrap_with=list(problem(SPECS[-1]).encode())) as peer:
        theirs = timed(peer.solve)[0]
    print(
        f"`solve {SPECS[-1]} --verify`: {seconds:.1f} s and {megabytes:.0f} MB.",
        f"MapleChrono: {theirs:.1f} s.",
    )
