"""Which mechanisms a search gets."""

import pytest

from lazysat import Solver, problem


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
