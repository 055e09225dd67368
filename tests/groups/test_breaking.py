"""Static symmetry breaking keeps one model of each orbit, and refuses what it would get wrong."""

import itertools

import pytest
from hypothesis import given

import lazysat
from lazysat import Formula, InputError, Solver, problem
from lazysat.groups.choose import whole_group
from tests.support import (
    is_satisfiable,
    pigeonhole,
    random_options,
    repeating_formula,
    seeds,
    signed,
)


def image(symmetry, clause):
    images = symmetry.images()
    return frozenset(images.get(abs(x), abs(x)) * (1 if x > 0 else -1) for x in clause)


def matrix_formula(rng):
    """Closed under every permutation of the rows and of the columns, with some signs flipped."""
    rows, columns = rng.randint(3, 4), rng.randint(2, 3)
    names = signed(rng, rng.sample(range(1, rows * columns + 1), rows * columns))
    clauses = set()
    for _ in range(rng.randint(1, 4)):
        cells = [
            (rng.choice([1, -1]), rng.randrange(rows), rng.randrange(columns))
            for _ in range(rng.randint(2, 4))
        ]
        for r, c in itertools.product(*map(itertools.permutations, (range(rows), range(columns)))):
            clauses.add(
                tuple(sorted({sign * names[r[i] * columns + c[j]] for sign, i, j in cells}))
            )
    return list(map(list, clauses))


@given(seeds)
def test_breaking_keeps_the_answer(rng):
    clauses, declared = repeating_formula(rng, rng.randint(8, 30))
    extra = [signed(rng, rng.sample(range(1, 8), 2)) for _ in range(rng.choice([0, 0, 2]))]
    if rng.random() < 0.3:
        declared["symmetry"] = "detect"
    options = random_options(rng, break_symmetry=True, non_symmetric=extra, **declared)
    assert Solver(clauses, **options).solve() == is_satisfiable(clauses + extra)


@given(seeds)
def test_detected_symmetries_hold_and_breaking_rows_keeps_the_answer(rng):
    clauses = [c for c in matrix_formula(rng) if not any(-x in c for x in c)]
    symmetries = whole_group(Formula.of(clauses))
    assert symmetries or not clauses
    for symmetry in symmetries:
        assert {image(symmetry, c) for c in clauses} == set(map(frozenset, clauses))
    for breaking in (False, True):
        solver = Solver(clauses, **random_options(rng, symmetry="detect", break_symmetry=breaking))
        assert solver.solve() == is_satisfiable(clauses)


def test_ordered_rows_make_the_pigeonhole_easy():
    solver = Solver(pigeonhole(12), symmetry="detect", break_symmetry=True, conflict_limit=2000)
    assert solver.solve() is False


def test_the_model_holds_only_the_formulas_variables():
    solver = Solver(problem("vdw:4,4,34").encode(), break_symmetry=True)
    assert solver.solve()
    assert len(solver.get_model()) == 34
    assert solver.setup()["breaking_clauses"]


def test_what_needs_every_model_is_refused():
    solver = Solver([[1, 2]], break_symmetry=True)
    assert solver.solve()
    for call in (
        lambda: solver.solve([1]),
        lambda: solver.add_clause([1]),
        solver.enum_models,
        lambda: lazysat.solve([[1]], break_symmetry=True, proof="never-written"),
    ):
        with pytest.raises(InputError, match="break_symmetry"):
            call()
