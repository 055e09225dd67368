"""Which mechanisms a search gets."""

import pytest

from experiments.grid_problems import life
from lazysat import Solver, problem, solve


@pytest.mark.parametrize(
    ("spec", "options", "mechanism", "is_used"),
    [
        ("vdw:4,5,55", {}, "windows", True),
        ("vdw:4,5,55", {"mode": "native"}, "windows", False),
        ("vdw:4,5,55", {"search": "activity"}, "windows", False),
        ("pigeonhole:5,4", {}, "turns", True),
        ("pigeonhole:5,4", {}, "ranges", False),
    ],
)
def test_a_mechanism_is_used_where_it_can_serve(spec, options, mechanism, is_used):
    solver = Solver(problem(spec).encode(), **options)
    solver.propagate()
    assert getattr(solver._portfolio.search.mechanisms, mechanism) is is_used


def test_a_local_rule_with_many_clauses_is_not_dense():
    found = solve(life(12, 0.2, 1), mapping="glide:1", searches="main")
    assert (found.status, found.search) == ("SAT", "activity")
