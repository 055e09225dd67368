"""`lazysat.testing`: its oracle is right, and it catches planted faults."""

import random

import attrs
import numpy as np
import pytest
from hypothesis import find, given, settings

from lazysat import Formula, problem
from lazysat.analysis import analysis
from lazysat.testing import check_sound, formulas
from lazysat.testing.oracle import Oracle, holds, rows_of
from lazysat.testing.strategies import formula_from
from tests.support import is_satisfiable, seeds, signed, spelled_out


@given(seeds)
def test_the_oracle_agrees_with_another_solver_by_table_and_by_search(rng):
    formula = formula_from(rng.randint)
    rows, assumed = rows_of(formula) + formula.atmost, signed(rng, rng.sample(range(1, 7), 2))
    expected = is_satisfiable(spelled_out(formula) + [[x] for x in assumed])
    for variables in (formula.variables, 30):
        model = Oracle(rows, variables).model(assumed)
        assert (model is not None) == expected
        assert model is None or (holds(rows, model) and set(assumed) <= set(model))


def one_too_wide(ranges, clauses, numbering):
    highest = np.maximum.reduceat(clauses.literals, clauses.offsets[:-1]) >> 1
    return attrs.evolve(
        ranges, up=ranges.up + (highest + (ranges.up + 1) * numbering.stride <= numbering.size)
    )


def all_symmetric(ranges, clauses, numbering):
    """As if the loss of the symmetric bit went unnoticed."""
    return attrs.evolve(ranges, symmetric=np.ones_like(ranges.symmetric))


def wrong_map(ranges, clauses, numbering):
    row = numbering.table.images[-1]
    first, second = np.flatnonzero(row[::2])[[0, -1]] * 2
    row[[first, first + 1, second, second + 1]] = row[[second, second + 1, first, first + 1]]
    return ranges


@pytest.mark.parametrize(
    ("fault", "kind"),
    [
        (one_too_wide, "glide"),
        (all_symmetric, "symmetric"),
        pytest.param(wrong_map, "map", marks=pytest.mark.slow),
    ],
)
def test_a_planted_fault_is_caught_and_shrunk(fault, kind, monkeypatch):
    read, sizes = analysis.ranges_in, []

    def faulty(clauses, numbering, closed):
        ranges = read(clauses, numbering, closed)
        applies = numbering.glides if kind == "glide" else numbering.table or kind != "map"
        return fault(ranges, clauses, numbering) if applies and len(clauses) else ranges

    def is_caught(formula):
        try:
            check_sound(formula)
        except AssertionError as error:
            assert "falsifies" in str(error)
            sizes.append(len(formula.literals) + formula.variables)
            return True
        return False

    monkeypatch.setattr(analysis, "ranges_in", faulty)
    monkeypatch.setattr("hypothesis.internal.conjecture.engine.MAX_SHRINKS", 15)
    small = find(
        formulas(kind, variables=9),
        is_caught,
        settings=settings(max_examples=1500),
        random=random.Random(0),
    )
    assert len(small.literals) + small.variables == sizes[-1] < max(sizes)


def test_it_counts_the_clauses_of_a_larger_formula():
    triples = [[i, i + d, i + 3 * d] for d in range(1, 7) for i in range(1, 21 - 3 * d)]
    formula, asked = Formula.of(triples + [[-x for x in c] for c in triples], mapping="glide:1"), []

    def oracle(clauses, assumptions):
        asked.append(frozenset(assumptions))
        return is_satisfiable(clauses + [[x] for x in assumptions])

    assert check_sound(formula) == check_sound(formula, oracle=oracle) == len(set(asked)) > 20


def test_another_oracle_is_asked_about_a_sample():
    asked = []

    def oracle(clauses, assumptions):
        asked.append(assumptions)
        return is_satisfiable(clauses + [[x] for x in assumptions])

    formula = problem("vdw:4,4,34").encode()
    assert check_sound(formula, oracle=oracle, budget=25) == len(asked) == 25
    with pytest.raises(AssertionError, match="not implied"):
        check_sound(formula, oracle=lambda *_: True, budget=1)
