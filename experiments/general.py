"""Plain DIMACS with little or no repetition to use, against CaDiCaL."""

import functools
import random

from experiments.common import DATA, answers, markdown
from experiments.runs import CADICAL, CHECKED, Case, Runs, mean, of_spec
from lazysat import Formula, problem, read_dimacs

LIMIT = 10
SOLVERS = CHECKED | {"native": {"mode": "native"}, "CaDiCaL": CADICAL}


def _unrolled(row: dict[str, str]) -> Case:
    def make() -> Formula:
        return Formula.of(problem(f"bmc:{DATA / 'aiger' / row['file']},{row['depth']}").encode())

    return Case(row["file"], make, "UNSAT" if row["first_bad_frame"] == "none" else "SAT")


def _random(size: int, variables: int, ratio: float, seed: int) -> Formula:
    rng = random.Random(seed)
    picks = (rng.sample(range(1, variables + 1), size) for _ in range(int(variables * ratio)))
    return Formula.of([[rng.choice([1, -1]) * variable for variable in pick] for pick in picks])


def table(runs: Runs) -> str:
    thresholds = [(3, 220, 4.26), (4, 85, 9.9), (5, 50, 21.1)]
    sets = {
        "unrolled circuits": list(map(_unrolled, answers("aiger"))),
        "SATLIB and other files": [
            Case(r["file"], functools.partial(read_dimacs, DATA / "cnf" / r["file"]), r["answer"])
            for r in answers("cnf")
        ],
        "random 3-, 4- and 5-SAT": [
            Case(f"random {kind} {seed}", functools.partial(_random, *kind, seed))
            for kind in thresholds
            for seed in (10, 11)
        ],
        "Pythagorean triples, n = 7000 to 7400": [
            of_spec(f"pythagorean:{n}", "SAT") for n in (7000, 7200, 7400)
        ],
    }
    rows = []
    for name, cases in sets.items():
        made = [[runs.solve(case, solver, LIMIT) for solver in SOLVERS.values()] for case in cases]
        hard = [row for row in made if max(run.seconds for run in row) > 0.2]
        rows.append([name])
        for part in made, hard:
            *ours, theirs = zip(*part, strict=True)
            ratios = (mean(own) / mean(theirs) for own in ours)
            rows[-1] += [len(part), *ratios]
    both = list(SOLVERS)[:-1]
    return markdown(["time over CaDiCaL's", "formulas", *both, "those over 0.2 s", *both], rows)
