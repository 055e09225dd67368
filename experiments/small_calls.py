"""The cost of a small call, beside PySAT's MiniSat 2.2, on random 3-SAT with 60 variables."""

import itertools
import random
import statistics
from typing import Any

from pysat.solvers import Solver as MiniSat

from experiments.common import timed
from lazysat import Solver

VARIABLES, ROUNDS = 60, 15


def clauses(seed: int, count: int) -> list[list[int]]:
    rng = random.Random(seed)
    chosen = (rng.sample(range(1, VARIABLES + 1), 3) for _ in range(count))
    return [[rng.choice([1, -1]) * variable for variable in triple] for triple in chosen]


def make_and_solve(kind: Any, seed: int) -> float:
    def work() -> None:
        for formula in formulas:
            with kind(bootstrap_with=formula) as solver:
                solver.solve()

    formulas = [clauses(100 * seed + number, 30) for number in range(100)]
    return timed(work)[0] / len(formulas)


def assume(kind: Any, seed: int) -> float:
    solver, asked = kind(bootstrap_with=clauses(seed, 150)), clauses(seed + ROUNDS, 1000)
    return timed(lambda: [solver.solve(three) and solver.get_model() for three in asked])[0] / 1000


def add_and_solve(kind: Any, seed: int) -> float:
    solver, formula = kind(), clauses(seed, 200)
    return timed(lambda: [solver.add_clause(c) or solver.solve() for c in formula])[0] / 200


def enumerate_models(kind: Any, seed: int) -> float:
    with kind(bootstrap_with=clauses(seed, 150)) as solver:
        seconds, count = timed(lambda: sum(1 for _ in itertools.islice(solver.enum_models(), 1000)))
    return seconds / count


CALLS = {
    "make a solver of 30 clauses and solve": make_and_solve,
    "solve under three assumptions, and get the model": assume,
    "add a clause and solve": add_and_solve,
    "each of 1,000 models of `enum_models`": enumerate_models,
}


def rows() -> list[list]:
    """Microseconds for ours and for MiniSat's, and their ratio."""
    found = []
    for name, call in CALLS.items():
        pairs = [(call(Solver, seed), call(MiniSat, seed)) for seed in range(ROUNDS)]
        ours, its = map(statistics.median, zip(*pairs, strict=True))
        found.append([name, 1e6 * ours, 1e6 * its, ours / its])
    return found
