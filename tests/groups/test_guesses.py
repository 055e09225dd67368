"""A guessed group costs no model and no work."""

import numpy as np
import pytest

import lazysat
from lazysat import Formula, Glide, problem
from lazysat.groups.group import Group
from tests.support import FAULTS, needs_faults


def test_a_guessed_swap_of_true_and_false_keeps_a_model():
    assert lazysat.solve([[1, 2], [-1, -2]], break_symmetry=True).status == "SAT"


@pytest.mark.parametrize("mapping", ["auto", Glide(1), Glide(chains=[[1, 2], [3, 4, 5, 6]])])
@pytest.mark.parametrize("tracking", ["bit", "activation"])
def test_no_guess_moves_a_variable_that_the_formula_lacks(mapping, tracking):
    formula = Formula.of([[1, 2], [-1, -2], [3, 4], [-3, -4]])
    formula = Formula.of(formula, mapping=None if mapping == "auto" else mapping)
    found = lazysat.solve(formula, break_symmetry=True, tracking=tracking)
    assert (found.status, found.breaking_clauses > 0) == ("SAT", True)


def test_ramsey_as_plain_clauses_has_a_model():
    formula = list(problem("ramsey:4,4,16").encode())
    assert lazysat.solve(formula, turn_conflicts=5, symmetric_models=False).status == "SAT"


@needs_faults
def test_the_shared_ramsey_formula_has_a_model():
    assert lazysat.solve(FAULTS / "satisfiable-ramsey.cnf").status == "SAT"


@pytest.mark.parametrize("table", [[1, 0, 3, 2], [0, 1, 2, 2], [0, 1, 2, 4, 3, 5]])
def test_a_table_that_is_no_permutation_of_literals_is_refused(table):
    with pytest.raises(AssertionError, match="no permutation"):
        Group([np.array(table)])


@needs_faults
def test_the_defaults_lose_no_work_to_a_false_group_on_the_magic_square():
    runs = [lazysat.solve(FAULTS / "magic4.knf", symmetry=choice) for choice in ("auto", "none")]
    usual, plain = (sum(search.get("work", 0) for search in run.searches) for run in runs)
    assert runs[0].status == "SAT" and usual < 2 * plain
