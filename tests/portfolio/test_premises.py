"""What static breaking and recovered constraints take for granted is checked."""

import numpy as np
import pytest

from lazysat import Formula, Solver, problem
from lazysat.model.counter import Recovered
from lazysat.model.lex_leader import Breaking


@pytest.mark.parametrize("unit", [2, -1, 7, 26, -26])
def test_breaking_obeys_a_clause_that_a_callback_adds_during_the_analysis(unit):
    solver = Solver(problem("pigeonhole:5,5").encode(), break_symmetry=True)

    def add(_):
        solver.set_callback(None)
        solver.add_clause([unit])

    solver.set_callback(add)
    assert solver.solve() and unit in solver.get_model()


def test_the_checker_refuses_each_wrong_premise():
    def breaking(permutation, pair, order=(1, 2)):
        return Breaking(np.array(order), [np.array(permutation)], [np.array([pair])], 3)

    given, swap = [[1, 2], [-1, -2]], [[1, 2], [2, 1]]
    right = breaking(swap, [1, 2])
    of = Formula.of
    assert "none" in refusal(of(given), of(given), broken=breaking([[1, 2]], [1, 2]))
    assert "order" in refusal(of(given), of(given), broken=breaking(swap, [1, 2], (1, -1)))
    assert "[1, -2]" in refusal(of([*given, [1, -2]]), of(given), broken=right)
    assert "[1]" in refusal(of([*given, [1], [-1, 2]]), of([*given, [1]]), broken=right)
    assert "helper" in refusal(of(given), of([*given, [4]]), broken=right)
    counted = of(given, atmost=[([1, 3], 1)])
    assert "at most" in refusal(counted, counted, broken=right)
    claim = Recovered(([1, 2, 3], 1), np.array([1]), np.array([1]))
    assert "allow 2" in refusal(of([], atmost=[claim.constraint]), of(given, variables=3), [claim])


def refusal(searched, given, recovered=(), broken=None):
    from lazysat.proof.check_premises import check_premises

    with pytest.raises(AssertionError, match="does not hold") as error:
        check_premises(searched, given, list(recovered), broken)
    return str(error.value)
