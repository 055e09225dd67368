"""`setup` tells of the analysis, and changes no run."""

import pytest

from lazysat import Solver, problem


@pytest.mark.parametrize(
    "options", [{"look_after": 0}, {"with_proof": True}, {"break_symmetry": True}]
)
def test_setup_analyses_before_the_first_solve_and_leaves_room_for_more_clauses(options):
    clauses = list(problem("vdw:4,4,35").encode())
    solver = Solver(**options)
    assert solver.setup()["mapping"] == "none"
    solver.append_formula(clauses[1:])
    assert solver.setup()["mapping"] == "glide:1"
    solver.add_clause(clauses[0])
    assert solver.solve() is False
    assert solver.setup()["repeating_share"] > 0.95


def test_getters_change_no_run():
    def run(is_asked):
        with Solver(list(problem("vdw:4,5,54").encode()), look_after=10**6) as solver:
            if is_asked:
                assert solver.setup()["mapping"] == "glide:1" and solver.symmetries()
            assert solver.solve()
            solver.add_clause([-literal for literal in solver.get_model()])
            if is_asked:
                assert solver.get_status() and solver.setup()["answered_by"] == "search"
            return solver.solve(), solver.get_model(), solver.accum_stats()["propagations"]

    assert run(True) == run(False)
