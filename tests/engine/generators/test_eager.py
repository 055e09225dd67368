"""Eager mode's filters and deletion rules."""

import pytest

from lazysat import Solver, problem

FORMULA = problem("vdw:4,5,55").encode()


def run(conflicts=110, **options):
    """One restart, near conflict 100, so that every setting sees the same clauses."""
    settings = {"restart_interval": 100, "conflict_limit": conflicts, "search": "activity"}
    solver = Solver(FORMULA, mode="eager", **settings | options)
    solver.solve()
    return solver


def copies(**options):
    return run(**options).accum_stats()["e_clauses"]


def test_e_clauses_wait_for_the_restart_unless_added_during_search():
    assert copies(conflicts=99) == 0 < copies(conflicts=99, eager_add="search")
    assert copies() > 0


def test_adding_e_clauses_counts_no_conflicts():
    assert run(filters=False).accum_stats()["conflicts"] == 110


def test_f1_looks_at_the_trail_before_the_restart():
    """At the root every literal is open, and no clause above three literals would pass."""
    assert max(map(len, run().e_clauses())) > 3
    assert copies(filter_open=1) < copies() < copies(filter_open=6) < copies(filters=False)


def test_f2_bounds_the_partial_lbd():
    assert copies(filter_open=99, filter_lbd=2) < copies(filter_open=99, filter_lbd=5)


def test_f3_bounds_the_size():
    assert max(map(len, run(filter_open=99, filter_size=7).e_clauses())) == 7


@pytest.mark.parametrize("limit", ["filter_added", "filter_examined"])
def test_f4_and_f5_bound_the_count(limit):
    assert copies(filter_open=99, **{limit: 17}) == 17


def test_deletion_rules_decide_how_many_copies_survive():
    def survivors(**options):
        return len(run(400, reduce_interval=150, filter_open=5, **options).e_clauses())

    assert survivors() < survivors(e_tier="core")
    assert survivors() < survivors(delete_ratio=0.1)
    assert survivors(e_activity=0.0, delete_ratio=0.2) != survivors(
        e_activity=9.0, delete_ratio=0.2
    )


def test_the_papers_measures_are_counted():
    counts = run(2000).accum_stats()
    assert 0 < counts["active_e"] < 1
    assert 0 < counts["active_c"] < 1
    assert counts["overhead"] > 0 == counts["generators"]
