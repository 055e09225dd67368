"""Classes of models under twins, unused variables and projections."""

import itertools
import math
import random

import attrs
import numpy as np
import pytest

import lazysat
from lazysat import Formula, problem, read_dimacs
from tests.support import brute_force, signed, spelled_out


def classes_by_brute_force(formula, shown):
    """Under all signed permutations that keep the clauses and the constraints."""
    n = formula.variables

    def key(to):
        def image(row):
            return tuple(sorted(to[x - 1] if x > 0 else -to[-x - 1] for x in row))

        rows = {(image(row), k) for row, k in formula.atmost}
        return {frozenset(image(c)) for c in formula}, rows, {abs(x) for x in image(shown)}

    signs = list(itertools.product((1, -1), repeat=n))
    every = (
        np.multiply(p, s).tolist() for p in itertools.permutations(range(1, n + 1)) for s in signs
    )
    own = key(range(1, n + 1))
    group = [to for to in every if key(to) == own]
    models = {tuple(m[v - 1] for v in shown) for m in brute_force(spelled_out(formula), n)}

    def least(model):
        return min(sorted(to[x - 1] if x > 0 else -to[-x - 1] for x in model) for to in group)

    order = len({tuple(to[v - 1] for v in shown) for to in group})
    return len({tuple(least(model)) for model in models}), order


def test_classes_with_twins_unused_variables_and_repeated_literals():
    orders = set()
    for seed in range(40):
        rng = random.Random(seed)
        clauses = [signed(rng, rng.sample(range(1, 6), 2)) for _ in range(rng.randrange(3))]
        signs = dict(enumerate(signed(rng, range(1, 6)), 1))
        row = [signs[v] for v in rng.choices(range(1, 6), k=5)]
        formula = Formula.of(
            clauses, variables=5, atmost=[(row, rng.randint(1, 3))] * (seed % 3 > 0)
        )
        shown = sorted(rng.sample(range(1, 6), rng.choice([3, 5, 5])))
        found = lazysat.enumerate(
            attrs.evolve(formula, projection=tuple(shown)), up_to_symmetry=True
        )
        assert (found.count, found.group["order"]) == classes_by_brute_force(formula, shown), seed
        orders.add(found.group["order"])
    assert len(orders) > 8


@pytest.mark.parametrize(
    ("formula", "count", "order"),
    [
        (Formula.of([[1, 2]], variables=3000), 2, math.factorial(2998) << 2999),
        (Formula.of([], atmost=[(range(1, 101), 50)]), 51, math.factorial(100)),
    ],
    ids=["unused", "one constraint"],
)
def test_classes_under_a_huge_group_of_twins(formula, count, order):
    found = lazysat.enumerate(formula, up_to_symmetry=True, time_limit=30)
    assert (found.count, found.complete, found.group["order"] == order) == (count, True, True)


def test_no_generator_of_the_group_is_cut_when_classes_are_counted(monkeypatch):
    monkeypatch.setattr("lazysat.groups.automorphisms._MOST_WORDS", 50)
    found = lazysat.enumerate(problem("ramsey:3,4,6"), up_to_symmetry=True, symmetry="detect")
    assert found.count == 15


def test_helpers_outside_the_projection_bring_a_warning_about_classes(tmp_path, caplog):
    (tmp_path / "f").write_text("c p show 1 2 3 0\np cnf 4 4\n-4 1 2 0\n4 -1 0\n4 -2 0\n3 4 0\n")
    assert lazysat.enumerate(read_dimacs(tmp_path / "f"), up_to_symmetry=True).count == 5
    assert "may hide symmetries" in caplog.text
