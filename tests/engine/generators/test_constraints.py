"""Cardinality constraints in the engine."""

import itertools
import random

import numpy as np
import pytest

import lazysat
from lazysat import Formula, Glide, Solver
from tests.support import is_satisfiable, signed, spelled_out


@pytest.mark.parametrize("case", ["too many", "just enough", "assumed", "two bounds"])
def test_a_long_constraint_takes_linear_time(case):
    n = 6000
    every, half = range(1, n + 1), [[v] for v in range(1, n // 2 + 1)]
    clauses = {"too many": [*half, [n]], "just enough": half}.get(case, [])
    atmost = [(every, n // 2)] + [(range(-n, 0), n // 2 - 1)] * (case == "two bounds")
    solver = Solver(Formula.of(clauses, atmost=atmost), conflict_limit=3, symmetry="none")
    answer = solver.solve([*range(1, n // 2 + 1), n] if case == "assumed" else [])
    assert answer is {"just enough": True, "two bounds": None}.get(case, False)
    assert solver._portfolio.search.engine.effort[1] < 300 * n


def test_a_long_constraint_with_a_proof_is_stopped_within_a_slice():
    n = 40_000
    formula = Formula.of([[v] for v in range(1, n // 2 + 1)], atmost=[(range(1, n + 1), n // 2)])
    solver = Solver(formula, with_proof=True, symmetry="none")
    solver.set_callback(lambda counts: counts["propagations"] > 0)
    assert solver.solve() is None


def test_constraints_that_come_one_by_one_agree_with_an_oracle():
    for seed in range(40):
        rng, atmost, units = random.Random(seed), [], []
        solver = Solver(mapping=Glide(2), with_proof=True)
        solver.extend_horizon(5)  # under a horizon they stay whole
        while solver.solve():
            units.append(signed(rng, [rng.randint(1, 10)]))
            atmost.append((signed(rng, rng.choices(range(1, 11), k=5)), rng.randint(1, 4)))
            solver.add_clause(units[-1])
            assert solver.solve() == is_satisfiable(
                spelled_out(Formula.of(units, atmost=atmost[:-1]))
            )
            solver.add_atmost(*atmost[-1])
        assert not is_satisfiable(spelled_out(Formula.of(units, atmost=atmost)))


def test_a_model_is_checked_against_many_constraints_without_a_call_for_each(monkeypatch):
    solver, rng, calls = Solver(), random.Random(0), itertools.count()
    array = np.array
    monkeypatch.setattr(np, "array", lambda *a, **k: (next(calls), array(*a, **k))[1])
    for _ in range(300):
        solver.add_atmost(rng.sample(range(1, 300), 5), 2)
        assert solver.solve()
    assert next(calls) < 300 * 40


def test_constraints_as_pysat_takes_them():
    solver = Solver(bootstrap_with=[[1, 2], [[1, 2, 3], 1], [3, 2]])
    assert list(solver.enum_models()) == [[-1, 2, -3]]
    solver = Solver([[1, 2]])
    assert solver.add_atmost([1, 3], -1, no_return=False) is False
    assert (solver.solve(), solver.nof_vars()) == (False, 3)
    assert lazysat.solve(Formula.of([], atmost=[([1], -2)]), verify=True).verified
    assert "g3" in lazysat.SolverNames.glucose3 and issubclass(lazysat.NoSuchSolverError, Exception)
