"""Tables for the stores of the group suites, the README's plot, and the pigeonhole's growth.

python -m experiments.groups FOLDER [PLOT]
python -m experiments.groups
"""

import math
import sys
import tempfile
from pathlib import Path

from experiments.common import show, timed
from lazysat import Formula, Solver, check_proof, load_runs, problem
from lazysat.formats.picture import save
from lazysat.lab.plots import cactus
from lazysat.lab.summary import charged_seconds, grouped, is_solved


def tables(folder: str, plot: str | None = None) -> None:
    runs = load_runs(folder)
    groups, rows = grouped(runs, "configuration"), []
    for name, group in groups.items():
        refuted = sum(charged_seconds(run) for run in group if "UNSAT" in run["problem"])
        par2 = sum(charged_seconds(run, 2) for run in group) / len(group)
        rows.append([name, f"{sum(map(is_solved, group))} of {len(group)}", par2, refuted])
    show(["", "solved", "PAR-2", "seconds on the unsatisfiable"], rows)
    cells = {
        (r["problem"], r["configuration"]): r["seconds"] if is_solved(r) else "-" for r in runs
    }
    names = sorted(grouped(runs, "problem"))
    show(["", *groups], [[Path(p).stem, *(cells[p, name] for name in groups)] for p in names])
    if plot:  # of the breaker's two modes, the better
        breakers = sorted((row for row in rows if "satsuma" in row[0]), key=lambda row: row[2])
        shown = [run for run in runs if run["configuration"] != breakers[-1][0]]
        save(cactus(shown, f"{len(names)} symmetric formulas, 10 s each"), plot)


def growth(proof: Path) -> None:
    rows = []
    for holes in (25, 35, 50, 70, 100):
        declared = problem(f"pigeonhole:{holes + 1},{holes}").encode()
        plain = Formula(declared.literals, declared.offsets, declared.variables)
        with Solver(plain, with_proof=True) as solver:
            seconds, answer = timed(solver.solve)
            writing = timed(solver.write_proof, proof, "slrat")[0]
            checking, verdict = timed(check_proof, plain, proof)
            assert answer is False and verdict
            conflicts, megabytes = solver.accum_stats()["conflicts"], proof.stat().st_size / 1e6
        rows.append(
            [holes, len(plain), conflicts, seconds, verdict.steps, megabytes, writing, checking]
        )
    show(["holes", "clauses", "conflicts", "solve, s", "steps", "MB", "write, s", "check, s"], rows)
    print(f"Time grows as holes to the power {math.log(rows[-1][3] / rows[0][3], 4):.1f}.")


if __name__ == "__main__":
    if sys.argv[1:]:
        tables(*sys.argv[1:])
    else:
        with tempfile.TemporaryDirectory() as folder:
            growth(Path(folder, "proof"))
